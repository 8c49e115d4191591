"""The time that an approach group saves. The guideline's own spreadsheet is not published, so this model is ours.

    speed   line ──────╮           ╭╌╌╌╌╌╌╌╌╌╭────── line
                        ╲ group ╌╌╯         ╱
                         ╲_________________╱  target
                          hazard   release

A train that slows from the line speed V to v, and at once regains it, loses (V - v)² (1/b + 1/a) / 2V, where b and a
are its rates of braking and acceleration. Holding the target speed T over the release distance r loses r/T - r/V more.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from leu.assess.braking import KMH
from leu.assess.working import Number

_FLOAT_DOUBT_S = 1e-4  # far more than the rounding error of any gain


@dataclass(frozen=True)
class Run:
    """A train under a target speed that is below the line speed."""

    line_kmh: Number
    target_kmh: Number
    release_m: Number
    deceleration: Number
    acceleration: Number

    @cached_property
    def _floats(self) -> tuple[float, float, float, float]:
        """V, T, b, and the loss for each unit of (V - v)²."""
        line, braking = float(self.line_kmh) / 3.6, float(self.deceleration)
        return line, float(self.target_kmh) / 3.6, braking, (1 / braking + 1 / float(self.acceleration)) / (2 * line)

    @property
    def slowing_s(self) -> float:
        line, target, _, loss = self._floats
        return loss * (line - target) ** 2

    @property
    def holding_s(self) -> float:
        line, target, _, _ = self._floats
        return float(self.release_m) * (1 / target - 1 / line) if self.release_m else 0.0

    @cached_property
    def penalty_s(self) -> float:
        """The time lost without a group, which is also the most that one can save."""
        return self.slowing_s + self.holding_s

    def speed_kmh(self, distance_m: Number) -> float:
        """The speed at a distance before the hazard."""
        line, target, braking, _ = self._floats
        return min(line, math.sqrt(target**2 + 2 * braking * float(distance_m))) * 3.6

    def gain_s(self, distance_m: Number) -> float:
        """The time saved by a group at that distance, for showing. `gains` decides."""
        line, _, _, loss = self._floats
        return self.penalty_s - loss * (line - self.speed_kmh(distance_m) / 3.6) ** 2

    def gains(self, seconds: int, distance_m: Number) -> bool:
        """Whether a group at that distance saves at least `seconds`. A close call is decided exactly."""
        margin_s = self.gain_s(distance_m) - seconds
        if abs(margin_s) > _FLOAT_DOUBT_S:
            return margin_s > 0
        line, target = self.line_kmh * KMH, self.target_kmh * KMH
        loss = (Fraction(1, self.deceleration) + Fraction(1, self.acceleration)) / (2 * line)
        holding_s = self.release_m * (1 / target - 1 / line) if self.release_m else 0
        spare = (line - target) ** 2 + (holding_s - seconds) / loss  # the most that (V - v)² may be
        squared = min(line**2, target**2 + 2 * self.deceleration * distance_m)  # v²
        excess = line**2 + squared - spare  # which must not exceed 2Vv: squaring both takes away the root
        return excess <= 0 or excess**2 <= 4 * line**2 * squared

    def shortest_m(self, seconds: int) -> int | None:
        """The shortest whole distance that saves `seconds`, if any does."""
        line, target, braking, _ = self._floats
        distances = range(math.ceil((line**2 - target**2) / (2 * braking)) + 2)  # past the braking point
        found = bisect_left(distances, True, key=lambda distance_m: self.gains(seconds, distance_m))
        return found if found in distances else None
