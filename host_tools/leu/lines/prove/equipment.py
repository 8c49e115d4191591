"""The groups as they are built: each one's telegrams, and which of them a state of the signals selects."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

from leu.errors import LeuError
from leu.lines.prove.lamps import Look, lamp_level, stated_level
from leu.lines.prove.layout import Layout, Route
from leu.lines.record import RECORD, Design, Group, Wire
from leu.responses import output_telegrams
from leu.sites.evaluate import select
from leu.sites.load import load_site
from leu.sites.model import FAULT, OFF, LookAhead, Mask

_T = TypeVar("_T")
Watch = Callable[[Sequence[_T], str], Iterable[_T]]
"""Yields the items of a long job, and may show the progress under a label."""

World = Mapping[str, Route | None]
"""The state of some signals."""

DEFAULT = "default telegram"
MAX_WORLDS = 50_000  # that one group can tell apart


def unwatched(items: Sequence[_T], label: str) -> Iterable[_T]:
    return items


class Sent(NamedTuple):
    """What a group sends. `telegrams` are in the order in which a train meets them."""

    response: str
    telegrams: tuple[str, str]


class Feed(NamedTuple):
    """Where an input comes from. `source` is the far site of a look-ahead input."""

    wire: Wire | None
    source: str | None = None


@dataclass(frozen=True)
class Built:
    """A group. `responses` run from the most restrictive, and `feeds` lacks an input that always reads as fault."""

    group: Group
    identity: str  # NID_C/NID_BG
    revision: int
    masks: tuple[Mask, ...]
    responses: Mapping[str, Sent]
    default: Sent
    inputs: tuple[str, ...]  # those that the masks test
    feeds: Mapping[str, Feed]

    @property
    def sources(self) -> list[str]:
        return sorted({feed.source for feed in self.feeds.values() if feed.source})

    def sends(self, layout: Layout, look: Look, lost: Collection[str] = ()) -> Sent:
        """`lost` are the sources that it does not hear."""
        state = dict.fromkeys(self.masks[0].codes if self.masks else (), FAULT)
        for name, (wire, source) in self.feeds.items():
            if source not in lost:
                state[name] = (lamp_level(layout, wire, look) or stated_level(wire, look)) if wire else OFF
        mask = select(self.masks, state)
        return self.responses[mask.response] if mask else next(iter(self.responses.values()))


class _Site(NamedTuple):
    id: str
    look_ahead: LookAhead
    outputs: list[tuple[str, int, tuple[Mask, ...], dict[str, Sent], Sent]]


@dataclass(frozen=True)
class Equipment:
    groups: Mapping[str, Built]  # by name
    unplaced: tuple[tuple[str, int], ...]  # the site and number of each output that the design places nowhere

    @cached_property
    def leus(self) -> Mapping[str, list[Built]]:
        """The groups of each site that has an LEU."""
        found: dict[str, list[Built]] = {}
        for built in self.groups.values():
            if built.masks:
                found.setdefault(built.group.site, []).append(built)
        return found

    @cached_property
    def links(self) -> list[tuple[str, str]]:
        """The reader and the source of each look-ahead link."""
        return list(dict.fromkeys((b.group.site, source) for b in self.groups.values() for source in b.sources))


def read_equipment(design: Design, layout: Layout, watch: Watch[str] = unwatched) -> Equipment:
    """Loads each site as it now is, and builds its telegrams. Raises LeuError."""
    record, path = design.record, design.folder / RECORD
    present = sorted(file.parent.name for file in design.site_folder("").glob("*/site.toml"))
    names = list(dict.fromkeys([*(group.site for group in record.groups), *present]))
    sites = {name: _read_site(design, name) for name in watch(names, "Building sites")}
    folders = {site.id: name for name, site in sites.items()}
    wiring = {(leu.site, wire.input): wire for leu in record.leus for wire in leu.wiring}
    for (name, _), wire in wiring.items():
        for term in (term for entry in (*wire.on, *wire.flashing) for term in entry):
            if term.signal not in layout.signals:
                remedy = "Correct it, or design the line again."
                raise LeuError(
                    f"{path}: input {wire.input} of {name} reads {term.signal}, which is no signal. {remedy}"
                )
    groups = {}
    for group in record.groups:
        site = sites[group.site]
        if not 1 <= group.output <= len(site.outputs):
            raise LeuError(
                f"{path}: {group.name} is output {group.output} of {group.site}, which has none. Restore it."
            )
        if group.name in groups:
            raise LeuError(f"{path}: two groups are named {group.name}. Rename one.")
        identity, revision, masks, responses, default = site.outputs[group.output - 1]
        inputs = tuple(sorted({name for mask in masks for name, code in mask.codes.items() if code != "XX"}))
        feeds = {name: Feed(wiring.get((group.site, name))) for name in inputs if not name.startswith("N")}
        for source in site.look_ahead.sources:
            far = folders.get(source.site)
            readers = sites[far].look_ahead.readers if far else ()
            offered = {name for reader in readers if reader.site == site.id for name in reader.inputs}
            for here, there in source.inputs.items():
                if far and here in inputs and there in offered:
                    feeds[here] = Feed(wiring.get((far, there)), far)
        groups[group.name] = Built(group, identity, revision, masks, responses, default, inputs, feeds)
    placed = {(group.site, group.output) for group in record.groups}
    outputs = ((name, number + 1) for name, site in sites.items() for number in range(len(site.outputs)))
    return Equipment(groups, tuple(output for output in outputs if output not in placed))


def _read_site(design: Design, name: str) -> _Site:
    site, outputs = load_site(design.site_folder(name)), []
    for output in site.outputs:
        made, first = output_telegrams(output), output.group.controlled_position == 1
        pairs = {t: (t, made.fixed) if first else (made.fixed, t) for t in (*made.responses.values(), made.default)}
        responses = {response: Sent(response, pairs[telegram]) for response, telegram in made.responses.items()}
        default = Sent(DEFAULT, pairs[made.default])
        identity = f"{output.group.nid_c}/{output.group.nid_bg}"
        outputs.append((identity, site.revision, output.table.masks, responses, default))
    return _Site(site.id, site.look_ahead, outputs)


class _Unknown(Exception):
    def __init__(self, signal: str) -> None:
        self.signal = signal


class _Partial(dict[str, Route | None]):
    def __missing__(self, signal: str) -> Route | None:
        raise _Unknown(signal)


def each_world(layout: Layout, outcome: Callable[[Look], _T], what: str) -> Iterator[tuple[World, _T]]:
    """The outcome in every state of the signals. A state holds only the signals that the outcome looked at."""
    waiting = [_Partial()]
    for _ in range(MAX_WORLDS):
        if not waiting:
            return
        world = waiting.pop()
        try:
            found = outcome(world.__getitem__)
        except _Unknown as unknown:
            states = (None, *layout.routes(unknown.signal))
            waiting += [_Partial(world | {unknown.signal: state}) for state in reversed(states)]
        else:
            yield dict(world), found
    raise LeuError(f"{what}: reads signals with more than {MAX_WORLDS:,} states, too many to prove. Wire it to fewer.")
