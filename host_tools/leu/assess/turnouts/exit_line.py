"""Clauses 5.4.2 to 5.4.5: the reduction of speed across a turnout, and the Area of Concern on its exit line."""

from leu.assess.braking import BRAKE_DELAY_S, deceleration_on, slowing_m
from leu.assess.several import is_recorded
from leu.assess.speed_signs.model import SpeedSign
from leu.assess.speed_signs.reduction import is_high_risk
from leu.assess.turnouts.hazards import Area, lowest_hazard_speed
from leu.assess.turnouts.model import REPOSITIONING_M as REPOSITIONING_M
from leu.assess.turnouts.model import Sign, Turnout, exit_speed, repositioning_m
from leu.assess.working import Number, Working, rounded, shown

# The speed sign guideline reads these fields of a sign, and a turnout has each as "exit_" and the name.
_EXIT_FIELDS = (
    *("high", "medium", "radius_m", "platform_m", "protects_overlap"),
    *("crossing", "crossing_m", "crossing_high_risk", "warning_required_s", "warning_actual_s"),
)


def clause_5_4_2_reduction(row: Turnout, approach: Sign, matters: bool, work: Working) -> bool | None:
    """Applies the speed sign guideline from the approach speed to the exit speed. None is "not tested".

    `matters` is False when the turnout is supervised to the exit speed or less whatever the answer.
    """
    details = {name: getattr(row, f"exit_{name}") for name in _EXIT_FIELDS}
    if exit_speed(row) is None:
        work.step("5.4.2", "No exit line speed is given, so a reduction across the turnout is not tested.")
        given = [value for name, value in details.items() if name != "radius_m"] + [row.exit_crossing_speed]
        if any(map(is_recorded, (given, *row.more_exit_crossings, *row.more_exit_platforms))):
            work.ask("the row has details of the exit line", "exit_high", "exit_medium")
        else:
            work.flag("No exit line speed is given: check for a high risk reduction, and for hazards beyond the exit.")
        return None
    names = {name: f"exit_{name}" for name in details} | {"previous_medium": f"sign{approach.number}_medium"}
    inner = Working(review=work.review, renamed=names)
    details |= {"more_crossings": row.more_exit_crossings, "more_platforms": row.more_exit_platforms}
    sign = SpeedSign(kind="permanent", previous_high=approach.high, previous_medium=approach.medium, **details)
    high, _ = is_high_risk(sign, inner)
    for clause, text in inner.steps:
        work.step(f"5.4.2, signs {clause}", text)
    if inner.questions:
        work.questions += inner.questions
        if not matters:
            work.waive()
        work.step("5.4.2", "There is too little to test the reduction across the turnout.")
        return None
    work.step("5.4.2", f"There is {'a' if high else 'no'} high risk reduction across the turnout.")
    return high


def clause_5_4_4_area_of_concern(row: Turnout, speed: Number, work: Working) -> Number | None:
    """The distance from the exit in which a train at `speed` can still be too fast for the exit line."""
    start_m, to_speed = repositioning_m(row), exit_speed(row)
    if to_speed is None:
        return None
    start = f"{shown(start_m)} m to the repositioning group{' (the default)' if row.repositioning_m is None else ''}"
    gradient = row.exit_gradient or 0
    if deceleration_on(gradient) <= 0:
        text = f"The brake cannot slow a train on an exit_gradient of {shown(gradient)} per mille. Check the figure."
        work.refuse(text, "exit_gradient")
        return None
    if speed <= to_speed:
        work.step("5.4.4", f"No braking is needed for {shown(to_speed)} km/h, so the Area of Concern is the {start}.")
        return start_m
    delay_m, braking_m = slowing_m(speed, to_speed, gradient)
    if row.exit_gradient is None:
        work.flag("exit_gradient is blank, so the Area of Concern is for level track. Downhill it is longer.")
    length_m = start_m + delay_m + braking_m
    work.step(
        "5.4.4",
        f"The Area of Concern is {start} + {rounded(delay_m)} m for {BRAKE_DELAY_S} s at {shown(speed)} km/h + "
        f"{rounded(braking_m)} m to brake to {shown(to_speed)} km/h at {shown(deceleration_on(gradient))} m/s² "
        f"({shown(gradient)} per mille) = {rounded(length_m)} m.",
    )
    return length_m


def clause_5_4_5_hazard_speed(
    row: Turnout, area_m: Number | None, work: Working, entry_kmh: Number | None = None, settled: bool = False
) -> Number | None:
    """The lowest speed of all that counts in the Area of Concern, which a train can enter at `entry_kmh`."""
    if row.exit_protects_overlap and entry_kmh and entry_kmh > (exit_speed(row) or entry_kmh):
        work.flag("An overlap relies on the exit speed, and a train can leave faster: enter its signal as a hazard.")
    return lowest_hazard_speed(row, Area(area_m, entry_kmh, settled), work)
