"""What a group can send to a train, given the routes that are locked ahead of that train.

The unbroken run of cleared signals ahead of a train is locked. Any other signal may show anything, and may change.
"""

from collections.abc import Iterator
from functools import cached_property, partial
from typing import NamedTuple

from leu.lines.prove.equipment import Built, Sent, World, each_world
from leu.lines.prove.layout import Layout, Route
from leu.train.groups import read_telegram

Locked = tuple[Route, ...]
"""The route that the train is on, and then that of each signal ahead that is known to be cleared."""

SILENT = ""  # as a fault; any other is the source of a link that is lost
_MOST_SIGNALS_AHEAD = 12


class Choice(NamedTuple):
    sent: Sent
    world: World
    locked: Locked
    faults: tuple[str, ...] = ()


class Chooser:
    """One group's choices."""

    def __init__(self, layout: Layout, built: Built) -> None:
        self.layout, self.built = layout, built
        self._any: dict[Locked, list[Choice]] = {}
        self._clear: dict[Locked, list[Choice]] = {}

    def worlds(self, lost: tuple[str, ...] = ()) -> list[tuple[World, Sent]]:
        outcome = partial(self.built.sends, self.layout, lost=lost)
        return list(each_world(self.layout, outcome, f"group {self.built.group.name}"))

    @cached_property
    def sound(self) -> list[tuple[World, Sent]]:
        """What it sends in each state of the signals, with no fault."""
        return self.worlds()

    @cached_property
    def _all(self) -> list[tuple[World, Sent, tuple[str, ...]]]:
        built, sources = self.built, self.built.sources
        found: list[tuple[World, Sent, tuple[str, ...]]] = [(world, sent, ()) for world, sent in self.sound]
        for lost in dict.fromkeys([*((source,) for source in sources), *([tuple(sources)] if sources else [])]):
            found += [(world, sent, lost) for world, sent in self.worlds(lost)]
        return [*found, ({}, built.default, (SILENT,))] if built.masks else found

    @cached_property
    def _default_acts_as(self) -> Sent:
        """The default telegram need not be driven twice if only its packet 254 tells it from a response."""
        default, worst = self.built.default, next(iter(self.built.responses.values()))
        first, second = (
            [[item for item in read_telegram(telegram).items if item.nid != 254] for telegram in sent.telegrams]
            for sent in (default, worst)
        )
        return worst if first == second else default

    def in_any_state(self, locked: Locked) -> list[Choice]:
        """Of two ways to send one telegram, that which locks less is enough: its signals can still clear."""
        if locked not in self._any:
            kept: dict[Sent, list[Choice]] = {}
            known = {route.signal: route for route in locked[1:]}
            for world, sent, faults in self._all:
                if all(known.get(signal, route) == route for signal, route in world.items()):
                    choice = Choice(sent, world, _extended(locked, world), faults)
                    same = kept.setdefault(self._default_acts_as if faults == (SILENT,) else sent, [])
                    if not any(starts(choice.locked, other.locked) for other in same):
                        same[:] = [*(other for other in same if not starts(other.locked, choice.locked)), choice]
            self._any[locked] = [choice for same in kept.values() for choice in same]
        return self._any[locked]

    def on_a_clear_road(self, locked: Locked) -> list[Choice]:
        """Every signal on the train's way is cleared, for any route, and every other is at stop."""
        if locked not in self._clear:
            read = frozenset(signal for world, _ in self.sound for signal in world)
            self._clear[locked] = [
                Choice(self.built.sends(self.layout, world.get), world, longer)
                for longer in self._roads(locked, read)
                for world in [{route.signal: route for route in longer[1:] if route.signal}]
            ]
        return self._clear[locked]

    def _roads(self, locked: Locked, read: frozenset[str]) -> Iterator[Locked]:
        unset = read - {route.signal for route in locked}
        ahead, signal = {locked[-1].next_signal}, locked[-1].next_signal
        for _ in range(_MOST_SIGNALS_AHEAD - len(locked) if unset and signal else 0):
            if not unset.isdisjoint(ahead):
                for route in self.layout.routes(signal or ""):
                    yield from self._roads((*locked, route), read)
                return
            ahead = {route.next_signal for each in ahead if each for route in self.layout.routes(each)}
        yield locked


def starts(locked: Locked, start: Locked) -> bool:
    return locked[: len(start)] == start


def _extended(locked: Locked, world: World) -> Locked:
    while (signal := locked[-1].next_signal) and (route := world.get(signal)):
        locked = (*locked, route)
    return locked
