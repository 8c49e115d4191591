"""Assessing one asset that a program has built, with no register."""

import dataclasses
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Generic, TypeVar

from leu.assess.approach.model import ApproachVerdict, Signal
from leu.assess.approach.rules import assess_signal
from leu.assess.columns import Kind, columns_of
from leu.assess.numbers import DISTANCE, DISTANCE_EITHER_WAY, RADIUS, BadValue, Quantity, exact
from leu.assess.several import features_of, numbered
from leu.assess.speed_signs.model import SignVerdict, SpeedSign
from leu.assess.speed_signs.rules import assess_sign
from leu.assess.text_cells import NOTHING
from leu.assess.turnouts.model import Turnout, TurnoutVerdict
from leu.assess.turnouts.rules import assess_turnout
from leu.assess.turnouts.tables import ESC_250, Standard
from leu.assess.working import Number, Step, Working

Verdict = TypeVar("Verdict")


@dataclass(frozen=True)
class Judgement(Generic[Verdict]):
    """`verdict` is None, and `error` says why, while the fields in `missing` are blank or cannot be used."""

    verdict: Verdict | None
    steps: Sequence[Step]
    review: Sequence[str]
    error: str | None
    missing: Sequence[str]


def judge_turnout(turnout: Turnout, design_speeds: Mapping[Standard, int] = ESC_250) -> Judgement[TurnoutVerdict]:
    """`design_speeds` is what `read_design_speeds` returns."""
    return _judge(turnout, lambda asset, work: assess_turnout(asset, work, design_speeds))


def judge_sign(sign: SpeedSign) -> Judgement[SignVerdict]:
    """Set the sign's `protects_turnout` if it is a turnout's `protect_sign`."""
    return _judge(sign, assess_sign)


def judge_signal(signal: Signal, capacity_threshold: Number | None = None) -> Judgement[ApproachVerdict]:
    return _judge(signal, lambda asset, work: assess_signal(asset, work, capacity_threshold))


def _judge(asset: Any, rule: Callable[[Any, Working], Verdict | None]) -> Judgement[Verdict]:
    work = Working()
    asset = _as_read(asset, work)
    verdict = None if work.questions else rule(asset, work)
    return Judgement(None if work.questions else verdict, work.steps, work.review, work.error(), work.missing())


def _as_read(asset: Any, work: Working) -> Any:
    """The asset as a register would give it, so that a misspelt word or a speed of 0 cannot pass for a safe value."""
    columns = columns_of(type(asset))

    def read(name: str, value: object, number: int = 1) -> object:
        try:
            return _value(columns[name].kind, value)
        except BadValue as error:
            work.refuse(f'{numbered(name, number)} "{value}" {error}.', numbered(name, number))
            return None

    values = {name: read(name, getattr(asset, name)) for name in columns}
    for field, (item, names) in features_of(type(asset)).items():
        values[field] = tuple(
            item(*(read(name, value, number) for name, value in zip(names, one, strict=False)))
            for number, one in enumerate(getattr(asset, field), 2)
        )
    return dataclasses.replace(asset, **values)


def _value(kind: Kind, value: object) -> object:
    """Text is read as a cell is, and a float as the decimal that it prints. A distance may be of any size."""
    if isinstance(value, str):
        return None if value.strip().lower() in ("", *NOTHING) else kind.read(value.strip(), ".")
    if type(value) in (tuple, list):
        return tuple(_value(DISTANCE, one) for one in value)  # type: ignore[attr-defined]
    if not isinstance(kind, Quantity) or not isinstance(value, int | float | Fraction):
        return value
    if isinstance(value, float):
        if not math.isfinite(value):
            raise BadValue(f"is not a figure. Give it in {kind.hint}")
        value = exact(Fraction(repr(value)))
    if kind not in (DISTANCE, DISTANCE_EITHER_WAY) and (
        value < kind.least or (value > kind.most and kind is not RADIUS)
    ):
        raise kind.out_of_range()
    return value
