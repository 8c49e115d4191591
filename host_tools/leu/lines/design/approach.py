"""Approach groups, which release a train when a signal clears after it has passed the initiating group."""

from leu import assess
from leu.assess.approach.model import ApproachVerdict
from leu.errors import LeuError
from leu.lines.design import steps
from leu.lines.design.hazards import OVERLAP, TURNOUT, overlap_speeds, working
from leu.lines.design.layout import Layout
from leu.lines.design.paths import Place
from leu.lines.design.plan import Plan
from leu.lines.design.registers import metres
from leu.lines.model import Signal
from leu.lines.record import Hazard

APPROACH = "approach"
SAME_PLACE_M = 30  # the signal's own group serves for one that is due this near it
NEAR_ENOUGH_M = 100  # a group this much before the ideal place serves as well


def at_protecting_signal(plan: Plan, signal: Signal) -> None:
    """Assesses the signal for the lowest of the targets that it can lift, and places a group if one is due."""
    layout, (track, at_m) = plan.layout, plan.layout.place(signal)
    targets = [(min(value), 0.0, 0.0, OVERLAP, signal.id) for value in [overlap_speeds(signal)] if value]
    for route in layout.routes[signal.id]:
        for toe_m, turnout, taken in route.path.choices:
            if taken and (value := plan.hazards.turnouts.get(turnout.id)):
                shift_m = min(layout.assumed.target_shift_m, turnout.run_m)
                targets.append((min(value), toe_m + shift_m, turnout.run_m - shift_m, TURNOUT, turnout.id))
    if not targets:
        return
    kmh, to_hazard_m, release_m, kind, name = min(targets)
    verdict = _judge(plan, signal, "protecting", kind, name, kmh, to_hazard_m, release_m)
    if verdict.verdict != "provide":
        return
    due_m = float(verdict.distance_m or 0)
    reason = f"An approach group is due {due_m:.0f} m before the target, in case {signal.id} clears late (A6.3.2)."
    ideal = Place(track, max(at_m + to_hazard_m - due_m, 0))
    own_m, group = plan.signal_places[signal.id].at_m, f"approach to {signal.id}"
    serving = plan.along.between(track, ideal.at_m - NEAR_ENOUGH_M, ideal.at_m)
    if serving and group not in plan.pinned:
        serving[-1][1].reasons[reason] = APPROACH
    elif (own_m - ideal.at_m > SAME_PLACE_M or group in plan.pinned) and (
        place := next(plan.free_from(ideal, own_m), None)
    ):
        plan.add(group, place, APPROACH, reason)
    else:
        plan.add_at(signal, APPROACH, f"{reason} The signal's own group is near enough, or the nearest that can be.")


def at_intermediate_signal(plan: Plan, signal: Signal, kind: str, name: str, kmh: int, to_hazard_m: float) -> None:
    """The same for a signal that stands between the initiating group and the protecting signal."""
    known = plan.hazards.records.get((APPROACH, signal.id))
    if known and any(each.route == _route("intermediate", kind, name) for each in known.workings):
        return
    verdict = _judge(plan, signal, "intermediate", kind, name, kmh, to_hazard_m, 0)
    if verdict.verdict == "provide":
        plan.add_at(signal, APPROACH, f"It gains {verdict.gain_s:.0f} s if {kind} {name} is ruled out late (A6.4.2).")


def _route(position: str, kind: str, name: str) -> str:
    return f"as the {position} signal, for {kind} {name}"


def _line_kmh(layout: Layout, signal: Signal) -> int:
    return max(steps.within(layout.speeds(layout.walk(layout.place(signal), 0)[0]), 0, 0)[0])


def _judge(
    plan: Plan, signal: Signal, position: str, kind: str, name: str, kmh: int, to_hazard_m: float, release_m: float
) -> ApproachVerdict:
    layout, assumed = plan.layout, plan.layout.assumed
    access_m = None
    if signal.cable_access_km is not None:
        back_m = layout.place(signal).at_m - layout.line.tracks[signal.track].at_m(signal.cable_access_km)
        access_m = (metres(min(to_hazard_m + back_m, 50_000)),) if back_m > 0 else None
    row = assess.Signal(
        id=signal.id,
        hazard=kind,
        position=position,
        line_speed=_line_kmh(layout, signal),
        target_speed=kmh,
        signal_to_hazard_m=metres(to_hazard_m),
        release_m=metres(release_m + max(train.length_m for train in layout.line.trains)),
        deceleration=metres(assumed.approach_deceleration),
        acceleration=metres(assumed.approach_acceleration),
        cable_access_m=access_m,
        all_stop_platform=signal.all_stop_platform,
    )
    judged = assess.judge_signal(row)
    if not judged.verdict:
        raise LeuError(f"{layout.line.where(signal)}: signal {signal.id} cannot be assessed. {judged.error}")
    known = plan.hazards.records.get((APPROACH, signal.id))
    workings = (*(known.workings if known else ()), working(_route(position, kind, name), row, judged))
    verdict = "provide" if known and known.verdict == "provide" else judged.verdict.verdict
    plan.hazards.records[APPROACH, signal.id] = Hazard(
        APPROACH, signal.id, signal.track, signal.km, verdict, False, workings=workings
    )
    return judged.verdict
