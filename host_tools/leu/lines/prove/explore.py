"""Takes one train over the whole line, by every route and through every state of the signals.

The journeys part at each group, signal and turnout. They meet again at a group that leaves two on-boards with the same
data: there only the faster train goes on. So the work grows with the length of the line, and not with its paths.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import product

from leu.lines.model import Signal, SpeedSign, Track, Turnout
from leu.lines.prove.choices import Choice, Chooser, starts
from leu.lines.prove.equipment import Equipment
from leu.lines.prove.hazards import BUFFER_STOP, EXIT_LINE, OVERLAP, SIGN, TRAINSTOP, TURNOUT, Hazards
from leu.lines.prove.judge import LINE_SPEED, Judge
from leu.lines.prove.layout import Layout, Point
from leu.lines.prove.running import Limit, Past, Running, Start
from leu.lines.record import Group
from leu.train.data import KMH
from leu.train.groups import MAX_SPACING_M, read_telegram

_SAME_KMH = 0.01
_FAULT_ODDITY = 1000
_NEXT_GROUPS = 40  # points that a driver looks along, for a group that renews his authority


def distances_to_hazards(layout: Layout, order: Sequence[Point], hazards: Hazards) -> dict[tuple[str, int], float]:
    """How far the nearest hazard is from each point, by any route."""
    kinds = {SpeedSign: [SIGN], Signal: [OVERLAP, TRAINSTOP], Turnout: [TURNOUT], Track: [BUFFER_STOP]}
    found: dict[tuple[str, int], float] = {}
    for point in reversed(order):
        thing = point.thing
        here = not isinstance(thing, Group) and any((kind, thing.id) in hazards for kind in kinds[type(thing)])
        onward = (metres + found[after[:2]] for metres, after in layout.onward(point))
        found[point[:2]] = 0 if here else min(onward, default=math.inf)
    return found


class Explorer:
    """Call `visit` with each point, in the order of `Layout.in_order`, and with its chooser if it is a group.

    A driver who obeys has a clear road and sound equipment. The other has every state, and every fault.
    """

    def __init__(self, judge: Judge, equipment: Equipment, hazard_m: Mapping[tuple[str, int], float]) -> None:
        self.judge, self.hazard_m = judge, hazard_m
        self.layout, self.train, self.obeys = judge.layout, judge.train, judge.obeys
        self.waiting: dict[tuple[str, int], list[Running]] = defaultdict(list)
        self.passages = 0
        for track in self.layout.entries:
            first = self.layout.points[track][0]
            for start, route in product(self._starts(track, equipment), self.layout.routes_from(first)):
                self.waiting[first[:2]].append(Running(self.train, start, judge.wanted_kmh, self.obeys, (route,)))

    def _starts(self, track: str, equipment: Equipment) -> Iterator[Start]:
        """From rest and at the line speed. Also from Level 0, where the first group is a border."""
        kmh = min(self.layout.signed(track, 0, before=True).of(self.train), self.train.max_speed_kmh)
        yield from (Start(track, 0), Start(track, kmh))
        first = next((point.thing for point in self.layout.points[track] if isinstance(point.thing, Group)), None)
        if first and any(read_telegram(each).has(41) for each in equipment.groups[first.name].default.telegrams):
            yield Start(track, min(kmh, self.train.national.unfitted_kmh), 0)

    def visit(self, point: Point, chooser: Chooser | None) -> None:
        onward: list[Running] = []
        for running in self.waiting.pop(point[:2], ()):
            at_m, thing = running.offset_m + point.at_m, point.thing
            if running.onboard.passage:  # it waits for a balise that is missing
                running.run_to(min(running.onboard.front_m + MAX_SPACING_M + 1, at_m))
            if running.missing in self.judge.unguarded:
                continue
            if running.is_being_stopped and self._stops_in_time(running, point):
                continue
            arrives = running.run_to(at_m)
            self.judge.stretch(running, point)
            if not arrives:
                continue
            if isinstance(thing, Group):
                onward += self._group(running, point, chooser) if chooser else [running]
            elif isinstance(thing, Signal):
                onward += self._signal(running, point, thing)
            elif isinstance(thing, Track):
                self.judge.end(running, point)
            elif isinstance(thing, SpeedSign):
                onward.append(self._sign(running, point, thing))
            elif thing.id in running.locked[0].takes:
                self._take(running, point, thing)
            else:
                self.judge.straight_over(running, point, thing)
                onward.append(running)
        if onward and (after := self.layout.straight_on(point)):
            self.waiting[after[:2]] += _fastest(onward) if isinstance(point.thing, Group) else onward

    def _stops_in_time(self, running: Running, point: Point) -> bool:
        """Whether a train that is being stopped stands before any hazard, with its weakest brake on the worst fall."""
        onboard = running.onboard
        braking, speed = onboard.supervisions[-1].braking, (onboard.speed_kmh + 10) * KMH
        brakes = braking.brakes
        weakest = min(value for _, value in (*brakes.a_brake_safe, *brakes.a_brake_service)) + min(braking.slope.values)
        delay_s = 1.5 * max(brakes.t_bs, brakes.t_be) + self.train.traction_cut_off_s
        reach_m = speed * delay_s + speed**2 / (2 * weakest) if weakest > 0 else math.inf
        if onboard.front_m + reach_m >= running.offset_m + point.at_m + self.hazard_m[point[:2]]:
            return False
        if any(limit.kind in (TURNOUT, BUFFER_STOP) for limit in running.limits):
            return False
        self.judge.events(running, point)
        return True

    def _group(self, running: Running, point: Point, chooser: Chooser) -> Iterator[Running]:
        choices = (chooser.on_a_clear_road if self.obeys else chooser.in_any_state)(running.locked)
        if running.onboard.mode == "TR":  # it reads nothing more
            yield running
            return
        onboard = running.onboard
        if not self.obeys and running.most_kmh > onboard.speed_kmh:
            limit_kmh = onboard.supervisions[-1].speed_kmh("ebi", onboard.front_m)
            running.most_kmh = max(min(running.most_kmh, limit_kmh), onboard.speed_kmh)
        for choice in choices:
            yield (after := self._read(running, point, chooser, choice, 0))
            if not self.obeys and (
                faster := after.at_most_speed(running.offset_m + point.at_m, onboard.supervisions[-1])
            ):
                yield faster
        if not self.obeys and not running.missing:
            # A train uses nothing of a message that lacks a balise. Only these packets change how it then reacts.
            kinds = {_marks(choice): choice._replace(locked=running.locked) for choice in reversed(choices)}
            for choice in kinds.values():
                yield self._read(running, point, chooser, choice, 1)
                yield self._read(running, point, chooser, choice, 2)

    def _read(self, before: Running, point: Point, chooser: Chooser, choice: Choice, missing: int) -> Running:
        running, name, at_m = before.fork(), chooser.built.group.name, before.offset_m + point.at_m
        self.passages += 1
        running.past, running.locked = Past(running.past, at_m, name, choice, missing), choice.locked
        running.oddity += _FAULT_ODDITY * len(choice.faults)
        running.missing = name if missing else running.missing
        if self.obeys:
            ahead = self.layout.points[point.track][point.number + 1 : point.number + _NEXT_GROUPS]
            running.motion.proceeds_m = [running.offset_m + p.at_m for p in ahead if isinstance(p.thing, Group)]
        running.read(at_m, choice.sent.telegrams, missing)
        if running.onboard.track.speeds is not before.onboard.track.speeds and not missing:
            signed_kmh = self.layout.signed(point.track, point.at_m).of(self.train)
            told = Limit(LINE_SPEED, name, signed_kmh, running.onboard.front_m)
            running.limits = (*(limit for limit in running.limits if limit.kind != LINE_SPEED), told)
        self.judge.passage(before, running, point, chooser.built)
        return running

    def _signal(self, running: Running, point: Point, signal: Signal) -> Iterator[Running]:
        if len(running.locked) > 1:
            running.locked = running.locked[1:]
            yield running
            return
        if not self.obeys:
            self.judge.at_stop(running, point, signal)
        *others, last = self.layout.routes(signal.id)  # it may clear at the last moment
        for twin, route in (*((running.fork(), route) for route in others), (running, last)):
            twin.locked = (route,)
            yield twin

    def _sign(self, running: Running, point: Point, sign: SpeedSign) -> Running:
        at_m = running.offset_m + point.at_m
        self._change_line_speed(running, at_m, self.layout.signed(point.track, point.at_m).of(self.train))
        if speeds := self.judge.hazards.get((SIGN, sign.id)):
            running.limits += (Limit(SIGN, sign.id, speeds.of(self.train), at_m),)
            self.judge.covers(running, point, running.limits[-1], at_m)
        return running

    def _take(self, running: Running, point: Point, turnout: Turnout) -> None:
        layout, toe_m = self.layout, running.offset_m + point.at_m
        exit_m = toe_m + turnout.run_m
        exit_kmh = layout.signed(turnout.to_track, layout.exit_m(turnout)).of(self.train)
        self._change_line_speed(running, toe_m, exit_kmh)
        if speeds := self.judge.hazards.get((TURNOUT, turnout.id)):
            kmh, target_m = speeds.of(self.train), toe_m + layout.line.settings.assumptions.target_shift_m
            running.limits += (
                Limit(TURNOUT, turnout.id, kmh, min(target_m, exit_m), exit_m + self.train.length_m),
                Limit(EXIT_LINE, turnout.id, max(kmh, exit_kmh), exit_m),
            )
            self.judge.covers(running, point, running.limits[-2], exit_m)
        running.past, running.offset_m = Past(running.past, toe_m, turnout.id), exit_m - layout.exit_m(turnout)
        running.oddity += 1
        self.waiting[layout.beyond(turnout)[:2]].append(running)

    def _change_line_speed(self, running: Running, at_m: float, kmh: float) -> None:
        """A speed that held until further notice now holds until the rear of the train has passed."""
        limits = []
        for limit in running.limits:
            if limit.kind == LINE_SPEED:
                limit = limit._replace(kmh=max(limit.kmh, kmh))
            elif limit.to_m == math.inf:
                limit = limit._replace(to_m=at_m + self.train.length_m)
            limits.append(limit)
        running.limits = tuple(limits)


def _marks(choice: Choice) -> Hashable:
    return tuple(read_telegram(telegram).has(145) for telegram in choice.sent.telegrams)


def _fastest(trains: list[Running]) -> list[Running]:
    """Drops each train that another stands for: one that knows the same, is no slower, and has no more locked."""
    alike: dict[Hashable, list[Running]] = defaultdict(list)
    for running in sorted(trains, key=lambda each: (bool(each.missing), each.oddity, len(each.locked))):
        if running.is_being_stopped and running.missing:
            alike[id(running)].append(running)
            continue
        same = alike[running.knows()]
        if not any(_stands_for(other, running) for other in same):
            same[:] = [*(other for other in same if not _stands_for(running, other)), running]
    return [running for same in alike.values() for running in same]


def _stands_for(one: Running, other: Running) -> bool:
    sound = not one.missing or one.missing == other.missing
    faster = min(one.onboard.speed_kmh - other.onboard.speed_kmh, one.most_kmh - other.most_kmh) >= -_SAME_KMH
    return sound and faster and starts(other.locked, one.locked)
