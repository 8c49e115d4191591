"""Judges the volts on a line by the electrical limits of SUBSET-036, whether simulated or from an oscilloscope.

The standard measures into two loads, and C6's high harmonics lie under C1. So there are three tests, each with a
recording of its own. Times are in seconds.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from eurobalise.electrical import limits
from eurobalise.electrical.c6 import Sine, find_sine, high_harmonics
from eurobalise.electrical.eye import Eye, measure_eye
from eurobalise.electrical.limits import Limit, Measure
from eurobalise.errors import TelegramError

__all__ = ["Eye", "Judgement", "Limit", "Measure", "judge_c1", "judge_c6", "judge_silence"]

_SHORTEST_S = 0.44e-3  # about four periods of C6
_EYE_STEP_S = 51e-9  # so that the quickest edge allowed has two samples on it
_SINE_STEP_S = 0.26e-6
_MOST_VOLTS = 1000


@dataclass(frozen=True)
class Judgement:
    """What one test measured."""

    measures: tuple[Measure, ...]
    eye: Eye | None = None

    @property
    def holds(self) -> bool:
        return all(measure.holds for measure in self.measures)


def judge_c1(times: Sequence[float], volts: Sequence[float]) -> Judgement:
    """Judges a line that sends into 120 ohms."""
    sine = _sine(times, volts, _EYE_STEP_S, "20")
    eye = measure_eye(times, sine.removed_from(times, volts))
    c6 = (Measure(limits.C6_PRESENT, _peak_to_peak(sine)), Measure(limits.C6_FREQUENCY, sine.hz))
    if eye is None:
        return Judgement((Measure(limits.C1_LEVEL, 0), *c6))
    c1 = (
        Measure(limits.C1_LEVEL, eye.level_volts),
        Measure(limits.C1_RATE, eye.rate_ppm),
        Measure(limits.C1_EYE, 100 * eye.height),
        Measure(limits.C1_JITTER, 1e9 * eye.jitter_s),
        Measure(limits.C1_EDGES, 1e9 * eye.edge_s),
    )
    return Judgement((*c1, *c6), eye)


def judge_c6(times: Sequence[float], volts: Sequence[float]) -> Judgement:
    """Judges a line into 170 ohms, with or without C1."""
    sine = _sine(times, volts, _SINE_STEP_S, "4")
    second = sine.dbc(abs(sine.phasors[2]) if sine.hz else 0)
    level = Measure(limits.C6_LEVEL, _peak_to_peak(sine))
    return Judgement((level, Measure(limits.C6_FREQUENCY, sine.hz), Measure(limits.C6_SECOND, second)))


def judge_silence(times: Sequence[float], volts: Sequence[float]) -> Judgement:
    """Judges a line into 120 ohms that should carry C6 alone."""
    sine = _sine(times, volts, _SINE_STEP_S, "4")
    rest = sine.removed_from(times, volts)
    left = Measure(limits.C1_SILENT, math.sqrt(sum(value * value for value in rest) / len(rest)))
    high = Measure(limits.C6_HIGH, high_harmonics(sine, times, rest))
    return Judgement((left, Measure(limits.C6_PRESENT, _peak_to_peak(sine)), high))


def _sine(times: Sequence[float], volts: Sequence[float], step_s: float, rate_mhz: str) -> Sine:
    length_s = times[-1] - times[0] if times else 0
    if length_s < _SHORTEST_S:
        raise TelegramError(f"has {1e3 * length_s:.2f} ms in one piece, which is too short to judge. Record 3 ms.")
    if (mean_s := length_s / (len(times) - 1)) > step_s:
        raise TelegramError(
            f"has samples {1e9 * mean_s:,.0f} ns apart, which is too coarse to judge. Record at {rate_mhz} MHz or "
            "more, and export every sample."
        )
    if not (peak := max(map(abs, volts))) < _MOST_VOLTS:
        raise TelegramError(f"reaches {peak:.4g}, which cannot be volts on a balise's line. Export it in volts.")
    return find_sine(times, volts)


def _peak_to_peak(sine: Sine) -> float:
    period = sine.period()
    return max(period) - min(period)
