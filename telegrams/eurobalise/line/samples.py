"""One telegram from evenly spaced samples of the line."""

import re
from collections.abc import Iterator
from itertools import accumulate

from eurobalise.errors import TelegramError
from eurobalise.formats import to_bytes
from eurobalise.line import biphase, receiver
from eurobalise.notation import to_hex

_RATE_TOLERANCE = 0.01
_PHASES = 32


def receive_samples(samples: bytes, rate_hz: float) -> str | None:
    """Returns the first shaped telegram on a C1 line, or None. `samples` has 8 levels a byte, the first in the top bit.

    It takes 1,100 bits of a long telegram or 462 of a short one, at 2 samples a bit or more. A line that is more than
    1 % off the bit rate gives None. A telegram that was sent with every bit inverted is returned as it was sent.
    """
    per_half_bit = rate_hz / (2 * biphase.BIT_RATE_HZ)
    if not per_half_bit > 1 - _RATE_TOLERANCE:
        raise TelegramError(f"{rate_hz:,.0f} samples a second are too few. Take at least 2 a bit, 1,128,960 a second.")
    levels = f"{int.from_bytes(samples):0{8 * len(samples)}b}"
    for reading, half in _readings(levels, per_half_bit):
        edges = accumulate(map(len, re.findall("0+|1+", reading)[:-1]))
        for stretch in receiver.stretches(biphase.bits(edges, half)):
            measured = (stretch.end_s - stretch.start_s) / (stretch.end - stretch.start - 1) / 2
            if abs(measured / half - 1) < _RATE_TOLERANCE:
                return to_hex(to_bytes(int("".join(map(str, stretch.cycle)), 2), len(stretch.cycle)))
    return None


def _readings(levels: str, per_half_bit: float) -> Iterator[tuple[str, float]]:
    yield levels, per_half_bit
    if 1 < per_half_bit < 2:
        # Two samples can now be one half-bit or two. Pick one sample for each half-bit, at one phase after another.
        count = int(len(levels) / per_half_bit) - 1
        for phase in range(_PHASES):
            yield "".join([levels[int((half + phase / _PHASES) * per_half_bit)] for half in range(count)]), 1
