"""Inputs that tell an LEU what its signal's aspect does not. Ref: AMS Circuit Design Standard, 2.1 notes 5 and 6."""

from collections.abc import Collection, Mapping, Sequence

from leu.lines.design.aspects import Case
from leu.lines.design.leus import Row, TooMany, Unit, contact
from leu.lines.design.messages import Chain
from leu.lines.design.states import Sent, chain_words
from leu.lines.model import Signal
from leu.sites.model import FAULT, LOCAL_INPUTS, LOOK_AHEAD_INPUTS, OFF, ON
from leu_firmware.image_format import MAX_READERS, MAX_SOURCES

_SPARE = LOCAL_INPUTS[6:]
_LABEL = "Look-ahead"


def add_rows(
    unit: Unit,
    aspect: str,
    codes: Mapping[str, str],
    proved: Chain,
    wanted: Collection[Sent],
    ahead: Mapping[str, Unit],
) -> None:
    """Adds the masks of a state of the local inputs that proves a chain, and leaves several responses possible."""
    feeds = _feeds(unit, proved, wanted, ahead)
    codes = {**codes, **dict.fromkeys(feeds, OFF)}
    for name, (sent, words) in feeds.items():
        unit.rows.append(Row(f"{aspect}, {words}"[:200], codes | {name: ON}, sent))
    unit.rows.append(Row(f"{aspect}, nothing more proved" if feeds else aspect, codes, unit.states.sent[proved]))
    if lost := {name: FAULT for name in feeds if name in LOOK_AHEAD_INPUTS}:
        unit.rows.append(Row(f"{aspect}, link lost", codes | lost, unit.states.sent[proved]))


def _feeds(
    unit: Unit, proved: Chain, wanted: Collection[Sent], ahead: Mapping[str, Unit]
) -> dict[str, tuple[Sent, str]]:
    """Returns the inputs for the wanted responses beyond a chain, each with its response and the road that it proves.

    They come over the network from the LEU of the signal that follows the chain, or else by wire.
    """
    feeds: dict[str, tuple[Sent, str]] = {}
    if not (far := proved[-1].next):
        return feeds
    source = ahead.get(far.id)
    if source and (len({*source.readers, unit.site}) > MAX_READERS or len({*unit.sources, source.site}) > MAX_SOURCES):
        source = None
    for sent, cases in unit.states.beyond(proved).items():
        if sent in wanted:
            there = _own_inputs(unit, proved, sent, source) if source else []
            if source and len(there) != 1:
                there = _spare_input(source, far, cases) or there
            names = [_fed(unit, source, name) for name in there if source] or [_wired(unit, far, cases)]
            words = chain_words(proved + cases[0].chain).replace("Clear to", "road set to", 1)
            feeds |= dict.fromkeys(names, (sent, words))
    return feeds


def _own_inputs(unit: Unit, proved: Chain, sent: Sent, source: Unit) -> list[str]:
    """The contacts that the other LEU reads anyway, if together they are closed just when this response is due."""
    due: dict[Sent, set[Sent]] = {}
    for case, theirs in source.states.cases():
        due.setdefault(theirs, set()).update(unit.states.possible(Case(proved + case.chain, case.then_stop)))
    telling = [theirs for theirs, ours in due.items() if sent in ours]
    if all(due[theirs] == {sent} and theirs in source.proving for theirs in telling):
        return [source.proving[theirs] for theirs in telling]
    return []


def _spare_input(source: Unit, far: Signal, cases: Sequence[Case]) -> list[str]:
    try:
        return [_contact(source, far, cases, "")]
    except TooMany:
        return []


def _wired(unit: Unit, far: Signal, cases: Sequence[Case]) -> str:
    name = _contact(unit, far, cases, f" - Signal {far.id}")
    unit.labels[name] = unit.wires[name].label
    return name


def _contact(unit: Unit, far: Signal, cases: Sequence[Case], suffix: str) -> str:
    """The input that is on in just those cases. It is added if there is none."""
    wanted = contact("", "", far, cases).on
    for name, wire in unit.wires.items():
        if wire.on == wanted and (unit.signal.sensing == "contact" or wire.label.startswith(_LABEL)):
            return name
    name = unit.spare(_SPARE)
    unit.wires[name] = contact(name, f"{_LABEL} {name}{suffix}", far, cases)
    return name


def _fed(unit: Unit, source: Unit, there: str) -> str:
    taken = unit.sources.setdefault(source.site, {})
    for name in LOOK_AHEAD_INPUTS:
        if taken.get(name) == there or name not in unit.labels:
            taken[name] = there
            unit.labels[name] = f"{source.wires[there].label.partition(' - ')[0]} - Signal {source.signal.id}"
            source.readers.setdefault(unit.site, set()).add(there)
            return name
    raise TooMany
