"""A run as one HTML page, which needs no other file and no script: speed, limits and interventions by distance."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from pathlib import Path

from leu.files import guard_result, write_atomic
from leu.journeys import story
from leu.pages import page_environment
from leu.train import Event, Run, Target

WIDTH, HEIGHT = 900, 330
LEFT, RIGHT, TOP, BOTTOM = 44, 876, 24, 252
_PANEL_M, _MOST_PANELS, _SAMPLES = 5000, 40, 280
_NEAR_M = 300  # past the end of a run, a target is still shown
_MARK = '<meta name="generator" content="open-leu drive'


@dataclass(frozen=True)
class _Panel:
    """One stretch of the journey, in the units of its SVG."""

    run: Run
    from_m: float
    to_m: float
    top_kmh: float

    def x(self, at_m: float) -> float:
        return round(LEFT + (RIGHT - LEFT) * (at_m - self.from_m) / (self.to_m - self.from_m), 1)

    def y(self, kmh: float) -> float:
        return round(BOTTOM - (BOTTOM - TOP) * min(kmh / self.top_kmh, 1.2), 1)

    @property
    def distance_ticks(self) -> list[float]:
        step = _round_step((self.to_m - self.from_m) / 10)
        return [step * index for index in range(math.ceil(self.from_m / step), int(self.to_m // step) + 1)]

    @property
    def speed_ticks(self) -> range:
        return range(0, int(self.top_kmh) + 1, int(_round_step(self.top_kmh / 8)))

    def events(self, *kinds: str) -> list[Event]:
        return [event for event in self.run.events if event.event in kinds and self.from_m <= event.at_m <= self.to_m]

    def groups(self) -> list[tuple[Event, bool]]:
        """Each group, and whether there is room for its name."""
        found, free_x = [], 0.0
        for event in self.events("group"):
            half = 3.2 * len(event.group or "")
            found.append((event, self.x(event.at_m) - half >= free_x))
            free_x = self.x(event.at_m) + half + 4 if found[-1][1] else free_x
        return found

    def targets(self) -> list[tuple[Target, bool]]:
        """Each target that was in force when the train came to it, or the run ended, and whether its name fits."""
        run, found, free_x = self.run, [], 0.0
        ends_m = [*(each.starts[0] for each in run.supervisions[1:]), math.inf]
        met = [
            target
            for supervision, end_m in zip(run.supervisions, ends_m, strict=True)
            for _, until_m, target in supervision.watches
            if until_m <= end_m and self.from_m <= target.at_m <= min(self.to_m, run.end.at_m + _NEAR_M)
        ]
        for target in sorted(met, key=lambda target: target.at_m):
            found.append((target, self.x(target.at_m) >= free_x))
            free_x = self.x(target.at_m) + 115 if found[-1][1] else free_x
        return found

    def modes(self) -> list[tuple[float, float, str]]:
        """From x, to x, and the mode."""
        changes = [(self.run.places_m[0], self.run.start_mode)]
        changes += [(event.at_m, event.mode) for event in self.run.events if event.event == "mode"]
        return [
            (self.x(max(start, self.from_m)), self.x(min(end, self.to_m)), mode)
            for (start, mode), (end, _) in pairwise([*changes, (self.run.end.at_m, "")])
            if start < self.to_m and end > self.from_m
        ]

    def lines(self) -> dict[str, str]:
        """The points of each line. The limits end where a trip ends the supervision."""
        run = self.run
        last_m = min(self.to_m, run.end.at_m)
        trip_m = next((event.at_m for event in run.events if event.event == "trip"), math.inf)
        steps = [place - before for each in run.supervisions for place in each.starts for before in (0, 0.01)]
        limits = self._places(min(last_m, trip_m), steps)
        lines = {limit: self._points(limits, partial(run.limit_at, limit)) for limit in ("ebi", "sbi", "permitted")}
        lines["profile"] = self._points(limits, lambda at_m: run.supervision_at(at_m).ceiling_at(at_m))
        if limits:
            lines["profile"] += f" {self.x(limits[-1])},{BOTTOM} {LEFT},{BOTTOM}"
        corners = run.places_m[bisect_left(run.places_m, self.from_m) : bisect_right(run.places_m, last_m)]
        return lines | {"speed": self._points(self._places(last_m, corners), run.speed_at)}

    def _places(self, last_m: float, corners: Iterable[float]) -> list[float]:
        even = (self.from_m + (self.to_m - self.from_m) * index / _SAMPLES for index in range(_SAMPLES))
        return sorted(place for place in {*even, *corners, last_m} if self.from_m <= place <= last_m)

    def _points(self, places: Iterable[float], kmh_at: Callable[[float], float]) -> str:
        points = [(self.x(at_m), self.y(kmh_at(at_m))) for at_m in places]
        ends = (0, len(points) - 1)
        bends = [
            each
            for at, each in enumerate(points)
            if at in ends or not points[at - 1][1] == each[1] == points[at + 1][1]
        ]
        return " ".join(f"{x:g},{y:g}" for x, y in bends)


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)


def plot_html(run: Run, title: str, conditions: str) -> str:
    """The page. A long journey is drawn in stretches, all to one scale."""
    from_m = run.places_m[0]
    length_m = max((run.end.at_m - from_m) * (1.04 if run.stopped else 1), 50)
    span_m = length_m if length_m <= 1.4 * _PANEL_M else max(_PANEL_M, _round_step(length_m / _MOST_PANELS))
    count = max(math.ceil((run.end.at_m - from_m) / span_m), 1)
    told = [each.ceilings[0] for each in run.supervisions if each.ceilings[0] < run.train.max_speed_kmh]
    top_kmh = 20 * math.ceil((max(*run.speeds_kmh, *told, 5) + 15) / 20)
    panels = [_Panel(run, from_m + span_m * index, from_m + span_m * (index + 1), top_kmh) for index in range(count)]
    template = page_environment(Path(__file__).parent).get_template("plot.html")
    frame = {"width": WIDTH, "height": HEIGHT, "left": LEFT, "right": RIGHT, "top": TOP, "bottom": BOTTOM}
    words = {"title": title, "conditions": conditions, "outcome": story.outcome(run), "events": story.told(run)}
    return template.render(panels=panels, **frame, **words)


def write_plot(path: Path, run: Run, title: str, conditions: str, inputs: Iterable[Path | None] = ()) -> None:
    """Writes the page. It replaces only an earlier one, and none of the `inputs`."""
    guard_result(path, _MARK, inputs)
    write_atomic(path, plot_html(run, title, conditions).encode(errors="replace"))
