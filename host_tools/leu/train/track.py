"""What the on-board has stored of the track ahead, and what replaces what. Ref: SUBSET-026 3.7, 3.8, 3.11 and 3.12.4.

Places are on the journey. Each item keeps the doubt of the group that sent it, until linking relocates it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from leu.train.data import CANT_DEFICIENCY_MM, NO_DOUBT, Doubt, Train
from leu.train.packets import Area, Authority, Restriction, Step

NOT_REVOCABLE = 255  # NID_TSR


class Stretch(NamedTuple):
    """A speed in km/h, or a gradient in per mille."""

    from_m: float
    to_m: float
    value: float
    doubt: Doubt
    delayed: bool = False
    nid_tsr: int = NOT_REVOCABLE


def speed_for(step: Step, train: Train) -> float | None:
    """3.11.3.2.3 and 3.11.3.2.6: the speed of the train's categories."""
    if step.value is None or not (step.by_cant or step.by_kind):
        return step.value
    own_mm = CANT_DEFICIENCY_MM[train.category] if train.category else 0
    by_cant = [step.value, *(speed for mm, speed in step.by_cant if mm <= own_mm)][-1]
    by_kind = [(speed, replaces) for kind, speed, replaces in step.by_kind if kind == train.brake_position]
    return min([speed for speed, _ in by_kind] + ([] if any(replaces for _, replaces in by_kind) else [by_cant]))


def replaced(old: list[Stretch], steps: Sequence[Step], at_m: float, doubt: Doubt, train: Train) -> list[Stretch]:
    """3.7.3.1 a) and b): a new profile replaces all that is stored from its start on."""
    profile = _up_to(old, at_m + steps[0].at_m)
    for step, to_m in zip(steps, [*(step.at_m for step in steps[1:]), math.inf], strict=True):
        if (value := speed_for(step, train)) is None:
            break
        profile.append(Stretch(at_m + step.at_m, at_m + to_m, value, doubt, step.delayed))
    return profile


def _up_to(profile: list[Stretch], end_m: float) -> list[Stretch]:
    return [part if part.to_m <= end_m else part._replace(to_m=end_m) for part in profile if part.from_m < end_m]


def _covers(profile: list[Stretch], from_m: float, to_m: float) -> bool:
    for part in profile:
        if part.from_m <= from_m + 1e-6:
            from_m = max(from_m, part.to_m)
    return from_m >= to_m - 1e-6


@dataclass
class Track:
    """`doubt` is that of the authority and its areas."""

    speeds: list[Stretch] = field(default_factory=list)
    gradients: list[Stretch] = field(default_factory=list)
    restrictions: list[Stretch] = field(default_factory=list)
    authority: Authority | None = None
    areas: list[Area] = field(default_factory=list)
    doubt: Doubt = NO_DOUBT
    main_kmh: float = math.inf

    @property
    def end_m(self) -> float:
        return self.authority.section_ends_m[-1] if self.authority else math.inf

    def shorten(self, to_m: float) -> None:
        """A.3.4: a shorter authority takes the profiles beyond it away."""
        self.speeds, self.gradients = _up_to(self.speeds, to_m), _up_to(self.gradients, to_m)

    def missing(self, from_m: float, to_m: float) -> list[str]:
        """3.7.2.3: the profiles that do not cover an authority."""
        profiles = {"speed profile": self.speeds, "gradient profile": self.gradients}
        return [name for name, profile in profiles.items() if not _covers(profile, from_m, to_m)]

    def authorise(self, authority: Authority, areas: Sequence[Area], at_m: float, doubt: Doubt) -> None:
        """3.8.5.1 and 3.12.4.3: a new authority replaces the old one and its mode profile."""
        self.authority, self.areas, self.doubt = authority, list(areas), doubt
        self._move_authority(at_m)

    def reposition(self, front_m: float, section_end_m: float) -> None:
        """3.8.5.2.2: gives the current section a new end. The sections beyond it keep their lengths."""
        if self.authority:
            ends = self.authority.section_ends_m
            current = next((end for end in ends if end > front_m), ends[-1])
            ends = tuple(end + section_end_m - current if end >= current else end for end in ends)
            self.authority = self.authority._replace(section_ends_m=ends)

    def restrict(self, new: Restriction, at_m: float, doubt: Doubt) -> None:
        """3.11.5.9."""
        self.revoke(new.nid_tsr)
        stretch = Stretch(at_m + new.from_m, at_m + new.to_m, new.speed_kmh, doubt, new.delayed, new.nid_tsr)
        self.restrictions.append(stretch)

    def revoke(self, nid_tsr: int) -> None:
        if nid_tsr != NOT_REVOCABLE:
            self.restrictions = [part for part in self.restrictions if part.nid_tsr != nid_tsr]

    def relocate(self, shift_m: float, doubt: Doubt) -> None:
        """3.6.4.2: counts everything from an announced group, which lay `shift_m` beyond its announced place."""
        self.speeds, self.gradients, self.restrictions = (
            [Stretch(part.from_m + shift_m, part.to_m + shift_m, part.value, doubt, *part[4:]) for part in profile]
            for profile in (self.speeds, self.gradients, self.restrictions)
        )
        self.doubt = doubt
        self._move_authority(shift_m)

    def _move_authority(self, by_m: float) -> None:
        if self.authority and by_m:
            ends = tuple(end + by_m for end in self.authority.section_ends_m)
            self.authority = self.authority._replace(section_ends_m=ends)
            self.areas = [area._replace(from_m=area.from_m + by_m, to_m=area.to_m + by_m) for area in self.areas]

    def forget(self, front_m: float, length_m: float) -> None:
        """A.3.6: drops what the whole train has surely left."""
        self.speeds, self.gradients, self.restrictions = (
            [part for part in profile if part.doubt.last_at(part.to_m + length_m) > front_m]
            for profile in (self.speeds, self.gradients, self.restrictions)
        )

    def gradient_steps(self) -> list[tuple[float, float]]:
        """3.13.4.1.3: the track is level where no profile covers it."""
        steps = {-math.inf: 0.0}
        for part in self.gradients:
            steps[part.from_m] = part.value
            steps[part.to_m] = 0
        steps.pop(math.inf, None)
        return list(steps.items())
