"""The limits that follow from a site's timing settings. See docs/timing.md.

The scan keeps no times of day, only ages in ms, and each age stops at a limit. So nothing wraps, however long a lamp
stays lit, and the scan has a finite number of states.
"""

from .compat import const

NEVER = const(1 << 28)
LINK_TIMEOUT_MS = const(500)
OLDEST_MS = const(30_000)  # the greatest age that the link carries

LOCAL = const(0x000FFF)  # a bit for each of A1-A6 and B1-B6
FAR = const(0xFFF000)  # and for each of N1-N12


class Timing:
    """Limits in ms, from the settings in the order of `image_format.TIMING_LIMITS`."""

    def __init__(self, settings: tuple[int, ...], link_timeout: int = LINK_TIMEOUT_MS) -> None:
        scan, debounce, skew, lit_min, lit_max, dark_min, dark_max, hold = settings
        self.scan = scan
        self.debounce = debounce
        self.hold = hold
        self.link_timeout = link_timeout
        # Bounce and ripple delay some edges more than others.
        slack = 2 * debounce + 2 * scan
        self.lit_min, self.lit_max = lit_min - slack, lit_max + slack
        self.dark_min, self.dark_max = dark_min - slack, dark_max + slack
        self.phase = max(lit_max, dark_max)
        # Every input of one aspect change has been seen to move within this time of the first.
        self.window = max(skew + 2 * debounce, skew + debounce + 2 * scan)
        # An edge this long after a change is no part of it.
        self.margin = self.window + 2 * debounce
        # A lamp that is still for this long after a change has not begun to pulsate.
        self.steady = self.phase + max(self.window, slack + scan)
        # A phase up to this long may come from a slow flasher; a longer one is an aspect.
        self.slow = max(hold // 2, self.steady)
        # Nothing older bears on look-ahead inputs.
        self.far_memory = 2 * self.steady + self.margin + link_timeout
