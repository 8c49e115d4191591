"""The speeds that one telegram sets for one train, in metres from the balise group."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from leu.sites.response import Gradient, Target


@dataclass(frozen=True, slots=True)
class Restriction:
    """A speed over a stretch."""

    at_m: float
    end_m: float
    speed_kmh: float
    whole_train: bool = True  # it holds until the rear has left it
    nid_tsr: int | None = None


@dataclass(frozen=True, slots=True)
class Profile:
    """A trip is an authority of no length. Without `speeds`, a train keeps the profile and the authority it has."""

    speeds: tuple[Target, ...] = ()
    gradients: tuple[Gradient, ...] = ()
    restrictions: tuple[Restriction, ...] = ()  # from raw packets. A later speed profile does not replace them.
    revokes: tuple[int, ...] = ()  # the temporary restrictions that it ends
    end_m: float = math.inf
    end_kmh: float = 0
    release_kmh: float = 0
    overrun_m: float = 0
    enters: bool = False  # it orders Level 1 at the group itself

    @property
    def trip(self) -> bool:
        return self.end_m == 0

    @property
    def renews(self) -> bool:
        """Whether it replaces the speed profile and the end of the authority that a train has."""
        return bool(self.speeds) and not self.trip

    @property
    def spans(self) -> list[Restriction]:
        """Every speed, with the stretch that it holds over."""
        ends = [*(step.at_m for step in self.speeds[1:]), math.inf]
        steps = (Restriction(step.at_m, end_m, step.speed_kmh) for step, end_m in zip(self.speeds, ends, strict=False))
        return [*steps, *self.restrictions]


def lowest(spans: Sequence[Restriction], length_m: float = 0) -> list[Target]:
    """Returns the lowest speed from each place on, for the front of a train so long. Infinite where none holds."""
    stretches = [(span.at_m, span.end_m + length_m * span.whole_train, span.speed_kmh) for span in spans]
    steps: list[Target] = []
    for place in sorted({0, *(at_m for stretch in stretches for at_m in stretch[:2])} - {math.inf}):
        held = (kmh for at_m, end_m, kmh in stretches if at_m <= place < end_m)
        if (speed_kmh := min(held, default=math.inf)) != (steps[-1].speed_kmh if steps else None):
            steps.append(Target(place, speed_kmh))
    return steps


def speed_at(steps: Sequence[Target], at_m: float) -> float:
    """Returns the speed of the step that holds at a place."""
    return next((step.speed_kmh for step in reversed(steps) if step.at_m <= at_m), math.inf)
