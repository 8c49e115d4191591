"""Clause 7.3.3, items 1 to 3: level crossings past a reduction of speed."""

from collections.abc import Sequence
from fractions import Fraction

from leu.assess.braking import KMH, lies_within
from leu.assess.several import each
from leu.assess.speed_signs.model import Profile, SpeedSign
from leu.assess.working import Number, Working, rounded, shown


def clause_7_3_3_crossing(sign: SpeedSign, reduced: Sequence[Profile], lota_m: Fraction, work: Working) -> bool:
    """Whether any crossing makes the reduction high risk."""
    found = [_one_crossing(one, reduced, lota_m, its_work) for one, its_work in each(sign, "more_crossings", work)]
    if not found:
        work.step("7.3.3", "No level crossing is recorded.")
        if _is_for_a_crossing(sign):
            work.ask(f"a {sign.kind} sign is tested against its crossing", "crossing")
    elif _is_for_a_crossing(sign) and not any(found):
        work.flag("The sign passed its crossing's test in 7.3.3, though step 3 of 5.2 could be read as high risk.")
    return any(found)


def _is_for_a_crossing(sign: SpeedSign) -> bool:
    return "crossing" in (sign.kind or "")


def _one_crossing(sign: SpeedSign, reduced: Sequence[Profile], lota_m: Fraction, work: Working) -> bool:
    anywhere = _is_for_a_crossing(sign)
    if anywhere:
        place = "" if sign.crossing_m is None else f", here {shown(sign.crossing_m)} m"
        work.step("5.2", f"A {sign.kind} sign is tested against its crossing at any distance{place}.")
    elif sign.crossing_m is not None:
        within, sentence = lies_within("The level crossing", sign.crossing_m, "LOTA", lota_m, work)
        work.step("7.3.3", sentence + ".")
        if not within:
            _beyond_the_lota(sign, sign.crossing_m, reduced, lota_m, work)
            return False
    if sign.crossing is None:
        work.ask_for_blanks("the row has details of a level crossing", crossing=None, crossing_m=sign.crossing_m)
        return False
    unsafe = _tests(sign, reduced, work)
    if set(unsafe) != {False} and sign.crossing_m is None and not anywhere:
        work.ask("the crossing counts only within the LOTA", "crossing_m")
        return False
    return any(unsafe)


def _tests(sign: SpeedSign, reduced: Sequence[Profile], work: Working) -> list[bool | None]:
    """The outcome of each item that applies to the crossing. None is for want of a value."""
    if sign.crossing == "warning-time":
        if sign.crossing_high_risk:
            work.flag("The crossing is listed as high risk, but has a warning time, so only that time was tested.")
        return [clause_7_3_3_warning_time(sign, reduced, work)]
    unsafe = [clause_7_3_3_listed_crossing(sign, work)]
    if (sign.warning_required_s, sign.warning_actual_s) != (None, None):
        work.flag(f"The {sign.crossing} crossing has a warning time too, so both rules were applied.")
        unsafe.append(clause_7_3_3_warning_time(sign, reduced, work))
    return unsafe


def _beyond_the_lota(
    sign: SpeedSign, at_m: Number, reduced: Sequence[Profile], lota_m: Fraction, work: Working
) -> None:
    if sign.kind is None:
        if set(_tests(sign, reduced, Working())) != {False}:
            work.ask("a level crossing sign is tested against its crossing at any distance", "kind")
    elif (
        sign.warning_actual_s
        and at_m - sign.warning_actual_s * max(profile.speed for profile in reduced) * KMH <= lota_m
        and clause_7_3_3_warning_time(sign, reduced, Working())
    ):
        work.flag(
            f"The crossing at {shown(at_m)} m is beyond the LOTA, but its warning starts before the LOTA ends, and "
            "a train that brakes late may shorten it. If the speed is set for it, the kind is level crossing."
        )


def clause_7_3_3_warning_time(sign: SpeedSign, reduced: Sequence[Profile], work: Working) -> bool | None:
    """Item 1: whether a train at the previous speed would get less than the required warning."""
    required_s, actual_s = sign.warning_required_s, sign.warning_actual_s
    if required_s is None or actual_s is None:
        reason = "the warning times decide how fast a train may approach the crossing"
        work.ask_for_blanks(reason, warning_required_s=required_s, warning_actual_s=actual_s)
        return None
    if actual_s < required_s:
        work.flag("The crossing has less than its required warning time even at the sign's own speed.")
    too_fast = []
    for name, previous, speed in reduced:
        limit = Fraction(speed * actual_s, required_s)
        too_fast.append(previous > limit)
        work.step(
            "7.3.3",
            f"On {name} the warning time is enough up to {shown(speed)} × {shown(actual_s)} s / "
            f"{shown(required_s)} s = {rounded(limit, previous)} km/h, and {shown(previous)} km/h is "
            + ("above that: high risk." if too_fast[-1] else "not above that."),
        )
    return any(too_fast)


def clause_7_3_3_listed_crossing(sign: SpeedSign, work: Working) -> bool | None:
    """Items 2 and 3: a crossing protected by a signal, or worked by hand."""
    if sign.crossing_high_risk is None:
        work.ask(f"a {sign.crossing} crossing counts only if it is listed as high risk", "crossing_high_risk")
    else:
        listing = (
            "is listed as a high risk crossing: high risk" if sign.crossing_high_risk else "is not listed as high risk"
        )
        work.step("7.3.3", f"The {sign.crossing} crossing {listing}.")
    return sign.crossing_high_risk
