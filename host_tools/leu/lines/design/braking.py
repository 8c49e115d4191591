"""How far before a target the line's trains start to brake. Each figure is that of the train that needs the most."""

import math
from functools import cache

from leu.errors import LeuError
from leu.lines.design import steps
from leu.lines.design.steps import Steps
from leu.lines.model import Line
from leu.train import Braking, Limit, Train

FORESIGHT_S = 3  # a driver keeps this far inside the permitted curve
LONGEST_M = 15_000


class Brakes:
    def __init__(self, line: Line) -> None:
        self._line, self.margin_m = line, line.settings.assumptions.margin_m
        self.odometer = max(train.odometer_percent for train in line.trains) / 100
        self._length_m = max(train.length_m for train in line.trains)
        self.distance_m = cache(self._distance_m)
        needs = [_needs_m(train, "permitted", 80, 0, 0) for train in line.trains]
        self.worst = needs.index(max(needs))

    def _distance_m(self, limit: Limit, from_kmh: int, to_kmh: int, permille: int, track: str) -> float:
        """From where a limit is met to a target, just past a group. A `to_kmh` of 0 is the end of an authority."""
        worst_m = 0.0
        for train in self._line.trains:
            if (needed_m := _needs_m(train, limit, from_kmh, to_kmh, permille)) > LONGEST_M:
                falls = [row for row in self._line.gradients if math.floor(row.permille) == permille]
                row = min(falls, key=lambda row: row.track != track, default=None) or self._line.tracks[track]
                raise LeuError(
                    f"{self._line.where(row)}: the train {train.title} cannot brake from {from_kmh} km/h within "
                    f"{LONGEST_M:,} m on {permille} per mille. Check the gradient, the speed and the train."
                )
            worst_m = max(worst_m, needed_m)
        return worst_m

    def lead_m(self, at_m: float, to_kmh: int, speeds: Steps, gradients: Steps, track: str) -> float:
        """From the braking point, less the margin, to a target: at the top speed and on the worst fall between."""
        lead_m, seen = 1.0, None
        while True:
            state = (
                steps.top(speeds, at_m - lead_m, at_m),
                steps.bottom(gradients, at_m - lead_m - self._length_m, at_m),
            )
            faster = steps.top(speeds, 0, at_m)
            if faster > state[0]:  # a faster stretch counts if the curve from its speed reaches back into it
                reach_m = self.distance_m("permitted", faster, to_kmh, state[1], track)
                state = max(state[0], steps.top(speeds, at_m - reach_m, at_m)), state[1]
            if state == seen:
                return lead_m
            seen = state
            needed_m = self.distance_m("permitted", state[0], to_kmh, state[1], track)
            lead_m = max(lead_m, needed_m + FORESIGHT_S * state[0] / 3.6 + self.margin_m)


@cache
def _needs_m(train: Train, limit: Limit, from_kmh: float, to_kmh: int, permille: int) -> float:
    from_kmh = min(from_kmh, train.max_speed_kmh)
    if from_kmh <= to_kmh:
        return 0
    braking, doubt = Braking(train, ((0, permille),)), train.doubt()
    target = braking.target(0, to_kmh, doubt) if to_kmh else braking.end(0, doubt)
    return max(0, -target.place_m(limit, from_kmh))
