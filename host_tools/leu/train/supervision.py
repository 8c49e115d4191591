"""Speed and distance monitoring: the limits that hold until the stored data change. Ref: SUBSET-026 3.13.7 and 3.13.10.

Places are those of the front, as the train estimates it. Speeds are in km/h.
"""

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from leu.train.data import KMH, Doubt
from leu.train.limits import Braking, End, Limit, Target, ceiling_kmh
from leu.train.track import Stretch

TRACTION_M_S2 = 0.8
CLOSE_KMH = 1e-4  # speeds that differ by less are the same
_T41_S = 1  # SUBSET-041 5.2.1.13: from passing the end of the authority to the brake command


class Watch(NamedTuple):
    """A target, with the places between which it can matter."""

    from_m: float
    until_m: float
    target: Target


def watch(target: Target, top_kmh: float, until_m: float = math.inf) -> Watch:
    """`top_kmh` is the highest speed that the train will reach."""
    return Watch(target.place_m("indication", top_kmh, TRACTION_M_S2) - 10, until_m, target)


def first_met(
    watches: Iterable[Watch], limit: Limit, at_m: float, kmh: float, acceleration: float, ahead_m: float = 0
) -> Target | None:
    """Tables 8 and 9: a target whose limit is passed, or nearer than `ahead_m`. `watches` ascend by `from_m`."""
    for from_m, until_m, target in watches:
        if at_m < from_m:
            break
        acts = at_m < until_m and kmh > target.lowest_kmh(limit) + CLOSE_KMH
        if acts and at_m + ahead_m > target.place_m(limit, kmh, acceleration):
            return target
    return None


def calculated_release_kmh(braking: Braking, end_m: float, danger_m: float, doubt: Doubt) -> float:
    """3.13.9.4.8: the highest speed at which a train that is tripped at the end stops at the supervised location."""
    train, end = braking.train, braking.end(end_m, danger_m=danger_m)
    predicted_m = 2 * (doubt.fixed_m - train.odometer_m) + 10 + 0.1 * (end_m - doubt.from_m)
    trip_m = end_m + train.antenna_m + max(predicted_m, 2 * doubt.at(end_m))
    speed = end.ebd.speed(trip_m, _T41_S + max(braking.brakes.t_be, train.traction_cut_off_s))
    return max(0.0, speed - end.v_delta0(speed)) / KMH


class Supervision:
    """The most restrictive speed profile and the targets, from `front_m` on."""

    def __init__(
        self, braking: Braking, front_m: float, top_kmh: float, elements: Sequence[Stretch], ends: Sequence[End]
    ) -> None:
        self.braking, self.top_kmh, length_m = braking, top_kmh, braking.train.length_m
        spans = [  # 3.13.7.2: an element holds from the max safe front end to the min safe front or rear end
            (part.doubt.first_at(part.from_m), part.doubt.last_at(part.to_m + length_m * part.delayed), part.value)
            for part in elements
        ]
        self.starts: list[float] = []
        self.ceilings: list[float] = []
        for place in sorted({front_m, *(place for span in spans for place in span[:2] if front_m < place < math.inf)}):
            lowest = min(kmh for first, last, kmh in spans if first <= place < last)
            if not self.ceilings or lowest != self.ceilings[-1]:
                self.starts.append(place)
                self.ceilings.append(lowest)
        watches = [watch(end, top_kmh) for end in ends]
        for part, (first, _, kmh) in zip(elements, spans, strict=True):
            if first > front_m and kmh < self.ceiling_at(first - 1e-6):  # 3.13.8.2.1 a), 3.13.8.2.3
                watches.append(watch(braking.target(part.from_m, kmh, part.doubt), top_kmh, first))
        self.watches = sorted(watches, key=lambda entry: entry.from_m)
        self.release_from_m, self.release_kmh = math.inf, 0.0
        for end in ends:
            if end.release_kmh:  # 3.13.9.4.9, then 3.13.9.4.6
                near_m, trip_m = end.place_m("sbi", end.release_kmh), end.doubt.last_at(end.at_m)
                near = [kmh for first, last, kmh in spans if first <= trip_m and last > near_m]
                end.release_kmh = self.release_kmh = min([end.release_kmh, *near])
                self.release_from_m = end.place_m("sbi", end.release_kmh)

    def ceiling_at(self, at_m: float) -> float:
        """V_MRSP."""
        return self.ceilings[bisect_right(self.starts, at_m, 1) - 1]

    def next_change_m(self, at_m: float) -> float:
        index = bisect_right(self.starts, at_m)
        change_m = self.starts[index] if index < len(self.starts) else math.inf
        return min(change_m, self.release_from_m) if at_m < self.release_from_m else change_m

    def exceeded(self, limit: Limit, at_m: float, kmh: float, acceleration: float = 0) -> Target | float | None:
        """The target, or the ceiling speed, whose limit the train exceeds."""
        ceiling = self.ceiling_at(at_m)
        if kmh > ceiling_kmh(limit, ceiling) + CLOSE_KMH:
            return ceiling
        if at_m >= self.release_from_m and kmh > self.release_kmh + CLOSE_KMH:  # 3.13.9.4.1
            return next(
                each.target for each in self.watches if isinstance(each.target, End) and each.target.release_kmh
            )
        return first_met(self.watches, limit, at_m, kmh, acceleration)

    def speed_kmh(self, limit: Limit, at_m: float) -> float:
        """The steady speed at which a limit is met at a place."""
        curves = [target.speed_kmh(limit, at_m) for _, until_m, target in self.watches if at_m < until_m]
        release = [self.release_kmh] if at_m >= self.release_from_m else []
        return min([ceiling_kmh(limit, self.ceiling_at(at_m)), *curves, *release])
