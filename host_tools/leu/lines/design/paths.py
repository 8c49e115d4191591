"""Ways through a line, and the things that stand along them."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from leu.lines.model import Turnout

T = TypeVar("T")


class Place(NamedTuple):
    track: str
    at_m: float  # from the track's start


class Leg(NamedTuple):
    """The part of a path on one track. It starts `start_m` along the path."""

    track: str
    from_m: float
    to_m: float
    start_m: float


class Choice(NamedTuple):
    """Facing points, `at_m` along a path."""

    at_m: float
    turnout: Turnout
    taken: bool


@dataclass(frozen=True, slots=True)
class Path:
    """`end` is "open" or "buffer-stop" if the path runs to the end of the line."""

    legs: tuple[Leg, ...]
    turnouts: tuple[tuple[float, Turnout], ...] = ()  # those that it takes, each with the distance of its toe
    choices: tuple[Choice, ...] = ()
    end: str | None = None

    @property
    def length_m(self) -> float:
        last = self.legs[-1]
        return round(last.start_m + last.to_m - last.from_m, 3)

    def place(self, at_m: float) -> Place | None:
        """None within a turnout, or off the path."""
        for leg in self.legs:
            if 0 <= at_m - leg.start_m <= leg.to_m - leg.from_m:
                return Place(leg.track, round(leg.from_m + at_m - leg.start_m, 3))
        return None


class Along(Generic[T]):
    """Things in the order in which trains meet them, on each track."""

    def __init__(self, things: Iterable[tuple[Place, T]] = ()) -> None:
        self._places: dict[str, list[float]] = defaultdict(list)
        self._things: dict[str, list[T]] = defaultdict(list)
        for place, thing in sorted(things, key=lambda pair: pair[0]):
            self.add(place, thing)

    def add(self, place: Place, thing: T) -> None:
        index = bisect_right(self._places[place.track], place.at_m)
        self._places[place.track].insert(index, place.at_m)
        self._things[place.track].insert(index, thing)

    def between(self, track: str, from_m: float, to_m: float) -> list[tuple[float, T]]:
        """Both ends count."""
        places = self._places[track]
        span = slice(bisect_left(places, from_m), bisect_right(places, to_m))
        return list(zip(places[span], self._things[track][span], strict=True))

    def first(self, track: str, from_m: float) -> tuple[float, T] | None:
        """The first at or after a place."""
        places = self._places[track]
        index = bisect_left(places, from_m)
        return (places[index], self._things[track][index]) if index < len(places) else None

    def last(self, track: str, to_m: float) -> tuple[float, T] | None:
        """The last at or before a place."""
        index = bisect_right(self._places[track], to_m) - 1
        return (self._places[track][index], self._things[track][index]) if index >= 0 else None

    def on(self, path: Path) -> Iterator[tuple[float, T]]:
        """Yields each thing on a path, with its distance."""
        for track, from_m, to_m, start_m in path.legs:
            for at_m, thing in self.between(track, from_m, to_m):
                yield round(start_m + at_m - from_m, 3), thing

    def holding(self, path: Path) -> Iterator[tuple[float, T]]:
        """The same for things that hold from their place on: each leg starts with the one in force."""
        for track, from_m, to_m, start_m in path.legs:
            if found := self.last(track, from_m):
                yield start_m, found[1]
            for at_m, thing in self.between(track, from_m + HAIR_M, to_m):
                yield round(start_m + at_m - from_m, 3), thing


HAIR_M = 1e-4  # places are kept to the millimetre
