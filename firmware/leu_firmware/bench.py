"""Input levels made to order, for bench mode and for the simulator's pins."""

from .timing import LOCAL


class Pattern:
    """Sets of the 24 inputs that are lit, pulsating and faulty, with one flasher that lights at `lit_at`."""

    def __init__(self, lit: int, pulsating: int, fault: int, lit_ms: int, dark_ms: int, lit_at: int = 0) -> None:
        self._lit = lit & ~pulsating
        self._pulsating = pulsating
        self._fault = fault
        self._lit_ms = lit_ms
        self._period = lit_ms + dark_ms
        self._lit_at = lit_at

    def sample(self, first: int, now: int) -> int:
        """Returns the sample of the twelve inputs from number `first`, as a board would."""
        lit = self._lit
        if (now - self._lit_at) % self._period < self._lit_ms:
            lit |= self._pulsating
        return lit >> first & LOCAL | (self._fault >> first & LOCAL) << 12

    def next_edge(self, now: int) -> int:
        """Returns when the flasher next switches."""
        phase = (now - self._lit_at) % self._period
        return now - phase + (self._lit_ms if phase < self._lit_ms else self._period)
