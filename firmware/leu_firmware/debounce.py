"""Removes bounce and ripple from 24 lines at once."""


class Debouncer:
    """A line is high once its pulses span more than `debounce_ms`, and low once a gap does.

    The highs need not be unbroken, since a lamp on rectified 50 Hz is never lit for 10 ms together.
    """

    def __init__(self, debounce_ms: int, scan_ms: int) -> None:
        self._size = debounce_ms // scan_ms + 2
        self._recent = [0] * self._size  # the last samples
        self._starts = [0] * self._size  # the lines whose burst of pulses began with each of them
        self.restart()

    def restart(self) -> None:
        """Forgets the past: every line is low."""
        for index in range(self._size):
            self._recent[index] = self._starts[index] = 0
        self._at = self._last = self._burst = self._ripe = 0
        self.busy = 0  # samples until an unchanged sample can change nothing
        self.high = 0
        self.rising = 0  # lines in a burst that is not yet long enough

    def update(self, sample: int) -> int:
        """Takes the next sample, and returns the lines that are high."""
        if sample != self._last:
            self._last = sample
            self.busy = self._size
        elif self.busy:
            self.busy -= 1
        else:
            return self.high
        recent = self._recent
        starts = self._starts
        at = self._at
        recent[at] = sample
        starts[at] = sample & ~self._burst
        self._at = at = (at + 1) % self._size
        burst = 0
        for earlier in recent:
            burst |= earlier
        self._burst = burst
        self._ripe = ripe = (self._ripe | starts[at]) & burst
        self.high = high = (self.high | sample & ripe) & burst
        self.rising = burst & ~high
        return high
