"""Clauses 5.4.2 to 5.4.5: the reduction of speed across a turnout, and hazards on its exit line."""

from leu.assess.braking import BRAKE_DELAY_S, deceleration_on, lies_within, slowing_m
from leu.assess.speed_signs.model import SpeedSign
from leu.assess.speed_signs.reduction import is_high_risk
from leu.assess.turnouts.model import Sign, Turnout
from leu.assess.working import Number, Working, rounded, shown

REPOSITIONING_M = 200

# The speed sign guideline reads these fields of a sign, and a turnout has each as "exit_" and the name.
_EXIT_FIELDS = (
    *("high", "medium", "radius_m", "platform_m", "protects_overlap"),
    *("crossing", "crossing_m", "crossing_high_risk", "warning_required_s", "warning_actual_s"),
)


def exit_speed(row: Turnout) -> Number | None:
    """The lower profile, since one supervised speed serves every train."""
    return min(filter(None, (row.exit_high, row.exit_medium)), default=None)


def clause_5_4_2_reduction(row: Turnout, approach: Sign, matters: bool, work: Working) -> bool | None:
    """Applies the speed sign guideline from the approach speed to the exit speed. None is "not tested".

    `matters` is False when the turnout is supervised to the exit speed or less whatever the answer.
    """
    details = {name: getattr(row, f"exit_{name}") for name in _EXIT_FIELDS}
    if exit_speed(row) is None:
        work.step("5.4.2", "No exit line speed is given, so a reduction across the turnout is not tested.")
        if any(value is not None and value is not False for name, value in details.items() if name != "radius_m"):
            work.ask("the row has details of the exit line", "exit_high", "exit_medium")
        else:
            work.flag("No exit line speed is given: check for a high risk reduction, and for hazards beyond the exit.")
        return None
    names = {name: f"exit_{name}" for name in details} | {"previous_medium": f"sign{approach.number}_medium"}
    inner = Working(review=work.review, renamed=names)
    high, _ = is_high_risk(SpeedSign(previous_high=approach.high, previous_medium=approach.medium, **details), inner)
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


def repositioning_m(row: Turnout) -> Number:
    return REPOSITIONING_M if row.repositioning_m is None else row.repositioning_m


def clause_5_4_4_area_of_concern(row: Turnout, speed: Number, work: Working) -> Number | None:
    """The distance from the exit in which a train at `speed` can still be too fast for the exit line."""
    start_m, to_speed = repositioning_m(row), exit_speed(row)
    if to_speed is None:
        return None
    start = f"{shown(start_m)} m to the repositioning group{' (the default)' if row.repositioning_m is None else ''}"
    if speed <= to_speed:
        work.step("5.4.4", f"No braking is needed for {shown(to_speed)} km/h, so the Area of Concern is the {start}.")
        return start_m
    gradient = row.exit_gradient or 0
    if deceleration_on(gradient) <= 0:
        text = f"The brake cannot slow a train on an exit_gradient of {shown(gradient)} per mille. Check the figure."
        work.refuse(text, "exit_gradient")
        return None
    delay_m, braking_m = slowing_m(speed, to_speed, gradient)
    if row.exit_gradient is None:
        if row.hazard_m is not None and row.hazard_m > start_m + delay_m:
            work.ask("it decides whether the hazard is within the Area of Concern", "exit_gradient")
            return None
        work.flag("exit_gradient is blank, so the Area of Concern is for level track. Downhill it is longer.")
    length_m = start_m + delay_m + braking_m
    work.step(
        "5.4.4",
        f"The Area of Concern is {start} + {rounded(delay_m)} m for {BRAKE_DELAY_S} s at {shown(speed)} km/h + "
        f"{rounded(braking_m)} m to brake to {shown(to_speed)} km/h at {shown(deceleration_on(gradient))} m/s² "
        f"({shown(gradient)} per mille) = {rounded(length_m)} m.",
    )
    return length_m


def clause_5_4_5_hazard_speed(row: Turnout, area_m: Number | None, work: Working) -> Number | None:
    """The speed of a hazard within the Area of Concern."""
    if (row.hazard, row.hazard_m, row.hazard_speed) == (None, None, None):
        work.step("5.4.5", "No hazard is recorded on the exit line.")
        for name, at_m in (("platform", row.exit_platform_m), ("level crossing", row.exit_crossing_m)):
            if at_m is not None and area_m is not None and at_m <= area_m:
                work.flag(f"The {name} is within the Area of Concern: enter it as the hazard if it is a high risk one.")
        return None
    if row.hazard_m is None:
        work.ask("the hazard counts only within the Area of Concern", "hazard_m")
        return None
    what = f"The hazard ({row.hazard})" if row.hazard else "The hazard"
    if area_m is not None:
        within, sentence = lies_within(what, row.hazard_m, "Area of Concern", area_m, work)
    elif row.hazard_m <= repositioning_m(row):
        within, sentence = True, f"{what} at {shown(row.hazard_m)} m is before the repositioning group, so it counts"
    else:
        if exit_speed(row) is None:
            work.ask("they decide whether the hazard is within the Area of Concern", "exit_high", "exit_medium")
        return None
    work.step("5.4.5", sentence + ".")
    if within and row.hazard_speed is None:
        work.ask("the hazard is within the Area of Concern, so the turnout is supervised", "hazard_speed")
    return row.hazard_speed if within else None
