"""A sketch of speed against distance, and its layout as a drawing."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from leu.assess.working import Number

Point = tuple[float, float]  # metres, km/h
Style = Literal["train", "second", "limit", "posted"]

WIDTH, LEFT, RIGHT, PLOT_HEIGHT, LABEL_HEIGHT, CHARACTER_WIDTH = 720, 44, 24, 150, 14, 6.3


@dataclass
class Sketch:
    """Distances count from `origin`, in the direction of travel."""

    origin: str
    lines: list[tuple[str, Style, list[Point]]] = field(default_factory=list)
    marks: list[tuple[str, float]] = field(default_factory=list)
    zone: tuple[str, float] | None = None  # shaded, from the origin on

    def line(self, label: str, style: Style, *points: tuple[Number | float, Number | float]) -> None:
        self.lines.append((label, style, [(float(at), float(speed)) for at, speed in points]))

    def mark(self, label: str, at_m: Number | float | None) -> None:
        if at_m is not None:
            self.marks.append((label if len(label) <= 48 else label[:45] + "...", float(at_m)))


def curve(from_m: float, from_kmh: float, to_m: float, to_kmh: float) -> list[Point]:
    """A change of speed at a steady rate, under which the square of the speed is linear in distance."""
    parts = [step / 10 for step in range(11)]
    return [(from_m + (to_m - from_m) * part, math.sqrt(from_kmh**2 * (1 - part) + to_kmh**2 * part)) for part in parts]


def layout(sketch: Sketch) -> dict[str, Any]:
    """The sketch in the drawing's own coordinates."""
    places = [at for _, _, points in sketch.lines for at, _ in points] + [at for _, at in sketch.marks]
    first, last = min(places), max(max(places), min(places) + 1)
    fastest = max(speed for _, _, points in sketch.lines for _, speed in points) * 1.12

    def x(at_m: float) -> float:
        return round(LEFT + (at_m - first) / (last - first) * (WIDTH - LEFT - RIGHT), 1)

    marks = _stacked([(label, x(at)) for label, at in sketch.marks])
    top = 22 + max((mark[-1] for mark in marks), default=LABEL_HEIGHT) - LABEL_HEIGHT
    bottom = top + PLOT_HEIGHT

    def y(speed_kmh: float) -> float:
        return round(bottom - speed_kmh / fastest * PLOT_HEIGHT, 1)

    distances = [(at, x(at)) for at in _ticks(first, last, 9)]
    speeds = [(speed, y(speed)) for speed in _ticks(0, fastest, 8)]
    grid = [f"M{at} {top}V{bottom}" for _, at in distances] + [f"M{LEFT} {at}H{WIDTH - RIGHT}" for _, at in speeds]
    return {
        "origin": sketch.origin,
        "width": WIDTH,
        "frame": (LEFT, WIDTH - RIGHT, top, bottom),
        "grid": "".join(grid),
        "lines": [
            (label, style, " ".join(f"{x(at)},{y(speed)}" for at, speed in points))
            for label, style, points in sketch.lines
        ],
        "marks": marks,
        "zone": sketch.zone and (sketch.zone[0], x(0), round(x(sketch.zone[1]) - x(0), 1)),
        "distances": distances,
        "speeds": speeds,
    }


def _ticks(first: float, last: float, most: int) -> range:
    step = next(
        size * 10**power for power in range(12) for size in (1, 2, 5) if size * 10**power * most >= last - first
    )
    return range(math.ceil(first / step) * step, math.floor(last) + 1, step)


def _stacked(marks: Sequence[tuple[str, float]]) -> list[tuple[str, float, int, int]]:
    """Puts each label on the first line where it covers no other. Adds the x and y of the label's middle."""
    ends: list[float] = []
    placed = []
    for label, x in sorted(marks, key=lambda mark: mark[1]):
        width = len(label) * CHARACTER_WIDTH
        start = max(2, min(x - width / 2, WIDTH - width - 2))
        line = next((line for line, end in enumerate(ends) if end + 8 < start), len(ends))
        ends[line : line + 1] = [start + width]
        placed.append((label, x, round(start + width / 2), LABEL_HEIGHT * (line + 1)))
    return placed
