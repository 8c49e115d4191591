"""The files of a generated site."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from leu.lines.design import steps
from leu.lines.design.layout import Layout
from leu.lines.design.leus import GENERATED, Unit
from leu.lines.design.messages import TRIP, Message, Messages
from leu.lines.design.plan import REPOSITIONING, TRAINSTOP, Spot
from leu.lines.design.states import chain_words
from leu.lines.design.steps import Value
from leu.lines.kilometrage import km_text
from leu.sites.allocation import INHIBIT
from leu.sites.masks import ASPECT, MASK, RESPONSE
from leu.sites.model import ANY, SITE_FILE, SITE_FORMAT
from leu.sites.template import toml_value
from leu.tables import csv_text

Files = dict[str, str]
_HEADING = [
    "# Written by `leu line design`, which keeps what you change here. Prove the design again after any change.",
    "# Speeds are in km/h. Distances are in metres from the balise group.",
    f"format = {SITE_FORMAT}",
]


@dataclass(frozen=True)
class Writer:
    """Each site is written with revision 1."""

    layout: Layout
    train: str
    identities: Mapping[str, int]
    line_speeds: Mapping[str, Value]  # the highest that each group must allow

    def fixed(self, site: str, group: Messages) -> Files:
        lines = self._site(site, f"A fixed group: {group.spot.name}")
        lines += self._output(group.spot, None, {group.by_chain[()]: "Fixed"})
        return {SITE_FILE: "\n".join(lines) + "\n"}

    def leu(self, unit: Unit) -> Files:
        circuit = "A generated table" if unit.circuit == GENERATED else f"Standard circuit {unit.circuit}"
        lines = self._site(unit.site, f"{circuit}: signal {unit.signal.id}, {unit.signal.sensing} sensing")
        lines += ["", "# Wiring"]
        lines += [f"# {name} {wire.label}: {_comment(wire.text)}" for name, wire in sorted(unit.wires.items())]
        for site, feeds in sorted(unit.sources.items()):
            pairs = ", ".join(f'{here} = "{there}"' for here, there in feeds.items())
            lines += ["", "[[look_ahead.source]]", f'site = "{site}"', f"inputs = {{ {pairs} }}"]
        for site, inputs in sorted(unit.readers.items()):
            lines += ["", "[[look_ahead.reader]]", f'site = "{site}"', f"inputs = {toml_value(sorted(inputs))}"]
        files = {}
        for index, output in enumerate(unit.outputs):
            names, table = _names(unit, index), f"masks-{index + 1}.csv" if index else "masks.csv"
            lines += self._output(output.spot, table, names)
            # Only a trainstop's table names the contact for what it does there.
            labels = {name: "" if text == INHIBIT and TRIP not in names else text for name, text in unit.labels.items()}
            header = (MASK, ASPECT, *(f"{name} {label}".strip() for name, label in labels.items()), RESPONSE)
            rows = [
                (str(number), row.aspect, *(row.codes.get(name, ANY) for name in unit.labels), names[row.sent[index]])
                for number, row in enumerate(unit.rows, 1)
            ]
            files[table] = csv_text(header, rows)
        return {SITE_FILE: "\n".join(lines) + "\n", **files}

    def _site(self, site: str, description: str) -> list[str]:
        stated = [f'id = "{site}"', "revision = 1", f"description = {toml_value(description)}"]
        return [*_HEADING, "", "[site]", *stated, f"train = {toml_value(self.train)}"]

    def _output(self, spot: Spot, table: str | None, names: Mapping[Message, str]) -> list[str]:
        """The track is that of the least restrictive response, and each other states how it differs."""
        place = f"{spot.name}, at {km_text(self.layout.km(spot.place))} km on {spot.place.track}"
        lines = ["", f"# Group: {_comment(place)}", "[[output]]", *([f'table = "{table}"'] if table else [])]
        lines += ["", "[output.group]", f"nid_c = {self.layout.line.settings.nid_c}"]
        lines += [f"nid_bg = {self.identities[spot.name]}"]
        lines += ["controlled = false"] * (not table) + ["level_1_at_m = 0"] * spot.orders_level_1
        medium, high = line_speeds = self.line_speeds[spot.name]
        shared = self._track(list(names)[-1])
        lines += ["", "[output.track]", f"line_speed_kmh = {medium}"]
        lines += [f"line_speed_high_kmh = {high}"] * (high != medium)
        lines += [f"{key} = {value}" for key, value in shared.items() if value not in ("0", "[]")]
        for rank, (message, name) in enumerate(names.items()):
            lines += ["", "[[output.response]]", f"name = {toml_value(name)}"]
            if message == TRIP:
                lines.append("trip = true")
                continue
            lines += ['sends = "repositioning"'] * spot.serves(REPOSITIONING)
            lines += _speeds(message, line_speeds, bool(rank))
            lines += [f"{key} = {value}" for key, value in self._track(message).items() if value != shared[key]]
        return lines

    def _track(self, message: Message) -> dict[str, str]:
        links = []
        if message.link:
            at_m, ahead = message.link
            more = ', reaction = "trip"' * ahead.serves(TRAINSTOP) + ", repositioning = true" * ahead.serves(
                REPOSITIONING
            )
            links.append(f"{{ at_m = {at_m}, nid_bg = {self.identities[ahead.name]}{more} }}")
        return {
            "authority_m": str(message.authority_m),
            "release_speed_kmh": f"{self.layout.assumed.buffer_stop_kmh * message.release:g}",
            "gradients": _list([f"{{ at_m = {at_m}, permille = {value[0]} }}" for at_m, value in message.gradients]),
            "linking": _list(links),
        }


def _names(unit: Unit, index: int) -> dict[Message, str]:
    """Each response is named for the shortest clear road that gives it."""
    found: dict[Message, str] = {}
    for case, sent in sorted(unit.states.cases(), key=lambda pair: len(pair[0].chain)):
        name = chain_words(case.chain) if case.chain else "EBI" if sent[index] == TRIP else "Most Restrictive"
        if name.casefold() in map(str.casefold, found.values()):
            name += f" ({len(found)})"
        found.setdefault(sent[index], name)
    return {message: found[message] for message in unit.responses[index]}


def _speeds(message: Message, line_speeds: Value, proved: bool) -> list[str]:
    changes = message.speeds[1:] if message.speeds[0][1] == line_speeds else message.speeds
    texts = []
    for at_m, (medium, high) in changes:
        own = f", speed_high_kmh = {high}" * (high != min(medium, line_speeds[1]))
        texts.append(f"{{ at_m = {at_m}, speed_kmh = {medium}{own} }}")
    after = []
    rises = len(changes) > 1 and steps.lower(changes[-2][1], changes[-1][1]) == changes[-2][1]
    if proved and rises and changes[-1][0] in message.exits_m:
        after = [f"post_turnout = {texts.pop()}"]
    return [f"targets = {_list(texts)}"] * bool(texts) + after


def _list(entries: Sequence[str]) -> str:
    return "".join(["[\n", *(f"  {each},\n" for each in entries), "]"]) if entries[1:] else f"[{''.join(entries)}]"


def _comment(text: str) -> str:
    return "".join(character if character.isprintable() else "?" for character in text[:2000])
