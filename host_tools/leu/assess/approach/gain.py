"""The time that an approach group saves. The guideline's own spreadsheet is not published, so this model is ours.

    speed   line ──────╮           ╭╌╌╌╌╌╌╌╌╌╭────── line
                        ╲ group ╌╌╯         ╱
                         ╲_________________╱  target
                          hazard   release

A train that slows from the line speed V to v, and at once regains it, loses (V - v)² (1/b + 1/a) / 2V, where b and a
are its rates of braking and acceleration. Holding the target speed T over the release distance r loses r/T - r/V more.
"""

import math
from fractions import Fraction

from leu.assess.braking import KMH
from leu.assess.working import Number


class Run:
    """A train under a target speed that is below the line speed."""

    def __init__(
        self, line_kmh: Number, target_kmh: Number, release_m: Number, deceleration: Number, acceleration: Number
    ) -> None:
        self._line, self._target, self._braking = line_kmh * KMH, target_kmh * KMH, 2 * deceleration
        self._line_squared, self._target_squared = self._line**2, self._target**2
        self._loss = Fraction(deceleration + acceleration, self._braking * acceleration) / self._line
        self.slowing_s = self._loss * (self._line - self._target) ** 2
        self.holding_s = release_m / self._target - release_m / self._line if release_m else Fraction(0)
        self.penalty_s = self.slowing_s + self.holding_s

    def speed_kmh(self, distance_m: Number) -> float:
        """The speed at a distance before the hazard."""
        return math.sqrt(min(self._line_squared, self._target_squared + self._braking * distance_m)) * 3.6

    def gain_s(self, distance_m: Number) -> float:
        """The time saved by a group at that distance, for showing. `gains` decides."""
        return float(self.penalty_s) - float(self._loss) * (float(self._line) - self.speed_kmh(distance_m) / 3.6) ** 2

    def gains(self, seconds: Number, distance_m: Number) -> bool:
        """Whether a group at that distance saves at least `seconds`, decided exactly, by squaring away the root."""
        spare = (self.penalty_s - seconds) / self._loss  # the most that (V - v)² may be
        squared = self._target_squared + self._braking * distance_m  # v²
        if spare < 0 or squared >= self._line_squared:
            return spare >= 0
        excess = self._line_squared + squared - spare
        return excess <= 0 or excess**2 <= 4 * self._line_squared * squared

    def shortest_m(self, seconds: Number) -> int | None:
        """The shortest whole distance that saves `seconds`, if any does."""
        if self.penalty_s < seconds:
            return None
        speed = max(0.0, float(self._line) - math.sqrt((self.penalty_s - seconds) / self._loss))
        estimate = (speed**2 - float(self._target_squared)) / float(self._braking)
        distance_m = max(0, math.ceil(estimate - 0.001))  # never too far: the estimate errs by far less
        while not self.gains(seconds, distance_m):
            distance_m += 1
        return distance_m
