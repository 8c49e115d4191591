"""A trace from a recording with a channel for each input: an instrument's export, or a table in that form."""

import heapq
import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import chain, islice
from pathlib import Path

from eurobalise import TelegramError
from eurobalise.recordings import Export, Piece, Waveform, kept
from eurobalise.recordings.model import listed
from leu.errors import LeuError
from leu.simulator.trace import Step
from leu.simulator.trace_channels import Role, assign
from leu.simulator.trace_volts import common_threshold, lamp_levels

MAX_STEPS = 1_000_000
MAX_TIME_MS = 1000 * 86_400_000
OVER_THE_LIMIT = f"is over the limit of {MAX_STEPS:,} changes or 1,000 days. Shorten it."

_ROUNDING_MS = 1e-4  # of a float, which must not move a whole millisecond to the next


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Puts the file's name to a fault in a recording."""
    try:
        yield
    except TelegramError as error:
        raise LeuError(f"{path}: {error}") from None


def recorded_steps(
    export: Export,
    notify: Callable[[str], None],
    used: Collection[str] = (),
    channels: Mapping[str, str] | None = None,
    threshold: float | None = None,
    on_piece: Callable[[], object] = lambda: None,
) -> list[Step]:
    """Returns a step for each change, and one for the end. `used` are the site's inputs."""
    notes = list(export.notes)
    roles = assign(export, channels or {}, used, notes.append)
    with kept(_counted(export.pieces(roles), on_piece)) as waveforms:
        if not waveforms:
            return []
        if empty := [export.channels[place].name for place in roles if place not in waveforms]:
            notes.append(f"no values in {listed(empty)}, so that stays off.")
        volts = {export.channels[place].name: one for place, one in waveforms.items() if not one.is_logic}
        if volts and threshold is None:
            threshold = common_threshold(volts, notes.append)
        start_s = min(0.0, *(next(iter(waveform))[0][0] for waveform in waveforms.values()))
        if start_s < 0:
            notes.append(f"starts at {1e3 * start_s:,.6g} ms, which is played as 0 ms.")
        levels = [_levels(waveform, roles[place], start_s, threshold or 0) for place, waveform in waveforms.items()]
        steps = list(islice(_steps(heapq.merge(*levels, key=lambda level: level[0])), MAX_STEPS + 2))
    if len(steps) > MAX_STEPS + 1:
        raise TelegramError(OVER_THE_LIMIT)
    for note in notes:
        notify(note)
    return steps


def _counted(pieces: Iterable[Piece], on_piece: Callable[[], object]) -> Iterator[Piece]:
    """Refuses too many changes as they come, before any is made a step."""
    count = 0
    for piece in pieces:
        count += max(len(piece.times) - 1, 0) * piece.is_logic
        if count > MAX_STEPS or (piece.times and 1e3 * max(piece.times[-1], -piece.times[0]) > MAX_TIME_MS):
            raise TelegramError(OVER_THE_LIMIT)
        on_piece()
        yield piece


def _levels(waveform: Waveform, role: Role, start_s: float, threshold: float) -> Iterator[tuple[int, Role, str]]:
    samples = chain.from_iterable(zip(*piece, strict=True) for piece in waveform)
    for time_s, value in samples if waveform.is_logic else lamp_levels(waveform, threshold):
        level = "on" if value == 1 else "off" if value == 0 else "fault"
        yield math.ceil(1e3 * (time_s - start_s) - _ROUNDING_MS), role, level


def _steps(levels: Iterable[tuple[int, Role, str]]) -> Iterator[Step]:
    now: dict[tuple[str, bool], str] = {}
    time_ms = 0
    for time_ms, role, level in levels:
        if now.get(role) != level:
            now[role], name = level, role.input
            yield Step(
                time_ms, name, now.get((name, False), "off") if now.get((name, True), "off") == "off" else "fault"
            )
    yield Step(time_ms)
