"""A journey's balises, and what happened on it."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from leu.train.data import Train
from leu.train.limits import Limit
from leu.train.supervision import Supervision

Kind = Literal["group", "mode", "text", "service-brake", "emergency-brake", "trip", "end"]
INTERVENTIONS = ("service-brake", "emergency-brake", "trip")


class Balise(NamedTuple):
    """A balise on the journey, and the telegram that it sends: shaped or unshaped, in hex or base64."""

    at_m: float
    telegram: str


class Event(NamedTuple):
    """Something that happened. `at_m` is the place of the front, and `mode` the mode afterwards."""

    event: Kind
    at_m: float
    speed_kmh: float
    mode: str
    text: str
    time_s: float
    group: str | None = None  # as "NID_C/NID_BG"
    accepted: bool | None = None  # whether the group's message was used
    lssma_kmh: float | None = None  # the lowest supervised speed that the driver sees after the group, if any


@dataclass(frozen=True)
class Run:
    """One train's journey. Between two of `places_m`, its acceleration is constant."""

    train: Train
    start_mode: str
    events: tuple[Event, ...]
    not_modelled: tuple[str, ...]  # what the telegrams held that the model does not act on
    places_m: Sequence[float] = field(repr=False)
    speeds_kmh: Sequence[float] = field(repr=False)
    supervisions: Sequence[Supervision] = field(repr=False, compare=False)

    @property
    def end(self) -> Event:
        return self.events[-1]

    @property
    def interventions(self) -> list[Event]:
        """Each time that the on-board braked or tripped the train."""
        return [event for event in self.events if event.event in INTERVENTIONS]

    @property
    def first_intervention(self) -> Event | None:
        return next(iter(self.interventions), None)

    @property
    def tripped(self) -> bool:
        return self.end.mode == "TR"

    @property
    def stopped(self) -> bool:
        """Whether the journey ended with the train at a stand."""
        return self.end.speed_kmh == 0

    def stops_before(self, at_m: float) -> bool:
        """Whether the train came to a stand for good, with its front short of a place."""
        return self.stopped and self.end.at_m < at_m

    def speed_at(self, at_m: float) -> float:
        """The speed in km/h as the front passes a place: 0 beyond a final stand. Raises ValueError off the journey."""
        places, speeds = self.places_m, self.speeds_kmh
        if at_m >= places[-1] and self.stopped:
            return 0
        if not places[0] <= at_m <= places[-1]:
            raise ValueError(f"{at_m:g} m is off the journey, which ran from {places[0]:g} to {places[-1]:g} m.")
        index = bisect_left(places, at_m)
        if places[index] == at_m:
            return speeds[index]
        share = (at_m - places[index - 1]) / (places[index] - places[index - 1])
        return math.sqrt(speeds[index - 1] ** 2 * (1 - share) + speeds[index] ** 2 * share)

    def top_speed(self, from_m: float, to_m: float) -> float:
        """The highest speed in km/h while the front is between two places."""
        between = self.speeds_kmh[bisect_left(self.places_m, from_m) : bisect_right(self.places_m, to_m)]
        return max(self.speed_at(from_m), self.speed_at(to_m), *between)

    def supervision_at(self, at_m: float) -> Supervision:
        return self.supervisions[bisect_right(self.supervisions, at_m, 1, key=lambda each: each.starts[0]) - 1]

    def limit_at(self, limit: Limit, at_m: float) -> float:
        """The steady speed in km/h at which the on-board would have met a limit at a place."""
        return self.supervision_at(at_m).speed_kmh(limit, at_m)
