"""Keeps re-checking the table and its telegrams in memory, a few words at a time and without allocating."""

from .compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from collections.abc import Sequence

_WORDS_A_STEP = const(24)
_PRIME = const(16_777_213)  # the largest under 2**24, so the sum stays a small integer
_BASE = const(37)


def _add(total: int, words: "Sequence[int]", start: int, end: int) -> int:
    for at in range(start, end):
        total = (total * _BASE + words[at]) % _PRIME
    return total


class SelfTest:
    """Compares a polynomial sum of each area with the sum of what was written there."""

    def __init__(self) -> None:
        self._areas: list[Sequence[int]] = []
        self._starts: list[int] = []
        self._ends: list[int] = []
        self._sums: list[int] = []
        self._area = self._done = self._sum = 0
        self.passes = 0

    def learn(self, area: "Sequence[int]", at: int, words: "Sequence[int]") -> None:
        """Notes that `words` belong in `area` from `at` on, which follows whatever was last learnt of that area."""
        if not self._areas or self._areas[-1] is not area:
            self._areas.append(area)
            self._starts.append(at)
            self._ends.append(at)
            self._sums.append(0)
        self._ends[-1] = at + len(words)
        self._sums[-1] = _add(self._sums[-1], words, 0, len(words))

    def step(self) -> bool:
        """Checks a little more. Returns False on finding an area changed."""
        area = self._area
        start = self._starts[area] + self._done
        end = min(start + _WORDS_A_STEP, self._ends[area])
        total = _add(self._sum, self._areas[area], start, end)
        if end < self._ends[area]:
            self._done += _WORDS_A_STEP
            self._sum = total
            return True
        self._done = self._sum = 0
        self._area = (area + 1) % len(self._areas)
        if not self._area:
            self.passes = (self.passes + 1) & 0xFFFFFFF
        return total == self._sums[area]
