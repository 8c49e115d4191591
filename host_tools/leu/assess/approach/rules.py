"""The assessment of one signal for an approach balise group."""

import math

from leu.assess.approach.candidates import CANDIDATE_HAZARDS as CANDIDATE_HAZARDS
from leu.assess.approach.candidates import FIXED_HAZARDS as FIXED_HAZARDS
from leu.assess.approach.candidates import clause_5_candidate
from leu.assess.approach.gain import Run
from leu.assess.approach.model import ApproachVerdict, Signal
from leu.assess.working import Number, Working, rounded, shown

WORTHWHILE_GAIN_S = 10
CABLE_REACH_M = 100


def assess_signal(signal: Signal, work: Working, capacity_threshold: Number | None = None) -> ApproachVerdict | None:
    if not clause_5_candidate(signal, work):
        return ApproachVerdict("not-candidate")
    if not clause_6_3_1_need(signal, capacity_threshold, work):
        return ApproachVerdict("not-needed")
    line, target, from_signal_m = signal.line_speed, signal.target_speed, signal.signal_to_hazard_m
    if line is not None and target is not None and target >= line:
        work.step("A.1", f"The target of {shown(target)} km/h is not below the line speed: there is no time to gain.")
        return ApproachVerdict("not-effective", gain_s=0.0)
    run = run_of(signal, work)
    if signal.position is None or from_signal_m is None:
        reason = "the group cannot be placed otherwise"
        work.ask_for_blanks(reason, position=signal.position, signal_to_hazard_m=from_signal_m)
    if run is None or from_signal_m is None or work.questions:
        return None
    protecting = signal.position == "protecting"
    clause = "6.3.2" if protecting else "6.4.2"
    work.step(
        clause,
        f"Without a group a train loses {rounded(run.slowing_s)} s in braking from {shown(line or 0)} to "
        f"{shown(target or 0)} km/h and regaining speed + {rounded(run.holding_s)} s over the release distance = "
        f"{rounded(run.penalty_s, WORTHWHILE_GAIN_S)} s.",
    )
    distance_m = clause_6_3_2_position(run, from_signal_m, work) if protecting else from_signal_m
    if distance_m is None:
        return ApproachVerdict("not-effective", gain_s=round(run.penalty_s, 2))
    if protecting and signal.cable_access_m:
        distance_m = clause_6_2_cable_access(run, distance_m, from_signal_m, signal.cable_access_m, work)
    gain_s = round(run.gain_s(distance_m), 2)
    if not clause_6_4_2_effective(run, distance_m, clause, work):
        return ApproachVerdict("not-effective", gain_s=gain_s)
    work.step("1, 6.2", f"Provide one controlled and one fixed balise, {shown(distance_m)} m before the hazard.")
    work.flag("Consult Operations on the need, then seek the system integrator's approval with a cost estimate.")
    if protecting:
        work.flag("Check the signal's sighting from there. In rear of another signal, the group must follow that one.")
    return ApproachVerdict("provide", distance_m, gain_s)


def clause_6_3_1_need(signal: Signal, threshold: Number | None, work: Working) -> bool:
    """The notes on platforms and reverse moves are for a protecting signal. Clause 6.4.1 has only that on capacity."""
    clause = "6.4.1" if signal.position == "intermediate" else "6.3.1"
    reason = "All trains stop at a platform" if signal.all_stop_platform else "The move is in the reverse direction"
    if not (signal.all_stop_platform or signal.reverse_direction):
        work.step(clause, "Neither a platform where all trains stop nor a reverse move is recorded.")
    elif signal.position == "protecting":
        work.step(clause, f"{reason}, so no group is needed.")
        return False
    elif signal.position == "intermediate":
        work.step(clause, f"{reason}, but that rules out a group only at a protecting signal.")
        work.flag(f"{reason}, which may lessen the benefit of a group at this intermediate signal.")
    capacity = signal.utilised_capacity
    if signal.convergence:
        work.step(clause, "Two main lines converge ahead, so the utilised capacity does not count.")
    elif threshold is None:
        work.step(clause, "No capacity threshold is given, so the utilised capacity is not tested.")
        if capacity is not None:
            work.flag("utilised_capacity was not used: give --capacity-threshold.")
    elif capacity is None or 0 < capacity < 2:
        work.ask(f"in per cent, as 65, to be compared with the threshold of {shown(threshold)}%", "utilised_capacity")
    else:
        under = capacity < threshold
        outcome = f"under {shown(threshold)}%, so no group is needed" if under else f"not under {shown(threshold)}%"
        work.step(clause, f"The utilised capacity of {shown(capacity)}% is {outcome}.")
        return not under
    return True


def run_of(signal: Signal, work: Working) -> Run | None:
    names = "line_speed", "target_speed", "release_m", "deceleration", "acceleration"
    figures = {name: getattr(signal, name) for name in names}
    if None in figures.values():
        work.ask_for_blanks("the time gain cannot be worked out otherwise", **figures)
        return None
    if signal.target_speed == 0 and signal.release_m:
        work.refuse("A target_speed of 0 cannot be held. Set release_m to 0.", "release_m")
        return None
    return Run(*figures.values())


def clause_6_3_2_position(run: Run, from_signal_m: Number, work: Working) -> int | None:
    """The shortest whole distance that is before the signal and gains enough."""
    shortest_m = run.shortest_m(WORTHWHILE_GAIN_S)
    if shortest_m is None:
        work.step("6.3.2", f"No position can gain {WORTHWHILE_GAIN_S} s, so a group is not effective.")
        return None
    distance_m = max(shortest_m, math.floor(from_signal_m) + 1)
    work.step(
        "6.3.2",
        f"A group gains {WORTHWHILE_GAIN_S} s from {shortest_m} m before the hazard, and must be before the signal "
        f"at {shown(from_signal_m)} m: {distance_m} m.",
    )
    return distance_m


def clause_6_2_cable_access(
    run: Run, ideal_m: Number, from_signal_m: Number, points: tuple[Number, ...], work: Working
) -> Number:
    for move_m, at_m in sorted((max(at_m - ideal_m, ideal_m - at_m), at_m) for at_m in points):
        if move_m <= CABLE_REACH_M and at_m > from_signal_m and run.gains(WORTHWHILE_GAIN_S, at_m):
            work.step("6.2", f"The nearest cable access within {CABLE_REACH_M} m that serves is at {shown(at_m)} m.")
            return at_m
    work.step("6.2", f"No cable access within {CABLE_REACH_M} m is before the signal and gains enough.")
    work.flag("No cable access point serves, so weigh the cost of trenching against the benefit.")
    return ideal_m


def clause_6_4_2_effective(run: Run, distance_m: Number, clause: str, work: Working) -> bool:
    effective = run.gains(WORTHWHILE_GAIN_S, distance_m)
    gain_s = run.gain_s(distance_m)
    work.step(
        clause,
        f"At {shown(distance_m)} m the train is at {rounded(run.speed_kmh(distance_m))} km/h. Released there, it loses "
        f"{rounded(max(0.0, run.penalty_s - gain_s))} s, so the gain is {rounded(gain_s, WORTHWHILE_GAIN_S)} s: "
        + (
            f"at least {WORTHWHILE_GAIN_S} s." if effective else f"under {WORTHWHILE_GAIN_S} s, so it is not effective."
        ),
    )
    return effective
