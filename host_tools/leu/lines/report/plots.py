"""Speed against distance, for each way through the line and each signal at stop that protects a hazard."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from leu.lines.model import Signal, SpeedSign, Track, Turnout
from leu.lines.prove import Journey, Plan, Proof
from leu.lines.prove.equipment import Watch
from leu.lines.prove.hazards import BUFFER_STOP, OVERLAP, SIGN, TRAINSTOP, TURNOUT
from leu.lines.prove.journey import make_journey
from leu.lines.prove.layout import Layout, Point, Speeds
from leu.lines.report.drawing import Scale, Tiers, stretches, text_width
from leu.train import Driver, Run, drive

TOP, BOTTOM = 8, 158
_BEFORE_M, _AFTER_M, _RUN_UP_M = 3000, 3500, 3000  # what a plot shows of its subject, and what is driven unseen
_PANEL_M, _LOOK_AHEAD_M = 12_000, 10_000
_DRIVERS: tuple[Driver, ...] = ("obey", "push")


class Chart(NamedTuple):
    """In the units of its SVG."""

    speeds: list[tuple[float, int]]
    ticks: list[tuple[float, str]]
    signed: list[str]  # the line speed as an area: High, then Medium
    lines: list[tuple[int, str, str]]  # the train's number, the driver, and the points
    limits: list[tuple[float, float, str]]
    labels: list[tuple[float, float, int, str]]
    groups: list[float]
    height: float


class Plot(NamedTuple):
    title: str
    charts: list[Chart]
    outcomes: list[str]


class _Subject(NamedTuple):
    title: str
    point: Point
    whole: bool = False


def route_plots(proof: Proof, watch: Watch[_Subject]) -> list[Plot]:
    layout = proof.layout
    subjects = [_Subject(f"{name}, with all signals clear", layout.points[name][0], True) for name in layout.entries]
    for point in (point for points in layout.points.values() for point in points):
        thing = point.thing
        if isinstance(thing, Turnout):
            subjects.append(_Subject(f"{thing.track} to {thing.to_track}, by turnout {thing.id}", point))
        elif isinstance(thing, Signal) and any((kind, thing.id) in proof.hazards for kind in (OVERLAP, TRAINSTOP)):
            subjects.append(_Subject(f"{thing.track}, with signal {thing.id} at stop", point))
    return [_plot(proof, subject) for subject in watch(subjects, "Plotting routes")]


def _lead_in(layout: Layout, point: Point) -> tuple[str, float, float, list[str]]:
    """A track and a place to start from, the place of the point on that journey, and the turnouts between."""
    track, at_m, takes = point.track, point.at_m, list[str]()
    while at_m < _BEFORE_M + _RUN_UP_M and track not in layout.entries:
        turnout = layout.joining[track][0][1]
        track, at_m = turnout.track, at_m + turnout.run_m + layout.at_m(turnout.track, turnout.km)
        takes.insert(0, turnout.id)
    start_m = max(at_m - _BEFORE_M - _RUN_UP_M, 0)
    if takes:
        start_m = min(start_m, layout.at_m(track, layout.turnouts[takes[0]].km))
    return track, start_m, at_m, takes


def _plot(proof: Proof, subject: _Subject) -> Plot:
    layout, thing = proof.layout, subject.point.thing
    track, start_m, at_m, takes = (subject.point.track, 0, 0, []) if subject.whole else _lead_in(layout, subject.point)
    stop_at = (thing.id,) if isinstance(thing, Signal) and not subject.whole else ()
    takes += [thing.id] if isinstance(thing, Turnout) and not subject.whole else []
    to_m = math.inf if subject.whole else at_m + _AFTER_M
    journey = make_journey(layout, proof.equipment, Plan(track, tuple(takes), stop_at), start_m, to_m + _LOOK_AHEAD_M)
    to_m, runs = min(to_m, journey.end_m), {}
    for number, train in enumerate(layout.line.trains):
        kmh = min(layout.signed(track, 0, before=True).of(train), train.max_speed_kmh) if start_m == 0 else 0
        for driver in _DRIVERS[1:] if stop_at else _DRIVERS:
            balises = [balise for balise in journey.balises if balise.at_m <= to_m + 20]
            wanted_kmh = min(layout.top_kmh, train.max_speed_kmh) + 20
            runs[number, driver] = drive(
                balises, speed_kmh=wanted_kmh, driver=driver, train=train, start_m=start_m, start_kmh=kmh, to_m=to_m
            )
    if stop_at:
        to_m = min(to_m, max(run.end.at_m + 100 if run.stopped else at_m + 500 for run in runs.values()))
    scales = stretches(max(at_m - _BEFORE_M, start_m), to_m, _PANEL_M)
    limits = list(_limits(proof, journey, stop_at))
    own = [limit for limit in limits if (subject.whole or limit[0] >= at_m - 1) and limit[0] <= to_m]
    outcomes = [_outcome(*limit, [run for (_, driver), run in runs.items() if driver == "push"]) for limit in own]
    return Plot(subject.title, [_chart(layout, journey, runs, limits, scale) for scale in scales], outcomes)


def _limits(proof: Proof, journey: Journey, stop_at: tuple[str, ...]) -> Iterator[tuple[float, str, Speeds]]:
    """The place, name and speeds of each hazard on a journey."""
    shift_m = proof.layout.line.settings.assumptions.target_shift_m
    for at_m, (_, _, _, thing) in journey.way:
        kinds: list[tuple[str, str]] = []
        if isinstance(thing, Turnout) and thing.id in journey.taken:
            kinds, at_m = [(TURNOUT, "Turnout {}")], at_m + min(shift_m, thing.run_m)
        elif isinstance(thing, Signal) and thing.id in stop_at:
            kinds = [(OVERLAP, "Overlap of {}"), (TRAINSTOP, "Trainstop {}")]
        elif isinstance(thing, SpeedSign | Track):
            kinds = [(SIGN, "Sign {}") if isinstance(thing, SpeedSign) else (BUFFER_STOP, "Buffer stop of {}")]
        for kind, name in kinds:
            if speeds := proof.hazards.get((kind, thing.id)):  # type: ignore[union-attr]
                yield at_m, name.format(thing.id), speeds  # type: ignore[union-attr]
        if isinstance(thing, Signal) and thing.id in stop_at:
            return


def _outcome(at_m: float, name: str, speeds: Speeds, runs: Iterable[Run]) -> str:
    parts = []
    for run in runs:
        if any(speeds):
            kmh = run.speed_at(at_m)
            parts.append(f"{run.train.name} " + (f"passes at {kmh:.1f}" if kmh else "stops short"))
        elif run.tripped:
            stands = f", and stands {run.end.at_m - at_m:,.0f} m past it" if run.stopped else ""
            parts.append(f"{run.train.name} is tripped{stands}")
        else:
            parts.append(f"{run.train.name} {'stops short' if run.stops_before(at_m) else 'is NOT tripped'}")
    return f"{name}{f', {speeds} km/h' if any(speeds) else ''}: {'; '.join(parts)}."


def _chart(
    layout: Layout,
    journey: Journey,
    runs: dict[tuple[int, Driver], Run],
    limits: list[tuple[float, str, Speeds]],
    scale: Scale,
) -> Chart:
    top_kmh = 20 * math.ceil((layout.top_kmh + 12) / 20)

    def y(kmh: float) -> float:
        return round(BOTTOM - (BOTTOM - TOP) * min(kmh / top_kmh, 1), 1)

    way, tiers, labels, ticks = journey.way, Tiers(), [], list[tuple[float, str]]()
    first, last = (bisect_left(way, at_m, key=lambda step: step[0]) for at_m in (scale.from_m, scale.to_m + 1e-3))
    areas: list[list[tuple[float, float]]] = [[], []]
    before = [scale.from_m, *(at_m for at_m, _ in way[first:last])]
    for from_m, (at_m, point) in zip(before, way[first : last + 1], strict=False):
        for area, kmh in zip(areas, layout.signed(point.track, point.at_m, before=True), strict=True):
            area += [(scale.clipped_x(from_m), y(kmh)), (scale.clipped_x(at_m), y(kmh))]
        offset_m = at_m - point.at_m
        for tick in scale.ticks(layout.line.tracks[point.track], offset_m, max(from_m, offset_m), at_m):
            ticks += [tick] if all(abs(tick[0] - x) > 34 for x, _ in ticks) else []
        thing = point.thing
        if scale.holds(at_m) and (
            isinstance(thing, Signal) or (isinstance(thing, Turnout) and thing.id in journey.taken)
        ):
            text = f"Signal {thing.id}" if isinstance(thing, Signal) else f"{thing.id} to {thing.to_track}"
            labels.append((scale.x(at_m), *tiers.place(scale.x(at_m), text_width(text)), text))
    return Chart(
        [(y(kmh), kmh) for kmh in range(0, top_kmh + 1, 20 if top_kmh <= 200 else 40)],
        ticks,
        [_points([(area[0][0], BOTTOM), *area, (area[-1][0], BOTTOM)]) for area in areas if area],
        [(*key, _points((scale.x(m), y(run.speed_at(m))) for m in _places(run, scale))) for key, run in runs.items()],
        [
            (scale.x(m), y(min(speeds)), str(speeds) if any(speeds) else "trip")
            for m, _, speeds in limits
            if scale.holds(m)
        ],
        labels,
        [scale.x(met.at_m) for met in journey.groups if scale.holds(met.at_m)],
        BOTTOM + 30 + 12 * len(tiers),
    )


def _places(run: Run, scale: Scale) -> Iterator[float]:
    """Enough places to draw each parabola."""
    places = run.places_m
    first_m, last_m = max(scale.from_m, places[0]), min(scale.to_m, places[-1])
    if first_m < last_m:
        corners = [first_m, *places[bisect_right(places, first_m) : bisect_left(places, last_m)], last_m]
        for from_m, to_m in pairwise(corners):
            parts = 1 if run.speed_at(from_m) == run.speed_at(to_m) else math.ceil((to_m - from_m) / 40)
            yield from (from_m + (to_m - from_m) * index / parts for index in range(parts))
        yield last_m


def _points(points: Iterable[tuple[float, float]]) -> str:
    return " ".join(dict.fromkeys(f"{x:g},{y:g}" for x, y in points))
