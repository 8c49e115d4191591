"""What the track diagram and the plots share: a scale with its kilometrage, and labels that keep apart."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from leu.lines.model import Track

WIDTH, LEFT, RIGHT = 1000, 40, 965


@dataclass(frozen=True)
class Scale:
    """A stretch in metres, across the width of a drawing."""

    from_m: float
    to_m: float

    def x(self, at_m: float) -> float:
        return round(LEFT + (RIGHT - LEFT) * (at_m - self.from_m) / (self.to_m - self.from_m), 1)

    def clipped_x(self, at_m: float) -> float:
        return self.x(min(max(at_m, self.from_m), self.to_m))

    def holds(self, at_m: float) -> bool:
        return self.from_m <= at_m <= self.to_m

    def ticks(self, track: Track, offset_m: float, first_m: float, last_m: float) -> Iterator[tuple[float, str]]:
        """The x and text of each round kilometrage of a track that starts at `offset_m`, between two places."""
        step_m = next((step for step in (100, 200, 500) if (self.to_m - self.from_m) / step <= 13), 1000)
        first_m, last_m = max(first_m, self.from_m), min(last_m, self.to_m)
        low, high = sorted(round(track.km(at_m - offset_m) * 1000, 3) / step_m for at_m in (first_m, last_m))
        for index in range(math.ceil(low), math.floor(high) + 1) if first_m <= last_m else ():
            km = index * step_m / 1000
            yield self.x(offset_m + track.at_m(km)), f"{km:.1f}"


def stretches(from_m: float, to_m: float, most_m: float) -> list[Scale]:
    """The fewest equal parts, none longer than `most_m`."""
    count = max(math.ceil((to_m - from_m) / most_m - 1e-9), 1)
    span_m = (to_m - from_m) / count
    return [Scale(from_m + span_m * index, from_m + span_m * (index + 1)) for index in range(count)]


class Tiers:
    """Gives each label, from left to right, the first tier in which it covers no other."""

    def __init__(self) -> None:
        self._free_x: list[float] = []

    def __len__(self) -> int:
        return len(self._free_x)

    def place(self, x: float, width: float) -> tuple[float, int]:
        """The centre of the label, kept on the page, and its tier."""
        x = round(min(max(x, width / 2 + 1), WIDTH - width / 2 - 1), 1)
        tier = next((tier for tier, free_x in enumerate(self._free_x) if x - width / 2 >= free_x), len(self))
        self._free_x[tier : tier + 1] = [x + width / 2 + 4]
        return x, tier


def text_width(*lines: str) -> float:
    return 6.1 * max(map(len, lines))
