"""From a line to its record and the text of its sites. Nothing is read or written here."""

import hashlib
import math
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from leu.errors import LeuError
from leu.lines.design.braking import Brakes
from leu.lines.design.hazards import Hazards, assess_line
from leu.lines.design.layout import Layout
from leu.lines.design.messages import TRIP, Messages, messages
from leu.lines.design.outlook import Outlook
from leu.lines.design.paths import Place
from leu.lines.design.placing import explain, place_groups
from leu.lines.design.plan import ENTRY, REPOSITIONING, Plan, Spot, bad_pin
from leu.lines.design.site_text import Files, Writer
from leu.lines.design.steps import Value
from leu.lines.design.wiring import design_leus
from leu.lines.model import Line
from leu.lines.record import LINE_FOLDER, Group, Leu, Record
from leu.lines.settings import LAST_NID_BG
from leu.sites.spelling import suggestion
from leu.train import SHIPPED
from leu_firmware.image_format import MAX_SITE_ID

Reached = Callable[[float], None]
_PAST_A_TARGET_M = 10


def generate(line: Line, earlier: Record, reached: Reached) -> tuple[Record, dict[str, Files]]:
    """`earlier` is the last design's record, or an empty one. `reached` is told what part of the work is done."""
    layout, brakes = Layout(line), Brakes(line)
    hazards = assess_line(layout, brakes, lambda part: reached(0.15 * part))
    plan = _planned(layout, brakes, hazards, earlier, lambda part: reached(0.15 + 0.35 * part))
    groups = _messages(plan, lambda part: reached(0.5 + 0.2 * part))
    order = {track: number for number, track in enumerate(line.tracks)}
    spots = sorted(plan.spots.values(), key=lambda spot: (order[spot.place.track], spot.place.at_m))
    identities, retired = _identities(line, spots, earlier)
    train = line.settings.assumptions.trains[brakes.worst]
    train = train.lower() if train.lower() in SHIPPED else f"../../{LINE_FOLDER}/{train}"
    writer = Writer(layout, train, identities, _line_speeds(groups))
    notices, site_of = list(line.notices), _site_namer(line, spots)
    units, count = [], sum(group.controlled for group in groups)
    for unit in design_leus(layout, groups, line.trains[brakes.worst], site_of, notices):
        units.append(unit)
        reached(0.7 + 0.3 * len(units) / count)
    units.sort(key=lambda unit: (order[unit.signal.track], layout.place(unit.signal), unit.site))
    sites = {unit.site: writer.leu(unit) for unit in units}
    outputs = {each.spot.name: (unit.site, number) for unit in units for number, each in enumerate(unit.outputs, 1)}
    sites |= {site_of(g.spot.name): writer.fixed(site_of(g.spot.name), g) for g in groups if not g.controlled}
    placed = tuple(
        Group(
            spot.name,
            *outputs.get(spot.name, (site_of(spot.name), 1)),
            spot.place.track,
            layout.km(spot.place),
            spot.name in outputs,
            identities[spot.name],
            tuple(dict.fromkeys(spot.reasons.values())),
            tuple(spot.reasons),
        )
        for spot in spots
    )
    leus = tuple(
        Leu(
            each.site,
            each.signal.id,
            each.signal.sensing or "",
            each.circuit,
            tuple(dict(sorted(each.wires.items())).values()),
        )
        for each in units
    )
    found = sorted(plan.hazards.records.values(), key=lambda each: (order[each.track], layout.place(each)))
    return Record(placed, leus, tuple(found), tuple(notices), retired), sites


def _planned(layout: Layout, brakes: Brakes, hazards: Hazards, earlier: Record, reached: Reached) -> Plan:
    """A pin names a group of the design without pins, or of the last one. It moves the group along its track."""

    def placed(pinned: Mapping[str, Place]) -> Plan:
        plan = Plan(layout, brakes, replace(hazards, records=dict(hazards.records)), pinned)
        place_groups(plan, {group.name for group in earlier.groups}, reached)
        return plan

    plan, pinned = placed({}), {}
    tracks = {group.name: group.track for group in earlier.groups if group.track in layout.line.tracks}
    tracks |= {spot.name: spot.place.track for spot in plan.spots.values()}
    for pin in layout.line.settings.pins:
        if pin.group not in tracks:
            raise bad_pin(layout, pin.group, f"is not in the design. {suggestion(pin.group, list(tracks))}")
        if pin.km is not None:
            pinned[pin.group] = Place(tracks[pin.group], layout.line.tracks[tracks[pin.group]].at_m(pin.km))
            if pin.group in plan.spots and plan.spots[pin.group].serves(ENTRY) and pinned[pin.group].at_m:
                raise bad_pin(layout, pin.group, "stands at the start of its track. Change the track's from_km.")
    return placed(pinned) if pinned else plan


def _messages(plan: Plan, reached: Reached) -> list[Messages]:
    """In the direction of travel. A group's authority reaches past each target of the groups in rear, to repeat it."""
    groups = []
    least_m: dict[str, float] = {}
    for spot in sorted(plan.spots.values(), key=lambda spot: plan.layout.rank(spot.place)):
        outlook = Outlook(plan, spot, math.inf, least_m.get(spot.name, 0))
        explain(outlook)
        groups.append(messages(outlook))
        for message in groups[-1].by_chain.values():
            if message.link:
                at_m, ahead = message.link
                last_m = message.speeds[-1][0] - at_m + _PAST_A_TARGET_M
                least_m[ahead.name] = max(least_m.get(ahead.name, 0), last_m)
        reached(len(groups) / len(plan.spots))
    return groups


def _line_speeds(groups: Sequence[Messages]) -> dict[str, Value]:
    """Repositioning cannot raise the speed of an authority, so the group in rear allows for what follows."""
    fastest: dict[str, Value] = {}
    for group in reversed(groups):
        sent = [message for message in group.by_chain.values() if message != TRIP]
        values = [value for message in sent for _, value in message.speeds]
        values += [fastest[spot.name] for spot in group.following if spot.serves(REPOSITIONING)]
        fastest[group.spot.name] = tuple(map(max, zip(*values, strict=True)))
    return fastest


def _identities(line: Line, spots: Sequence[Spot], earlier: Record) -> tuple[dict[str, int], tuple[int, ...]]:
    """A group keeps its number. A number that has been used is not given out again."""
    names = {spot.name for spot in spots}
    given = {pin.group: pin.nid_bg for pin in line.settings.pins if pin.nid_bg is not None and pin.group in names}
    pinned = set(given.values())
    given = {g.name: g.nid_bg for g in earlier.groups if g.name in names and g.nid_bg not in pinned} | given
    used = {*earlier.retired_nid_bg, *(group.nid_bg for group in earlier.groups), *pinned}
    free = (number for number in range(line.settings.first_nid_bg, LAST_NID_BG + 1) if number not in used)
    for spot in spots:
        if spot.name not in given:
            if (number := next(free, None)) is None:
                raise LeuError(
                    f"{line.folder / 'line.toml'}: line.first_nid_bg: the line has {len(spots):,} groups, and the "
                    f"numbers end at {LAST_NID_BG}. Start lower, or split the line between two nid_c."
                )
            given[spot.name] = number
    return given, tuple(sorted(used - set(given.values())))


def _site_namer(line: Line, spots: Sequence[Spot]) -> Callable[[str], str]:
    """A site's id is its name in plain letters, with a digest where that is too long or not its own."""

    def plain(name: str) -> str:
        text = unicodedata.normalize("NFKD", re.sub(r"(?<=\d)\.(?=\d{3}$)", "km", name)).casefold()
        return "-".join(re.findall("[a-z0-9]+", text.encode("ascii", "ignore").decode())).replace(
            "repositioning-from", "past"
        )

    owners: dict[str, set[str]] = {}
    for name in (*(spot.name for spot in spots), *(f"signal {signal.id}" for signal in line.signals)):
        owners.setdefault(plain(name), set()).add(name)

    def site_of(name: str) -> str:
        text = plain(name)
        if len(text) <= MAX_SITE_ID and owners.get(text, {name}) == {name}:
            return text
        return f"{text[: MAX_SITE_ID - 7].rstrip('-')}-{hashlib.sha256(name.encode()).hexdigest()[:6]}"

    return site_of
