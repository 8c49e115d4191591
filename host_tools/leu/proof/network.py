"""The checks between sites. They keep only an outline of each, and take time in proportion to their number."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from leu.proof.excuses import excused
from leu.proof.findings import ERROR, WARNING, Finding, accept
from leu.proof.groups import Network, Placed
from leu.proof.linking import LINKING_WARNINGS, check_linking
from leu.proof.look_ahead import check_ends
from leu.proof.orders import orders_of
from leu.proof.outlines import GroupIdentity
from leu.proof.outlines import Outline as Outline
from leu.sites.model import PULSATING, Site

UNCHECKED = ("missing-group", "look-ahead-absent")  # the other end of a link is not among the sites
NETWORK_WARNINGS = (*UNCHECKED, *LINKING_WARNINGS)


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
        tuple(map(orders_of, site.outputs)),
        site.train,
    )


def check_network(outlines: Iterable[Outline]) -> list[Finding]:
    """Returns the findings between sites. Where two sites clash or disagree, each has an error."""
    sites = list(outlines)
    by_id: dict[str, list[Outline]] = defaultdict(list)
    by_group: dict[GroupIdentity, list[Outline]] = defaultdict(list)
    for site in sites:
        by_id[site.id].append(site)
        for identity in set(site.groups):
            by_group[identity].append(site)
    linking: dict[Path | None, list[Finding]] = defaultdict(list)
    for finding in check_linking(_network(sites)):
        linking[finding.folder].append(finding)
    found = []
    for site in sites:
        own = [*_duplicates(site, by_id, by_group), *_missing_groups(site, by_group), *check_ends(site, by_id)]
        own += linking[site.folder]
        for finding in accept(own, site.acceptances, len(site.groups)):
            found.append(replace(finding, site=site.id, folder=site.folder))
    return found


def join_findings(findings: Sequence[Finding], outlines: Sequence[Outline]) -> list[Finding]:
    """Returns the findings of `check_site` that stand once the sites are seen together, then those between them."""
    network = _network(outlines)
    together = [*findings, *check_network(outlines)]
    answered = set(map(id, excused(together, network)))
    return [finding for finding in together if id(finding) not in answered]


def _network(outlines: Iterable[Outline]) -> Network:
    return Network(Placed(site.folder, orders, site.train) for site in outlines for orders in site.orders)


def _others(site: Outline, owners: Sequence[Outline]) -> str:
    other = owners[1] if owners[0] is site else owners[0]
    return f"{other.path}" + (f" and {len(owners) - 2:,} more" if len(owners) > 2 else "")


def _duplicates(
    site: Outline, by_id: Mapping[str, Sequence[Outline]], by_group: Mapping[GroupIdentity, Sequence[Outline]]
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


def _missing_groups(site: Outline, by_group: Mapping[GroupIdentity, Sequence[Outline]]) -> Iterator[Finding]:
    for number, (nid_c, nid_bg) in site.links:
        if (nid_c, nid_bg) not in by_group:
            message = (
                f"{site.path}: output {number}, linking: balise group {nid_c}/{nid_bg} is missing from the sites "
                "checked. Check its site with this one, mend the identity, or accept the finding if it has no site."
            )
            yield Finding("missing-group", WARNING, message, {"nid_c": nid_c, "nid_bg": nid_bg}, output=number)
