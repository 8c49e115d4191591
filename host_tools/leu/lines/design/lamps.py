"""The table of an LEU that reads lamp currents, with look-ahead where the aspects cannot tell."""

from collections.abc import Mapping, Sequence
from itertools import takewhile

from leu.lines.design.aspects import BAND, Aspect, Case, aspects, shows
from leu.lines.design.layout import Layout
from leu.lines.design.leus import Row, TooMany, Unit, contact
from leu.lines.design.messages import TRIP, Chain
from leu.lines.design.states import Sent, chain_words
from leu.lines.model import Signal
from leu.lines.record import Wire
from leu.sites.allocation import DOUBLE_LIGHT, SINGLE_LIGHT, allocated
from leu.sites.circuits import circuits
from leu.sites.model import ANY, FAULT, LOCAL_INPUTS, LOOK_AHEAD_INPUTS, OFF, ON, PULSATING
from leu_firmware.image_format import MAX_READERS, MAX_SOURCES

# By the light, and whether it is a trainstop. The circuits for turnouts give the most restrictive route no response of
# its own, so none of them fits.
_CANDIDATES = {
    ("single", True): ("3",),
    ("double", True): ("4",),
    ("single", False): ("29", "30-1", "30-2"),
    ("double", False): ("32", "33-1", "33-2"),
}
_INDICATORS = ("B5", "B6", "B1", "B2", "B3", "B4")


def wire_lamps(layout: Layout, unit: Unit, ahead: Mapping[str, Unit]) -> None:
    """`ahead` has the finished LEUs by their signals. One may be given further inputs, to serve this one."""
    signal, states = unit.signal, unit.states
    tells = any(len(states.below.get((route,), ())) > 1 for route in layout.routes[signal.id] if not route.taking)
    shown, indicators = aspects(layout, signal, bool(signal.repeaters and tells))
    possible = [{sent for case in aspect.cases for sent in states.possible(case)} for aspect in shown]
    if all(len(each) == 1 for each in possible):
        due = [(aspect, next(iter(each))) for aspect, each in zip(shown, possible, strict=True)]
        if any(_as_circuit(unit, name, due) for name in _CANDIDATES[signal.light or "", TRIP in states.sent[()]]):
            return
    scheme = SINGLE_LIGHT if signal.light == "single" else DOUBLE_LIGHT
    lamps: dict[str, str] = {}
    for lamp in sorted(
        {lamp for aspect in shown for lamp in aspect.lamps}, key=lambda lamp: (lamp in indicators, lamp)
    ):
        name = unit.spare(_INDICATORS if lamp in indicators else ("A5",) if lamp == BAND else allocated(scheme, lamp))
        lamps[name], unit.labels[name] = lamp, lamp
        unit.wires[name] = _lamp(name, lamp, lamp, signal, shown, indicators.get(lamp))
    feeds: dict[Chain, dict[str, tuple[Sent, str]]] = {}
    for aspect, sends in zip(shown, possible, strict=True):
        codes = {n: ANY if lamp in aspect.dispensable else aspect.lamps.get(lamp, OFF) for n, lamp in lamps.items()}
        if len(sends) == 1:
            unit.rows.append(Row(aspect.name, codes, *sends))
            continue
        proved = _common(aspect.cases)
        if proved not in feeds:
            feeds[proved] = _look_ahead(unit, proved, ahead)
        codes |= dict.fromkeys(feeds[proved], OFF)
        for name, (sent, words) in feeds[proved].items():
            if sent in sends:
                unit.rows.append(Row(f"{aspect.name}, {words}"[:200], codes | {name: ON}, sent))
        unit.rows.append(Row(f"{aspect.name}, nothing more proved", codes, states.sent[proved]))
        if lost := {name: FAULT for name in feeds[proved] if name in LOOK_AHEAD_INPUTS}:
            unit.rows.append(Row(f"{aspect.name}, link lost", codes | lost, states.sent[proved]))
    unit.labels = {name: unit.labels[name] for name in (*LOCAL_INPUTS, *LOOK_AHEAD_INPUTS) if name in unit.labels}


def _common(cases: Sequence[Case]) -> Chain:
    """What an aspect proves, whichever case it is shown for."""
    places = zip(*(case.chain for case in cases), strict=False)
    return tuple(routes[0] for routes in takewhile(lambda routes: len(set(routes)) == 1, places))


def _look_ahead(unit: Unit, proved: Chain, ahead: Mapping[str, Unit]) -> dict[str, tuple[Sent, str]]:
    """Adds an input for each response beyond a chain: from the next signal's LEU if it can, and else by wire."""
    choices, far = unit.states.beyond(proved), proved[-1].next
    if not far:
        return {}
    source = ahead.get(far.id)
    wires = [contact("", "", far, cases) for cases in choices.values()]
    if source:
        served = {wire.on: name for name, wire in source.wires.items() if not wire.flashing}
        room = len(LOCAL_INPUTS) - len({*source.wires, *source.labels}) >= sum(w.on not in served for w in wires)
        links = len({*source.readers, unit.site}) <= MAX_READERS and len({*unit.sources, source.site}) <= MAX_SOURCES
        source = source if room and links else None
    feeds = {}
    for sent, cases in choices.items():
        if source:
            there = _served(source, far, cases)
            taken = unit.sources.setdefault(source.site, {})
            name = next((name for name in taken if taken[name] == there), None) or _next_look_ahead(unit)
            taken[name], unit.labels[name] = there, f"{source.wires[there].label} - Signal {far.id}"
            source.readers.setdefault(unit.site, set()).add(there)
        else:
            name = unit.spare(LOCAL_INPUTS[6:])
            unit.labels[name] = f"Look-ahead {name} - Signal {far.id}"
            unit.wires[name] = contact(name, unit.labels[name], far, cases)
        feeds[name] = sent, chain_words(proved + cases[0].chain).replace("Clear to", "road set to")
    return feeds


def _next_look_ahead(unit: Unit) -> str:
    for name in LOOK_AHEAD_INPUTS:
        if name not in unit.labels:
            return name
    raise TooMany


def _served(source: Unit, far: Signal, cases: Sequence[Case]) -> str:
    """The input of the other LEU that is on in just those cases. It is added if there is none."""
    wanted = contact("", "", far, cases).on
    for name, wire in source.wires.items():
        if wire.on == wanted and not wire.flashing:
            return name
    name = source.spare(LOCAL_INPUTS[6:])
    source.wires[name] = contact(name, f"Look-ahead {name}", far, cases)
    return name


def _lamp(name: str, label: str, lamp: str, signal: Signal, shown: Sequence[Aspect], what: str | None = None) -> Wire:
    lit = [aspect for aspect in shown if lamp in aspect.lamps]
    on, flashing = (
        tuple(shows(case, signal) for aspect in lit if aspect.lamps[lamp] == code for case in aspect.cases)
        for code in (ON, PULSATING)
    )
    what = what or ("band of lights, of either hand" if lamp == BAND else f"{lamp} lamp")
    names = dict.fromkeys(a.name.partition(" + ")[0] + " (flashing)" * (a.lamps[lamp] == PULSATING) for a in lit)
    text = f"The current of the {what}, lit at {', '.join(names)}." if lit else "Not wired: the line has no use for it."
    return Wire(name, label, signal.id, text, on, flashing)


def _as_circuit(unit: Unit, name: str, due: Sequence[tuple[Aspect, Sent]]) -> bool:
    """Takes a standard circuit, if it sends what is due at each aspect."""
    circuit = circuits()[name]
    labels = dict(heading.split(" ", 1) for heading in circuit.inputs)
    lamps = [BAND if label.startswith(BAND) else label for label in labels.values()]
    by_rank = {unit.rank(sent): sent for _, sent in due}
    if set(by_rank) != {(rank,) * len(unit.outputs) for rank in range(len(circuit.responses))}:
        return False
    sends = {each: by_rank[(rank,) * len(unit.outputs)] for rank, each in enumerate(circuit.responses)}
    for aspect, sent in due:
        state = [aspect.lamps.get(lamp, OFF) for lamp in lamps]
        rows = [row for row in circuit.rows if all(c in (ANY, s) for c, s in zip(row[2:-1], state, strict=True))]
        if not rows or sends[rows[0][-1]] != sent:
            return False
    shown = [aspect for aspect, _ in due]
    unit.circuit, unit.labels = name, labels
    for (each, label), lamp in zip(labels.items(), lamps, strict=True):
        unit.wires[each] = _lamp(each, label, lamp, unit.signal, shown)
    unit.rows = [Row(row[1], dict(zip(labels, row[2:-1], strict=True)), sends[row[-1]]) for row in circuit.rows]
    return True
