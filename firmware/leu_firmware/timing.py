"""The firmware's time, and the limits that follow from a site's timing settings. See docs/timing.md.

Time is milliseconds, counted in samples. Each minute the clock and every stored time move back by a minute, and a
time stops at LONG_AGO. So nothing wraps, and no number outgrows a small integer, however long a lamp stays lit.
"""

from .compat import const

MINUTE = const(60_000)
LONG_AGO = const(-60_000)
NEVER = const(1 << 28)
LINK_TIMEOUT_MS = const(500)

LOCAL = const(0x000FFF)  # a bit for each of A1-A6 and B1-B6
FAR = const(0xFFF000)  # and for each of N1-N12


def move_back(times: list[int]) -> None:
    """Moves each of `times` back by a minute."""
    for index in range(len(times)):
        time = times[index]
        times[index] = time - MINUTE if time > 0 else LONG_AGO


class Timing:
    """Limits in ms, from the settings in the order of `image_format.TIMING_LIMITS`."""

    def __init__(self, settings: tuple[int, ...]) -> None:
        scan, debounce, skew, lit_min, lit_max, dark_min, dark_max, hold = settings
        self.scan = scan
        self.debounce = debounce
        self.hold = hold
        # Bounce and ripple delay some edges more than others.
        slack = 2 * debounce + 2 * scan
        self.lit_min, self.lit_max = lit_min - slack, lit_max + slack
        self.dark_min, self.dark_max = dark_min - slack, dark_max + slack
        # Every input of one aspect change has been seen to move within this time of the first.
        self.window = skew + 2 * debounce
        # An edge this long after a change is no part of it.
        self.margin = self.window + 2 * debounce
        # A lamp that is still for this long after a change has not begun to pulsate.
        self.steady = max(lit_max, dark_max) + self.window
        # A phase up to this long may come from a slow flasher; a longer one is an aspect.
        self.slow = max(hold // 2, self.steady)
