"""Measures C1, once C6 is taken away. Ref: SUBSET-036 figure 19.

The mask is a diamond in each half-bit. Its tips lie 30 ns inside the crossings, and its apex at 0.6 of the half-bit.
"""

import heapq
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from statistics import linear_regression, median

from eurobalise.electrical.limits import EYE_APEX, EYE_TIPS_S
from eurobalise.line.biphase import BIT_RATE_HZ, half_bit

_SPIKES = 0.001  # the share of samples, at each side, that the level leaves out as the instrument's noise
_HYSTERESIS = 0.15  # of the level
_FEWEST_EDGES, _LEAST_VOLTS = 100, 0.5


@dataclass(frozen=True)
class Eye:
    """C1 about its middle, and its figures. A half-bit starts at `origin_s`, and `height` is a share of the level."""

    times: Sequence[float]
    volts: Sequence[float]
    origin_s: float
    half_s: float
    level_volts: float
    jitter_s: float
    height: float
    edge_s: float

    @property
    def rate_ppm(self) -> float:
        return 1e6 * (0.5 / self.half_s / BIT_RATE_HZ - 1)


def measure_eye(times: Sequence[float], volts: Sequence[float]) -> Eye | None:
    """Measures a line that carries C1 throughout, against one steady clock at its mean rate. None if it has no C1."""
    spikes = int(_SPIKES * len(volts)) + 1
    top, bottom = heapq.nlargest(spikes, volts)[-1], heapq.nsmallest(spikes, volts)[-1]
    level, middle = top - bottom, (top + bottom) / 2
    volts = [value - middle for value in volts]
    edges = list(_edges(volts, _HYSTERESIS * level))
    if level < _LEAST_VOLTS or len(edges) < _FEWEST_EDGES:
        return None
    crossings = [_crossing(times, volts, at, 0) for at in edges]
    guess = half_bit(crossings)
    counts = list(accumulate((max(1, round((b - a) / guess)) for a, b in pairwise(crossings)), initial=0))
    half, origin = linear_regression(counts, crossings)
    errors = [time - origin - count * half for count, time in zip(counts, crossings, strict=True)]
    origin += (max(errors) + min(errors)) / 2
    apexes = [abs(_value_at(times, volts, origin + (count + EYE_APEX) * half)) for count in range(counts[-1])]
    height = min(*apexes, *_clearances(times, volts, origin, half))
    edge = _edge_time(times, volts, edges, 0.8 * median(apexes) or 0.4 * level)
    return Eye(times, volts, origin, half, level, max(errors) - min(errors), 2 * height / level, edge)


def _edges(volts: Sequence[float], margin: float) -> Iterator[int]:
    """Yields the last sample before each crossing that goes on past the margin."""
    high = None
    last = 0
    for at, value in enumerate(volts):
        if high is None:
            high, last = (value > 0 if abs(value) > margin else None), at
        elif (value > 0) == high:
            last = at
        elif abs(value) > margin:
            yield last
            high, last = not high, at


def _crossing(times: Sequence[float], volts: Sequence[float], at: int, level: float) -> float:
    return times[at] + (times[at + 1] - times[at]) * (level - volts[at]) / (volts[at + 1] - volts[at])


def _value_at(times: Sequence[float], volts: Sequence[float], time: float) -> float:
    at = min(max(bisect(times, time), 1), len(times) - 1)
    step = times[at] - times[at - 1]
    return volts[at] + (volts[at - 1] - volts[at]) * (times[at] - time) / step if step else volts[at]


def _clearances(times: Sequence[float], volts: Sequence[float], origin: float, half: float) -> Iterator[float]:
    """Yields, for each sample between the tips, the apex of the diamond that would touch it."""
    first, apex, last = EYE_TIPS_S / 2, EYE_APEX * half, half - EYE_TIPS_S / 2
    for time, value in zip(times, volts, strict=True):
        if first < (phase := (time - origin) % half) < last:
            yield abs(value) * ((apex - first) / (phase - first) if phase < apex else (last - apex) / (last - phase))


def _edge_time(times: Sequence[float], volts: Sequence[float], edges: list[int], mark: float) -> float:
    """Returns the typical time of the rises or of the falls, whichever is less, from -`mark` to +`mark`.

    A line between two samples makes an edge look slower than it is. So each end is timed on those edges alone that
    have a sample close to its mark.
    """
    ends: dict[tuple[int, int], list[tuple[float, float]]] = defaultdict(list)
    for before, at, after in zip(edges, edges[1:], edges[2:], strict=False):
        sign = 1 if volts[at + 1] > volts[at] else -1
        start = next((k for k in range(at, before, -1) if sign * volts[k] <= -mark), None)
        end = next((k for k in range(at, after) if sign * volts[k + 1] >= mark), None)
        for side, k in ((-1, start), (1, end)):
            if k is not None:
                level = side * sign * mark
                miss = min(abs(volts[k] - level), abs(volts[k + 1] - level))
                ends[sign, side].append((miss, _crossing(times, volts, k, level) - _crossing(times, volts, at, 0)))
    if len(ends) < 4:
        return 0.0
    typical = {key: median(time for _, time in sorted(some)[: len(some) // 10 + 1]) for key, some in ends.items()}
    return min(typical[sign, 1] - typical[sign, -1] for sign in (1, -1))
