"""One train's journey over a design: its way, what each signal shows, and the balises that it meets."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from leu.errors import LeuError
from leu.lines.model import Signal, Track, Turnout
from leu.lines.prove.equipment import Built, Equipment, Sent
from leu.lines.prove.layout import Layout, Point, Route
from leu.lines.record import BALISE_SPACING_M, Group
from leu.sites.spelling import fold, quoted, suggestion
from leu.train import Balise

STOP, STRAIGHT = "stop", "straight"


@dataclass(frozen=True)
class Plan:
    """Each signal on the way is cleared for it, and every other is at stop, unless the plan says otherwise."""

    track: str
    take: tuple[str, ...] = ()
    stop_at: tuple[str, ...] = ()
    silent: tuple[str, ...] = ()  # sites
    cut: tuple[str, ...] = ()  # groups that have lost their LEU
    lost_links: tuple[tuple[str, str], ...] = ()  # a reader and its source
    missing: tuple[tuple[str, int], ...] = ()  # a group, and its balise 1 or 2
    when: tuple[tuple[str, str, str], ...] = ()  # as the train passes this group, this signal is in this state

    def words(self) -> list[str]:
        """The options of `leu line journey`."""
        options: list[tuple[object, ...]] = [("--track", self.track)]
        for flag, names in {"take": self.take, "stop-at": self.stop_at, "silent": self.silent, "cut": self.cut}.items():
            options += [(f"--{flag}", name) for name in names]
        for flag, rows in (("lose-link", self.lost_links), ("missing", self.missing), ("when", self.when)):
            options += [(f"--{flag}", *row) for row in rows]
        return [str(word) for option in options for word in option]


class Met(NamedTuple):
    """A group on the journey. `balises` lacks one that is missing."""

    built: Built
    at_m: float
    sent: Sent
    balises: tuple[Balise, ...]


@dataclass(frozen=True)
class Journey:
    """Places count from the start of the first track."""

    way: tuple[tuple[float, Point], ...]
    taken: tuple[str, ...]
    groups: tuple[Met, ...]

    @property
    def balises(self) -> list[Balise]:
        return [balise for met in self.groups for balise in met.balises]

    @property
    def end_m(self) -> float:
        return self.way[-1][0]


def state_text(route: Route | None) -> str:
    return STOP if route is None else "+".join(route.takes) or STRAIGHT


def make_journey(
    layout: Layout, equipment: Equipment, plan: Plan, from_m: float = 0, to_m: float = math.inf
) -> Journey:
    """From a place, to the first signal past another. Raises LeuError for a name that is unknown, or not on the way."""
    track = _known(plan.track, layout.line.tracks, "track")
    wanted = {_known(name, layout.turnouts, "turnout") for name in plan.take}
    way, taken = _way(layout, layout.first_from(track, from_m), wanted, to_m)
    if stray := sorted(wanted - set(taken)):
        raise LeuError(f"turnout {stray[0]} is not on the way from {track}. Also --take each turnout that leads to it.")
    routes = dict(_routes(layout, way, set(taken)))
    for name in plan.stop_at:
        if (signal := _known(name, layout.signals, "signal")) not in routes:
            raise LeuError(f"signal {signal} is not on the way from {track}. Check --track and --take.")
        routes[signal] = None
    faults, groups = _Faults.of(plan, layout, equipment), []
    for at_m, point in way:
        if isinstance(point.thing, Signal):
            routes.pop(point.thing.id, None)  # the train has put it back to stop
        elif isinstance(point.thing, Group):
            groups.append(faults.meet(layout, equipment.groups[point.thing.name], at_m, routes))
    return Journey(tuple(way), tuple(taken), tuple(groups))


@dataclass
class _Faults:
    """The rest of a plan, with each name as the design spells it."""

    silent: set[str]
    cut: set[str]
    lost: set[tuple[str, str]]
    missing: set[tuple[str, int]]
    when: dict[str, dict[str, Route | None]] = field(default_factory=dict)

    @staticmethod
    def of(plan: Plan, layout: Layout, equipment: Equipment) -> "_Faults":
        groups = equipment.groups
        leus, links = equipment.leus, equipment.links
        faults = _Faults(
            {_known(name, leus, "site with an LEU") for name in plan.silent},
            {_known(name, groups, "group") for name in plan.cut},
            {(_known(reader, leus, "site"), _known(source, leus, "site")) for reader, source in plan.lost_links},
            {(_known(name, groups, "group"), number) for name, number in plan.missing},
        )
        for reader, source in sorted(faults.lost.difference(links) if faults.lost else ()):
            raise LeuError(f"{reader} does not look ahead to {source}. Name the reader first, and then its source.")
        for group, name, state in plan.when:
            signal = _known(name, layout.signals, "signal")
            states = {state_text(route): route for route in (None, *layout.routes(signal))}
            route = states[_known(state, states, f"state of signal {signal}")]
            faults.when.setdefault(_known(group, groups, "group"), {})[signal] = route
        return faults

    def meet(self, layout: Layout, built: Built, at_m: float, routes: Mapping[str, Route | None]) -> Met:
        name, site, shown = built.group.name, built.group.site, self.when.get(built.group.name, {})
        lost = [source for source in built.sources if source in self.silent or (site, source) in self.lost]
        sent = built.sends(layout, lambda signal: shown[signal] if signal in shown else routes.get(signal), lost)
        if site in self.silent or name in self.cut:
            sent = built.default
        balises = [Balise(round(at_m + BALISE_SPACING_M * i, 3), telegram) for i, telegram in enumerate(sent.telegrams)]
        return Met(built, at_m, sent, tuple(b for n, b in enumerate(balises, 1) if (name, n) not in self.missing))


def _known(name: str, known: Iterable[str], what: str) -> str:
    if name in known:
        return name
    if found := next((each for each in known if fold(each) == fold(name)), None):
        return found
    raise LeuError(f"the design has no {what} {quoted(name)}. {suggestion(name, list(known))}")


def _way(layout: Layout, start: Point, wanted: set[str], to_m: float) -> tuple[list[tuple[float, Point]], list[str]]:
    """A turnout that ends its track is taken whether it is named or not."""
    way, taken, offset_m = [], [], 0.0
    point: Point | None = start
    while point:
        way.append((round(offset_m + point.at_m, 3), point))
        after, thing = layout.straight_on(point), point.thing
        if isinstance(thing, Signal) and way[-1][0] > to_m:
            break
        if isinstance(thing, Turnout) and (thing.id in wanted or not after):
            taken.append(thing.id)
            after, offset_m = layout.beyond(thing), offset_m + point.at_m + thing.run_m - layout.exit_m(thing)
        point = after
    return way, taken


def _routes(layout: Layout, way: list[tuple[float, Point]], taken: set[str]) -> Iterator[tuple[str, Route | None]]:
    signal, takes = None, list[str]()
    for _, (_, _, _, thing) in way:
        if isinstance(thing, Signal | Track):
            if signal:
                yield signal, next(route for route in layout.routes(signal) if list(route.takes) == takes)
            signal, takes = thing.id, []
        elif isinstance(thing, Turnout) and thing.id in taken:
            takes.append(thing.id)
