"""Keeps re-checking the table and its telegrams in memory, a few words at a time and without allocating."""

from .compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from collections.abc import Generator, Sequence

WORDS_A_STEP = const(24)
_PRIME = const(16_777_213)  # the largest under 2**24, so the sum stays a small integer
_BASE = const(37)


class SelfTest:
    """Compares a polynomial sum of each area with the one that it learnt."""

    def __init__(self, areas: "list[Sequence[int]]") -> None:
        self._areas = areas
        self._sums: list[int] = []
        self._area = self._at = self._sum = 0
        self.passes = 0

    def learn(self) -> "Generator[None, None, None]":
        """Takes the present content as right."""
        while len(self._sums) < len(self._areas):
            total = self._advance()
            if total >= 0:
                self._sums.append(total)
            yield

    def step(self) -> bool:
        """Checks a little more. Returns False on finding an area changed."""
        area = self._area
        total = self._advance()
        return total < 0 or total == self._sums[area]

    def _advance(self) -> int:
        """Returns an area's sum on finishing it, and otherwise -1."""
        words = self._areas[self._area]
        end = min(self._at + WORDS_A_STEP, len(words))
        total = self._sum
        for at in range(self._at, end):
            total = (total * _BASE + words[at]) % _PRIME
        if end < len(words):
            self._at, self._sum = end, total
            return -1
        self._at = self._sum = 0
        self._area = (self._area + 1) % len(self._areas)
        if not self._area:
            self.passes = (self.passes + 1) & 0xFFFFFFF
        return total
