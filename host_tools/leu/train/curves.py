"""A deceleration curve, as arcs of parabolas. Ref: SUBSET-026 3.13.8.1.3. Speeds are in m/s."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from leu.train.data import KMH, Steps

_TOP = (650 * KMH) ** 2  # above any speed that ETCS can state


class Profile(NamedTuple):
    """A step function, in a form that is quick to search."""

    starts: Sequence[float]
    values: Sequence[float]

    @staticmethod
    def by_squared_speed(steps: Steps) -> "Profile":
        return Profile([(kmh * KMH) ** 2 for kmh, _ in steps] + [math.inf], [value for _, value in steps])


class Curve:
    """The curve that passes `at_m` at `speed`, and ends where it has fallen to `foot`.

    Where the brake cannot hold the train on a fall, the curve keeps the lowest speed that is needed in rear of each
    place. So it never rises towards the target, and a speed that is never safe lies at minus infinity.
    """

    __slots__ = ("_arcs", "_squares")

    def __init__(self, brake: Profile, slope: Profile, at_m: float, speed: float, foot: float) -> None:
        self._arcs = _in_rear(brake, slope, *_foot(brake, slope, at_m, speed**2, foot**2))
        self._squares = [square for square, _, _ in self._arcs]

    def place(self, speed: float) -> float:
        """Where the curve has that speed."""
        square, place, deceleration = self._arcs[bisect_left(self._squares, speed * speed, 1) - 1]
        return place - (speed * speed - square) / (2 * deceleration)

    def speed(self, at_m: float, lead_s: float = 0) -> float:
        """The highest speed at which a train can run on from a place for `lead_s`, and still be under the curve."""
        arcs = self._arcs
        for index, (square, place, deceleration) in enumerate(arcs):
            lost = deceleration * lead_s
            root = lost * lost + square + 2 * deceleration * (place - at_m)
            speed = math.sqrt(root) - lost if root > lost * lost else 0.0
            if index + 1 == len(arcs) or speed * speed <= arcs[index + 1][0]:
                break
        return max(speed, math.sqrt(square)) if index else speed


def _foot(brake: Profile, slope: Profile, at_m: float, square: float, foot: float) -> tuple[float, float]:
    """Follows the curve forward, to its foot or as far as the train still slows."""
    while square > foot:
        section, step = bisect_right(slope.starts, at_m) - 1, bisect_left(brake.starts, square) - 1
        deceleration = brake.values[step] + slope.values[section]
        if deceleration <= 0:
            break
        end_m = slope.starts[section + 1] if section + 1 < len(slope.starts) else math.inf
        lower = max(foot, brake.starts[step])
        reach_m = at_m + (square - lower) / (2 * deceleration)
        at_m, square = (reach_m, lower) if reach_m <= end_m else (end_m, square - 2 * deceleration * (end_m - at_m))
    return at_m, square


def _in_rear(brake: Profile, slope: Profile, at_m: float, square: float) -> list[tuple[float, float, float]]:
    """Follows the curve backward. An arc is its lowest squared speed, the place of that, and its deceleration."""
    arcs: list[tuple[float, float, float]] = []
    while at_m > -math.inf and square < _TOP:
        section, step = bisect_left(slope.starts, at_m) - 1, bisect_right(brake.starts, square) - 1
        start_m, deceleration = slope.starts[section], brake.values[step] + slope.values[section]
        if deceleration > 0:
            arcs.append((square, at_m, deceleration))
            bound = min(brake.starts[step + 1], _TOP)
        else:  # the train gains speed here, so it must be slower in rear
            step = bisect_left(brake.starts, square) - 1
            deceleration = brake.values[step] + slope.values[section] if step >= 0 else 0
            bound = brake.starts[step]
            if deceleration >= 0:
                at_m = start_m
                continue
        reach_m = at_m - (bound - square) / (2 * deceleration)
        if reach_m >= start_m:
            at_m, square = reach_m, bound
        else:
            at_m, square = start_m, max(0.0, square + 2 * deceleration * (at_m - start_m))
        while arcs and deceleration < 0 and arcs[-1][0] >= square:
            arcs.pop()
    return arcs if at_m > -math.inf else [*arcs, (square, -math.inf, 1.0)]
