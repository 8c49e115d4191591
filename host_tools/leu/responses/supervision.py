"""What the on-board model makes of one telegram's speeds. The checks, the ranking and the plots all brake with this."""

import math
from functools import cached_property, lru_cache

from leu import train as on_board
from leu.responses.profile import Profile, lowest, speed_at
from leu.sites.response import Target

_MOST_TRIES = 30


class Supervision:
    """A train that has just read a telegram, on that telegram's gradients. Use `supervise`, which remembers them."""

    def __init__(self, profile: Profile, train: on_board.Train) -> None:
        self.profile, self.train = profile, train
        self.steps = lowest(profile.spans, train.length_m)
        before = [math.inf, *(step.speed_kmh for step in self.steps)]
        falls = (step for step, last_kmh in zip(self.steps, before, strict=False) if step.speed_kmh < last_kmh)
        self.falls = [step for step in falls if step.at_m < profile.end_m]  # the first is the speed at the group
        self._doubt = train.doubt()
        self._limits: dict[tuple[float, float | None], on_board.Target] = {}
        self._permitted: dict[float, float] = {}

    @cached_property
    def _braking(self) -> on_board.Braking:
        return on_board.Braking(self.train, [(step.at_m, step.permille) for step in self.profile.gradients])

    def _before(self, at_m: float, speed_kmh: float | None = None) -> on_board.Target:
        """The limits before a fall to that speed, or else before this kind of authority's end, at a place."""
        if (limits := self._limits.get((at_m, speed_kmh))) is None:
            profile, braking = self.profile, self._braking
            if speed_kmh is not None or profile.end_kmh:
                limits = braking.target(at_m, profile.end_kmh if speed_kmh is None else speed_kmh, self._doubt)
            else:
                limits = braking.end(at_m, self._doubt, danger_m=profile.overrun_m, release_kmh=profile.release_kmh)
            self._limits[at_m, speed_kmh] = limits
        return limits

    def _targets(self, at_m: float) -> list[on_board.Target]:
        return [self._before(step.at_m, step.speed_kmh) for step in self.falls if step.at_m > at_m]

    def _ends(self) -> list[on_board.Target]:
        return [self._before(self.profile.end_m)] if 0 < self.profile.end_m < math.inf else []

    def running_kmh(self, at_m: float) -> float:
        """The permitted speed at a place, were the authority endless."""
        return min([speed_at(self.steps, at_m), *(each.speed_kmh("permitted", at_m) for each in self._targets(at_m))])

    def permitted_kmh(self, at_m: float) -> float:
        """The permitted speed at a place: 0 everywhere for a trip, and from the authority's end."""
        if at_m >= self.profile.end_m:
            return 0
        if at_m not in self._permitted:
            self._permitted[at_m] = min(
                [self.running_kmh(at_m), *(end.speed_kmh("permitted", at_m) for end in self._ends())]
            )
        return self._permitted[at_m]

    @cached_property
    def corners(self) -> frozenset[float]:
        """Each step, both sides of the end, and the metre after each braking point. Curves part at one of these."""
        places = {step.at_m for step in self.steps} | {self.profile.end_m - 0.05, self.profile.end_m}
        for target in (*self._targets(0), *self._ends()):
            before = {step.speed_kmh for step in self.steps if step.at_m < target.at_m}
            places |= {target.place_m("permitted", kmh) + 1 for kmh in before if target.target_kmh < kmh < math.inf}
        return frozenset(place for place in places if 0 <= place < math.inf)

    def room_m(self, step: Target | None, speed_kmh: float, until_m: float = 0) -> float:
        """How far from the group a fall, or else the end, must be for a train to run unbraked past `until_m`.

        It is the place that it has if that is far enough, and infinite if the brake cannot hold the train on the fall.
        """
        at_m = step.at_m if step else self.profile.end_m
        for _ in range(_MOST_TRIES):  # moving it changes the gradients and the odometer error before it
            target = self._before(at_m, step.speed_kmh if step else None)
            slower = speed_kmh > max(target.target_kmh, 0 if step else self.profile.release_kmh)
            lacking_m = until_m - (target.place_m("sbi", speed_kmh) if slower else at_m)
            if lacking_m < 0:
                return at_m
            if lacking_m == math.inf:
                break
            at_m = math.floor(at_m + lacking_m) + 1
        return math.inf


@lru_cache(maxsize=256)
def supervise(profile: Profile, train: on_board.Train) -> Supervision:
    """Returns how a train is supervised to a profile."""
    return Supervision(profile, train)
