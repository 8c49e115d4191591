"""Keeps the start of each channel's volts, while an export is read for its telegrams."""

import math
from array import array
from bisect import bisect
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace

from eurobalise.recordings import Export, Piece

MOST_SAMPLES = 2_000_000
LONGEST_S = 0.02


@dataclass
class Excerpt:
    """A channel's first unbroken samples. It `is_cut` if the channel has more, past a gap or a limit."""

    times: "array[float]" = field(default_factory=lambda: array("d"))
    volts: "array[float]" = field(default_factory=lambda: array("d"))
    is_cut: bool = False
    is_logic: bool = True

    def add(self, piece: Piece) -> None:
        self.is_logic &= piece.is_logic
        if self.is_cut or not piece.times:
            return
        start = 0
        while not self.times and start < len(piece.times) and math.isnan(piece.values[start]):
            start += 1
        if start == len(piece.times):
            return
        last_s = (self.times[0] if self.times else piece.times[start]) + LONGEST_S
        end = min(bisect(piece.times, last_s), start + MOST_SAMPLES - len(self.times))
        end = next((at for at in range(start, end) if math.isnan(piece.values[at])), end)
        self.times.extend(piece.times[start:end])
        self.volts.extend(piece.values[start:end])
        self.is_cut = end < len(piece.times)


def with_excerpts(export: Export) -> tuple[Export, dict[str, Excerpt]]:
    """Returns the same export, and excerpts by channel that fill as it is read."""
    excerpts: dict[int, Excerpt] = {}
    by_name: dict[str, Excerpt] = {}

    def pieces(places: Collection[int]) -> Iterator[Piece]:
        for piece in export.pieces(places):
            excerpt = excerpts.setdefault(piece.channel, Excerpt())
            by_name.setdefault(export.channels[piece.channel].name, excerpt)
            excerpt.add(piece)
            yield piece

    return replace(export, pieces=pieces), by_name
