"""The legitimate states of a signal's lamps or contacts, and the input that each is wired to.

Ref: AMS Circuit Design Standard, sections 8 and 10. Where its tables differ, the more restrictive reading is taken.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from leu.sites import allocation
from leu.sites.allocation import INHIBIT, LEAST, OTHER, REVOKE, Allocation, allocated
from leu.sites.design import UNKNOWN_ROUTE, Aspect, Design
from leu.sites.model import LOCAL_INPUTS, ON, PULSATING

_BANDS = {"band-left": "BOL (LH)", "band-right": "BOL (RH)"}


def wire(design: Design) -> tuple[dict[str, str], list[Aspect]]:
    """Returns the label of each input, and the aspects."""
    if design.sensing == "contact":
        labels, aspects = _contacts(design)
        return _allocate(allocation.CONTACTS, labels), aspects
    if design.signal == "single-light":
        scheme = allocation.SINGLE_LIGHT_JUNCTION if design.at_junction else allocation.SINGLE_LIGHT
        reds, main = ["MK LT", "R"], list(_single_light(design))
    else:
        scheme = allocation.DOUBLE_LIGHT_JUNCTION if design.at_junction else allocation.DOUBLE_LIGHT
        reds, main = ["BTM R", "TOP R"], list(_double_light_junction(design) if design.at_junction else _double_light())
    stop = Aspect("Stop", dict.fromkeys(reds, ON), tuple(reds), stop=True, route=UNKNOWN_ROUTE, overlap=True)
    aspects = [stop, *(each for aspect in main for each in _with_repeaters(aspect, design))]
    aspects += _subsidiaries(stop, design)
    if design.position == "protecting":  # the overlap is this signal's own, and matters only while it is at stop
        aspects = [replace(aspect, overlap=aspect.stop) for aspect in aspects]
    lamps = {label for aspect in aspects for label in aspect.codes if allocated(scheme, label)}
    return _allocate(scheme, sorted(lamps, key=lambda label: (allocated(scheme, label), label))), aspects


def _allocate(scheme: Allocation, labels: list[str]) -> dict[str, str]:
    """Gives each label the first of its inputs that is free, or else the first spare one."""
    wired: dict[str, str] = {}
    for label in labels:
        wired[next(name for name in (*allocated(scheme, label), *LOCAL_INPUTS) if name not in wired)] = label
    return {name: wired[name] for name in LOCAL_INPUTS if name in wired}


def _contacts(design: Design) -> tuple[list[str], list[Aspect]]:
    both = {"turnout", "overlap"} <= set(design.functions)
    turnouts: list[tuple[str, list[str], str | None]] = [("", [], None)]
    overlaps: list[tuple[str, list[str], bool]] = [("", [], False)]
    if design.routes:
        turnouts = [("Straight route", [f"{REVOKE} (turnout)" if both else REVOKE], None)]
        for place, route in enumerate(reversed(design.routes)):
            turnouts.append((f"Route {route}", [f"{OTHER if place else LEAST} ({route})"], route))
        turnouts.append(("No route proved", [], UNKNOWN_ROUTE))
    if "overlap" in design.functions:
        overlaps = [("Overlap clear", [f"{REVOKE} (overlap)" if both else REVOKE], False), ("Overlap in use", [], True)]
    proceed = [INHIBIT] if "trainstop" in design.functions else []
    aspects = []
    for (first, route_inputs, route_set), (second, overlap_inputs, overlap) in product(turnouts, overlaps):
        name = " + ".join(filter(None, ["Proceed" if proceed else "", first, second]))
        codes = dict.fromkeys(proceed + route_inputs + overlap_inputs, ON)
        aspects.append(Aspect(name if codes else "Otherwise", codes, route=route_set, overlap=overlap))
    if proceed:
        aspects.append(Aspect("Stop", {}, stop=True))
    return proceed + [label for _, labels, _ in (*turnouts, *overlaps) for label in labels], aspects


def _single_light(design: Design) -> Iterator[Aspect]:
    yield Aspect("Caution", {"Y": ON}, route=None if design.at_junction else UNKNOWN_ROUTE, overlap=True)
    bands = [label for extra, label in _BANDS.items() if extra in design.extras]
    if design.at_junction and not bands:
        bands = ["BOL"]
    for band, (name, code) in product(bands, (("Caution Turnout", ON), ("Medium Turnout", PULSATING))):
        yield from _diverging(Aspect(name + band[3:], {"R": ON, band: code}, ("R",)), design)
    yield Aspect("Medium", {"Y": PULSATING})
    yield Aspect("Clear", {"G": ON})


def _double_light() -> Iterator[Aspect]:
    yield Aspect("Caution", {"TOP G": ON, "BTM R": ON}, ("BTM R",), route=UNKNOWN_ROUTE, overlap=True)
    yield Aspect("Caution Turnout", {"TOP Y": ON, "BTM R": ON}, ("BTM R",))
    yield Aspect("Medium", {"TOP G": ON, "BTM Y": ON})
    yield Aspect("Prelim. Medium", {"TOP G": ON, "BTM Y": PULSATING}, ("TOP G",), route=UNKNOWN_ROUTE)
    yield Aspect("Medium Turnout", {"TOP Y": ON, "BTM Y": ON})
    yield Aspect("Clear", {"TOP G": ON, "BTM G": ON}, ("TOP G",))
    yield Aspect("Dummy Proceed", {"BTM Y": ON}, route=UNKNOWN_ROUTE)  # 2.1 note 12


def _double_light_junction(design: Design) -> Iterator[Aspect]:
    yield Aspect("Caution / Medium", {"TOP G": ON})
    yield from _diverging(Aspect("Caution Turnout / Medium Turnout", {"TOP Y": ON}), design)
    yield Aspect("Clear", {"TOP G": ON, "BTM G": ON}, ("TOP G",))


def _diverging(aspect: Aspect, design: Design) -> Iterator[Aspect]:
    """At the junction signal, a route indicator tells the routes of a turnout aspect apart."""
    if not design.at_junction:
        yield aspect
        return
    for route in sorted(design.routes):
        yield replace(aspect, name=f"{aspect.name} + {route}", codes=aspect.codes | {route: ON}, route=route)
    yield replace(aspect, name=f"{aspect.name} with no route shown", route=UNKNOWN_ROUTE)


def _with_repeaters(aspect: Aspect, design: Design) -> Iterator[Aspect]:
    """At an outer signal, a turnout repeater beside Medium shows the route at the junction ahead."""
    yield aspect
    if aspect.name == "Medium" and not design.at_junction:
        for route in sorted(design.routes):
            yield replace(aspect, name=f"Medium + {route} JP", codes=aspect.codes | {f"{route} JP": ON}, route=route)


def _subsidiaries(stop: Aspect, design: Design) -> Iterator[Aspect]:
    """These lead along the straight route, and say nothing of the signal ahead."""
    proceed = replace(stop, stop=False, route=None if design.at_junction else UNKNOWN_ROUTE)
    if "low-speed" in design.extras:
        yield replace(proceed, name="Low Speed", codes=stop.codes | {"LSp": ON})
    if "shunt" in design.extras:
        yield replace(proceed, name="Shunt 1", codes=stop.codes | {"Shunt": ON, "SRI 1": ON})
        yield replace(stop, name="Shunt SRI Fail", codes=stop.codes | {"Shunt": ON})  # 2.1 note 15
