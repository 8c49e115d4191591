"""What must be protected. The registers are derived here a second time, apart from the designer's.

The design's own list can add a hazard or lower a speed. It can never take one away.
"""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import fields
from fractions import Fraction
from typing import Any, NamedTuple

from leu import assess
from leu.assess.braking import slowing_m
from leu.assess.numbers import STRAIGHT
from leu.lines import record
from leu.lines.model import Feature, Signal, SpeedSign, Turnout
from leu.lines.prove.layout import Layout, Point, Speeds

TURNOUT, SIGN, OVERLAP, TRAINSTOP, BUFFER_STOP = "turnout", "speed-sign", "overlap", "trainstop", "buffer-stop"
Hazards = dict[tuple[str, str], Speeds]  # by type and id; a trainstop's speeds are 0
EXIT_LINE = "exit-line"  # beyond a supervised turnout
NAMES = {
    TURNOUT: "turnout {}",
    SIGN: "speed sign {}",
    OVERLAP: "signal {} at stop",
    BUFFER_STOP: "the buffer stop of {}",
    EXIT_LINE: "the exit line of turnout {}",
}

SHORTEST_TRAIN_M = 157  # T7.3
_EXIT_LINE_M = 3000  # no Area of Concern, and no supervision that reaches into one, is longer
_REGISTER = {field.name for field in fields(assess.Turnout)} & {field.name for field in fields(Turnout)}


class _Sign(NamedTuple):
    id: str | None  # None for the speed of a track that a turnout joins
    speeds: Speeds
    to_toe_m: float


def find_hazards(layout: Layout, listed: Iterable[record.Hazard]) -> tuple[Hazards, dict[tuple[str, str], str]]:
    """Returns the hazards, and why each turnout or sign that has no verdict lacks one."""
    line, registers = layout.line, _Registers(layout)
    found: Hazards = {}
    doubts = {}
    for signal in line.signals:
        if given := [float(kmh) for kmh in (signal.overlap_high, signal.overlap_medium) if kmh]:
            found[OVERLAP, signal.id] = Speeds(given[0], given[-1])
        if signal.trainstop:
            found[TRAINSTOP, signal.id] = Speeds(0, 0)
    for track in line.tracks.values():
        if track.end == "buffer-stop":
            found[BUFFER_STOP, track.id] = Speeds(*[line.settings.assumptions.buffer_stop_kmh] * 2)
    signs = {sign.id: sign for sign in line.speed_signs if sign.sets_line_speed}
    for sign in signs.values():
        judged = assess.judge_sign(registers.sign(sign))
        if judged.verdict is None:
            doubts[SIGN, sign.id] = judged.error or ""
        elif judged.verdict.risk == "high":
            found[SIGN, sign.id] = Speeds(float(sign.high), float(sign.medium))
    for point in reversed(layout.in_order()):  # the hazards of an exit line come before its turnout
        if not isinstance(turnout := point.thing, Turnout):
            continue
        for row in registers.turnout(point, turnout, found):
            verdict = (judgement := assess.judge_turnout(row)).verdict
            if verdict is None:
                doubts[TURNOUT, turnout.id] = judgement.error or ""
                continue
            if verdict.supervised_speed is not None:
                _lower(found, TURNOUT, turnout.id, Speeds(*[float(verdict.supervised_speed)] * 2))
            if relied := signs.get(verdict.protect_sign or ""):
                found[SIGN, relied.id] = Speeds(float(relied.high), float(relied.medium))
    for hazard in listed:
        if hazard.supervised and hazard.speed_kmh and hazard.type in (TURNOUT, SIGN):
            _lower(found, hazard.type, hazard.id, Speeds(hazard.speed_high_kmh or hazard.speed_kmh, hazard.speed_kmh))
    return found, doubts


def _lower(found: Hazards, kind: str, name: str, speeds: Speeds) -> None:
    old = found.get((kind, name), speeds)
    found[kind, name] = Speeds(min(old.high, speeds.high), min(old.medium, speeds.medium))


class _Registers:
    """Makes the rows of the turnout and speed sign registers."""

    def __init__(self, layout: Layout) -> None:
        self.layout, line = layout, layout.line
        self.curves: dict[str, list[tuple[float, Any]]] = {name: [(-math.inf, STRAIGHT)] for name in line.tracks}
        for curve in sorted(line.curves, key=lambda curve: layout.at_m(curve.track, curve.km)):
            self.curves[curve.track].append((layout.at_m(curve.track, curve.km), curve.radius_m))
        self.features: dict[str, list[tuple[float, float, Feature]]] = defaultdict(list)  # by their far ends
        for each in line.features:
            ends = [layout.at_m(each.track, km) for km in (each.km, each.to_km) if km is not None]
            self.features[each.track].append((max(ends), min(ends), each))
        for features in self.features.values():
            features.sort(key=lambda entry: entry[0])

    def sign(self, sign: SpeedSign) -> assess.SpeedSign:
        at_m = self.layout.at_m(sign.track, sign.km)
        before = self.layout.signed(sign.track, at_m, before=True)
        crossings, platforms = self._features(sign.track, at_m)
        return assess.SpeedSign(
            kind=sign.kind or "permanent",
            previous_high=_exact(before.high),
            previous_medium=_exact(before.medium),
            high=sign.high,
            medium=sign.medium,
            radius_m=self._radius(sign.track, at_m, before, self.layout.signed(sign.track, at_m)),
            protects_overlap=sign.protects_overlap,
            more_crossings=crossings[:1] if "crossing" in (sign.kind or "") else crossings,
            more_platforms=platforms,
        )

    def turnout(self, point: Point, turnout: Turnout, found: Hazards) -> Iterator[assess.Turnout]:
        """A row for each way in which a train can approach."""
        layout, track, exit_m = self.layout, turnout.to_track, self.layout.exit_m(turnout)
        exit_speeds, (crossings, platforms) = layout.signed(track, exit_m), self._features(track, exit_m)
        repositioning_m = layout.line.settings.assumptions.repositioning_m
        given: dict[str, Any] = {name: getattr(turnout, name) for name in _REGISTER} | {
            "exit_high": exit_speeds.high,
            "exit_medium": exit_speeds.medium,
            "exit_gradient": min(each[2] for each in layout.gradients_over(track, exit_m, exit_m + repositioning_m)),
            "repositioning_m": repositioning_m,
            "more_exit_crossings": crossings,
            "more_exit_platforms": platforms,
            "more_hazards": tuple(self._exit_hazards(turnout, found)),
        }
        for first, second in dict.fromkeys(self._approaches(point, 0, None, None)):
            row: dict[str, Any] = given | {"sign1_high": first.high, "sign1_medium": first.medium}
            if second:
                row |= {"sign2_id": second.id, "sign2_to_toe_m": round(second.to_toe_m, 3)}
                row |= {"sign2_high": second.speeds.high, "sign2_medium": second.speeds.medium}
            radius_m = self._radius(track, exit_m, second.speeds if second else first, exit_speeds)
            yield assess.Turnout(**row, exit_radius_m=radius_m)

    def _approaches(
        self, point: Point, back_m: float, signals: int | None, second: _Sign | None
    ) -> Iterator[tuple[Speeds, _Sign | None]]:
        """T7.3, walking back from a point that is `back_m` before the toe. `signals` are still to be passed."""
        layout, track, toe_m = self.layout, point.track, point.at_m + back_m
        points, joins, upto_m = layout.points[track], layout.joining[track], point.at_m
        last = bisect_right(joins, upto_m, key=lambda join: join[0])
        for number in range(point.number - 1, -2, -1):
            at_m, thing = points[number][2:] if number >= 0 else (-1.0, None)
            while last and joins[last - 1][0] > at_m:
                last -= 1
                exit_m, joining = joins[last]
                joined = _Sign(None, layout.signed(track, exit_m), toe_m - exit_m)
                toe = layout.first_from(joining.track, layout.at_m(joining.track, joining.km))
                later = second or (joined if joined.to_toe_m >= SHORTEST_TRAIN_M else None)
                yield from self._approaches(toe, joined.to_toe_m + joining.run_m, signals, later)
            if isinstance(thing, SpeedSign) and not second and toe_m - at_m >= SHORTEST_TRAIN_M:
                second = _Sign(thing.id, layout.signed(track, at_m), toe_m - at_m)
            elif isinstance(thing, Signal):
                signals = int(thing.warning_signals or 1) if signals is None else signals - 1
                if not signals:
                    yield layout.signed(track, at_m), second
                    return
        if track in layout.entries:
            yield layout.signed(track, 0, before=True), second

    def _exit_hazards(self, turnout: Turnout, found: Hazards) -> Iterator[assess.Hazard]:
        kinds = {SpeedSign: SIGN, Signal: OVERLAP, Turnout: TURNOUT}
        exit_m = self.layout.exit_m(turnout)
        point: Point | None = self.layout.beyond(turnout)
        while point and point.at_m - exit_m <= _EXIT_LINE_M:
            thing = point.thing
            if isinstance(thing, SpeedSign | Signal | Turnout) and (
                speeds := found.get((kinds[type(thing)], thing.id))
            ):
                yield assess.Hazard(kinds[type(thing)], _exact(point.at_m - exit_m), _exact(min(speeds)))
            point = self.layout.straight_on(point)

    def _features(self, track: str, at_m: float) -> tuple[tuple[assess.Crossing, ...], tuple[assess.Platform, ...]]:
        crossings, platforms, features = [], [], self.features[track]
        for index in range(bisect_left(features, at_m, key=lambda entry: entry[0]), len(features)):
            _, near_m, each = features[index]
            if near_m - at_m > _EXIT_LINE_M:
                break
            ahead_m = _exact(max(near_m - at_m, 0))
            if each.kind == "platform":
                platforms.append(assess.Platform(ahead_m))
            else:
                times = each.warning_required_s, each.warning_actual_s
                crossings.append(assess.Crossing(each.crossing, ahead_m, each.high_risk, *times))
        return tuple(crossings), tuple(platforms)

    def _radius(self, track: str, at_m: float, before: Speeds, after: Speeds) -> Any:
        """The tightest within the limit of track ahead."""
        pairs = [(_exact(old), _exact(new)) for old, new in zip(before, after, strict=True) if old > new]
        lota_m = max((float(sum(slowing_m(*pair))) for pair in pairs), default=0)
        curves = self.curves[track]
        first, last = (bisect_right(curves, m, key=lambda curve: curve[0]) for m in (at_m, at_m + lota_m))
        return min(radius_m for _, radius_m in curves[first - 1 : last])


def _exact(value: float) -> Any:
    return int(value) if value == int(value) else Fraction(f"{value:.3f}")
