"""From edges to bits. Ref: SUBSET-036 clause 5.3.2.3.2.3.

Every bit cell has an edge in its centre. A 1 has the direction of the centre before it, which takes an edge between
the two; a 0 has none. So the polarity of the line does not matter.

    level  __--__----____--__--
    centre   ^   ^   ^   ^   ^
    bit          1   0   0   1
"""

from collections.abc import Iterable, Iterator
from statistics import fmean, median

BIT_RATE_HZ = 564_480
BREAK = 2
"""Stands in the stream of bits where the line was silent or broke the code."""

_LONGEST_WAIT = 4096  # half-bits of ones, kept until a zero shows which edges are centres


def half_bit(times: list[float]) -> float:
    """Estimates the length of half a bit from some edges, for a line at any rate."""
    nominal = 0.5 / BIT_RATE_HZ
    gaps = [later - earlier for earlier, later in zip(times, times[1:], strict=False) if later > earlier]
    if not gaps:
        return nominal
    middle = median(gaps)
    fits = [_refine(gaps, guess) for guess in (nominal, middle, middle / 2)]
    best = max(score for score, _ in fits)
    return next(half for score, half in fits if score >= 0.8 * best)


def _refine(gaps: list[float], half: float) -> tuple[int, float]:
    """Returns how many gaps are one half-bit or two, whichever are fewer, and the half-bit that they give."""
    for _ in range(3):
        short = [gap for gap in gaps if 0.4 * half < gap < 1.5 * half]
        long = [gap for gap in gaps if 1.5 * half <= gap < 2.6 * half]
        if short and long:
            half = fmean(short + long) * (len(short) + len(long)) / (len(short) + 2 * len(long))
    return min(len(short), len(long)), half


def _without_glitches(times: Iterable[float], half: float) -> Iterator[float]:
    """Drops pulses much shorter than half a bit, as a ringing comparator gives."""
    held = None
    for time in times:
        if held is None:
            held = time
        elif time - held < 0.25 * half:
            held = None
        else:
            yield held
            held = time
    if held is not None:
        yield held


def bits(times: Iterable[float], half: float) -> Iterator[tuple[int, float]]:
    """Yields each bit, or BREAK, with the time of its centre."""
    edges = _without_glitches(times, half)
    previous = next(edges, 0.0)
    waiting: list[float] = []  # the edges since the last known centre
    in_step = False
    for time in edges:
        gap, previous = (time - previous) / half, time
        if gap < 1.5:
            waiting.append(time)
            if in_step and len(waiting) == 2:
                yield 1, time
                waiting.clear()
            elif len(waiting) > _LONGEST_WAIT:
                del waiting[: _LONGEST_WAIT // 2]
        elif gap < 2.6:  # both ends of a long gap are centres
            if in_step and waiting:
                yield BREAK, time
            elif not in_step:
                yield from ((1, centre) for centre in waiting[:0:-2][::-1])
            yield 0, time
            waiting.clear()
            in_step = True
        else:
            yield BREAK, time
            waiting.clear()
            in_step = False
