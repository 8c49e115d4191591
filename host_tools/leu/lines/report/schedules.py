"""The schedules that go to site. Identities and telegrams are those of the sites as they now are."""

from collections.abc import Iterator, Sequence

from leu.lines.prove import Proof
from leu.lines.prove.equipment import Built
from leu.lines.record import BALISE_SPACING_M, Group
from leu.responses import describe
from leu.tables.write import Cell, Worksheet
from leu.train.groups import read_telegram
from leu.train.packets import UNKNOWN_GROUP

MARK = r"^Group,NID_C,NID_BG,N_PIG,Track,km,"
_Rows = Iterator[Sequence[Cell]]


def placed_groups(proof: Proof) -> list[Built]:
    """Track by track, in the order in which trains meet them."""
    things = (point.thing for points in proof.layout.points.values() for point in points)
    return [proof.equipment.groups[thing.name] for thing in things if isinstance(thing, Group)]


def schedules(proof: Proof) -> dict[str, Worksheet]:
    groups = placed_groups(proof)
    tables = {
        "Balises": (
            "Group, NID_C, NID_BG, N_PIG, Track, km, Kind, Site, Output, Telegram to program",
            _balises(proof, groups),
        ),
        "Responses": (
            "Group, Response, Sent at, What it tells the train (distances from the group)",
            _responses(groups),
        ),
        "LEUs": ("Site, Revision, Signal, Track, km, Sensing, Circuit, Groups", _leus(proof)),
        "Wiring": ("Site, Input, Label, Signal, Reads", _wiring(proof)),
        "Look-ahead links": ("Reader, Input, Source, Source's input, Label", _look_ahead(proof)),
        "Linking": ("Group, Announces, Distance (m), Reaction, In responses", _linking(groups)),
    }
    return {title: Worksheet(title, header.split(", "), list(rows)) for title, (header, rows) in tables.items()}


def _balises(proof: Proof, groups: list[Built]) -> _Rows:
    for built in groups:
        group, track = built.group, proof.layout.line.tracks[built.group.track]
        for index, telegram in enumerate(built.default.telegrams):
            header, km = read_telegram(telegram), track.km(track.at_m(group.km) + BALISE_SPACING_M * index)
            kind = "controlled" if header.has(254) else "fixed"
            identity = header.nid_c, header.nid_bg, header.n_pig
            yield group.name, *identity, track.id, km, kind, group.site, group.output, telegram


def _responses(groups: list[Built]) -> _Rows:
    for built in groups:
        for rank, (name, sent) in enumerate(built.responses.items()):
            aspects = dict.fromkeys(mask.aspect for mask in built.masks if mask.response == name)
            when = "; ".join([*aspects, *(["any fault"] if rank == 0 else [])]) if built.masks else "Always"
            telegram = max(sent.telegrams, key=lambda each: len(read_telegram(each).items))
            yield built.group.name, name, when, describe(telegram)


def _leus(proof: Proof) -> _Rows:
    for leu in proof.design.record.leus:
        groups, signal = proof.equipment.leus.get(leu.site, []), proof.layout.signals.get(leu.signal)
        place = (signal.track, signal.km) if signal else (None, None)
        names = ", ".join(built.group.name for built in groups)
        yield leu.site, groups[0].revision if groups else None, leu.signal, *place, leu.sensing, leu.circuit, names


def _wiring(proof: Proof) -> _Rows:
    for leu in proof.design.record.leus:
        yield from ((leu.site, wire.input, wire.label, wire.signal, wire.text) for wire in leu.wiring)


def _look_ahead(proof: Proof) -> _Rows:
    for site, groups in proof.equipment.leus.items():
        feeds = {name: feed for built in groups for name, feed in built.feeds.items()}
        for name, (wire, source) in feeds.items():
            if wire and source:
                yield site, name, source, wire.input, wire.label


def _linking(groups: list[Built]) -> _Rows:
    names = {built.identity: built.group.name for built in groups}
    for built in groups:
        found: dict[tuple[str, float, str], list[str]] = {}
        for response, telegrams in built.responses.values():
            items = (item for telegram in telegrams for item in read_telegram(telegram).items)
            for link in (link for item in items if item.nid == 5 for link in item.content or ()):
                identity = f"{link.nid_c}/{link.nid_bg}"
                name = "A repositioning group" if link.nid_bg == UNKNOWN_GROUP else names.get(identity, identity)
                found.setdefault((name, link.at_m, link.reaction.replace("-", " ")), []).append(response)
        for key, responses in found.items():
            yield built.group.name, *key, "all" if len(responses) == len(built.responses) else "; ".join(responses)
