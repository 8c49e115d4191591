"""The geometry of a speed profile, in the units of its SVG. The template draws it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from leu.responses.meaning import Meaning
from leu.responses.meaning_text import speed_steps, step_text
from leu.responses.supervision import supervise
from leu.sites.response import Target
from leu.train import CANT_DEFICIENCY_MM, Train, default_train
from leu.train.data import Category

WIDTH, HEIGHT = 700, 178
LEFT, RIGHT, TOP, BOTTOM = 42, 676, 22, 132
_CHARACTER_WIDTH = 6.2
_CURVE_SAMPLES = 160


@dataclass(frozen=True)
class Label:
    x: float
    y: float
    text: str


@dataclass(frozen=True)
class Axes:
    """The ranges that all the plots of an output share, so that they can be compared by eye."""

    metres: float
    kmh: float

    @staticmethod
    def around(meanings: Sequence[Meaning]) -> "Axes":
        metres = max([10.0, *(meaning.authority_m for meaning in meanings)])
        steps = (step for meaning in meanings for each in CANT_DEFICIENCY_MM for step in meaning.limits_of(each))
        kmh = max([20.0, *(step.speed_kmh for step in steps)])
        return Axes(_ticks(metres, 8)[-1], _ticks(kmh * 1.05, 6)[-1])

    def x(self, at_m: float) -> float:
        return round(LEFT + (RIGHT - LEFT) * at_m / self.metres, 1)

    def y(self, kmh: float) -> float:
        return round(BOTTOM - (BOTTOM - TOP) * kmh / self.kmh, 1)

    def points(self, places: Iterable[tuple[float, float]]) -> str:
        return " ".join(f"{self.x(at_m)},{self.y(kmh)}" for at_m, kmh in places)


@dataclass(frozen=True)
class Plot:
    """`limit` is the profile as it is sent, and `curve` the speed that it permits the train.

    `high` holds the two for High trains, where they differ.
    """

    limit: str
    curve: str
    distance_ticks: list[Label]
    speed_ticks: list[Label]
    corners: list[tuple[float, float]]
    labels: list[Label]
    gradients: list[tuple[float, float, str]]  # from x, to x, and the longest text that there is room for
    links: list[Label]
    high: tuple[str, str] | None = None


def plot_profile(meaning: Meaning, axes: Axes, train: Train | None = None) -> Plot:
    """Lays out a decoded authority."""
    train = train or default_train()
    steps = [*speed_steps(meaning), meaning.limits[-1]]
    limit, curve = _lines(meaning, "medium", train, axes)
    return Plot(
        limit=limit,
        curve=curve,
        high=_lines(meaning, "high", train, axes) if meaning.category_speeds else None,
        distance_ticks=[Label(axes.x(tick), BOTTOM, f"{tick:g}") for tick in _ticks(axes.metres, 8)],
        speed_ticks=[Label(LEFT, axes.y(tick), f"{tick:g}") for tick in _ticks(axes.kmh, 6)],
        corners=[(axes.x(step.at_m), axes.y(step.speed_kmh)) for step in steps[1:]],
        labels=_labels(steps, axes),
        gradients=_gradients(meaning, axes),
        links=[
            Label(
                axes.x(link.at_m), HEIGHT + 6, "repositioning" if link.repositioning else f"{link.nid_c}/{link.nid_bg}"
            )
            for link in meaning.linking
            if link.at_m <= axes.metres
        ],
    )


def _ticks(most: float, count: int) -> list[float]:
    """Round numbers from 0 that reach `most` in at most `count` intervals."""
    power = 10 ** math.floor(math.log10(most / count))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor * count >= most)
    return [step * index for index in range(math.ceil(most / step) + 1)]


def _lines(meaning: Meaning, category: Category, train: Train, axes: Axes) -> tuple[str, str]:
    steps, end_m = meaning.limits_of(category), meaning.authority_m
    stairs = [(at.at_m, step.speed_kmh) for step, after in pairwise(steps) for at in (step, after)]
    supervision = supervise(meaning.profile(category), train)
    places = {end_m * index / _CURVE_SAMPLES for index in range(_CURVE_SAMPLES)}
    places |= {max(0, at_m - before) for at_m in supervision.corners if at_m <= end_m for before in (0, 0.01)}
    curve = [(at_m, supervision.permitted_kmh(at_m)) for at_m in sorted(places)]
    return axes.points([*stairs, (end_m, min(meaning.end_kmh, axes.kmh))]), axes.points(curve)


def _labels(steps: Sequence[Target], axes: Axes) -> list[Label]:
    """Names each step above its line, or below it where a rise is in the way. No label covers another."""
    labels: list[Label] = []
    boxes: list[tuple[float, float, float]] = []
    for step, after in pairwise(steps):
        text = step_text(step)
        width = _CHARACTER_WIDTH * len(text)
        x, y = min(axes.x(step.at_m) + 6, WIDTH - width), axes.y(max(step.speed_kmh, step.speed_high_kmh or 0)) - 5
        below = axes.y(min(step.speed_kmh, step.speed_high_kmh or math.inf)) + 13
        if after.speed_kmh > step.speed_kmh and axes.x(after.at_m) < x + width and below < BOTTOM:
            x, y = x - 6, below
        while any(x < right and left < x + width and abs(y - line) < 12 for left, right, line in boxes):
            y -= 12
        if y >= 10:  # otherwise there is no room; the text beside the plot lists every step
            boxes.append((x, x + width, y))
            labels.append(Label(x, y, text))
    return labels


def _gradients(meaning: Meaning, axes: Axes) -> list[tuple[float, float, str]]:
    ends = [*(step.at_m for step in meaning.gradients[1:]), meaning.authority_m]
    bands = []
    for step, end_m in zip(meaning.gradients, ends, strict=False):
        number = f"{step.permille:+g}"
        texts = (f"{number} ‰", number, "↓" if step.permille < 0 else "↑") if step.permille else ("level", "0")
        start, end = axes.x(step.at_m), axes.x(end_m)
        bands.append((start, end, next((text for text in texts if end - start > _CHARACTER_WIDTH * len(text)), "")))
    return bands
