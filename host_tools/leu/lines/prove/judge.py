"""What is wrong with a stretch of one train's journey."""

from collections.abc import Callable
from typing import NamedTuple

from leu.lines.kilometrage import km_text
from leu.lines.model import Signal, Turnout
from leu.lines.prove.equipment import Built
from leu.lines.prove.hazards import BUFFER_STOP, NAMES, OVERLAP, TRAINSTOP, TURNOUT, Hazards
from leu.lines.prove.layout import Layout, Point
from leu.lines.prove.running import Limit, Running
from leu.train import Train, ceiling_kmh
from leu.train.groups import read_telegram
from leu.train.run import INTERVENTIONS

LINE_SPEED = "line-speed"
TRIP_WITHIN_M = 15  # past the signal: a group's length, and the 12 m in which a train waits for its next balise
NEAR_STOP_M = 100  # a train that stands this near to a buffer stop has arrived
_GRADIENT_SLACK_M = 5
_ROUNDING_M = 2
_SLACK_KMH = 0.05


class Fault(NamedTuple):
    """`about` tells it from the rule's other findings."""

    rule: str
    about: tuple[str, str]
    text: str
    remedy: str
    stop_at: str | None = None
    at_m: float | None = None  # on the journey, if not where the train now is
    began_m: float | None = None  # the place to name, where the journey that shows it must run on past that


Report = Callable[["Judge", Running, Point, Fault], None]


class Judge:
    """For one train and one driver."""

    def __init__(self, layout: Layout, hazards: Hazards, train: Train, obeys: bool, report: Report) -> None:
        self.layout, self.hazards, self.train, self.obeys, self.report = layout, hazards, train, obeys, report
        self.unguarded: set[str] = set()  # the groups that are known to lose protection with a balise missing
        self.wanted_kmh = min(layout.top_kmh, train.max_speed_kmh) + (0 if obeys else 20)

    def stretch(self, running: Running, point: Point) -> None:
        """Judges the way to a point, or as much of it as the train ran."""
        at_m = running.offset_m + point.at_m
        self.events(running, point)
        if running.stands and not running.is_being_stopped:
            self._stand(running, point)
        if not self.obeys:
            for limit in running.limits:
                self._limit(running, point, limit._replace(to_m=min(limit.to_m, at_m)))
            if not (running.missing or running.is_being_stopped):
                self._gradients(running, point)
        running.trail = [step for step in running.trail if step.to_m >= at_m]
        running.limits = tuple(limit for limit in running.limits if limit.to_m > at_m)

    def events(self, running: Running, point: Point) -> None:
        onboard = running.onboard
        for what in onboard.not_modelled:
            text = f"meets {what}, which the on-board model does not act on"
            self.report(self, running, point, Fault("not-modelled", ("packet", what), text, "Judge it yourself."))
        for event in () if running.missing else onboard.events:
            text = event.text[0].lower() + event.text[1:].rstrip(".") if event.text else ""
            if event.accepted is False:
                remedy = "Correct the linking of the group before it, or its own place or identity."
                fault = Fault("rejected-group", ("group", event.group or ""), f"finds that {text}", remedy)
            elif event.event in INTERVENTIONS and self._is_unwanted(running, point, event.event, event.text):
                remedy = (
                    "Correct that group's speeds, authority or linking, or announce the target from an earlier one."
                )
                where = f"at {event.speed_kmh:.0f} km/h, {_after(running)}"
                fault = Fault("braked", ("group", _group_name(running)), f"is braked {where} ({text})", remedy)
            else:
                continue
            self.report(self, running, point, fault._replace(began_m=event.at_m))
        onboard.events, onboard.not_modelled = [], {}

    def _is_unwanted(self, running: Running, point: Point, kind: str, text: str) -> bool:
        """A driver who never brakes deserves the brake for his speed, a trainstop's trip, and one at a buffer stop."""
        if self.obeys:
            return True
        if kind == "trip":
            return "orders a trip" not in text and not self._near_buffer_stop(running, point)
        return "to a stand" in text

    def _stand(self, running: Running, point: Point) -> None:
        if running.missing or self._near_buffer_stop(running, point):
            return
        if not self.obeys and len(running.locked) == 1 and (signal := running.locked[0].next_signal):
            stop = self.layout.point_of(signal)
            if stop.track == point.track and running.offset_m + stop.at_m - running.onboard.front_m <= NEAR_STOP_M:
                return  # the signal may be at stop
        text = f"is stranded {_after(running)}: {running.stands}"
        fault = Fault("stranded", ("group", _group_name(running)), text, "Lengthen that group's authority.")
        self.report(self, running, point, fault)

    def _near_buffer_stop(self, running: Running, point: Point) -> bool:
        track = self.layout.line.tracks[point.track]
        left_m = running.offset_m + track.length_m - running.onboard.front_m
        return track.end == "buffer-stop" and left_m <= NEAR_STOP_M

    def _limit(self, running: Running, point: Point, limit: Limit, stop_at: str | None = None) -> None:
        """ETCS tolerates some overspeed. It must not be added to a supervised speed that is already too high."""
        tolerated_kmh, worst = ceiling_kmh("ebi", limit.kmh) + _SLACK_KMH, None
        for step in running.trail:
            if (
                step.to_m < limit.from_m
                or step.from_m > limit.to_m
                or (step.allowed_kmh <= limit.kmh and max(step.from_kmh, step.to_kmh) <= tolerated_kmh)
            ):
                continue
            first_m, last_m = max(step.from_m, limit.from_m), min(step.to_m, limit.to_m)
            kmh, at_m = max((step.kmh_at(first_m), first_m), (step.kmh_at(last_m), last_m))
            too_high = step.allowed_kmh > limit.kmh and (last_m - first_m > 1 or limit.to_m == limit.from_m)
            if (too_high or (kmh > tolerated_kmh and limit.kind != LINE_SPEED)) and (not worst or kmh > worst[0]):
                worst = kmh, at_m, step.allowed_kmh
        if not worst or (limit.kind == LINE_SPEED and running.missing):
            return
        kmh, at_m, allowed_kmh = worst
        if limit.kind == LINE_SPEED:
            text = f"is allowed {allowed_kmh:g} km/h by group {limit.id}, where the line speed is {limit.kmh:g}"
            self.report(self, running, point, Fault(LINE_SPEED, ("group", limit.id), text, "Lower it.", None, at_m))
            return
        place = f"at {NAMES[limit.kind].format(limit.id)}, where the limit is {limit.kmh:g}"
        if allowed_kmh > limit.kmh:
            text = f"is allowed {allowed_kmh:g} km/h {place}, and runs at {kmh:.1f}, {_after(running)}"
            remedy = "Give that response the target, or correct the table or the wiring that selects it."
        else:
            text = f"runs at {kmh:.1f} km/h {place}, as the brake comes too late"
            remedy = "Announce the target from an earlier group, and repeat it in each one after."
        self.report(self, running, point, Fault("too-fast", (limit.kind, limit.id), text, remedy, stop_at, at_m))

    def covers(self, running: Running, point: Point, limit: Limit, to_m: float, stop_at: str | None = None) -> None:
        """The model's odometer is exact, so its margins would hide a target that is a few metres out."""
        if self.obeys or running.is_being_stopped or not running.onboard.track.authority:
            return
        first_m = limit.from_m + _ROUNDING_M
        for at_m in (first_m, max(first_m, to_m - _ROUNDING_M)):
            if (kmh := running.told_kmh(at_m)) > limit.kmh >= running.onboard.supervisions[-1].ceiling_at(at_m):
                text = f"is told of {kmh:g} km/h at {NAMES[limit.kind].format(limit.id)}, {_after(running)}"
                text += f". Only the margin for its odometer keeps it to {limit.kmh:g}"
                about, remedy = (limit.kind, limit.id), "Correct that distance, or the group's place."
                self.report(self, running, point, Fault("misplaced-target", about, text, remedy, stop_at, at_m))

    def _gradients(self, running: Running, point: Point) -> None:
        """The model brakes on the gradient that it was told, which is safe only if the real one is no lower."""
        offset_m, told = running.offset_m, running.onboard.track.gradients
        past = running.past
        joined_m = self.layout.exit_m(self.layout.turnouts[past.name]) if past and not past.choice else 0
        before_m = self.layout.points[point.track][point.number - 1].at_m if point.number else 0
        for from_m, to_m, real in self.layout.gradients_over(point.track, max(before_m, joined_m), point.at_m):
            for part in told:
                first_m, last_m = max(part.from_m - offset_m, from_m), min(part.to_m - offset_m, to_m)
                if part.value > real and last_m - first_m > _GRADIENT_SLACK_M:
                    km = km_text(round(self.layout.line.tracks[point.track].km(first_m), 3))
                    text = f"is told of {part.value:g} per mille at {km} km, {_after(running)}"
                    text += f". The track has {real:g}, so it would brake too late"
                    about = "group", _group_name(running)
                    self.report(self, running, point, Fault("wrong-gradient", about, text, "Lower that gradient."))

    def passage(self, before: Running, running: Running, point: Point, built: Built) -> None:
        """Judges the reading of a group."""
        onboard, name = before.onboard, built.group.name
        linked = read_telegram(built.default.telegrams[0]).q_link
        if linked and onboard.track.authority and not (onboard.linking.links or running.missing or onboard.halted_by):
            text = f"meets group {name} unannounced, {_after(before)}, and so would not notice its loss"
            remedy = "Add it to the linking of the group before it."
            self.report(self, running, point, Fault("unannounced-group", ("group", name), text, remedy))
        if running.onboard.national != onboard.national and running.onboard.national != self.train.national:
            text = f"gets national values from group {name}. The model then brakes as well as they say that it can"
            fault = Fault("national-values", ("group", name), text, "Check them against the real trains.")
            self.report(self, running, point, fault)
        self.events(running, point)

    def at_stop(self, running: Running, point: Point, signal: Signal) -> None:
        """The train has come to a signal that has been at stop all along."""
        at_m = running.offset_m + point.at_m
        if speeds := self.hazards.get((OVERLAP, signal.id)):
            limit = Limit(OVERLAP, signal.id, speeds.of(self.train), at_m, at_m)
            self._limit(running, point, limit, signal.id)
            self.covers(running, point, limit, at_m, signal.id)
        if (TRAINSTOP, signal.id) in self.hazards and running.onboard.mode != "TR":
            beyond = running.fork()
            passes = beyond.run_to(at_m + TRIP_WITHIN_M + self.train.antenna_m)
            beyond.onboard.advance()
            if passes and beyond.onboard.mode != "TR":
                text = f"passes signal {signal.id} at stop, at {running.onboard.speed_kmh:.0f} km/h, with no trip"
                remedy = "Its group must stand at the signal, be announced, and send a trip at stop."
                self.report(self, running, point, Fault("no-trip", (TRAINSTOP, signal.id), text, remedy, signal.id))

    def end(self, running: Running, point: Point) -> None:
        at_m = running.offset_m + point.at_m
        if speeds := self.hazards.get((BUFFER_STOP, point.track)):
            self._limit(running, point, Limit(BUFFER_STOP, point.track, speeds.of(self.train), at_m, at_m))

    def straight_over(self, running: Running, point: Point, turnout: Turnout) -> None:
        """On a clear road, a train should not be slowed for a turnout that it does not take."""
        speeds, route = self.hazards.get((TURNOUT, turnout.id)), running.locked[0]
        if not (self.obeys and speeds and route.signal) or route.takes:
            return
        toe_m, supervision = running.offset_m + point.at_m, running.onboard.supervisions[-1]
        shift_m = min(self.layout.line.settings.assumptions.target_shift_m, turnout.run_m)
        signed_kmh = self.layout.signed(point.track, point.at_m + shift_m + 5).of(self.train)
        for _, _, target in supervision.watches:
            if abs(target.at_m - toe_m - shift_m) <= 2 and target.target_kmh <= min(
                speeds.of(self.train), signed_kmh - 5
            ):
                text = f"is slowed to {target.target_kmh:g} km/h for turnout {turnout.id}, which it does not take"
                remedy = "Let a group before it tell the routes apart."
                self.report(self, running, point, Fault("needless-target", (TURNOUT, turnout.id), text, remedy))


def _group_name(running: Running) -> str:
    return running.last_group.name if running.last_group else ""


def _after(running: Running) -> str:
    past = running.last_group
    return f'after "{past.choice.sent.response}" from group {past.name}' if past and past.choice else "before any group"
