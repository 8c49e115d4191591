"""The one place where a designer's figures become ETCS values. Every rounding is to the safe side.

Ref: SUBSET-026 section 7.5.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

SPEED_STEP_KMH = 5
MAX_SPEED_KMH = 600
MAX_GRADIENT_PERMILLE = 254
MAX_ACCURACY_M = 63
MAX_NID_C = 1023
MAX_NID_BG = 16_382  # 16383 is "unknown"
MAX_DISTANCE_M = 327_000
MAX_FINE_DISTANCE_M = 32_700  # a 15-bit distance stays clear of 32767, which some variables reserve

V_STATIC_END = 127
G_A_END = 255
T_INFINITE = 1023
D_LEVELTR_NOW = L_MAMODE_INFINITE = 32_767
NID_BG_UNKNOWN = 16_383

M_VERSION = {"1.0": 16, "1.1": 17, "2.0": 32, "2.1": 33, "2.2": 34, "2.3": 35, "3.0": 48}
NC_CDDIFF_MEDIUM, NC_CDDIFF_HIGH = 1, 3  # cant deficiencies of 100 and 150 mm: our assumption
Q_DIR = {"reverse": 0, "nominal": 1}
Q_LINKREACTION = {"trip": 0, "service-brake": 1, "none": 2}


def speed(kmh: float) -> int:
    """Returns a speed in steps of 5 km/h, rounded down."""
    return math.floor(kmh) // SPEED_STEP_KMH


def gradient(permille: float) -> int:
    """Returns a gradient in whole per mille, rounded towards downhill, where a train takes longer to stop."""
    return math.floor(permille)


@dataclass(frozen=True)
class Scale:
    """The unit of a packet's distances."""

    q_scale: int
    metres: int

    @staticmethod
    def reaching(distance_m: float) -> "Scale":
        """Returns the metre, or 10 m where the distance needs it."""
        return Scale(1, 1) if distance_m <= MAX_FINE_DISTANCE_M else Scale(2, 10)

    def down(self, distance_m: float) -> int:
        return math.floor(distance_m) // self.metres

    def up(self, distance_m: float) -> int:
        return -(-math.ceil(distance_m) // self.metres)

    def place(self, at_m: float, accuracy_m: float) -> tuple[int, int]:
        """Returns a balise group's nearest place, and an accuracy in metres that has grown by the rounding."""
        nearest = round(at_m / self.metres)
        return nearest, math.ceil(round(accuracy_m + abs(nearest * self.metres - at_m), 6))

    def profile(self, steps: Sequence[tuple[float, int]], end: int) -> list[tuple[int, int]]:
        """Returns (place, value) steps before `end` that are nowhere higher than the (metres, value) steps given.

        So a fall comes early and a rise comes late. A step that changes nothing is left out.
        """
        starts = [self.down(at_m) for at_m, _ in steps]
        stops = [self.up(at_m) for at_m, _ in steps[1:]] + [end]
        result: list[tuple[int, int]] = []
        for place in sorted(place for place in {*starts, *stops} if place < end):
            lowest = min(
                value for (_, value), start, stop in zip(steps, starts, stops, strict=True) if start <= place < stop
            )
            if not result or result[-1][1] != lowest:
                result.append((place, lowest))
        return result
