"""Clauses 5.4.3 and 5.4.5: the hazards and level crossings on the exit line that count in the Area of Concern."""

from fractions import Fraction
from typing import NamedTuple

from leu.assess.braking import BRAKE_DELAY_S, KMH, lies_within, slowing_m
from leu.assess.several import each
from leu.assess.turnouts.model import Turnout, exit_speed, repositioning_m
from leu.assess.working import Number, Working, rounded, shown

AREA = "Area of Concern"
STEEPEST_PERMILLE = 50  # 1 in 20: a blank gradient is asked for unless this rise and this fall give one answer


class Area(NamedTuple):
    """The Area of Concern, and the speed at which a train can enter it. Either is None where it is not known."""

    length_m: Number | None
    entry_kmh: Number | None = None
    settled: bool = False  # the turnout is supervised to the exit line's speed, or less, for another reason


def lowest_hazard_speed(row: Turnout, area: Area, work: Working) -> Number | None:
    """The lowest speed of the hazards and crossings that count."""
    speeds = [_hazard(one, area, its_work) for one, its_work in each(row, "more_hazards", work)]
    if not speeds:
        work.step("5.4.5", "No hazard is recorded on the exit line.")
    if area.length_m is not None:
        speeds += [_crossing(one, area, its_work) for one, its_work in each(row, "more_exit_crossings", work)]
        for one, _ in each(row, "more_exit_platforms", work):
            if (at_m := one.exit_platform_m) is not None and at_m <= area.length_m:
                work.flag(
                    f"The platform at {shown(at_m)} m is within the {AREA}: enter it as the hazard if it has a "
                    "kinematic infringement."
                )
    return min((speed for speed in speeds if speed is not None), default=None)


def _hazard(row: Turnout, area: Area, work: Working) -> Number | None:
    what = f"The hazard ({row.hazard})" if row.hazard else "The hazard"
    if row.hazard_m is None:
        work.ask(f"the hazard counts only if its supervision reaches into the {AREA}", "hazard_m")
        return None
    first_m = row.hazard_m if row.hazard_start_m is None else min(row.hazard_m, row.hazard_start_m)
    if area.length_m is None:
        if first_m > repositioning_m(row):
            if exit_speed(row) is None:
                work.ask(f"they decide whether the hazard is within the {AREA}", "exit_high", "exit_medium")
            return None
        work.step("5.4.5", f"{what} counts from {shown(first_m)} m, which is before the repositioning group.")
    elif row.hazard_speed is None:
        if not _reaches(row, area, first_m, row.hazard_m, 0, work):
            work.step("5.4.5", f"{what} at {shown(row.hazard_m)} m is too far for even a stop to reach the {AREA}.")
            return None
    elif not _counts(row, area, what, first_m, row.hazard_m, row.hazard_speed, work):
        return None
    if row.hazard_speed is None:
        work.ask(f"the hazard's supervision may reach into the {AREA}, and then sets the speed", "hazard_speed")
    return row.hazard_speed


def _crossing(row: Turnout, area: Area, work: Working) -> Number | None:
    """A crossing counts if it is listed as high risk, or if a train from the turnout would cut its warning short."""
    at_m, speed = row.exit_crossing_m, row.exit_crossing_speed
    timed = (
        row.exit_crossing == "warning-time" or (row.exit_warning_required_s, row.exit_warning_actual_s) != (None,) * 2
    )
    trial = Working(renamed=work.renamed)  # its questions matter only if the crossing is near enough
    short = timed and _warning_is_short(row, area, trial)
    if row.exit_crossing is None and not row.exit_crossing_high_risk and speed is None:
        trial.ask("the row has details of a level crossing", "exit_crossing")
    elif row.exit_crossing != "warning-time" and row.exit_crossing_high_risk is None and speed is None:
        trial.ask(f"a crossing in the {AREA} counts if it is listed as high risk", "exit_crossing_high_risk")
    risky = row.exit_crossing_high_risk or short or speed is not None
    if not risky and not trial.questions:
        work.steps += trial.steps
        work.step("5.4.5", "The level crossing is not a high risk one, so it does not count.")
        return None
    if area.settled and speed is None and (at_m is None or not risky):
        work.step("5.4.5", "The level crossing cannot lower the supervised speed.")
        return None
    if at_m is None:
        work.ask(f"the crossing counts only within the {AREA}", "exit_crossing_m")
        return None
    first_m = at_m
    if short and row.exit_warning_actual_s:
        first_m = at_m - row.exit_warning_actual_s * _fastest_exit(row) * KMH
    work.steps += trial.steps
    if not _counts(row, area, "The level crossing", first_m, at_m, speed, work):
        if timed and trial.questions:
            work.flag(f"Give the warning times of the crossing at {shown(at_m)} m: its strike-in may be in the {AREA}.")
        return None
    if not risky:
        work.questions += trial.questions
        return None
    if speed is None:
        work.flag(
            f"The level crossing at {shown(at_m)} m counts in the {AREA}. It has no speed of its own, so it was given "
            "the exit line's."
        )
    return exit_speed(row) if speed is None else speed


def _warning_is_short(row: Turnout, area: Area, work: Working) -> bool:
    line_kmh, required_s, actual_s = exit_speed(row), row.exit_warning_required_s, row.exit_warning_actual_s
    if line_kmh is None or area.entry_kmh is None or area.entry_kmh <= line_kmh:
        return False
    if required_s is None or actual_s is None:
        reason = "the warning times decide how fast a train may approach the crossing"
        work.ask_for_blanks(reason, exit_warning_required_s=required_s, exit_warning_actual_s=actual_s)
        return False
    limit = Fraction(line_kmh * actual_s, required_s)
    work.step(
        "5.4.3",
        f"The crossing's warning time is enough up to {shown(line_kmh)} × {shown(actual_s)} s / {shown(required_s)} s"
        f" = {rounded(limit, area.entry_kmh)} km/h, and a train can leave the turnout at {shown(area.entry_kmh)} km/h"
        + (", so the crossing counts from its strike-in point." if area.entry_kmh > limit else "."),
    )
    return area.entry_kmh > limit


def _counts(
    row: Turnout, area: Area, what: str, first_m: Number, at_m: Number, speed: Number | None, work: Working
) -> bool:
    """Whether any part of something is in the area: from `first_m`, or from where a train must slow for `speed`."""
    asked = len(work.questions)
    if row.exit_gradient is None:
        _reaches(row, area, first_m, at_m, speed, work)
    if len(work.questions) > asked:
        return False
    if speed is not None and at_m > (area.length_m or 0):
        delay_m, braking_m = _slowing_m(row, speed, row.exit_gradient or 0)
        work.step(
            "5.4.3",
            f"{what} at {shown(at_m)} m needs {rounded(delay_m)} m for {BRAKE_DELAY_S} s at "
            f"{shown(_fastest_exit(row))} km/h + {rounded(braking_m)} m to brake to {shown(speed)} km/h.",
        )
        first_m = min(first_m, at_m - delay_m - braking_m)
    if first_m < at_m:
        what = f"{what} at {shown(at_m)} m has effect from an earlier point. That point"
    within, sentence = lies_within(what, first_m, AREA, area.length_m or 0, work)
    work.step("5.4.5", sentence + ".")
    return within


def _reaches(row: Turnout, area: Area, first_m: Number, at_m: Number, speed: Number | None, work: Working) -> bool:
    """The same test without its steps. It asks for a gradient that is blank, if that could decide it."""

    def reaches_on(gradient: Number) -> bool:
        length_m, line_kmh = area.length_m or 0, exit_speed(row)
        if row.exit_gradient is None and area.entry_kmh and line_kmh and area.entry_kmh > line_kmh:
            length_m = repositioning_m(row) + sum(slowing_m(area.entry_kmh, line_kmh, gradient))
        return first_m <= length_m or (speed is not None and at_m - sum(_slowing_m(row, speed, gradient)) <= length_m)

    if row.exit_gradient is not None:
        return reaches_on(row.exit_gradient)
    if reaches_on(STEEPEST_PERMILLE):
        return True
    if reaches_on(-STEEPEST_PERMILLE):
        work.ask(f"it decides whether a hazard reaches into the {AREA}", "exit_gradient")
    return False


def _slowing_m(row: Turnout, speed: Number, gradient: Number) -> tuple[Fraction, Fraction]:
    """From the faster profile, whose supervision starts the earlier."""
    line_kmh = _fastest_exit(row)
    return slowing_m(line_kmh, min(speed, line_kmh), gradient)


def _fastest_exit(row: Turnout) -> Number:
    return max(row.exit_high or 0, row.exit_medium or 0)
