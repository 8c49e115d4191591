"""The work in the field that a new design calls for."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from leu.errors import LeuError
from leu.lines.kilometrage import km_text
from leu.lines.record import Group, Record
from leu.responses import output_telegrams
from leu.sites.model import Site


@dataclass(frozen=True)
class Change:
    """`action` is reload, reprogram, install, move, remove, rewire or kept."""

    action: str
    site: str
    text: str
    group: str | None = None


def field_work(old: Record, new: Record, before: Mapping[str, Site], after: Mapping[str, Site]) -> Iterator[Change]:
    """`before` and `after` hold the sites whose files change, as far as they can be read."""
    old_leus, old_groups = {leu.site: leu for leu in old.leus}, {group.name: group for group in old.groups}
    for leu in new.leus:
        if not (known := old_leus.pop(leu.site, None)):
            yield Change("install", leu.site, f"Install and load the LEU {leu.site}.")
            continue
        if leu.site in after:
            yield Change("reload", leu.site, f"Reload the LEU {leu.site}, with revision {after[leu.site].revision}.")
        if known.wiring != leu.wiring:
            wires = {*known.wiring} ^ {*leu.wiring}
            inputs = ", ".join(sorted({wire.input for wire in wires}))
            yield Change("rewire", leu.site, f"Check the wiring of the LEU {leu.site}: {inputs} changed.")
    for site in old_leus:
        yield Change("remove", site, f"Remove the LEU {site}.")
    for group in new.groups:
        if not (was := old_groups.pop(group.name, None)):
            yield Change("install", group.site, f"Install and program {_named(group)}.", group.name)
            continue
        if (was.track, was.km) != (group.track, group.km):
            yield Change("move", group.site, f"Move {_named(was)} to {_place(group)}.", group.name)
        if text := _cabling(was, group):
            yield Change("rewire", group.site, text, group.name)
        if group.site in after:
            pairs = zip(_telegrams(before.get(was.site), was), _telegrams(after[group.site], group), strict=True)
            changed = [str(number) for number, (one, other) in enumerate(pairs) if one != other or one is None]
            if changed:
                text = f"Reprogram {_named(group)}: N_PIG {' and '.join(changed)}."
                yield Change("reprogram", group.site, text, group.name)
    for group in old_groups.values():
        yield Change("remove", group.site, f"Remove {_named(group)}.", group.name)


def _cabling(was: Group, group: Group) -> str:
    if not group.controlled:
        return f"Disconnect {_named(group)} from the LEU {was.site}: it is now a fixed group." * was.controlled
    if was.controlled and (was.site, was.output) == (group.site, group.output):
        return ""
    swap = " It was a fixed group, so it needs a controlled balise." * (not was.controlled)
    return f"Connect {_named(group)} to output {group.output} of the LEU {group.site}.{swap}"


def _telegrams(site: Site | None, group: Group) -> tuple[str | None, ...]:
    """What is programmed into each balise, or None if that is not known."""
    if site and group.output <= len(site.outputs):
        output = site.outputs[group.output - 1]
        try:
            made = output_telegrams(output)
        except LeuError:
            return None, None
        return (made.default, made.fixed) if output.group.controlled_position == 1 else (made.fixed, made.default)
    return None, None


def _place(group: Group) -> str:
    return f"{km_text(group.km)} km on {group.track}"


def _named(group: Group) -> str:
    return f"group {group.nid_bg} ({group.name}) at {_place(group)}"
