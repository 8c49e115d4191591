"""The groups that are placed so far, and the stretches where none may stand."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from leu.errors import LeuError
from leu.lines.design.braking import Brakes
from leu.lines.design.hazards import Hazards
from leu.lines.design.layout import Layout
from leu.lines.design.paths import HAIR_M, Along, Path, Place
from leu.lines.kilometrage import km_text
from leu.lines.model import Signal
from leu.lines.record import BALISE_SPACING_M

APART_M = 20
"""Between groups. At most 8 balises in 0.8 s (SUBSET-040, 4.1.1.6) then holds up to 360 km/h."""
FARTHEST_FROM_SIGNAL_M = 45
ENTRY, LEVEL_1, REPOSITIONING, TRAINSTOP, CHAIN = "entry", "level 1", "repositioning", "trainstop", "chain"


@dataclass(eq=False)
class Spot:
    """A group's place. `reasons` maps each sentence to the function that it explains."""

    name: str
    place: Place
    signal: Signal | None = None  # that it stands at
    reasons: dict[str, str] = field(default_factory=dict)

    def serves(self, function: str) -> bool:
        return function in self.reasons.values()

    @property
    def orders_level_1(self) -> bool:
        return self.serves(ENTRY) or self.serves(LEVEL_1)


class Plan:
    def __init__(self, layout: Layout, brakes: Brakes, hazards: Hazards, pinned: Mapping[str, Place]) -> None:
        self.layout, self.brakes, self.hazards, self.pinned = layout, brakes, hazards, pinned
        self.spots: dict[str, Spot] = {}
        self.along: Along[Spot] = Along()
        self.fresh: list[Spot] = []  # added since the placing last looked
        self._barred: set[tuple[str, int]] = set()
        self._entries = set(layout.entries)
        self.signal_places = {signal.id: self._place_at(signal) for signal in layout.line.signals}
        self.signal_marks = Along((self.signal_places[signal.id], signal) for signal in layout.line.signals)
        for track, at_m in self.signal_places.values():
            self._bar(track, at_m - APART_M, at_m + FARTHEST_FROM_SIGNAL_M)
        for turnout in layout.line.turnouts:
            toe, joins = layout.place(turnout), layout.exit(turnout)
            self._bar(toe.track, toe.at_m - 10, toe.at_m + turnout.run_m)
            self._bar(joins.track, joins.at_m - turnout.run_m, joins.at_m)
        for track, length_m in layout.length_m.items():
            self._bar(track, length_m - 10, length_m)

    def add(self, name: str, place: Place, function: str, reason: str) -> Spot:
        """Adds a group, or gives a further function to the one of that name or at that place."""
        place = self.pinned.get(name, place)
        there = self.along.between(place.track, place.at_m, place.at_m)
        if not (spot := self.spots.get(name) or (there[0][1] if there else None)):
            spot = self.spots[name] = Spot(name, place)
            self.along.add(place, spot)
            self.fresh.append(spot)
        spot.reasons[reason] = function
        return spot

    def add_at(self, signal: Signal, function: str, reason: str) -> None:
        self.add(f"signal {signal.id}", self.signal_places[signal.id], function, reason).signal = signal

    def bar(self, path: Path, to_m: float) -> None:
        """Keeps later groups off the start of a path."""
        for leg in path.legs:
            self._bar(leg.track, leg.from_m, min(leg.to_m, leg.from_m + to_m - leg.start_m))

    def is_free(self, place: Place, apart_m: float = APART_M) -> bool:
        track, at_m = place
        on_track = 0 <= at_m <= self.layout.length_m[track] and (track, int(at_m // 5)) not in self._barred
        return on_track and self.is_apart(place, apart_m)

    def is_apart(self, place: Place, apart_m: float = APART_M) -> bool:
        track, at_m = place
        return not self.along.between(track, at_m - apart_m + HAIR_M, at_m + apart_m - HAIR_M)

    def free_from(self, place: Place, to_m: float) -> Iterator[Place]:
        """Yields the free places from one on, as far as `to_m` on its track."""
        for at_m in range(max(int(place.at_m), 0), int(to_m) + 1, 5):
            if self.is_free(Place(place.track, at_m)):
                yield Place(place.track, at_m)

    def _bar(self, track: str, from_m: float, to_m: float) -> None:
        """In cells of 5 m, which makes each look-up immediate."""
        self._barred.update((track, cell) for cell in range(int(from_m // 5), int(to_m // 5) + 1))

    def _place_at(self, signal: Signal) -> Place:
        """Every train that meets the signal must pass the group, so no turnout lies between them."""
        layout, (track, at_m) = self.layout, self.layout.place(signal)
        joins, toe = layout.joins.last(track, at_m), layout.toes.last(track, at_m - HAIR_M)
        first_m = min(at_m, max(0, joins[0] if joins else 0, toe[0] + 1 if toe else 0))
        place = Place(track, round(max(first_m, at_m - layout.assumed.signal_setback_m), 3))
        if not first_m and place.at_m < APART_M and Place(track, 0) in self._entries:
            place = Place(track, 0)
        for route in layout.routes[signal.id]:
            if route.next and route.path.length_m < FARTHEST_FROM_SIGNAL_M + APART_M:
                raise LeuError(
                    f"{layout.line.where(route.next)}: signal {route.next.id} is only {route.path.length_m:g} m past "
                    f"signal {signal.id}, and the least is {FARTHEST_FROM_SIGNAL_M + APART_M} m. Correct its km."
                )
        if pin := self.pinned.get(f"signal {signal.id}"):
            first_m, last_m = max(first_m, at_m - FARTHEST_FROM_SIGNAL_M), at_m - BALISE_SPACING_M
            if not first_m <= pin.at_m <= last_m:
                ends = " to ".join(km_text(layout.km(Place(track, each))) for each in (first_m, last_m))
                raise bad_pin(layout, f"signal {signal.id}", f"must stand at its signal. Give a km of {ends}.")
        return pin or place


def bad_pin(layout: Layout, name: str, text: str) -> LeuError:
    number = next(number for number, pin in enumerate(layout.line.settings.pins, 1) if pin.group == name)
    return LeuError(f'{layout.line.folder / "line.toml"}: pin[{number}]: the group "{name}" {text}')
