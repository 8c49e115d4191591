"""The distance in which a train slows. Ref: AMS Identification of High Risk Speed Sign Reductions, clause 7.3.2."""

from fractions import Fraction
from functools import lru_cache

from leu.assess.working import Number, Working, rounded, shown

BRAKE_DELAY_S = 2
DECELERATION = Fraction("0.6")  # m/s²
GRAVITY = Fraction("9.81")  # m/s²
KMH = Fraction(5, 18)  # in m/s
CLOSE_CALL_M = 10

_KMH_SQUARED = KMH**2


@lru_cache(maxsize=4096)
def deceleration_on(gradient_permille: Number) -> Fraction:
    """Uphill, which is positive, helps the brake."""
    return DECELERATION + GRAVITY * gradient_permille / 1000


@lru_cache(maxsize=4096)
def slowing_m(from_kmh: Number, to_kmh: Number, gradient_permille: Number = 0) -> tuple[Fraction, Fraction]:
    """The distance run before the brake applies, and the braking distance."""
    braking_m = (from_kmh**2 - to_kmh**2) * _KMH_SQUARED / (2 * deceleration_on(gradient_permille))
    return BRAKE_DELAY_S * from_kmh * KMH, braking_m


def lies_within(what: str, at_m: Number, zone: str, length_m: Number, work: Working) -> tuple[bool, str]:
    """Whether something is within a zone, its far end included, and the sentence that says so."""
    within = at_m <= length_m
    if not within and at_m <= length_m + CLOSE_CALL_M:
        work.flag(f"{what} is only {rounded(at_m - length_m, 0)} m beyond the {zone}: check its distance.")
    place = "within" if within else "beyond"
    figure = (
        shown(at_m) if not isinstance(at_m, Fraction) or 1000 % at_m.denominator == 0 else rounded(at_m, length_m)
    )  # as typed, or else calculated
    return within, f"{what} at {figure} m is {place} the {zone} of {rounded(length_m, at_m)} m"
