"""What lies ahead of a group: every way that a train can go from it, and the targets on each.

A group's authority ends in a stop, far enough past the next group that no train slows for it. The group sends every
speed up to that end. So whatever lies beyond is protected by the end, and nothing within is left out.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from leu.lines.design import steps
from leu.lines.design.hazards import BUFFER_STOP, OVERLAP, SIGN, TURNOUT, overlap_speeds
from leu.lines.design.paths import Path
from leu.lines.design.plan import ENTRY, REPOSITIONING, Plan, Spot
from leu.lines.design.steps import Steps, Value
from leu.lines.model import Signal, SpeedSign, Track, Turnout

SHORTEST_HOLD_M = 5
CLEAR_OF_END_M = 100  # a train that knows no route must reach its repositioning group this far before any end
LEAST_OVERRUN_M = 300  # an authority runs at least this far past the next group


@dataclass(frozen=True)
class Way:
    """`speeds` are for a train whose route is proved, with every signal clear."""

    path: Path
    speeds: Steps
    gradients: Steps
    signals: tuple[tuple[float, Signal], ...]  # each with the distance of its group's place
    next_m: float  # to the next group, or else as far as this one must serve
    next: Spot | None


@dataclass(frozen=True)
class Target:
    """`needs` are the signals that must be known to rule it out. It has none if it is on every way."""

    type: str
    item: Turnout | SpeedSign | Signal | Track
    at_m: float
    kmh: int
    supervised: bool
    braking_m: float  # a group before this announces it in time
    own_braking_m: float  # the same for a train that has left the other ways behind by then
    needs: tuple[Signal, ...]
    way: Way

    @property
    def title(self) -> str:
        names = {TURNOUT: "turnout", SIGN: "sign", OVERLAP: "the overlap of signal", BUFFER_STOP: "the buffer stop of"}
        return f"{names[self.type]} {self.item.id}"


class Outlook:
    """`serves_m` limits how far the group must serve, as if there were another there."""

    def __init__(self, plan: Plan, spot: Spot, serves_m: float = math.inf, least_m: float = 0) -> None:
        self.plan, self.spot, self._serves_m = plan, spot, serves_m
        layout, brakes = plan.layout, plan.brakes
        stretches = layout.walk(spot.place, serves_m, plan.along)
        self.next_m = max(path.length_m for path in stretches)
        top_kmh = max(steps.top(layout.speeds(path), 0, self.next_m + 1) for path in stretches)
        # Repositioning leaves the end of the authority with the odometer error of the group that gave it.
        counted_m = self.next_m + 2 * layout.assumed.group_gap_m * spot.serves(REPOSITIONING)
        past_m = self.next_m + brakes.odometer * counted_m + brakes.margin_m
        self.authority_m, needed_m = 0, max(self.next_m + LEAST_OVERRUN_M, least_m)
        while needed_m > self.authority_m:
            self.authority_m = math.ceil(needed_m / 10) * 10
            paths = layout.walk(spot.place, self.authority_m)
            gradients = [layout.gradients(path) for path in paths]
            worst = min(steps.bottom(each, 0, math.inf) for each in gradients)
            needed_m = past_m + brakes.distance_m("indication", top_kmh, 0, worst, spot.place.track)
            if not all(path.end == BUFFER_STOP for path in paths):  # or the end would be lower than a release speed
                buffers = (path.length_m for path in paths if path.end == BUFFER_STOP)
                needed_m = max(needed_m, max(buffers, default=0) * (1 + brakes.odometer) + LEAST_OVERRUN_M)
        self.ways = [self._way(path, each) for path, each in zip(paths, gradients, strict=True)]

    @cached_property
    def repositioned_by_m(self) -> float:
        """Where a train on any way has surely met its repositioning group, or 0 if the ways share the next group."""
        ahead = {way.next for way in self.ways}
        parted = len(ahead) > 1 and all(spot and spot.serves(REPOSITIONING) for spot in ahead)
        return self.next_m + CLEAR_OF_END_M if parted else 0

    @cached_property
    def targets(self) -> list[Target]:
        """Those that a train could be slowed for before it meets the next group."""
        fastest = steps.envelope((way.speeds for way in self.ways), max)
        gradients = steps.envelope(way.gradients for way in self.ways)
        found = []
        for way in self.ways:
            for kind, item, at_m, value, supervised in self._falls(way):
                if (braking_m := self._braking_m(at_m, value, fastest, gradients)) >= self.next_m:
                    continue
                own_m = self._own_braking_m(way, at_m, value) if way.path.choices else braking_m
                shared = kind in (SIGN, TURNOUT) and steps.within(fastest, at_m + 1, 0)[0] == value
                last_m = max((choice.at_m for choice in way.path.choices if choice.at_m < at_m + 1), default=-1)
                known_to_m = at_m + 1 if kind == OVERLAP else -1 if shared else last_m
                needs = tuple(signal for place_m, signal in way.signals if place_m <= known_to_m)
                found.append(Target(kind, item, at_m, min(value), supervised, braking_m, own_m, needs, way))
        return found

    def _braking_m(self, at_m: float, value: Value, speeds: Steps, gradients: Steps) -> float:
        """It allows for the odometer error since a group in rear, so that every group finds the same place."""
        brakes = self.plan.brakes
        doubt_m = brakes.odometer * self.plan.layout.assumed.group_gap_m
        return at_m - brakes.lead_m(at_m, min(value), speeds, gradients, self.spot.place.track) - doubt_m

    def _own_braking_m(self, way: Way, at_m: float, value: Value) -> float:
        alone_m = self._braking_m(at_m, value, way.speeds, way.gradients)
        signal_m = max((place_m for place_m, _ in way.signals if place_m <= alone_m), default=0)
        passed = tuple(choice for choice in way.path.choices if choice.at_m < signal_m)
        ways = [each for each in self.ways if each.path.choices[: len(passed)] == passed]
        fastest = steps.envelope((each.speeds for each in ways), max)
        return self._braking_m(at_m, value, fastest, steps.envelope(each.gradients for each in ways))

    def _falls(self, way: Way) -> Iterator[tuple[str, Turnout | SpeedSign | Signal | Track, float, Value, bool]]:
        hazards, layout = self.plan.hazards, self.plan.layout
        signs = [(at_m, sign) for at_m, sign in layout.signs.on(way.path) if isinstance(sign, SpeedSign)]
        for (_, before), (at_m, value) in pairwise(way.speeds):
            if steps.lower(before, value) == before:
                continue
            turnouts = [each for toe_m, each in way.path.turnouts if -1 <= at_m - toe_m <= each.run_m]
            if turnouts:
                yield TURNOUT, turnouts[-1], at_m, value, turnouts[-1].id in hazards.turnouts
            elif passed := [sign for place_m, sign in signs if place_m < at_m + 1]:
                yield SIGN, passed[-1], at_m, value, passed[-1].id in hazards.signs
        for at_m, signal in way.signals:
            if trip_speeds := overlap_speeds(signal):
                yield OVERLAP, signal, at_m, trip_speeds, True
        if way.path.end == BUFFER_STOP:
            yield BUFFER_STOP, layout.line.tracks[way.path.legs[-1].track], way.path.length_m, (0, 0), True

    def hold_m(self, toe_m: float, turnout: Turnout) -> float:
        """Where a turnout's speed starts."""
        return toe_m + max(min(self.plan.layout.assumed.target_shift_m, turnout.run_m - SHORTEST_HOLD_M), 0)

    def _way(self, path: Path, gradients: Steps) -> Way:
        plan, layout = self.plan, self.plan.layout
        speeds = layout.speeds(path)
        if self.spot.serves(ENTRY):
            speeds = self._with_room(path, speeds, gradients)
        for toe_m, turnout in path.turnouts:
            if value := plan.hazards.turnouts.get(turnout.id):
                end_m = toe_m + max(turnout.run_m, SHORTEST_HOLD_M)
                speeds = steps.capped(speeds, value, self.hold_m(toe_m, turnout), end_m)
        signals = tuple(plan.signal_marks.on(path))
        ahead = ((at_m, spot) for at_m, spot in plan.along.on(path) if spot is not self.spot and at_m <= self._serves_m)
        next_m, following = next(ahead, (min(path.length_m, self._serves_m), None))
        return Way(path, steps.whole(speeds), gradients, signals, next_m, following)

    def _with_room(self, path: Path, speeds: Steps, gradients: Steps) -> Steps:
        """A low risk sign too near the start is supervised from where an entering train can have slowed for it."""
        brakes, first = self.plan.brakes, speeds[0][1]
        moved = list(speeds)
        for at_m, sign in self.plan.layout.signs.on(path):
            if isinstance(sign, SpeedSign) and sign.id not in self.plan.hazards.signs and at_m:
                lead_m = brakes.lead_m(at_m, int(min(sign.medium, sign.high)) // 5 * 5, speeds, gradients, sign.track)
                later: Sequence[float] = [place_m for place_m, _ in speeds if place_m > at_m]
                room_m = min([lead_m, *(place_m - 1 for place_m in later)])
                for index, (place_m, value) in enumerate(speeds):
                    if place_m == at_m < room_m and steps.lower(first, value) != first:
                        moved[index] = room_m, value
        return steps.tidy(moved)
