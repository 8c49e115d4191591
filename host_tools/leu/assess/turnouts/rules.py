"""The assessment of one turnout, in the order of clause 5.2."""

from collections.abc import Mapping
from dataclasses import replace

from leu.assess.several import is_recorded
from leu.assess.turnouts import exit_line
from leu.assess.turnouts.allowance import clause_7_4_allowance
from leu.assess.turnouts.design import clause_7_2_1_layout, clause_7_2_design_speed
from leu.assess.turnouts.model import Sign, Turnout, TurnoutVerdict, exit_speed
from leu.assess.turnouts.tables import ESC_250, Standard
from leu.assess.working import Number, Working, listed, shown

SHORTEST_TRAIN_M = 157


def assess_turnout(
    row: Turnout, work: Working, single_speeds: Mapping[Standard, int] = ESC_250
) -> TurnoutVerdict | None:
    if clause_6_1_1_operational_process(row, work) or clause_6_1_2_no_passenger_moves(row, work):
        return TurnoutVerdict("non-risk")
    if work.questions:
        return None
    if row.main_line is None and row.design_speed is not None:
        return _on_either_main_line(row, work, single_speeds)
    return _assess(row, work, single_speeds)


def _on_either_main_line(row: Turnout, work: Working, single_speeds: Mapping[Standard, int]) -> TurnoutVerdict | None:
    """A blank main line is asked for, unless a straight and a curved one need the same protection."""
    rows = [replace(row, main_line=line) for line in ("straight", "curved")]
    verdicts = [_assess(one, Working(), single_speeds) for one in rows]
    if len({verdict and (verdict.risk, verdict.protect_sign, verdict.supervised_speed) for verdict in verdicts}) > 1:
        work.ask("the tables of design speeds and allowances hold only on a straight main line", "main_line")
        return None
    _, taken = min(zip(verdicts, rows, strict=True), key=lambda pair: (pair[0] and pair[0].pmas) or 0)
    work.flag(f"main_line is blank, and was taken as {taken.main_line}. The protection is the same either way.")
    return _assess(taken, work, single_speeds)


def _assess(row: Turnout, work: Working, single_speeds: Mapping[Standard, int]) -> TurnoutVerdict | None:
    layout = clause_7_2_1_layout(row, work)
    design_speed = allowance = None
    if layout and not work.questions:
        design_speed = clause_7_2_design_speed(row, layout, single_speeds, work)
        allowance = clause_7_4_allowance(row, layout, work)
    approach = clause_7_3_approach_sign(row, work)
    if design_speed is None or allowance is None or approach is None or work.questions:
        return None
    pmas = design_speed + allowance
    work.step("7.1", f"The permitted maximum AMS speed (PMAS) is {design_speed} + {allowance} = {pmas} km/h.")
    high = clause_7_1_high_risk(approach, pmas, work)
    protect_sign = None if high else clause_7_5_sign_to_protect(row, approach, pmas, work)

    crossing_speed, exit_kmh = row.posted_speed if high else pmas, exit_speed(row)
    if crossing_speed is None:
        work.ask("the turnout is high risk, and is supervised to that speed", "posted_speed")
        return None
    settled = high and bool(row.exit_high and row.exit_medium and exit_kmh and crossing_speed <= exit_kmh)
    reduction = exit_line.clause_5_4_2_reduction(row, approach, not settled, work)
    if reduction and None in (row.exit_high, row.exit_medium):
        work.ask_for_blanks(
            "the lower one is the supervised speed", exit_high=row.exit_high, exit_medium=row.exit_medium
        )
    if work.questions:
        return None
    reasons = {"the posted speed" if high else "the PMAS": crossing_speed}
    if reduction and exit_kmh:
        reasons["the exit line speed"] = exit_kmh
    entry_kmh = clause_5_4_3_speed_at_exit(reasons, work)
    area_m = exit_line.clause_5_4_4_area_of_concern(row, entry_kmh, work)
    reasons.pop("the PMAS", None)
    hazard_speed = exit_line.clause_5_4_5_hazard_speed(row, area_m, work, entry_kmh, settled or bool(reduction))
    if hazard_speed is not None:
        reasons["the hazard's speed"] = hazard_speed
    if work.questions:
        return None
    if reasons and min(reasons.values()) > pmas:
        reasons["the PMAS"] = pmas
    hazards = (row.hazard_m, row.exit_crossing_m), *row.more_hazards, *row.more_exit_crossings
    speed = clause_5_4_6_supervised_speed(reasons, work)
    _flag_odd_speeds(row, design_speed, speed, work)
    return TurnoutVerdict(
        risk="high" if high else "low",
        design_speed_used=design_speed,
        allowance=allowance,
        pmas=pmas,
        approach_speed=approach.speed,
        protect_sign=protect_sign,
        high_risk_reduction=reduction,
        area_of_concern_m=None if area_m is None else round(float(area_m), 1),
        hazard_in_area=hazard_speed is not None if any(map(is_recorded, hazards)) else None,
        supervised=speed is not None,
        supervised_speed=speed,
        lowest_hazard_speed=hazard_speed,
    )


def clause_6_1_1_operational_process(row: Turnout, work: Working) -> bool:
    if row.operational_process:
        work.step("6.1.1", "An operational process holds trains to the posted speed: the turnout is non-risk.")
    else:
        work.step("6.1.1", "No operational process is recorded that holds trains to the posted speed.")
    return bool(row.operational_process)


def clause_6_1_2_no_passenger_moves(row: Turnout, work: Working) -> bool:
    if row.passenger_moves is None:
        work.flag("passenger_moves is blank, so the turnout was assessed as one that passenger trains use.")
    if row.passenger_moves is not False:
        work.step("6.1.2", "Passenger trains use the turnout, so it is assessed.")
        return False
    if row.in_overlap:
        work.step("6.1.2", "No passenger train uses the turnout, but it lies in an overlap, so it is assessed.")
        return False
    if row.in_overlap is None:
        work.ask("with no passenger moves, the turnout is non-risk only if it lies in no signal overlap", "in_overlap")
        return False
    work.step("6.1.2", "No passenger train uses the turnout, and it lies in no overlap: it is non-risk.")
    return True


def clause_7_3_approach_sign(row: Turnout, work: Working) -> Sign | None:
    to_toe_m = row.sign2_to_toe_m
    if (row.sign2_id, row.sign2_high, row.sign2_medium, to_toe_m) == (None, None, None, None):
        work.step("7.3.1", "No sign is recorded in advance of the first warning signal, so sign 1 is used.")
    elif to_toe_m is None:
        work.ask(f"sign 2 counts only from {SHORTEST_TRAIN_M} m before the toe", "sign2_to_toe_m")
        return None
    elif to_toe_m >= SHORTEST_TRAIN_M:
        work.step("7.3.2", f"Sign 2 is {shown(to_toe_m)} m from the toe, at least {SHORTEST_TRAIN_M} m, so it is used.")
        return _sign(2, row.sign2_high, row.sign2_medium, "it sets the approach speed", work)
    else:
        work.step(
            "7.3.3", f"Sign 2 is {shown(to_toe_m)} m from the toe, under {SHORTEST_TRAIN_M} m, so sign 1 is used."
        )
        work.flag(
            f"Sign 2 is under {SHORTEST_TRAIN_M} m from the toe, so it is left out, and may hide another. If a sign "
            "stands between the first warning signal and it, give the last that is far enough as sign 2."
        )
        pairs = (row.sign1_high, row.sign2_high), (row.sign1_medium, row.sign2_medium)
        if any(first and second and second > first for first, second in pairs):
            work.flag("Sign 2 raises the speed just before the turnout, and clause 7.3.3 leaves it out of account.")
    return _sign(1, row.sign1_high, row.sign1_medium, "it sets the approach speed", work)


def _sign(number: int, high: Number | None, medium: Number | None, reason: str, work: Working) -> Sign | None:
    if high is None:
        work.ask_for_blanks(reason, **{f"sign{number}_high": high, f"sign{number}_medium": medium})
        return None
    if medium is None:
        work.flag(f"sign{number}_medium is blank, so it was taken to be no faster than the high profile.")
    elif medium > high:
        work.flag(f"Sign {number} is faster on the medium profile than on the high: check that they are not swapped.")
    return Sign(number, high, medium)


def clause_7_1_high_risk(approach: Sign, pmas: Number, work: Working) -> bool:
    speeds = {"the high profile": approach.high, "the medium profile": approach.medium}
    for name, speed in ({"both profiles": approach.high} if approach.high == approach.medium else speeds).items():
        if speed is not None:
            difference = f"{shown(speed)} - {shown(pmas)} = {shown(speed - pmas)} km/h"
            work.step("7.1", f"On {name} the approach speed less the PMAS is {difference}.")
    high = approach.speed > pmas
    work.step("7.1", f"The approach speed is {'above the PMAS: high' if high else 'not above the PMAS: low'} risk.")
    if approach.speed == pmas:
        work.flag("The approach speed equals the PMAS: low risk as in example 8.3.1, though high by 7.1's formula.")
    return high


def clause_7_5_sign_to_protect(row: Turnout, approach: Sign, pmas: Number, work: Working) -> str | None:
    if approach.number == 1:
        work.step("7.5", "The low risk rests on sign 1, so no sign needs protection for it.")
        return None
    first = _sign(1, row.sign1_high, row.sign1_medium, "it decides whether sign 2 needs protection", work)
    if first is None:
        return None
    if first.speed <= pmas:
        work.step("7.5", f"Sign 1's {shown(first.speed)} km/h is not above the PMAS, so sign 2 needs no protection.")
        return None
    name = row.sign2_id or "sign 2"
    if row.sign2_id is None:
        work.flag("Sign 2 needs protection, but sign2_id is blank, so it cannot be carried to the speed sign register.")
    work.step("7.5", f"Sign 1's {shown(first.speed)} km/h is above the PMAS, so {name} is a high risk speed sign.")
    return name


def clause_5_4_3_speed_at_exit(speeds: Mapping[str, Number], work: Working) -> Number:
    work.step("5.4.3", f"A train can leave the turnout at {_lowest(speeds)}.")
    return min(speeds.values())


def clause_5_4_6_supervised_speed(reasons: Mapping[str, Number], work: Working) -> Number | None:
    work.step("5.4.6", f"The turnout is supervised to {_lowest(reasons)}." if reasons else "No supervision is needed.")
    return min(reasons.values(), default=None)


def _lowest(speeds: Mapping[str, Number]) -> str:
    if len(speeds) == 1:
        return "".join(f"{name}, {shown(speed)} km/h" for name, speed in speeds.items())
    names = listed([f"{name} ({shown(speed)})" for name, speed in speeds.items()])
    return f"{shown(min(speeds.values()))} km/h, the lowest of {names}"


def _flag_odd_speeds(row: Turnout, design_speed: Number, supervised_speed: Number | None, work: Working) -> None:
    if row.posted_speed and row.posted_speed > design_speed:
        work.flag(f"The posted speed is above the design speed of {shown(design_speed)} km/h: check both.")
    for name, speed in (("posted", row.posted_speed), ("exit line", exit_speed(row))):
        if speed and supervised_speed and supervised_speed > speed:
            work.flag(f"The supervised speed is above the {name} speed of {shown(speed)} km/h.")
