"""The line as a train finds it: what stands along each track, and the routes from each signal."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from graphlib import TopologicalSorter
from typing import NamedTuple

from leu.errors import LeuError
from leu.lines.model import Line, Signal, SpeedSign, Track, Turnout
from leu.lines.record import Group
from leu.train import Train

MAX_ROUTES = 64  # from one signal

Thing = Group | SpeedSign | Signal | Turnout | Track  # a track stands for its own end
_ORDER = (SpeedSign, Group, Signal, Turnout, Track)  # of things at one place


class Speeds(NamedTuple):
    high: float
    medium: float

    def of(self, train: Train) -> float:
        return self.high if train.category == "high" else self.medium if train.category else min(self)

    def __str__(self) -> str:
        """High, then Medium, where they differ."""
        return "/".join(f"{kmh:g}" for kmh in dict.fromkeys(self))


class Point(NamedTuple):
    """A thing on a track. `number` is its index there."""

    track: str
    number: int
    at_m: float
    thing: Thing


class Route(NamedTuple):
    """The way from a signal to the next, which is None at the end of the line."""

    signal: str | None  # None from where trains enter the line
    takes: tuple[str, ...]
    next_signal: str | None
    to_buffer_stop: bool = False


class Layout:
    """Places are metres from a track's start."""

    def __init__(self, line: Line, groups: tuple[Group, ...] = ()) -> None:
        self.line = line
        self.signals = {signal.id: signal for signal in line.signals}
        self.turnouts = {turnout.id: turnout for turnout in line.turnouts}
        self.facing = {each.id for each in line.turnouts if each.km != line.tracks[each.track].to_km}
        things: dict[str, list[tuple[float, Thing]]] = {name: [(t.length_m, t)] for name, t in line.tracks.items()}
        signs = [sign for sign in line.speed_signs if sign.sets_line_speed]
        for kind in (signs, groups, line.signals, line.turnouts):
            for thing in kind:
                things[thing.track].append((self.at_m(thing.track, thing.km), thing))
        self.points: dict[str, list[Point]] = {}
        for name, found in things.items():
            found.sort(key=lambda pair: (pair[0], _ORDER.index(type(pair[1]))))
            self.points[name] = [Point(name, number, *pair) for number, pair in enumerate(found)]
        self._signed = {name: [(0.0, Speeds(float(t.high), float(t.medium)))] for name, t in line.tracks.items()}
        self._signal_points = {}
        for point in (point for points in self.points.values() for point in points):
            if isinstance(point.thing, SpeedSign):
                self._signed[point.track].append(
                    (point.at_m, Speeds(float(point.thing.high), float(point.thing.medium)))
                )
            elif isinstance(point.thing, Signal):
                self._signal_points[point.thing.id] = point
        self.top_kmh = max(max(speeds) for steps in self._signed.values() for _, speeds in steps)
        self.gradients = {name: [(0.0, 0.0)] for name in line.tracks}
        for row in sorted(line.gradients, key=lambda row: self.at_m(row.track, row.km)):
            self.gradients[row.track].append((self.at_m(row.track, row.km), float(row.permille)))
        self.joining: dict[str, list[tuple[float, Turnout]]] = defaultdict(list)
        for turnout in sorted(line.turnouts, key=self.exit_m):
            self.joining[turnout.to_track].append((self.exit_m(turnout), turnout))
        self.entries = [name for name in line.tracks if all(at_m > 0 for at_m, _ in self.joining[name])]
        self._routes: dict[str, tuple[Route, ...]] = {}

    def at_m(self, track: str, km: float) -> float:
        return self.line.tracks[track].at_m(km)

    def exit_m(self, turnout: Turnout) -> float:
        return self.at_m(turnout.to_track, turnout.to_km)

    def signed(self, track: str, at_m: float, *, before: bool = False) -> Speeds:
        """The line speed at a place, or just before it."""
        steps = self._signed[track]
        return steps[(bisect_left if before else bisect_right)(steps, at_m, 1, key=_place) - 1][1]

    def gradients_over(self, track: str, from_m: float, to_m: float) -> list[tuple[float, float, float]]:
        """From, to and per mille of each part of a stretch."""
        steps = self.gradients[track]
        steps = steps[bisect_right(steps, from_m, 1, key=_place) - 1 : bisect_left(steps, to_m, 1, key=_place)]
        ends = [*(at_m for at_m, _ in steps[1:]), to_m]
        return [(max(at_m, from_m), end, permille) for (at_m, permille), end in zip(steps, ends, strict=False)]

    def first_from(self, track: str, at_m: float) -> Point:
        points = self.points[track]
        return points[bisect_left(points, at_m, hi=len(points) - 1, key=lambda point: point.at_m)]

    def point_of(self, signal: str) -> Point:
        return self._signal_points[signal]

    def straight_on(self, point: Point) -> Point | None:
        """The next point on the same track. None at its end, and where only a turnout leads on."""
        if isinstance(point.thing, Track):
            return None
        after = self.points[point.track][point.number + 1]
        dead = isinstance(after.thing, Track) and after.thing.end is None and isinstance(point.thing, Turnout)
        return None if dead else after

    def beyond(self, turnout: Turnout) -> Point:
        return self.first_from(turnout.to_track, self.exit_m(turnout))

    def onward(self, point: Point) -> Iterator[tuple[float, Point]]:
        """Each point that a train can come to next, with the distance."""
        if after := self.straight_on(point):
            yield after.at_m - point.at_m, after
        if isinstance(turnout := point.thing, Turnout):
            after = self.beyond(turnout)
            yield turnout.run_m + after.at_m - self.exit_m(turnout), after

    def in_order(self) -> list[Point]:
        """All points, each after every one that leads to it."""
        sorter: TopologicalSorter[tuple[str, int]] = TopologicalSorter()
        for point in (point for points in self.points.values() for point in points):
            sorter.add(point[:2])
            for _, after in self.onward(point):
                sorter.add(after[:2], point[:2])
        return [self.points[track][number] for track, number in sorter.static_order()]

    def routes(self, signal: str) -> tuple[Route, ...]:
        if signal not in self._routes:
            point = self.point_of(signal)
            self._routes[signal] = self.routes_from(self.points[point.track][point.number + 1], signal)
        return self._routes[signal]

    def routes_from(self, start: Point, signal: str | None = None) -> tuple[Route, ...]:
        """The ways from a point to the next signal. The straightest is the first."""
        found: list[Route] = []
        ways: list[tuple[Point, tuple[str, ...]]] = [(start, ())]
        while ways:
            point, takes = ways.pop()
            if isinstance(point.thing, Signal):
                found.append(Route(signal, takes, point.thing.id))
            elif isinstance(point.thing, Track):
                found.append(Route(signal, takes, None, point.thing.end == "buffer-stop"))
            elif isinstance(point.thing, Turnout):
                ways.append((self.beyond(point.thing), (*takes, point.thing.id)))
            if not isinstance(point.thing, Signal) and (after := self.straight_on(point)):
                ways.append((after, takes))
            if len(found) > MAX_ROUTES:
                where = self.line.where(self.signals[signal] if signal else self.line.tracks[start.track])
                raise LeuError(f"{where}: more than {MAX_ROUTES} routes lead on from here. Add the signals between.")
        return tuple(found)


def _place(step: tuple[float, object]) -> float:
    return step[0]
