"""Giving each controlled group an LEU: that of the first signal ahead of it (A6.3.2)."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product

from leu.errors import LeuError
from leu.lines.design.contacts import wire_contacts, wire_routes
from leu.lines.design.lamps import wire_lamps
from leu.lines.design.layout import Layout
from leu.lines.design.leus import TooMany, Unit
from leu.lines.design.messages import Messages
from leu.lines.design.ranking import ranked
from leu.lines.design.states import States
from leu.lines.model import Signal
from leu.sites.model import INPUTS
from leu.train import Train
from leu_firmware.image_format import MAX_MASKS, MAX_OUTPUTS, MAX_SITE_TELEGRAMS

_WAYS = {"contact": (wire_contacts, wire_routes), "current": (wire_lamps,)}


def design_leus(
    layout: Layout, groups: Sequence[Messages], train: Train, site_of: Callable[[str], str], notices: list[str]
) -> Iterator[Unit]:
    """Yields the farthest first, since an LEU looks ahead to others. Each may gain readers until all are done."""
    by_signal: dict[Signal, list[Messages]] = {}
    for group in groups:
        if group.signal and group.controlled:
            by_signal.setdefault(group.signal, []).append(group)
    done: dict[str, Unit] = {}
    for signal in sorted(by_signal, key=lambda each: layout.rank(layout.place(each)), reverse=True):
        _ask_for_sensing(layout, signal)
        outputs = sorted(by_signal[signal], key=lambda group: (group.spot.signal is None, group.spot.name))
        for first in range(0, len(outputs), MAX_OUTPUTS):
            site = site_of(f"signal {signal.id}" + f" unit {first // MAX_OUTPUTS + 1}" * bool(first))
            unit = _unit(layout, site, signal, outputs[first : first + MAX_OUTPUTS], train, done, notices)
            done.setdefault(signal.id, unit)
            yield unit


def _ask_for_sensing(layout: Layout, signal: Signal) -> None:
    if not signal.sensing or (signal.sensing == "current" and not signal.light):
        column = "light, single or double" if signal.sensing else "sensing, contact or current"
        raise LeuError(f"{layout.line.where(signal)}: give {column}: signal {signal.id} needs an LEU.")


def _unit(
    layout: Layout,
    site: str,
    signal: Signal,
    outputs: Sequence[Messages],
    train: Train,
    ahead: Mapping[str, Unit],
    notices: list[str],
) -> Unit:
    """An LEU that cannot tell all its states apart reads fewer signals, which only holds trains back."""
    deepest = max(len(chain) for output in outputs for chain in output.by_chain)
    release_kmh = int(layout.assumed.buffer_stop_kmh // 5 * 5)
    for depth, wire in product(range(deepest, 0, -1), _WAYS[signal.sensing or ""]):
        states = States(signal, outputs, depth)
        sends = zip(*(sent for _, sent in states.cases()), strict=True)
        unit = Unit(site, signal, outputs, states, [ranked(each, train, release_kmh) for each in sends])
        try:
            wire(layout, unit, ahead)
            if len(unit.rows) > MAX_MASKS or sum(map(len, unit.responses)) > MAX_SITE_TELEGRAMS:
                raise TooMany
        except TooMany:
            for source in ahead.values():
                source.readers.pop(site, None)
            continue
        unit.labels = {name: unit.labels[name] for name in INPUTS if name in unit.labels}
        if depth < deepest:
            notices.append(
                f"The LEU of signal {signal.id} has inputs for only {depth} of the {deepest} signals that it should "
                "read, so it may slow a train on a clear road."
            )
        return unit
    raise LeuError(
        f"{layout.line.where(signal)}: signal {signal.id} has more lamps and routes than an LEU has inputs. "
        "Use contact sensing."
    )
