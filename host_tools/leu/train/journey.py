"""Drives a train over balises."""

import math
from collections.abc import Iterable
from typing import Literal

from eurobalise import TelegramError
from leu.errors import LeuError
from leu.train.data import Train
from leu.train.groups import Telegram, read_telegram
from leu.train.load import default_train
from leu.train.motion import Motion
from leu.train.onboard import OnBoard
from leu.train.run import Run

Driver = Literal["obey", "ignore", "push"]

MAX_KMH = 600
MAX_M = 10_000_000
RUN_ON_M = 3000  # past the last balise, where no end is given


def drive(
    balises: Iterable[tuple[float, str]],
    *,
    speed_kmh: float = 100,
    driver: Driver = "obey",
    to_m: float | None = None,
    train: Train | None = None,
    start_m: float = 0,
    start_kmh: float = 0,
    level: int = 1,
) -> Run:
    """Drives a train until its front is at `to_m`, or it stands for good. Raises LeuError for bad input.

    From rest it starts in Staff Responsible, and the driver obeys until the first authority. With `start_kmh` it is
    in the middle of a journey: in Limited Supervision with nothing stored, holding that speed until the first
    authority. At `level` 0 it starts in Unfitted.
    """
    train = train or default_train()
    placed = _read(balises)
    if to_m is None:
        to_m = min(max([start_m, *(at_m for at_m, _ in placed)]) + RUN_ON_M, MAX_M)
    _check(speed_kmh, driver, start_m, to_m, start_kmh, level)
    ahead = [(at_m + train.antenna_m, at_m, telegram) for at_m, telegram in placed if at_m + train.antenna_m >= start_m]
    proceeds_m = [at_m for _, at_m, telegram in ahead if _gives_authority(telegram)]
    ahead.reverse()
    onboard = OnBoard(train, level, start_m, start_kmh, max(speed_kmh, start_kmh))
    motion = Motion(onboard, speed_kmh, driver == "obey", proceeds_m, pushes=driver == "push")
    start_mode, places_m, speeds_kmh = onboard.mode, [start_m], [start_kmh]
    while True:
        while ahead and ahead[-1][0] <= onboard.front_m:
            onboard.read(*ahead.pop()[1:])
        onboard.advance()
        if onboard.speed_kmh == 0 and (why := motion.stand()):
            onboard.tell("end", f"The train stands: {why}.")
            break
        if onboard.front_m >= to_m:
            onboard.tell("end", "End of the journey.")
            break
        motion.step(min(ahead[-1][0] if ahead else math.inf, onboard.next_m, to_m))
        places_m.append(onboard.front_m)
        speeds_kmh.append(onboard.speed_kmh)
    events, not_modelled = tuple(onboard.events), tuple(onboard.not_modelled)
    return Run(train, start_mode, events, not_modelled, places_m, speeds_kmh, onboard.supervisions)


def _read(balises: Iterable[tuple[float, str]]) -> list[tuple[float, Telegram]]:
    placed = []
    for number, (at_m, telegram) in enumerate(balises, 1):
        if not -MAX_M <= at_m <= MAX_M:
            raise LeuError(f"balise {number}: is at {at_m} m. Give a place within {MAX_M:,} m of 0.")
        try:
            placed.append((at_m, read_telegram(telegram)))
        except TelegramError as error:
            raise LeuError(f"balise {number}, at {at_m:g} m: {error}") from None
    return sorted(placed, key=lambda balise: balise[0])


def _check(speed_kmh: float, driver: str, start_m: float, to_m: float, start_kmh: float, level: int) -> None:
    if not 1 <= speed_kmh <= MAX_KMH:
        raise LeuError(f"The speed is {speed_kmh:g} km/h. Give one from 1 to {MAX_KMH}.")
    if not (start_kmh == 0 or 1 <= start_kmh <= MAX_KMH):
        raise LeuError(f"The speed at the start is {start_kmh:g} km/h. Give 0, or one from 1 to {MAX_KMH}.")
    if not -MAX_M <= start_m < to_m <= MAX_M:
        raise LeuError(f"The journey runs from {start_m:g} to {to_m:g} m. End it past its start, within {MAX_M:,} m.")
    if driver not in ("obey", "ignore", "push"):
        raise LeuError(f'The driver is "{driver}". Use "obey", "ignore" or "push".')
    if level not in (0, 1):
        raise LeuError(f"The level is {level}. Use 0 or 1.")


def _gives_authority(telegram: Telegram) -> bool:
    return any(item.nid == 12 and item.content and item.content.main_kmh for item in telegram.items)
