"""The table of an LEU that reads contacts: an input for each response, with any look-ahead in copper (C2.1 note 6)."""

from collections.abc import Mapping

from leu.lines.design.aspects import Case
from leu.lines.design.layout import Layout
from leu.lines.design.leus import Row, Unit, contact
from leu.lines.design.look_ahead import add_rows
from leu.lines.design.messages import TRIP, Chain
from leu.lines.design.states import chain_words
from leu.lines.record import Shows, Wire
from leu.sites.allocation import CONTACTS, INHIBIT, LEAST, MOST, OTHER, REVOKE, allocated
from leu.sites.circuits import circuits
from leu.sites.model import LOCAL_INPUTS, OFF, ON


def wire_contacts(layout: Layout, unit: Unit, ahead: Mapping[str, Unit]) -> None:
    states, signal = unit.states, unit.signal
    routes, trainstop = layout.routes[signal.id], TRIP in states.sent[()]
    proved: Chain = routes if trainstop and len(routes) == 1 else ()
    inhibit = {"A6": ON} if trainstop else {}
    if trainstop:
        text = f"A contact that is closed with {signal.id} cleared."
        unit.wires["A6"] = Wire("A6", INHIBIT, signal.id, text, ((Shows(signal.id, True),),))
    choices = sorted(states.beyond(proved).items(), key=lambda item: unit.rank(item[0]), reverse=True)
    rows = []
    for place, (sent, tails) in enumerate(choices):
        cases = [Case(proved + tail.chain, tail.then_stop) for tail in tails]
        label = _label(place, len(choices))
        name = unit.spare(allocated(CONTACTS, label))
        unit.wires[name] = contact(name, label, signal, cases)
        unit.proving[sent] = name
        rows.append((chain_words(cases[0].chain), {name: ON, **inhibit}, sent))
    if proved:
        rows.append(("Proceed", inhibit, states.sent[proved]))
    rows.append(("Stop" if trainstop else "Otherwise", {}, states.sent[()]))
    unit.labels = {name: unit.wires[name].label for name in sorted(unit.wires)}
    unit.rows = [Row(aspect, dict.fromkeys(unit.labels, OFF) | codes, sent) for aspect, codes, sent in rows]
    if _is_circuit(unit, name := _candidate(unit)):
        unit.circuit = name


def wire_routes(layout: Layout, unit: Unit, ahead: Mapping[str, Unit]) -> None:
    """Where that takes too many inputs: one for each of its own routes, and the rest by look-ahead, as circuit 6B."""
    chains = unit.states.below[()]
    for name, chain in zip(LOCAL_INPUTS, chains, strict=False):
        unit.labels[name] = f"Route {name}"
        unit.wires[name] = contact(name, unit.labels[name], unit.signal, [Case(chain)])
    off = dict.fromkeys(unit.labels, OFF)
    for name, chain in zip(off, chains, strict=True):
        add_rows(unit, chain_words(chain), off | {name: ON}, chain, unit.states.possible(Case(chain)), ahead)
    unit.rows.append(Row("Stop", off, unit.states.sent[()]))


def _label(place: int, count: int) -> str:
    """C8.1: each further input selects a more restrictive response."""
    if place < 2:
        return (REVOKE, LEAST)[place]
    return MOST if 2 < place == count - 1 else OTHER if place == 2 else f"{OTHER} {place - 1}"


def _candidate(unit: Unit) -> str:
    """The circuit for the function and the place of the LEU, if its table has the same form."""
    if TRIP in unit.states.sent[()]:
        return "1"
    deepest = max((case.chain for case, _ in unit.states.cases()), key=len)
    double = unit.signal.light == "double"
    if not any(route.path.choices for case, _ in unit.states.cases() for route in case.chain[len(deepest) - 1 :]):
        return {1: "21", 2: "23", 3: "26" if double else "24"}.get(len(deepest), "27" if double else "24")
    if len(deepest) < 3:
        return "10" if len(deepest) == 1 else "5" if unit.signal.repeaters else "6A"
    return "7" if len(deepest) == 3 and deepest[-1].signal.warning_signals == 2 else "9" if double else "8"


def _is_circuit(unit: Unit, name: str) -> bool:
    circuit = circuits()[name]
    if circuit.inputs != tuple(f"{each} {label}" for each, label in unit.labels.items()):
        return False
    standard = {(row[2:-1], (circuit.responses.index(row[-1]),) * len(unit.outputs)) for row in circuit.rows}
    return standard == {(tuple(row.codes.values()), unit.rank(row.sent)) for row in unit.rows}
