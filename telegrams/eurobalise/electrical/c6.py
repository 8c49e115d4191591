"""Finds C6 in the volts of a line, and takes it away to leave C1."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from statistics import fmean, linear_regression, median

from eurobalise.electrical.limits import C6_HZ

_BOXES = 64  # in a period. Each is then one bit long, which leaves little of C1.
_LOW_HARMONICS = 9  # those below 0.1 MHz that are taken for C6
_TABLE = 2048
_FOLD = 1024
_ABSENT_VOLTS = 1
_LEAST_C1_VOLTS, _LEAST_C1_EDGES_HZ = 1, 400_000
_PASSES = 2


@dataclass(frozen=True)
class Sine:
    """`phasors` holds the mean, and then the peak volts and phase of each low harmonic. `hz` is 0 without a sine."""

    hz: float
    phasors: tuple[complex, ...]

    def period(self) -> list[float]:
        """Returns the volts through one period."""
        turns = (cmath.rect(1, math.tau * (at + 0.5) / _TABLE) for at in range(_TABLE))
        return [sum((phasor * turn**n).real for n, phasor in enumerate(self.phasors)) for turn in turns]

    def removed_from(self, times: Sequence[float], volts: Sequence[float]) -> list[float]:
        """Returns what else is on the line."""
        table, rate = self.period(), self.hz * _TABLE
        return [v - table[math.floor(t * rate) % _TABLE] for t, v in zip(times, volts, strict=True)]

    def dbc(self, peak_volts: float) -> float:
        """Compares another sine with the fundamental."""
        return 20 * math.log10(max(peak_volts / abs(self.phasors[1]), 1e-6)) if self.hz else 0.0


def find_sine(times: Sequence[float], volts: Sequence[float]) -> Sine:
    """Needs four periods or more. The steps need not be even."""
    sine = _fit(_box_means(times, volts), 1)
    # C1 has a little power at C6's harmonics. A square wave with its crossings has the same, and is taken off first.
    for _ in range(_PASSES):
        rest = sine.removed_from(times, volts)
        half = median(map(abs, rest[::7]))
        crossings = sum(a * b < 0 for a, b in pairwise(rest))
        if half < _LEAST_C1_VOLTS or crossings < _LEAST_C1_EDGES_HZ * (times[-1] - times[0]):
            return _fit(_box_means(times, volts), _LOW_HARMONICS)
        without = [v - math.copysign(half, r) for v, r in zip(volts, rest, strict=True)]
        sine = _fit(_box_means(times, without), _LOW_HARMONICS)
    return sine


def high_harmonics(sine: Sine, times: Sequence[float], rest: Sequence[float]) -> float:
    """Returns the harmonics from 0.1 to 1 MHz together, in dBc. Folding the periods averages the noise away."""
    if not sine.hz:
        return 0.0
    sums, moments = [0.0] * _FOLD, sine.hz * _FOLD
    for time, value in zip(times, rest, strict=True):
        sums[math.floor(time * moments) % _FOLD] += value
    turns = [cmath.rect(2 / len(rest), -math.tau * at / _FOLD) for at in range(_FOLD)]
    orders = range(math.ceil(0.1e6 / sine.hz), int(1e6 / sine.hz) + 1)
    peaks = (abs(sum(value * turns[n * at % _FOLD] for at, value in enumerate(sums))) for n in orders)
    return sine.dbc(math.hypot(*peaks))


def _fit(points: Sequence[tuple[float, float]], harmonics: int) -> Sine:
    hz, mean = float(C6_HZ), fmean(v for _, v in points)
    # The phase moves from each window to the next by the error of the frequency.
    windows = [points[at : at + 2 * _BOXES] for at in range(0, len(points) - 2 * _BOXES + 1, _BOXES // 4)]
    phasors = [_phasor(window, hz, mean) for window in windows]
    if 2 * fmean(map(abs, phasors)) < _ABSENT_VOLTS:
        return Sine(0, (mean,))
    phases = list(accumulate((cmath.phase(b * a.conjugate()) for a, b in pairwise(phasors)), initial=0.0))
    hz += linear_regression([window[0][0] for window in windows], phases).slope / math.tau
    whole = points[: round(int(len(points) / _BOXES * hz / C6_HZ) * _BOXES * C6_HZ / hz)] or points
    mean = _phasor(whole, 0, 0).real / 2
    return Sine(hz, (mean, *(_phasor(whole, n * hz, mean) for n in range(1, harmonics + 1))))


def _box_means(times: Sequence[float], volts: Sequence[float]) -> list[tuple[float, float]]:
    width = 1 / C6_HZ / _BOXES
    means, area, end = [], 0.0, times[0] + width
    for (t0, v0), (t1, v1) in pairwise(zip(times, volts, strict=True)):
        while t1 > end:
            cut = v0 + (v1 - v0) * (end - t0) / (t1 - t0)
            means.append((end - width / 2, (area + (v0 + cut) / 2 * (end - t0)) / width))
            t0, v0, area, end = end, cut, 0.0, end + width
        area += (v0 + v1) / 2 * (t1 - t0)
    return means


def _phasor(points: Sequence[tuple[float, float]], hz: float, mean: float) -> complex:
    """One line of the spectrum, under a Hann window."""
    count = len(points)
    terms = (
        cmath.rect((v - mean) * math.sin(math.pi * (at + 0.5) / count) ** 2, -math.tau * hz * t)
        for at, (t, v) in enumerate(points)
    )
    return 4 * sum(terms) / count
