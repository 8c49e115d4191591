"""Everything that a recording of the line holds: its telegrams, its bit rate and its switches."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice

from eurobalise.line import biphase
from eurobalise.line.receiver import Stretch, stretches
from eurobalise.notation import to_hex

_FEWEST_INSERTED, _MOST_INSERTED = 75, 128  # SUBSET-036 clause 4.3.3
_EDGES_FOR_RATE = 4000
_NO_LEVEL = -2
_TO_FIND_S = 0.0042  # two copies of a long telegram, which a gap can keep from being found


@dataclass(frozen=True)
class Transmission:
    """One telegram, repeated without a fault. If `inverted`, every bit on the line was the opposite of `shaped`."""

    shaped: str
    start_s: float
    end_s: float
    bits: int
    inverted: bool


@dataclass(frozen=True)
class Switch:
    """What lies between two transmissions.

    The telegrams' own bits can equal the inserted ones, so a recording shows only that from `inserted_min` to
    `inserted_max` equal bits were inserted. Both are None if something else lies between. `fault` is None if the
    switch can be as the standard asks, or lies in a gap of the recording.
    """

    time_s: float
    old: str
    new: str
    inserted_min: int | None
    inserted_max: int | None
    fault: str | None


@dataclass(frozen=True)
class Recording:
    """The transmissions in order, and a switch between each two. `bit_rate_hz` is the mean over them, if any.

    `gaps` holds the start and end of each time in which the instrument recorded nothing.
    """

    transmissions: tuple[Transmission, ...]
    switches: tuple[Switch, ...]
    bit_rate_hz: float | None
    end_s: float
    start_s: float = 0.0
    gaps: tuple[tuple[float, float], ...] = ()

    @property
    def telegrams(self) -> list[str]:
        """The shaped telegram of each transmission."""
        return [transmission.shaped for transmission in self.transmissions]


def read_line(edges: Iterable[tuple[float, int | None]]) -> Recording:
    """Reads (seconds, level) pairs in order of time, from any start and in either polarity. None starts a gap."""
    start_s = end_s = 0.0
    gaps: list[tuple[float, float]] = []

    def changes() -> Iterator[float]:
        nonlocal start_s, end_s
        before: int | None = _NO_LEVEL
        for time, level in edges:
            end_s = time
            if before is None:
                gaps[-1] = gaps[-1][0], time
            elif level is None:
                gaps.append((time, time))
            elif before not in (level, _NO_LEVEL):
                yield time
            if before == _NO_LEVEL:
                start_s = time
            before = level

    times = changes()
    first = list(islice(times, _EDGES_FOR_RATE))
    half = biphase.half_bit(first)
    if not next(stretches(biphase.bits(first, half)), None):  # the estimate came from noise
        half = 0.5 / biphase.BIT_RATE_HZ
    found: list[Stretch] = []
    switches = []
    for stretch in stretches(biphase.bits(chain(first, times), half)):
        if found:
            switches.append(_across_gap(found[-1], stretch, gaps) or _switch(found[-1], stretch))
        stretch.before = b""
        found.append(stretch)
    seconds = sum(one.end_s - one.start_s for one in found)
    return Recording(
        tuple(
            Transmission(to_hex(one.shaped), one.start_s, one.end_s, one.end - one.start, one.inverted) for one in found
        ),
        tuple(switches),
        sum(one.end - one.start - 1 for one in found) / seconds if seconds else None,
        end_s,
        start_s,
        tuple(gap for gap in gaps if start_s < gap[0] < gap[1]),  # a VCD starts with unknown levels
    )


def _across_gap(old: Stretch, new: Stretch, gaps: list[tuple[float, float]]) -> Switch | None:
    """What the instrument missed is not judged, unless the line also sent no telegram while it was recorded."""
    slack_s = 2 / biphase.BIT_RATE_HZ
    first = bisect_left(gaps, old.end_s - slack_s, key=lambda gap: gap[1])
    within = gaps[first : bisect_right(gaps, new.start_s + slack_s, key=lambda gap: gap[0])]
    marks = [old.end_s, *chain.from_iterable(within), new.start_s]
    if not within or any(end - start > _TO_FIND_S for start, end in zip(marks[::2], marks[1::2], strict=True)):
        return None
    return Switch(old.end_s, to_hex(old.shaped), to_hex(new.shaped), None, None, None)


def _switch(old: Stretch, new: Stretch) -> Switch:
    count = new.start - old.end
    between = set(new.before[len(new.before) - count :]) if count <= len(new.before) else {0, 1}
    least = most = fault = None
    if biphase.BREAK in between:
        fault = f"the line was silent or broke the code, for {1e6 * (new.start_s - old.end_s):,.0f} us"
    elif count == 1 and old.shaped == new.shaped:
        fault = "a bit is wrong"
    elif len(between) > 1:
        fault = f"{count:,} bits between the telegrams are not all equal"
    else:
        least = most = count
        for bit in between:
            most += _run(old, old.end - 1, -1, bit) + _run(new, new.start, 1, bit)
        if least > _MOST_INSERTED or most < _FEWEST_INSERTED:
            fault = f"a switch needs {_FEWEST_INSERTED} to {_MOST_INSERTED} equal bits"
    return Switch(old.end_s, to_hex(old.shaped), to_hex(new.shaped), least, most, fault)


def _run(stretch: Stretch, position: int, step: int, bit: int) -> int:
    """Counts the bits of a stretch that equal `bit`, from `position` on."""
    count = 0
    while stretch.cycle[(stretch.phase + position + step * count - stretch.start) % len(stretch.cycle)] == bit:
        count += 1
    return count
