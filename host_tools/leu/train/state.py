"""The on-board's mode, level and stored data, and the supervision that follows from them.

Ref: SUBSET-026 4.4, 4.6, 5.10 and 5.19.
"""

import math
from typing import Any

from leu.train import packets
from leu.train.data import NO_DOUBT, National, Train
from leu.train.limits import Braking, End
from leu.train.linking import Linking, Reaction
from leu.train.run import Event, Kind
from leu.train.supervision import CLOSE_KMH, Supervision, calculated_release_kmh
from leu.train.track import Stretch, Track

MODES = {
    "UN": "Unfitted",
    "SR": "Staff Responsible",
    "LS": "Limited Supervision",
    "FS": "Full Supervision",
    "OS": "On Sight",
    "TR": "Trip",
}
WITH_AUTHORITY = ("FS", "LS", "OS")


class State:
    """`front_m`, `speed_kmh` and `time_s` are the train's, and its owner keeps them up to date."""

    def __init__(self, train: Train, level: int, front_m: float, speed_kmh: float, top_kmh: float) -> None:
        self.train, self.level, self.top_kmh = train, level, top_kmh
        self.front_m, self.speed_kmh, self.time_s = front_m, speed_kmh, 0.0
        self.mode = "UN" if level == 0 else "LS" if speed_kmh else "SR"
        self.start_m = front_m
        self.national: National = train.national
        self.track, self.linking = Track(), Linking(train.antenna_m)
        self.halted_by = ""  # the cause of a service brake that lasts to standstill
        self.asking = False  # whether a mode waits only for the train to be slow enough
        self.ls_marker = self.lssma_on = False  # packets 181 and 180
        self.events: list[Event] = []
        self.not_modelled: dict[str, None] = {}
        self.supervisions: list[Supervision] = []
        self.supervise()

    def tell(self, kind: Kind, text: str, **details: Any) -> None:
        self.events.append(Event(kind, self.front_m, self.speed_kmh, self.mode, text, self.time_s, **details))

    def report(self, what: str) -> None:
        """Says that the model does not act on something."""
        self.not_modelled[what] = None
        self.tell("text", f"Not modelled: {what}.")

    def enter(self, mode: str) -> None:
        if mode != self.mode and self.mode != "TR":
            self.mode = mode
            self.tell("mode", f"{MODES[mode]}, in Level {self.level}.")

    def trip(self, cause: str) -> None:
        if self.mode != "TR":
            self.mode = "TR"
            self.tell("trip", f"Tripped: {cause}.")
            self.tell("mode", "Trip: the emergency brake is on until the train stands.")

    def react(self, reaction: Reaction) -> None:
        """3.16.2.6."""
        if reaction.action == "trip":
            self.trip(reaction.cause)
        elif reaction.action == "service-brake" and not self.halted_by and self.mode != "TR":
            self.halted_by = reaction.cause
            self.tell("service-brake", f"Service brake to a stand: {reaction.cause}.")
        elif reaction.action == "none":
            self.tell("text", f"The linking orders no reaction: {reaction.cause}.")

    @property
    def trip_m(self) -> float:
        """4.6.3 [12] and [42]: where the front is when the train has overrun what it may run."""
        if self.mode == "SR" and self.national.staff_responsible_m is not None:
            return self.start_m + self.national.staff_responsible_m
        if self.mode not in WITH_AUTHORITY:
            return math.inf
        return self.track.doubt.last_at(self.track.end_m + self.train.antenna_m)

    def area_kmh(self, area: packets.Area) -> float:
        """3.11.7.1."""
        if area.speed_kmh is not None:
            return area.speed_kmh
        return self.national.on_sight_kmh if area.mode == "OS" else self.national.limited_supervision_kmh

    def follow_areas(self) -> float:
        """4.6.3 [70] to [76]: takes the mode of the mode profile. Returns the next place where that may change."""
        track, front_m, mode, change_m = self.track, self.front_m, "FS", math.inf
        self.asking = False
        if not track.authority:
            return change_m
        for index, area in enumerate(track.areas):
            if area.mode == "SH":
                continue
            first_m, last_m = track.doubt.first_at(area.from_m), track.doubt.last_at(area.to_m)
            ask_m = area.from_m - area.acknowledge_m
            if ask_m <= front_m < first_m and area.mode != self.mode:
                if self.speed_kmh <= self.area_kmh(area) + CLOSE_KMH:  # the driver is asked, and acknowledges
                    track.areas[index], first_m = area._replace(from_m=front_m), front_m
                else:
                    self.asking = True
            if first_m <= front_m < last_m:
                mode = area.mode
            change_m = min([change_m, *(place for place in (ask_m, first_m, last_m) if place > front_m)])
        self.enter(mode)
        return change_m

    def supervise(self) -> None:
        """3.13.7 and 3.13.8.2: derives the limits afresh."""
        track, train, national = self.track, self.train, self.national
        track.forget(self.front_m, train.length_m)
        braking = Braking(train, track.gradient_steps(), national)
        of_mode = {"SR": national.staff_responsible_kmh, "UN": national.unfitted_kmh}.get(self.mode, track.main_kmh)
        elements = [Stretch(-math.inf, math.inf, min(of_mode, train.max_speed_kmh), NO_DOUBT), *track.restrictions]
        ends = []
        if track.authority:
            elements += track.speeds
            elements += [Stretch(area.from_m, area.to_m, self.area_kmh(area), track.doubt) for area in track.areas]
            ends = self._ends(braking, track.authority)
            if track.authority.end_kmh:
                elements.append(Stretch(track.end_m, math.inf, track.authority.end_kmh, track.doubt))
        elif self.trip_m < math.inf:
            ends = [braking.end(self.trip_m, train.doubt(self.start_m, 0))]
        self.supervisions.append(Supervision(braking, self.front_m, self.top_kmh, elements, ends))

    def _ends(self, braking: Braking, authority: packets.Authority) -> list[End]:
        track, ends = self.track, []
        if not authority.end_kmh:
            release_kmh: float = 5 * authority.v_release
            if authority.v_release == packets.NATIONAL_VALUE:
                release_kmh = self.national.release_kmh
            elif authority.v_release == packets.CALCULATED:
                release_kmh = calculated_release_kmh(braking, track.end_m, authority.danger_m, track.doubt)
            ends.append(braking.end(track.end_m, track.doubt, danger_m=authority.danger_m, release_kmh=release_kmh))
        for area in track.areas:  # 3.12.4.7: an area of another mode is an end, until the train is in that mode
            if area.mode == "SH" or (area.mode != self.mode and track.doubt.first_at(area.from_m) > self.front_m):
                beyond_m = 0 if area.supervised else max(0, track.end_m + authority.danger_m - area.from_m)
                ends.append(braking.end(area.from_m, track.doubt, danger_m=beyond_m))
        return ends
