"""Whether a reduction of speed is high risk: clauses 5.4 and 7, which also apply across a turnout."""

from collections.abc import Sequence
from fractions import Fraction

from leu.assess.braking import BRAKE_DELAY_S, DECELERATION, lies_within, slowing_m
from leu.assess.numbers import STRAIGHT
from leu.assess.speed_signs.crossings import clause_7_3_3_crossing
from leu.assess.speed_signs.crossings import clause_7_3_3_listed_crossing as clause_7_3_3_listed_crossing
from leu.assess.speed_signs.crossings import clause_7_3_3_warning_time as clause_7_3_3_warning_time
from leu.assess.speed_signs.model import Profile, SpeedSign
from leu.assess.working import Number, Working, rounded, shown

STRAIGHT_LIMIT_PERCENT = 25
CURVED_LIMIT_PERCENT = 17
FAST_ABOVE_KMH = 115
STRAIGHT_FROM_RADIUS_M = 500
STRAIGHT_FROM_RADIUS_WHEN_FAST_M = 950


def profiles(sign: SpeedSign) -> list[Profile]:
    """The profiles that have both of their speeds. Two that are alike are one."""
    pairs = (
        ("the high profile", sign.previous_high, sign.high),
        ("the medium profile", sign.previous_medium, sign.medium),
    )
    if pairs[0][1:] == pairs[1][1:]:
        return [Profile("both profiles", sign.previous_high, sign.high)] if sign.previous_high and sign.high else []
    return [Profile(name, previous, speed) for name, previous, speed in pairs if previous and speed]


def is_high_risk(sign: SpeedSign, work: Working) -> tuple[bool, Fraction | None]:
    """Returns the verdict and the LOTA. While a question is open, False means only that nothing is proved."""
    known = profiles(sign)
    if None in (sign.previous_high, sign.previous_medium, sign.high, sign.medium):
        speeds = {name: getattr(sign, name) for name in ("previous_high", "previous_medium", "high", "medium")}
        work.ask_for_blanks("both profiles are assessed, so repeat the speed of a sign that shows only one", **speeds)
    reduced = clause_5_4_reductions(known, work)
    if not reduced:
        return False, None
    lota_m = clause_7_3_2_lota(reduced, work)
    reasons = [
        clause_5_2_overlap(sign, work),
        clause_7_3_3_crossing(sign, reduced, lota_m, work),
        clause_7_3_3_platform(sign, lota_m, work),
        clause_7_2_percentage(sign, reduced, work),
    ]
    if any(reasons):
        work.waive()
    return any(reasons), lota_m


def clause_5_4_reductions(known: Sequence[Profile], work: Working) -> list[Profile]:
    reduced = [profile for profile in known if profile.previous > profile.speed]
    for name, previous, speed in known:
        change = "a reduction" if (name, previous, speed) in reduced else "no reduction"
        work.step("5.4", f"On {name} the speed goes from {shown(previous)} to {shown(speed)} km/h: {change}.")
    return reduced


def clause_7_3_2_lota(reduced: Sequence[Profile], work: Working) -> Fraction:
    lengths = []
    for name, previous, speed in reduced:
        delay_m, braking_m = slowing_m(previous, speed)
        lengths.append(delay_m + braking_m)
        work.step(
            "7.3.2",
            f"On {name} a train needs {rounded(delay_m)} m for {BRAKE_DELAY_S} s at {shown(previous)} km/h + "
            f"{rounded(braking_m)} m to brake at {shown(DECELERATION)} m/s² = {rounded(lengths[-1])} m.",
        )
    work.step(
        "7.3.2",
        f"The limit of track ahead (LOTA) is {'' if len(lengths) == 1 else 'the longer, '}{rounded(max(lengths))} m.",
    )
    return max(lengths)


def clause_5_2_overlap(sign: SpeedSign, work: Working) -> bool:
    found = "A signal overlap relies on the lower speed: high risk." if sign.protects_overlap else None
    work.step("5.2", found or "No signal overlap is recorded as relying on the lower speed.")
    return bool(found)


def clause_7_3_3_platform(sign: SpeedSign, lota_m: Fraction, work: Working) -> bool:
    """Item 4. If any platform is within the LOTA, the nearest is."""
    places = [at_m for at_m in (sign.platform_m, *(one.at_m for one in sign.more_platforms)) if at_m is not None]
    if not places:
        work.step("7.3.3", "No platform is recorded.")
        return False
    what = "The platform" if len(places) == 1 else "The nearest platform"
    within, sentence = lies_within(what, min(places), "LOTA", lota_m, work)
    work.step("7.3.3", sentence + (": high risk." if within else "."))
    return within


def clause_7_3_4_limit_percent(radius_m: Number, approach_kmh: Number, work: Working) -> int:
    least_m = STRAIGHT_FROM_RADIUS_WHEN_FAST_M if approach_kmh > FAST_ABOVE_KMH else STRAIGHT_FROM_RADIUS_M
    straight = radius_m >= least_m
    limit = STRAIGHT_LIMIT_PERCENT if straight else CURVED_LIMIT_PERCENT
    alignment = "The track is straight"
    if radius_m != STRAIGHT:
        alignment = (
            f"At {shown(approach_kmh)} km/h a radius of {least_m} m or more counts as straight, so "
            f"{shown(radius_m)} m is {'straight' if straight else 'curved'}"
        )
    work.step("7.3.4", f"{alignment}: the limit is {limit}%.")
    return limit


def clause_7_2_percentage(sign: SpeedSign, reduced: Sequence[Profile], work: Working) -> bool:
    """The percentage is of the lower speed, and exactly the limit is low risk."""

    def over(limit: int) -> list[Profile]:
        return [profile for profile in reduced if profile.previous * 100 > profile.speed * (100 + limit)]

    if sign.radius_m is not None:
        limit = clause_7_3_4_limit_percent(sign.radius_m, max(sign.previous_high or 0, sign.previous_medium or 0), work)
        slow = all(profile.previous <= FAST_ABOVE_KMH for profile in over(limit))
        if slow and over(limit) and not over(STRAIGHT_LIMIT_PERCENT) and sign.radius_m >= STRAIGHT_FROM_RADIUS_M:
            work.flag("The curve was judged at the faster profile's speed. At the slower one's it would be straight.")
    elif over(CURVED_LIMIT_PERCENT) and not over(STRAIGHT_LIMIT_PERCENT):
        work.ask("the reduction is high risk on a curve and low risk on straight track", "radius_m")
        return False
    else:
        limit = STRAIGHT_LIMIT_PERCENT if over(STRAIGHT_LIMIT_PERCENT) else CURVED_LIMIT_PERCENT
        work.step("7.3.4", f"No radius is given, and none is needed: the test against {limit}% settles it.")
    exceeding = over(limit)
    for profile in reduced:
        name, previous, speed = profile
        work.step(
            "7.2",
            f"On {name} {shown(speed)} km/h + {limit}% = {shown(speed * (100 + limit) / 100)} km/h, and "
            f"{shown(previous)} km/h is " + ("above that: high risk." if profile in exceeding else "not above that."),
        )
        if previous * 100 == speed * (100 + limit):
            work.flag(f"On {name} the reduction is exactly {limit}%: low by clause 5.4, high by 7.1's formula.")
    return bool(exceeding)
