"""From volts to edges, as a comparator does that follows the middle of the signal.

On a real cable C1 rides on C6, a sine of 8.82 kHz that is larger than it, so no fixed threshold parts the levels. But
C1 shows both levels in every 3 us, in which C6 moves by a seventh of C1's height at most. So the middle is taken anew
in each such window. A window that is much lower than the line's highest is idle, and has no edges.
"""

import heapq
import math
from bisect import bisect
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

Samples = tuple[Sequence[float], Sequence[float]]
"""Times in seconds, and the value at each. NaN starts a gap."""

_WINDOW_S = 3e-6
_FEWEST_SAMPLES, _MOST_SAMPLES = 8, 100_000  # in a window
_SPIKES = 50  # windows that may be higher than the line; the shortest telegram takes over 200
_IDLE, _HYSTERESIS = 0.3, 0.1  # of the line's height
_LONGEST_STEP_S = 0.6e-6  # rows further apart may each be an edge, and are not interpolated


def logic_edges(pieces: Iterable[Samples]) -> Iterator[tuple[float, int | None]]:
    """Returns levels as `read_line` takes them."""
    for times, values in pieces:
        yield from zip(times, [None if math.isnan(value) else int(value) for value in values], strict=True)


def analogue_edges(pieces: Iterable[Samples], threshold: float | None = None) -> Iterator[tuple[float, int | None]]:
    """Yields the first level, each edge and the end. `pieces` is read twice, and its steps need not be even."""
    height = 0.0
    if threshold is None:
        heights = (max(values) - min(values) for _, values in _windows(pieces) if not math.isnan(values[0]))
        highest = heapq.nlargest(2 * _SPIKES, heights)
        height = highest[len(highest) // 2] if highest else 0.0
    level, before_s, before = None, 0.0, 0.0
    for times, values in _windows(pieces):
        if math.isnan(values[0]):
            level = None
            yield from ((times[0], None), (times[-1], None))
            continue
        top, bottom = max(values), min(values)
        middle = (top + bottom) / 2 if threshold is None else threshold
        if level is None:
            level, before_s, before = int(values[0] > middle), times[0], values[0]
            yield before_s, level
        if top - bottom >= _IDLE * height:
            low, high = middle - _HYSTERESIS * height, middle + _HYSTERESIS * height
            for time, value in zip(times, values, strict=True):
                if value < low if level else value > high:
                    late = (value - (low if level else high)) / (value - before or math.inf)
                    level = 1 - level
                    yield time - (time - before_s) * late * (0 < late < 1 and time - before_s < _LONGEST_STEP_S), level
                before_s, before = time, value
        before_s, before = times[-1], values[-1]
    if level is not None:
        yield before_s, level


def _windows(pieces: Iterable[Samples]) -> Iterator[Samples]:
    """A window holds volts alone, or a gap alone."""
    times: list[float] = []
    values: list[float] = []
    for more_times, more_values in _apart_from_gaps(pieces):
        if math.isnan(more_values[0]):
            yield from [(times, values)] * bool(times) + [(more_times, more_values)]
            times, values = [], []
            continue
        times += more_times
        values += more_values
        start = 0
        while True:
            end = max(
                start + _FEWEST_SAMPLES, min(bisect(times, times[start] + _WINDOW_S, start), start + _MOST_SAMPLES)
            )
            if end + _FEWEST_SAMPLES > len(times):
                break
            yield times[start:end], values[start:end]
            start = end
        del times[:start], values[:start]
    if times:
        yield times, values


def _apart_from_gaps(pieces: Iterable[Samples]) -> Iterator[Samples]:
    for times, values in pieces:
        lengths = (len([*run]) for _, run in groupby(values, math.isnan)) if math.isnan(sum(values)) else [len(values)]
        start = 0
        for length in filter(None, lengths):
            yield times[start : start + length], values[start : start + length]
            start += length
