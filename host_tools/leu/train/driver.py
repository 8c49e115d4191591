"""What a driver who obeys does: he keeps just under the permitted speed. Speeds are in km/h."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from typing import Literal

from leu.train.data import KMH
from leu.train.groups import MAX_SPACING_M
from leu.train.limits import End, ceiling_kmh
from leu.train.supervision import CLOSE_KMH, TRACTION_M_S2, Supervision, first_met, watch

Action = Literal["drive", "hold", "brake"]

STEP_S = 2  # he sets the brake afresh this often


def step_m(kmh: float) -> float:
    return max(STEP_S * kmh * KMH, 1)


def _foresight_m(kmh: float) -> float:
    """He keeps to the permitted speed of a place this far ahead."""
    return 1.25 * step_m(kmh) + 1


class Outlook:
    """The limits as the driver sees them."""

    def __init__(self, supervision: Supervision, wanted_kmh: float, pushes: bool = False) -> None:
        self.supervision, self.wanted_kmh, self.watches = supervision, wanted_kmh, supervision.watches
        ceilings = supervision.ceilings
        braked_from = [ceiling_kmh("sbi", kmh) + (0 if pushes else 2 * CLOSE_KMH) for kmh in ceilings]
        lowest = [entry.target.lowest_kmh("permitted") for entry in self.watches]
        self.speeds_kmh = sorted({0, wanted_kmh, *ceilings, *braked_from, *lowest, math.inf})  # where things change

    def read_signal(self, proceeds_m: Sequence[float]) -> None:
        """A release speed would let him pass the end. He stops there, unless one of these balises renews it."""
        supervision = self.supervision
        for _, _, end in supervision.watches:
            if isinstance(end, End) and end.release_kmh:
                index = bisect_left(proceeds_m, max(end.at_m - MAX_SPACING_M, supervision.starts[0] + 1e-3))
                if index == len(proceeds_m) or proceeds_m[index] >= end.doubt.last_at(end.at_m):
                    stop = watch(supervision.braking.end(end.at_m), supervision.top_kmh)
                    self.watches = sorted([stop, *self.watches], key=lambda entry: entry.from_m)

    def cruising_kmh(self, at_m: float) -> float:
        return min(self.wanted_kmh, self.supervision.ceiling_at(at_m))

    def action(self, at_m: float, kmh: float) -> Action:
        ahead_m, cruising_kmh = _foresight_m(kmh), self.cruising_kmh(at_m)
        if kmh > cruising_kmh + CLOSE_KMH or first_met(self.watches, "permitted", at_m, kmh, 0, ahead_m):
            return "brake"
        if kmh > cruising_kmh - CLOSE_KMH:
            return "hold"
        faster_kmh = kmh + 10 * CLOSE_KMH  # so that a target at his present speed counts
        return "hold" if first_met(self.watches, "permitted", at_m, faster_kmh, TRACTION_M_S2, ahead_m + 1) else "drive"

    def aim_kmh(self, at_m: float, kmh: float) -> float:
        """The speed that he means to have at the end of this step."""
        ahead_m = at_m + _foresight_m(kmh)
        near = [target for from_m, until_m, target in self.watches if from_m <= at_m < until_m]
        curve_kmh = min((target.speed_kmh("permitted", ahead_m) for target in near), default=math.inf)
        return min(kmh, self.cruising_kmh(at_m), curve_kmh)
