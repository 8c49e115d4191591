"""A train under way, which can be copied at any point to try each thing that may happen next."""

import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from leu.lines.prove.choices import Choice, Locked
from leu.lines.record import BALISE_SPACING_M
from leu.train import Train, ceiling_kmh
from leu.train.data import KMH
from leu.train.groups import read_telegram
from leu.train.motion import Motion
from leu.train.onboard import OnBoard
from leu.train.supervision import TRACTION_M_S2, Supervision


class Limit(NamedTuple):
    """A speed that the line asks for, between two places on the journey."""

    kind: str
    id: str
    kmh: float
    from_m: float
    to_m: float = math.inf


class Step(NamedTuple):
    """A stretch with one acceleration. `allowed_kmh` is what the on-board supervises, or 0 as it stops the train."""

    from_m: float
    to_m: float
    from_kmh: float
    to_kmh: float
    allowed_kmh: float

    def kmh_at(self, at_m: float) -> float:
        share = min(max((at_m - self.from_m) / ((self.to_m - self.from_m) or 1), 0), 1)
        return math.sqrt(self.from_kmh**2 * (1 - share) + self.to_kmh**2 * share)


class Past(NamedTuple):
    """A turnout that was taken, or a group that was met, and all that came before."""

    before: "Past | None"
    at_m: float
    name: str
    choice: Choice | None = None  # None for a turnout
    missing: int = 0


class Start(NamedTuple):
    track: str
    kmh: float
    level: int = 1
    at_m: float = 0


class Running:
    """A place on the present track, plus `offset_m`, is the place on the journey."""

    def __init__(self, train: Train, start: Start, wanted_kmh: float, obeys: bool, locked: Locked) -> None:
        onboard = OnBoard(train, start.level, 0, start.kmh, max(wanted_kmh, start.kmh))
        self.motion = Motion(onboard, wanted_kmh, obeys, (), pushes=not obeys)
        self.start, self.locked, self.offset_m = start, locked, 0.0
        self.limits: tuple[Limit, ...] = ()
        self.trail: list[Step] = []  # since the last point
        self.past: Past | None = None
        self.missing = ""  # the group that lacked a balise
        self.oddity = 0  # of its faults and turnouts, so that the plainest journey shows a finding
        self.stands = ""  # why, if for good
        self.most_kmh = start.kmh  # that any driver could have here, after the same telegrams

    def fork(self) -> "Running":
        twin = object.__new__(Running)
        vars(twin).update(vars(self))
        twin.motion, twin.trail = self.motion.fork(), self.trail.copy()
        return twin

    @property
    def onboard(self) -> OnBoard:
        return self.motion.onboard

    @property
    def last_group(self) -> Past | None:
        past = self.past
        while past and not past.choice:
            past = past.before
        return past

    @property
    def is_being_stopped(self) -> bool:
        onboard = self.motion.onboard
        return onboard.mode == "TR" or (bool(onboard.halted_by) and onboard.mode not in ("SR", "UN"))

    def run_to(self, to_m: float) -> bool:
        """Moves as `leu.train.drive` does. Returns whether the front gets there."""
        motion, onboard = self.motion, self.motion.onboard
        while onboard.front_m < to_m and not self.stands:
            onboard.advance()
            if onboard.speed_kmh == 0 and (why := motion.stand()):
                self.stands = why
                break
            from_m, from_kmh, supervision = onboard.front_m, onboard.speed_kmh, onboard.supervisions[-1]
            allowed_kmh = 0 if self.is_being_stopped else supervision.ceiling_at(from_m)
            if from_m >= supervision.release_from_m:
                allowed_kmh = min(allowed_kmh, supervision.release_kmh)
            motion.step(min(onboard.next_m, to_m))
            self.trail.append(Step(from_m, onboard.front_m, from_kmh, onboard.speed_kmh, allowed_kmh))
            gained = 2 * TRACTION_M_S2 * (onboard.front_m - from_m) / KMH**2
            most_kmh = min(math.sqrt(self.most_kmh**2 + gained), ceiling_kmh("ebi", allowed_kmh))
            self.most_kmh = max(most_kmh if onboard.track.authority else 0, onboard.speed_kmh)
        return onboard.front_m >= to_m

    def read(self, at_m: float, telegrams: Sequence[str], missing: int = 0) -> None:
        """Runs over a group. `missing` is the number of a balise that is not there."""
        for index, telegram in enumerate(telegrams):
            balise_m = at_m + BALISE_SPACING_M * index
            if index + 1 != missing and self.run_to(balise_m + self.onboard.train.antenna_m):
                self.onboard.read(balise_m, read_telegram(telegram))

    def at_most_speed(self, at_m: float, before: Supervision) -> "Running | None":
        """The fastest train that could have met the group at `at_m` unbraked, if it is now past the emergency limit.

        The on-board brakes in bursts, so a driver who came slower can be the faster here. Under the limit, the
        on-board itself sees to it that he is slow enough at each target.
        """
        onboard = self.onboard
        front_m, now = onboard.front_m, onboard.supervisions[-1]
        if self.is_being_stopped or self.most_kmh <= onboard.speed_kmh:
            return None
        if now.exceeded("ebi", front_m, self.most_kmh) is None:
            return None
        kmh = math.floor(10 * min(self.most_kmh, before.speed_kmh("sbi", front_m))) / 10
        if kmh <= onboard.speed_kmh or now.exceeded("ebi", front_m, kmh) is None:
            return None
        twin = self.fork()
        twin.onboard.speed_kmh = kmh
        twin.motion.coast()
        twin.start, twin.oddity = Start(self.start.track, kmh, 1, at_m), self.oddity + 1
        return twin

    def told_kmh(self, at_m: float) -> float:
        """The speed that the stored data give a place, without the margins for the odometer's error."""
        track = self.onboard.track
        speeds = [part.value for part in (*track.speeds, *track.restrictions) if part.from_m <= at_m < part.to_m]
        if track.authority and track.end_m <= at_m:
            speeds.append(track.authority.end_kmh)
        return min([track.main_kmh, self.onboard.train.max_speed_kmh, *speeds])

    def knows(self) -> Hashable:
        """All that decides what becomes of it, but for its speed and the signals. Places count from the front."""
        motion, onboard = self.motion, self.motion.onboard
        track, supervision, front_m = onboard.track, onboard.supervisions[-1], onboard.front_m
        stored = (track.speeds, track.gradients, track.restrictions)
        return (
            (onboard.mode, onboard.level, onboard.national, onboard.order, onboard.coming and onboard.coming[0]),
            (bool(onboard.halted_by), motion.service_s is None, motion.emergency_s is None, len(onboard.passage)),
            tuple(supervision.ceilings),
            tuple(_near(at_m - front_m) for at_m in (*supervision.starts[1:], track.end_m, track.doubt.from_m)),
            tuple(
                (_near(part.to_m - front_m), part.value, part.nid_tsr)
                for s in stored
                for part in s
                if part.to_m > front_m
            ),
            track.authority and track.authority[2:],
            tuple((_near(link.at_m - front_m), *link[1:]) for link in onboard.linking.links),
            tuple((*limit[:3], _near(limit.to_m - front_m)) for limit in self.limits),
        )


def _near(metres: float) -> float:
    return round(metres, 1)
