"""A line as trains run over it: its paths, its signals' routes, and its profiles."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from graphlib import TopologicalSorter
from itertools import pairwise
from typing import Any

from leu.assess.numbers import STRAIGHT
from leu.assess.working import Number
from leu.errors import LeuError
from leu.lines.design import steps
from leu.lines.design.paths import HAIR_M, Along, Choice, Leg, Path, Place
from leu.lines.design.steps import Steps
from leu.lines.model import Feature, Line, Signal, SpeedSign, Track, Turnout

MAX_PATHS = 256
MAX_ROUTES = 11  # an LEU has an input for each, and one for a trainstop


@dataclass(frozen=True, eq=False)
class Route:
    """A way from a signal to the next, or to the end of the line."""

    signal: Signal
    path: Path
    next: Signal | None

    @property
    def taking(self) -> tuple[str, ...]:
        return tuple(choice.turnout.id for choice in self.path.choices if choice.taken)

    @property
    def avoiding(self) -> tuple[str, ...]:
        return tuple(choice.turnout.id for choice in self.path.choices if not choice.taken)


class Layout:
    def __init__(self, line: Line) -> None:
        self.line, self.assumed = line, line.settings.assumptions
        tracks = line.tracks.values()
        self.length_m = {track.id: track.length_m for track in tracks}
        self.signals = Along((self.place(each), each) for each in line.signals)
        self.toes = Along((self.place(each), each) for each in line.turnouts)
        self.joins = Along((self.exit(each), each) for each in sorted(line.turnouts, key=lambda each: each.id))
        self.signs: Along[Track | SpeedSign] = Along((Place(track.id, 0), track) for track in tracks)
        self.grades: Along[Number] = Along((Place(track.id, 0), 0) for track in tracks)
        self.radii: Along[Number] = Along((Place(track.id, 0), STRAIGHT) for track in tracks)
        for sign in sorted((sign for sign in line.speed_signs if sign.sets_line_speed), key=self.place):
            self.signs.add(self.place(sign), sign)
        for gradient in sorted(line.gradients, key=self.place):
            self.grades.add(self.place(gradient), gradient.permille)
        for curve in sorted(line.curves, key=self.place):
            self.radii.add(self.place(curve), curve.radius_m)
        self.features = Along((self.span(each)[0], each) for each in line.features)
        self.platform_ends = Along((self.span(each)[1], each) for each in line.features if each.kind == "platform")
        self.entries = [Place(track.id, 0) for track in tracks if not self.joins.between(track.id, 0, 0)]
        self.routes = {signal.id: self._routes(signal) for signal in line.signals}
        self._ranks = self._rank_places()
        self._refuse_unprotected_points()

    def place(self, item: Any) -> Place:
        return Place(item.track, self.line.tracks[item.track].at_m(item.km))

    def exit(self, turnout: Turnout) -> Place:
        return Place(turnout.to_track, self.line.tracks[turnout.to_track].at_m(turnout.to_km))

    def span(self, feature: Feature) -> list[Place]:
        """Its nearer end, then its farther."""
        ends = feature.km, feature.km if feature.to_km is None else feature.to_km
        return sorted(Place(feature.track, self.line.tracks[feature.track].at_m(km)) for km in ends)

    def km(self, place: Place) -> float:
        return self.line.tracks[place.track].km(place.at_m)

    def rank(self, place: Place) -> tuple[int, float]:
        """A key that sorts each place after all that lead to it."""
        found = self._ranks.last(*place)
        return found[1] if found else 0, place.at_m

    def walk(self, start: Place, limit_m: float, until: Along[Any] | None = None) -> list[Path]:
        """Every path from a place, for a distance or as far as the next of `until`."""
        paths: list[Path] = []
        open_ends = [(start, 0.0, Path(()))]
        while open_ends:
            (track, from_m), start_m, so_far = open_ends.pop()
            length_m, choices = self.length_m[track], so_far.choices
            to_m = min(from_m + max(limit_m - start_m, 0), length_m)
            found = until.first(track, from_m + HAIR_M * (not so_far.legs)) if until else None
            stopped = found is not None and found[0] <= to_m
            to_m = found[0] if found and stopped else to_m
            for toe_m, turnout in self.toes.between(track, from_m, to_m - HAIR_M * stopped):
                at_m, facing = round(start_m + toe_m - from_m, 3), toe_m < length_m
                legs = (*so_far.legs, Leg(track, from_m, toe_m, start_m))
                taken = choices + (Choice(at_m, turnout, True),) * facing
                onward = Path(legs, (*so_far.turnouts, (at_m, turnout)), taken)
                open_ends.append((self.exit(turnout), round(at_m + turnout.run_m, 3), onward))
                if not facing:
                    break
                choices += (Choice(at_m, turnout, False),)
            else:
                end = self.line.tracks[track].end if to_m == length_m and not stopped else None
                paths.append(Path((*so_far.legs, Leg(track, from_m, to_m, start_m)), so_far.turnouts, choices, end))
            if len(paths) > MAX_PATHS:
                raise self._too_many(paths[-1].choices[0].turnout)
        return paths

    def approaches(self, turnout: Turnout) -> Iterator[Path]:
        """Yields each path to a turnout from its first warning signal, or else from where trains enter the line."""
        open_ends: list[tuple[Place, int | None, tuple[Turnout, ...]]] = [(self.place(turnout), None, (turnout,))]
        for count in range(100 * MAX_PATHS):
            if not open_ends:
                return
            if count and len(open_ends) > MAX_PATHS:
                break
            (track, to_m), wanted, taken = open_ends.pop()
            found = self.signals.last(track, to_m)
            from_m = found[0] if found else 0
            for _, joining in self.joins.between(track, from_m + HAIR_M * bool(found), to_m + HAIR_M):
                open_ends.append((self.place(joining), wanted, (joining, *taken)))
            if found and wanted != 1:
                wanted = wanted - 1 if wanted else found[1].warning_signals or 1
                open_ends.append((Place(track, from_m - HAIR_M), wanted, taken))
            elif found or not self.joins.between(track, 0, 0):
                yield self._through(Place(track, from_m), taken)
        raise self._too_many(turnout)

    def speeds(self, path: Path) -> Steps:
        """As signed."""
        return steps.tidy((at_m, steps.speeds(float(s.medium), float(s.high))) for at_m, s in self.signs.holding(path))

    def gradients(self, path: Path) -> Steps:
        """Within a turnout, the lower of those at its ends."""
        profile = steps.tidy((at_m, (math.floor(permille),)) for at_m, permille in self.grades.holding(path))
        for (toe_m, _), leg in zip(path.turnouts, path.legs[1:], strict=True):
            profile = steps.capped(profile, steps.within(profile, leg.start_m, 0)[0], toe_m, leg.start_m)
        return steps.whole(profile)

    def _through(self, start: Place, turnouts: tuple[Turnout, ...]) -> Path:
        legs: list[Leg] = []
        at_m = 0.0
        toes = []
        for turnout in turnouts:
            legs.append(Leg(*start, self.place(turnout).at_m, at_m))
            toes.append((round(at_m + legs[-1].to_m - start.at_m, 3), turnout))
            start, at_m = self.exit(turnout), round(toes[-1][0] + turnout.run_m, 3)
        return Path(tuple(legs), tuple(toes[:-1]))

    def _routes(self, signal: Signal) -> tuple[Route, ...]:
        routes = []
        for path in self.walk(self.place(signal), math.inf, self.signals):
            found = None if path.end else self.signals.last(path.legs[-1].track, path.legs[-1].to_m)
            routes.append(Route(signal, path, found[1] if found else None))
        if len(routes) > MAX_ROUTES:
            raise LeuError(
                f"{self.line.where(signal)}: signal {signal.id} has {len(routes)} routes, and the limit is "
                f"{MAX_ROUTES}. Add the signals that stand between its turnouts."
            )
        return tuple(sorted(routes, key=lambda route: route.taking))

    def _rank_places(self) -> Along[int]:
        order: TopologicalSorter[Place] = TopologicalSorter()
        for track, length_m in self.length_m.items():
            points = [*self.toes.between(track, 0, length_m), *self.joins.between(track, 0, length_m)]
            places = [Place(track, at_m) for at_m in sorted({0, *(at_m for at_m, _ in points)})]
            order.add(places[0])
            for earlier, later in pairwise(places):
                order.add(later, earlier)
        for turnout in self.line.turnouts:
            order.add(self.exit(turnout), self.place(turnout))
        return Along((place, rank) for rank, place in enumerate(order.static_order()))

    def _refuse_unprotected_points(self) -> None:
        for entry in self.entries:
            if self.signals.between(entry.track, 0, 0):
                continue
            for path in self.walk(entry, math.inf, self.signals):
                for choice in path.choices:
                    raise LeuError(
                        f"{self.line.where(choice.turnout)}: no signal protects turnout {choice.turnout.id} from the "
                        f"start of {entry.track}, so its route cannot be known. Add the signal, or start farther back."
                    )

    def _too_many(self, turnout: Turnout) -> LeuError:
        return LeuError(
            f"{self.line.where(turnout)}: there are more than the limit of {MAX_PATHS} ways through the turnouts near "
            f"{turnout.id}. Leave out the turnouts that no signalled move takes."
        )
