"""Lamp voltages as levels."""

import math
from collections.abc import Callable, Iterator, Mapping
from itertools import chain, pairwise

from eurobalise import TelegramError
from eurobalise.recordings import Waveform
from eurobalise.recordings.model import listed

_LEAST_LIT_V = 1.0
_ALIKE = 0.6  # of the highest voltage
_HYSTERESIS = 0.1  # of the threshold
_HALF_WAVE_S = 0.02  # negative for longer than this is no AC


def common_threshold(waveforms: Mapping[str, Waveform], notify: Callable[[str], None]) -> float:
    """Returns half the voltage of a lit lamp. A channel's own middle would make flashes of a dark one's noise."""
    peaks = {name: _peak(waveform) for name, waveform in waveforms.items()}
    top = max(peaks.values())
    if codes := [name for name, waveform in waveforms.items() if peaks[name] in (10, 11) and _holds_codes(waveform)]:
        raise TelegramError(
            f"{listed(codes)} seems to hold a mask's codes. Write on, off or fault, with a row for each edge of a "
            "pulsating lamp; or give --threshold, if those are volts."
        )
    if top < _LEAST_LIT_V or any(_LEAST_LIT_V <= peak < _ALIKE * top for peak in peaks.values()):
        reached = listed(f"{name} {peak:.3g} V" for name, peak in peaks.items())
        raise TelegramError(f"does not show at what voltage a lamp is lit ({reached}). Give it with --threshold.")
    notify(f"{listed(waveforms)}: taken as lit above {top / 2:.3g} V. --threshold changes that.")
    return top / 2


def lamp_levels(waveform: Waveform, threshold: float) -> Iterator[tuple[float, float]]:
    """Yields seconds and 1, 0 or NaN for each change, and for the end. Both halves of an AC wave are lit."""
    last = (0.0, 0.0)
    for (time, sign), last in pairwise(_signs(waveform, threshold)):
        yield time, float(last[0] - time <= _HALF_WAVE_S) if sign < 0 else sign
    yield last[0], max(last[1], 0.0)


def _signs(waveform: Waveform, threshold: float) -> Iterator[tuple[float, float]]:
    """Yields 1 above the threshold, -1 as far below zero, 0 between and NaN in a gap."""
    sign, time, margin = None, 0.0, _HYSTERESIS * abs(threshold)
    for time, volts in chain.from_iterable(zip(*piece, strict=True) for piece in waveform):
        level = threshold - margin if sign in (1, -1) else threshold
        now = 1.0 if volts > level else -1.0 if volts < -level < 0 else math.nan if volts != volts else 0.0
        if now is not sign and now != sign:
            sign = now
            yield time, now
    yield time, 0.0 if sign is None else sign


def _peak(waveform: Waveform) -> float:
    """Leaves out the highest hundredth of each piece, where a relay's spikes are."""
    pieces = (sorted(abs(volts) for volts in values if volts == volts) for _, values in waveform)
    return max((piece[-1 - len(piece) // 100] for piece in pieces if piece), default=0.0)


def _holds_codes(waveform: Waveform) -> bool:
    seen = set(next(iter(waveform))[1])
    return seen <= {0, 1, 10, 11} and seen != {0, 10}
