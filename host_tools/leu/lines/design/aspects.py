"""The aspect sequence that a signal with current sensing is taken to have. Ref: AMS Circuit Design Standard, 10."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from leu.lines.design.hazards import BUFFER_STOP
from leu.lines.design.layout import Layout, Route
from leu.lines.design.messages import Chain
from leu.lines.model import Signal
from leu.lines.record import Shows
from leu.sites.model import ON, PULSATING

STOP = "Stop"
BAND = "BOL"
# Each aspect's lit lamps, then those of them that may be out without changing its meaning.
_LAMPS: Mapping[str, Mapping[str, tuple[Mapping[str, str], tuple[str, ...]]]] = {
    "single": {
        STOP: ({"MK LT": ON, "R": ON}, ("MK LT", "R")),
        "Caution": ({"Y": ON}, ()),
        "Caution Turnout": ({"R": ON, BAND: ON}, ("R",)),
        "Medium": ({"Y": PULSATING}, ()),
        "Medium Turnout": ({"R": ON, BAND: PULSATING}, ("R",)),
        "Clear": ({"G": ON}, ()),
    },
    "double": {
        STOP: ({"BTM R": ON, "TOP R": ON}, ("BTM R", "TOP R")),
        "Caution": ({"TOP G": ON, "BTM R": ON}, ("BTM R",)),
        "Caution Turnout": ({"TOP Y": ON, "BTM R": ON}, ("BTM R",)),
        "Medium": ({"TOP G": ON, "BTM Y": ON}, ()),
        "Prelim. Medium": ({"TOP G": ON, "BTM Y": PULSATING}, ("TOP G",)),
        "Medium Turnout": ({"TOP Y": ON, "BTM Y": ON}, ()),
        "Clear": ({"TOP G": ON, "BTM G": ON}, ("TOP G",)),
    },
}


class Case(NamedTuple):
    """A run of cleared signals. With `then_stop`, the signal after it is at stop; otherwise it may show anything."""

    chain: Chain
    then_stop: bool = False


@dataclass(frozen=True)
class Aspect:
    name: str
    lamps: Mapping[str, str]
    dispensable: tuple[str, ...]
    cases: tuple[Case, ...]


def shows(case: Case, first: Signal) -> tuple[Shows, ...]:
    """A case as the record states it."""
    states = [Shows(route.signal.id, True, route.taking, route.avoiding) for route in case.chain]
    last = case.chain[-1].next if case.chain else first
    return (*states, Shows(last.id, False)) if case.then_stop and last else tuple(states)


def route_words(route: Route) -> str:
    return f"over {' and '.join(route.taking)}" if route.taking else "straight on" if route.avoiding else ""


def aspects(layout: Layout, signal: Signal, repeaters: bool) -> tuple[list[Aspect], dict[str, str]]:
    """Returns the aspects, and what each route indicator and turnout repeater among their lamps stands for."""
    light = signal.light or "single"
    indicators: dict[str, str] = {}
    found: dict[tuple[str, str], list[Case]] = {(STOP, ""): [Case((), True)]}
    diverging = [route for route in layout.routes[signal.id] if route.taking]
    for route in layout.routes[signal.id]:
        for name, case in _sequence(layout, route, light):
            lamp = ""
            if route in diverging and len(diverging) > 1:
                lamp = f"D{diverging.index(route) + 1}"
                indicators[lamp] = f"route indicator for the route {route_words(route)}"
            elif repeaters and name == "Medium" and (ahead := case.chain[1]).taking:
                lamp = f"JP {[each for each in layout.routes[ahead.signal.id] if each.taking].index(ahead) + 1}"
                indicators[lamp] = f"turnout repeater for the route of signal {ahead.signal.id} {route_words(ahead)}"
            found.setdefault((name, lamp), []).append(case)
    made = []
    for (name, lamp), cases in found.items():
        lamps, dispensable = _LAMPS[light][name]
        lit = {**lamps, lamp: ON} if lamp else lamps
        made.append(Aspect(f"{name} + {lamp}" if lamp else name, lit, dispensable, tuple(cases)))
    return made, indicators


def _sequence(layout: Layout, route: Route, light: str) -> Iterator[tuple[str, Case]]:
    """Caution leads to a stop. Medium leads to Caution or a turnout. The line beyond an open end is taken as clear."""
    turnout = " Turnout" * bool(route.taking)
    if not route.next:
        clear = "Medium Turnout" if turnout else "Clear"
        yield f"Caution{turnout}" if route.path.end == BUFFER_STOP else clear, Case((route,))
        return
    yield f"Caution{turnout}", Case((route,), True)
    for second in layout.routes[route.next.id]:
        chain = route, second
        if turnout or second.taking or second.path.end == BUFFER_STOP:
            yield f"Medium{turnout}", Case(chain)
        elif not second.next:
            yield "Clear", Case(chain)
        else:
            yield "Medium", Case(chain, True)
            for third in layout.routes[second.next.id]:
                if light == "single" or third.signal.warning_signals != 2:
                    yield "Clear", Case((*chain, third))
                    continue
                for name, case in _sequence(layout, second, "single"):
                    if case.chain[1:2] == (third,):
                        yield (
                            "Prelim. Medium" if name == "Medium" else "Clear",
                            Case((route, *case.chain), case.then_stop),
                        )
