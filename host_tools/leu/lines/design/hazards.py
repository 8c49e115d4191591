"""Assessing a line's turnouts and signs. Each can make the other a hazard, so this repeats until nothing changes."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from leu import assess
from leu.assess.turnouts.design import DESIGN_SPEEDS_HINT
from leu.errors import LeuError
from leu.lines.design import registers, steps
from leu.lines.design.braking import Brakes
from leu.lines.design.layout import Layout
from leu.lines.design.paths import Path
from leu.lines.design.steps import Value
from leu.lines.model import Signal, SpeedSign, Turnout
from leu.lines.record import Hazard, Working

TURNOUT, SIGN, OVERLAP, TRAINSTOP, BUFFER_STOP = "turnout", "speed-sign", "overlap", "trainstop", "buffer-stop"
_RISKS = ("out-of-scope", "non-risk", "low", "high")
_OF_A_CROSSING = re.compile(r"(?:exit_)?(?:crossing_)?(warning_\w+?_s|high_risk)_(\d+)")


@dataclass
class Hazards:
    """`turnouts` has the supervised speeds, and `signs` the ids of the high risk signs."""

    turnouts: dict[str, Value] = field(default_factory=dict)
    signs: set[str] = field(default_factory=set)
    records: dict[tuple[str, str], Hazard] = field(default_factory=dict)


def overlap_speeds(signal: Signal) -> Value | None:
    if signal.overlap_high and signal.overlap_medium:
        return steps.speeds(float(signal.overlap_medium), float(signal.overlap_high))
    return None


def working(route: str, row: Any, judged: assess.Judgement[Any]) -> Working:
    return Working(route, registers.given(row), tuple(map(tuple, judged.steps)), tuple(judged.review))


def assess_line(layout: Layout, brakes: Brakes, reached: Callable[[float], None]) -> Hazards:
    """Turnouts come before signs (S5.3), the farthest first, since one counts in the Area of Concern of another."""
    line, hazards = layout.line, Hazards()
    judge_turnout, judge_sign = cache(assess.judge_turnout), cache(assess.judge_sign)
    turnouts = sorted(line.turnouts, key=lambda each: layout.rank(layout.place(each)), reverse=True)
    rows = cache(lambda turnout: registers.turnout_rows(layout, turnout))
    sign_row = cache(lambda sign, protects: registers.sign_row(layout, sign, protects))
    relied_on: set[str | None] = set()
    known = None
    while known != hazards.signs:
        known = set(hazards.signs)
        for number, turnout in enumerate(turnouts):
            judged = [
                (" or ".join(routes), *_in_its_area(layout, brakes, hazards, turnout, row, judge_turnout))
                for row, routes in rows(turnout).items()
            ]
            relied_on |= _record_turnout(layout, hazards, turnout, judged)
            reached(number / len(turnouts))
        for sign in line.speed_signs:
            row = sign_row(sign, sign.id in relied_on)
            _record_sign(layout, hazards, sign, row, judge_sign(row))
    for stated in _stated(layout):
        hazards.records[stated.type, stated.id] = stated
    return hazards


def _in_its_area(
    layout: Layout,
    brakes: Brakes,
    hazards: Hazards,
    turnout: Turnout,
    row: assess.Turnout,
    judge: Callable[[assess.Turnout], assess.Judgement[Any]],
) -> tuple[assess.Turnout, assess.Judgement[Any]]:
    """The area's length depends on its gradient, so it grows until it holds no steeper fall."""
    start, bound_m = layout.exit(turnout), registers.area_bound_m(layout, row)
    nearest: dict[str | None, assess.Hazard] = {}
    fastest = max(steps.top(layout.speeds(path), 0, bound_m) for path in layout.walk(start, bound_m))
    for path in layout.walk(start, bound_m + 1.5 * brakes.distance_m("indication", fastest, 0, 0, start.track)):
        for hazard in _hazards_on(layout, brakes, hazards, path):
            if (hazard.start_m or 0) <= bound_m:
                nearest[hazard.name] = min(nearest.get(hazard.name, hazard), hazard, key=lambda each: each.at_m or 0)
    row = replace(row, more_hazards=tuple(sorted(nearest.values(), key=lambda each: (each.at_m, each.name))))
    while (judged := judge(row)).verdict and judged.verdict.area_of_concern_m:
        lowest = registers.lowest_gradient(layout, start, judged.verdict.area_of_concern_m)
        if lowest >= (row.exit_gradient or 0):
            break
        row = replace(row, exit_gradient=lowest)
    return row, judged


def _hazards_on(layout: Layout, brakes: Brakes, hazards: Hazards, path: Path) -> Iterator[assess.Hazard]:
    """A hazard's supervision starts at its braking point, less the margin: the last place for its group."""
    found = [
        (at_m, f"speed sign {sign.id}", int(min(sign.medium, sign.high)))
        for at_m, sign in layout.signs.on(path)
        if isinstance(sign, SpeedSign) and sign.id in hazards.signs
    ]
    for at_m, turnout in path.turnouts:
        if turnout.id in hazards.turnouts:
            found.append((at_m, f"turnout {turnout.id}", min(hazards.turnouts[turnout.id])))
    for at_m, signal in layout.signals.on(path):
        if trip_speeds := overlap_speeds(signal):
            found.append((at_m, f"overlap of signal {signal.id}", min(trip_speeds)))
    if path.end == BUFFER_STOP:
        found.append((path.length_m, f"buffer stop of {path.legs[-1].track}", int(layout.assumed.buffer_stop_kmh)))
    speeds, gradients = (layout.speeds(path), layout.gradients(path)) if found else ((), ())
    for at_m, name, kmh in found:
        start_m = at_m - brakes.lead_m(at_m, kmh, speeds, gradients, path.legs[0].track)
        yield assess.Hazard(name, registers.metres(at_m), kmh, round(start_m))


def _record_turnout(
    layout: Layout, hazards: Hazards, turnout: Turnout, judged: Sequence[tuple[str, Any, assess.Judgement[Any]]]
) -> set[str | None]:
    """Takes the worst of its approaches. Returns the signs that its low risk relies on."""
    verdicts = [_verdict(layout, turnout, row, each) for _, row, each in judged]
    kmh = min((float(verdict.supervised_speed) for verdict in verdicts if verdict.supervised), default=None)
    if kmh is not None:
        hazards.turnouts[turnout.id] = steps.speeds(kmh, kmh)
    risk = max((verdict.risk for verdict in verdicts), key=_RISKS.index)
    workings = tuple(working(*each) for each in judged)
    if kmh is not None and kmh < (turnout.posted_speed or 0) and kmh in (v.lowest_hazard_speed for v in verdicts):
        flag = f"A hazard in the Area of Concern holds every train over this turnout to {kmh:g} km/h. Check the effect."
        workings = (replace(workings[0], review=(*workings[0].review, flag)), *workings[1:])
    hazards.records[TURNOUT, turnout.id] = Hazard(
        TURNOUT, turnout.id, turnout.track, turnout.km, risk, kmh is not None, _plain(kmh), _plain(kmh), workings
    )
    return {verdict.protect_sign for verdict in verdicts}


def _record_sign(layout: Layout, hazards: Hazards, sign: SpeedSign, row: Any, judged: assess.Judgement[Any]) -> None:
    risk = _verdict(layout, sign, row, judged).risk
    if high := risk == "high":
        hazards.signs.add(sign.id)
    speeds = (_plain(sign.medium), _plain(sign.high)) if high else (None, None)
    workings = (working(f"on {sign.track}", row, judged),)
    hazards.records[SIGN, sign.id] = Hazard(SIGN, sign.id, sign.track, sign.km, risk, high, *speeds, workings)


def _verdict(layout: Layout, item: Turnout | SpeedSign, row: Any, judged: assess.Judgement[Any]) -> Any:
    """A question is put to the row that can answer it, which for a crossing is among the features."""
    if judged.verdict:
        return judged.verdict
    line = layout.line
    name = f"{'turnout' if isinstance(item, Turnout) else 'sign'} {item.id}"
    if asked := [found for column in judged.missing if (found := _OF_A_CROSSING.fullmatch(column))]:
        start = layout.exit(item) if isinstance(item, Turnout) else layout.place(item)
        crossings = row.more_exit_crossings if isinstance(item, Turnout) else row.more_crossings
        at_m = float(crossings[int(asked[0][2]) - 2].at_m)
        columns = " and ".join(found[1] for found in asked if found[2] == asked[0][2])
        for path in layout.walk(start, at_m + 1):
            for place_m, feature in layout.features.on(path):
                if place_m == at_m and feature.kind == "crossing":
                    raise LeuError(
                        f"{line.where(feature)}: give {columns}: {feature.id} decides the verdict on {name}."
                    )
    if isinstance(item, SpeedSign) and "crossing" in judged.missing:
        raise LeuError(
            f"{line.where(item)}: {item.id} is a {item.kind} sign, but no crossing lies within "
            f"{registers.OWN_CROSSING_M:,} m of it. Add the crossing to the features, or correct the kind."
        )
    error = (judged.error or "").replace(DESIGN_SPEEDS_HINT, "")  # a line has no such option
    raise LeuError(f"{line.where(item)}: {name} cannot be assessed. {error}")


def _stated(layout: Layout) -> Iterator[Hazard]:
    """The hazards that the line states, and that need no assessment."""
    for signal in layout.line.signals:
        where = signal.id, signal.track, signal.km
        if signal.trainstop:
            yield Hazard(TRAINSTOP, *where, "stated", True, 0, 0)
        if overlap_speeds(signal):
            yield Hazard(OVERLAP, *where, "stated", True, _plain(signal.overlap_medium), _plain(signal.overlap_high))
    for track in layout.line.tracks.values():
        if track.end == BUFFER_STOP:
            kmh = layout.assumed.buffer_stop_kmh
            yield Hazard(BUFFER_STOP, track.id, track.id, track.to_km, "stated", True, kmh, kmh)


def _plain(figure: Any) -> float | None:
    return None if figure is None else int(figure) if figure == int(figure) else float(figure)
