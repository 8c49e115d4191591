"""The electrical limits at the LEU's output. Ref: SUBSET-036 issue 4.0.0, clauses 5.3.2.3.2 and 5.3.3.2.2."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Limit:
    """A value must lie strictly between `low` and `high`. `clause` is empty for a limit that is not the standard's."""

    name: str
    title: str
    unit: str
    low: float = -math.inf
    high: float = math.inf
    clause: str = ""

    def __str__(self) -> str:
        if math.isinf(self.low) or math.isinf(self.high):
            return (f"under {self.high:g}" if math.isinf(self.low) else f"over {self.low:g}") + f" {self.unit}"
        return f"{self.low:g} to {self.high:g} {self.unit}"


@dataclass(frozen=True)
class Measure:
    """A value, and the limit that it is held to."""

    limit: Limit
    value: float

    @property
    def margin(self) -> float:
        """The distance to the nearer end of the limit, which is negative outside it."""
        return min(self.value - self.limit.low, self.limit.high - self.value)

    @property
    def holds(self) -> bool:
        return self.margin > 0


EYE_TIPS_S = 60e-9  # Tjitter, from the end of one diamond to the start of the next
EYE_APEX = 0.6  # T1 over T
EYE_HEIGHT = 0.74  # V1 over V2
C6_HZ = 8820

C1_LEVEL = Limit("c1-level", "C1 level into 120 ohms", "Vpp", 14, 18, "5.3.2.3.2.1")
C1_RETURN_LOSS = Limit("c1-return-loss", "C1 return loss, 0.2 to 0.6 MHz", "dB", low=6, clause="5.3.2.3.2.2")
C1_RATE = Limit("c1-rate", "C1 rate, from 564,480 bit/s", "ppm", -200, 200, "5.3.2.3.2.5")
C1_EYE = Limit("c1-eye", "C1 eye: the highest clear diamond", "% of level", low=100 * EYE_HEIGHT, clause="5.3.2.3.2.6")
C1_JITTER = Limit("c1-jitter", "C1 eye: jitter", "ns", high=1e9 * EYE_TIPS_S, clause="5.3.2.3.2.7")
C1_EDGES = Limit("c1-edges", "C1 edges, 10 to 90%", "ns", low=100, clause="5.3.2.3.2.8")
C6_LEVEL = Limit("c6-level", "C6 level into 170 ohms", "Vpp", 20, 23, "5.3.3.2.2.1")
C6_RETURN_LOSS = Limit("c6-return-loss", "C6 return loss", "dB", low=4, clause="5.3.3.2.2.2")
C6_FREQUENCY = Limit("c6-frequency", "C6 frequency", "Hz", C6_HZ - 100, C6_HZ + 100, "5.3.3.2.2.3")
C6_SECOND = Limit("c6-second-harmonic", "C6 second harmonic", "dBc", high=-20, clause="5.3.3.2.2.4")
C6_HIGH = Limit("c6-high-harmonics", "C6 harmonics, 0.1 to 1 MHz", "dBc", high=-40, clause="5.3.3.2.2.4")

# The standard wants C6 present, and names no level at which a balise stops hearing C1.
C6_PRESENT = Limit("c6-present", "C6 present, into 120 ohms", "Vpp", low=14)
C1_SILENT = Limit("c1-silent", "C1 on a silent line", "V rms", high=0.25)
