"""The faults that need no train: in the wiring, in the look-ahead, and in where a group stands and trips."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

from leu.lines.model import Signal
from leu.lines.prove.choices import Chooser
from leu.lines.prove.equipment import Equipment, each_world
from leu.lines.prove.findings import LineFinding, group_finding
from leu.lines.prove.lamps import Look, aspect, lamp_level, stated_level
from leu.lines.prove.layout import Layout, Point
from leu.lines.record import BALISE_SPACING_M, RECORD, Design, Group, Wire
from leu.proof import ERROR
from leu.sites.model import CODE_WORDS
from leu.train.groups import read_telegram

NEAREST_BALISES_M = 2.6  # SUBSET-036 5.6.3
TRIP_BEFORE_M = 50  # a driver may draw up this near to a signal at stop


def wiring_findings(design: Design, layout: Layout, equipment: Equipment) -> Iterator[LineFinding]:
    path = design.folder / RECORD
    for site, number in equipment.unplaced:
        message = f"{path}: has no place for output {number} of site {site}. Add it to the groups, or delete it."
        yield LineFinding("unplaced-group", ERROR, message, "site", site, site=site)
    for built in equipment.groups.values():
        if unfed := [name for name in built.inputs if name not in built.feeds or not built.feeds[name].wire]:
            text = f"the table of group {built.group.name} tests {', '.join(unfed)}, which nothing feeds"
            remedy = "Restore the wiring, or the look-ahead's source here and its reader in the other site."
            yield group_finding(built.group, "unfed-input", f"{text}. {remedy}")
    for points in layout.points.values():
        placed = [(point.at_m, point.thing) for point in points if isinstance(point.thing, Group)]
        for (first_m, first), (second_m, second) in pairwise(placed):
            if second_m - first_m < BALISE_SPACING_M + NEAREST_BALISES_M:
                text = f"a balise of group {second.name} is within {NEAREST_BALISES_M} m of group {first.name}"
                yield group_finding(second, "crowded-groups", f"{text}. Move them apart.")
    for leu in design.record.leus:
        for wire in leu.wiring:
            worlds = each_world(layout, partial(_mismatch, layout, wire), f"{path}: input {wire.input} of {leu.site}")
            if text := next((text for _, text in worlds if text), ""):
                message = (
                    f"{path}: input {wire.input} of {leu.site} reads lamp {wire.label}, {text}. Correct the wiring."
                )
                yield LineFinding("wrong-lamp", ERROR, message, "input", f"{leu.site} {wire.input}", site=leu.site)


def _mismatch(layout: Layout, wire: Wire, look: Look) -> str:
    real = lamp_level(layout, wire, look)
    if real is None or real == (stated := stated_level(wire, look)):
        return ""
    return f"which is {CODE_WORDS[real]} at {aspect(layout, wire.signal, look)}, and not {CODE_WORDS[stated]}"


def trip_findings(layout: Layout, point: Point, chooser: Chooser) -> Iterator[LineFinding]:
    """With sound equipment, a group may trip a train only at a signal that is at stop."""
    group = chooser.built.group
    tripping = [world for world, sent in chooser.sound if any(map(_trips, sent.telegrams))]
    if not tripping:
        return
    ahead = layout.points[point.track][point.number : point.number + 8]
    near = (each.thing for each in ahead if each.at_m - point.at_m <= TRIP_BEFORE_M)
    signal = next((thing.id for thing in near if isinstance(thing, Signal)), None)
    if signal is None:
        text = f"group {group.name} can trip a train, and no signal stands within {TRIP_BEFORE_M} m beyond it"
        yield group_finding(group, "wrong-trip", f"{text}. Move it to its signal.", tripping[0])
    elif wrong := [world for world in tripping if world.get(signal, True)]:
        text = f"group {group.name} trips a train while signal {signal} shows proceed. Correct its table or its wiring."
        yield group_finding(group, "wrong-trip", text, wrong[0])


def _trips(telegram: str) -> bool:
    return any(item.nid == 12 and item.content and not item.content.main_kmh for item in read_telegram(telegram).items)
