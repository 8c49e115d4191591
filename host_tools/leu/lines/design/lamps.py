"""The table of an LEU that reads lamp currents, with look-ahead where the aspects cannot tell."""

from collections.abc import Mapping, Sequence
from itertools import takewhile

from leu.lines.design.aspects import BAND, Aspect, Case, aspects, shows
from leu.lines.design.layout import Layout
from leu.lines.design.leus import Row, Unit
from leu.lines.design.look_ahead import add_rows
from leu.lines.design.messages import TRIP, Chain
from leu.lines.design.states import Sent
from leu.lines.model import Signal
from leu.lines.record import Wire
from leu.sites.allocation import DOUBLE_LIGHT, DOUBLE_LIGHT_JUNCTION, SINGLE_LIGHT, SINGLE_LIGHT_JUNCTION, allocated
from leu.sites.circuits import circuits
from leu.sites.model import ANY, OFF, ON, PULSATING

# By the light, and whether it is a trainstop. The circuits for turnouts give the most restrictive route no response of
# its own, so none of them fits. Nor do 31 and 34, whose repeated aspects are not in the assumed sequence.
_CANDIDATES = {
    ("single", True): ("3",),
    ("double", True): ("4",),
    ("single", False): ("29", "30-1", "30-2"),
    ("double", False): ("32", "33-1", "33-2", "33-3"),
}
_SCHEMES = {
    ("single", False): SINGLE_LIGHT,
    ("single", True): SINGLE_LIGHT_JUNCTION,
    ("double", False): DOUBLE_LIGHT,
    ("double", True): DOUBLE_LIGHT_JUNCTION,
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
    lamps = _allocate(unit, shown, indicators)
    for aspect, sends in zip(shown, possible, strict=True):
        codes = {n: ANY if lamp in aspect.dispensable else aspect.lamps.get(lamp, OFF) for n, lamp in lamps.items()}
        if len(sends) == 1:
            unit.rows.append(Row(aspect.name, codes, *sends))
        else:
            add_rows(unit, aspect.name, codes, _common(aspect.cases), sends, ahead)


def _common(cases: Sequence[Case]) -> Chain:
    """What an aspect proves, whichever case it is shown for."""
    places = zip(*(case.chain for case in cases), strict=False)
    return tuple(routes[0] for routes in takewhile(lambda routes: len(set(routes)) == 1, places))


def _allocate(unit: Unit, shown: Sequence[Aspect], indicators: Mapping[str, str]) -> dict[str, str]:
    """Wires each lamp by C8.2, and returns the lamp of each input. A junction signal's second red is not sensed."""
    lit = {lamp for aspect in shown for lamp in aspect.lamps}
    junction = BAND in lit or "D1" in lit
    scheme = _SCHEMES[unit.signal.light or "", junction]
    lit -= {"R", "BTM R"} if junction else set()
    for lamp in sorted(lit, key=lambda lamp: (not allocated(scheme, lamp), allocated(scheme, lamp), lamp)):
        name = unit.spare((*allocated(scheme, lamp), *_INDICATORS))
        unit.labels[name] = lamp
        unit.wires[name] = _lamp(name, lamp, lamp, unit.signal, shown, indicators.get(lamp))
    return dict(unit.labels)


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
