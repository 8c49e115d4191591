"""The conversion model: a brake percentage and position as decelerations and build-up times.

Ref: SUBSET-026 3.13.3 and A.3.7 to A.3.9.
"""

from leu.train.data import BrakePosition, Steps

# 3.13.3.2.1: where the model is valid.
MAX_SPEED_KMH = 200
BRAKE_PERCENT = (30, 250)
MAX_LENGTH_M: dict[BrakePosition, int] = {"passenger-p": 900, "freight-p": 1500, "freight-g": 1500}

# A.3.7.5 and A.3.7.6: from and to in km/h, then a3, a2, a1 and a0.
_POLYNOMIALS = (
    (0, 100, -6.30e-7, 6.10e-5, 4.72e-3, 0.0663),
    (100, 120, 2.73e-7, -4.54e-6, 5.14e-3, 0.1300),
    (120, 150, 5.58e-8, -6.76e-6, 5.81e-3, 0.0479),
    (150, 180, 3.00e-8, -3.85e-6, 5.52e-3, 0.0480),
    (180, float("inf"), 3.23e-9, 1.66e-6, 5.06e-3, 0.0559),
)


def a_basic(percent: float) -> Steps:
    """A.3.7.2: the basic deceleration, by speed in km/h."""
    v_lim = 16.85 * percent**0.428
    later = [
        (max(start, v_lim), a3 * percent**3 + a2 * percent**2 + a1 * percent + a0)
        for start, end, a3, a2, a1, a0 in _POLYNOMIALS
        if v_lim < end
    ]
    return ((0, 0.0075 * percent + 0.076), *later)


def a_brake_emergency(percent: float) -> Steps:
    """A.3.7.1."""
    return a_basic(percent)


def a_brake_service(percent: float) -> Steps:
    """A.3.7.1."""
    return a_basic(min(percent, 135))


def t_brake_basic_eb(position: BrakePosition, length_m: float) -> float:
    """A.3.8.1 to A.3.8.3."""
    if position != "passenger-p" and length_m > 900:
        return _quadratic(-0.40, 1.60, 0.03, length_m)
    if position == "freight-g":
        return _quadratic(12.00, 0, 0.05, length_m)
    return _quadratic(2.30, 0, 0.17, max(400, length_m))


def t_brake_basic_sb(position: BrakePosition, length_m: float) -> float:
    """A.3.9.1 to A.3.9.3."""
    if position == "passenger-p":
        return _quadratic(3.00, 1.50, 0.10, length_m)
    if length_m > 900:
        return _quadratic(10.50, 0.32, 0.18, length_m)
    return _quadratic(3.00, 2.77, 0, max(400, length_m) if position == "freight-g" else length_m)


def kto(position: BrakePosition) -> float:
    """A.3.8.5: what both times are multiplied by when the target speed is above zero."""
    return 1.16 if position == "freight-g" else 1.20


def _quadratic(a: float, b: float, c: float, length_m: float) -> float:
    return a + b * (length_m / 100) + c * (length_m / 100) ** 2
