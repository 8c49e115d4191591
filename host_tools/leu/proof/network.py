"""The checks between sites. They keep only an outline of each, and take time in proportion to their number."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from leu.proof.findings import ERROR, WARNING, Finding, accept
from leu.sites.model import PULSATING, SITE_FILE, Acceptance, LookAhead, Reader, Site, Source, Timing
from leu.sites.spelling import fold

NETWORK_WARNINGS = ("missing-group", "look-ahead-absent")

_Identity = tuple[int, int]
_UNSET = "0.0.0.0"


@dataclass(frozen=True)
class Outline:
    """What other sites can depend on. It is small, and can pass between processes."""

    folder: Path
    id: str
    groups: tuple[_Identity, ...]  # of each output
    links: tuple[tuple[int, _Identity], ...]  # an output, and a group that it links to
    look_ahead: LookAhead
    labels: Mapping[str, str]
    pulsating: frozenset[str]  # the inputs that a mask tests for that
    timing: Timing
    acceptances: tuple[Acceptance, ...]

    @property
    def path(self) -> Path:
        return self.folder / SITE_FILE


def outline(site: Site) -> Outline:
    """Returns the part of a site that `check_network` needs."""
    links = {
        (output.number, (output.group.nid_c if link.nid_c is None else link.nid_c, link.nid_bg))
        for output in site.outputs
        for response in output.responses
        for link in response.on(output.track).linking
    }
    tables = [output.table for output in site.outputs if site.look_ahead.sources or site.look_ahead.readers]
    masks = [mask for table in tables for mask in table.masks]
    return Outline(
        site.folder,
        site.id,
        tuple((output.group.nid_c, output.group.nid_bg) for output in site.outputs),
        tuple(sorted(links)),
        site.look_ahead,
        {name: label for table in tables for name, label in table.labels.items()},
        frozenset(name for mask in masks for name, code in mask.codes.items() if code == PULSATING),
        site.timing,
        tuple(entry for entry in site.acceptances if entry.rule in NETWORK_WARNINGS),
    )


def check_network(outlines: Iterable[Outline]) -> list[Finding]:
    """Returns the findings between sites. Where two sites clash or disagree, each has an error."""
    sites = list(outlines)
    by_id: dict[str, list[Outline]] = defaultdict(list)
    by_group: dict[_Identity, list[Outline]] = defaultdict(list)
    for site in sites:
        by_id[site.id].append(site)
        for identity in set(site.groups):
            by_group[identity].append(site)
    found = []
    for site in sites:
        own = [*_duplicates(site, by_id, by_group), *_missing_groups(site, by_group), *_ends(site, by_id)]
        for finding in accept(own, site.acceptances, len(site.groups)):
            found.append(replace(finding, site=site.id, folder=site.folder))
    return found


def _others(site: Outline, owners: Sequence[Outline]) -> str:
    other = owners[1] if owners[0] is site else owners[0]
    return f"{other.path}" + (f" and {len(owners) - 2:,} more" if len(owners) > 2 else "")


def _duplicates(
    site: Outline, by_id: Mapping[str, Sequence[Outline]], by_group: Mapping[_Identity, Sequence[Outline]]
) -> Iterator[Finding]:
    if len(owners := by_id[site.id]) > 1:
        message = f'{site.path}: site.id: "{site.id}" is also the id in {_others(site, owners)}. Give each its own.'
        yield Finding("duplicate-site", ERROR, message)
    for number, (nid_c, nid_bg) in enumerate(site.groups, 1):
        if len(owners := by_group[nid_c, nid_bg]) > 1:
            message = (
                f"{site.path}: output {number}, group.nid_bg: balise group {nid_c}/{nid_bg} is also in "
                f"{_others(site, owners)}. Give each group its own identity."
            )
            yield Finding("duplicate-balise", ERROR, message, {"nid_c": nid_c, "nid_bg": nid_bg}, output=number)


def _missing_groups(site: Outline, by_group: Mapping[_Identity, Sequence[Outline]]) -> Iterator[Finding]:
    for number, (nid_c, nid_bg) in site.links:
        if (nid_c, nid_bg) not in by_group:
            message = (
                f"{site.path}: output {number}, linking: balise group {nid_c}/{nid_bg} is missing from the sites "
                "checked. Check its site with this one, mend the identity, or accept the finding if it has no LEU."
            )
            yield Finding("missing-group", WARNING, message, {"nid_c": nid_c, "nid_bg": nid_bg}, output=number)


def _ends(site: Outline, by_id: Mapping[str, Sequence[Outline]]) -> Iterator[Finding]:
    ends: list[Source | Reader] = [*site.look_ahead.sources, *site.look_ahead.readers]
    for end in ends:
        key = "look_ahead.source" if isinstance(end, Source) else "look_ahead.reader"
        if end.site not in by_id:
            message = (
                f'{site.path}: {key}: site "{end.site}" is not among the sites checked, so the link is unproved. '
                "Check both ends together, or mend the id."
            )
            yield Finding("look-ahead-absent", WARNING, message, {"other_site": end.site})
            continue
        other = by_id[end.site][0]
        for fault in _disagreements(site, other) if isinstance(end, Source) else _disagreements(other, site):
            message = f"{site.path}: {key}: disagrees with {other.path}: {fault}"
            yield Finding("look-ahead-mismatch", ERROR, message, {"other_site": end.site})


def _disagreements(near: Outline, far: Outline) -> Iterator[str]:
    """Compares the two ends of the link over which `near` reads `far`."""
    source = next((end for end in near.look_ahead.sources if end.site == far.id), None)
    reader = next((end for end in far.look_ahead.readers if end.site == near.id), None)
    if source is None:
        yield f'"{near.id}" has no [[look_ahead.source]] for "{far.id}". Add it, or remove the reader.'
        return
    if reader is None:
        yield f'"{far.id}" has no [[look_ahead.reader]] for "{near.id}". Add it.'
        return
    there = far.look_ahead
    if (source.address, source.port) != (there.address, there.port):
        yield f'"{far.id}" is at {there.address}:{there.port}, not {source.address}:{source.port}. Mend one of them.'
    if near.look_ahead.address == there.address != _UNSET and near.look_ahead.port == there.port:
        yield f"both LEUs are at {there.address}:{there.port}. Give each its own address."
    for key in ("lit_max_ms", "dark_max_ms") if near.pulsating.intersection(source.inputs) else ():
        if (far_ms := getattr(far.timing, key)) > getattr(near.timing, key):
            yield f'"{near.id}" could take a flash of "{far.id}" for a steady lamp. Raise its timing.{key} to {far_ms}.'
    for name, far_name in source.inputs.items():
        if far_name not in reader.inputs:
            yield f'{name} is fed from {far_name}, which "{far.id}" does not serve. Add it to the reader\'s inputs.'
        lamp = fold(near.labels.get(name, "")).partition(" - signal")[0]
        alike = [other for other, label in far.labels.items() if lamp and fold(label) == lamp and other[0] != "N"]
        if alike and far_name not in alike:
            yield f"{name} {near.labels[name]} is fed from {far_name}, but that lamp is on {alike[0]}. Mend the feed."
