"""Every check that needs only one site."""

from collections.abc import Iterator
from dataclasses import replace

from leu.proof.allocation import check_allocation
from leu.proof.failures import check_failures
from leu.proof.findings import ERROR, WARNING, Finding, accept, idle
from leu.proof.network import NETWORK_WARNINGS
from leu.proof.origin import check_origin
from leu.proof.reaction import check_reactions
from leu.proof.responses import check_responses
from leu.proof.table import check_table
from leu.proof.timing import check_timing
from leu.sites.evaluate import tested_inputs
from leu.sites.model import LOOK_AHEAD_INPUTS, Output, Site
from leu.sites.spelling import fold


def check_site(site: Site) -> list[Finding]:
    """Returns a site's findings, errors first. `check_network` adds those that involve other sites."""
    found = [*_shared_identities(site), *_shared_inputs(site), *_feeds(site), *check_timing(site)]
    for output in site.outputs:
        found += [replace(finding, output=output.number) for finding in _check_output(site, output)]
    found += check_origin(site)
    found = accept(found, site.acceptances, len(site.outputs))
    found += _idle_acceptances(site, found)
    found.sort(key=lambda finding: finding.severity != ERROR)
    return [replace(finding, site=site.id, folder=site.folder) for finding in found]


def _check_output(site: Site, output: Output) -> Iterator[Finding]:
    yield from check_table(output)
    yield from check_responses(output, f"{site.path}: output {output.number}", site.train, site.format)
    if output.group.controlled:
        yield from check_failures(output)
        yield from check_reactions(output)
        yield from check_allocation(output)


def _shared_identities(site: Site) -> Iterator[Finding]:
    owners: dict[tuple[int, int], int] = {}
    for output in site.outputs:
        nid_c, nid_bg = identity = output.group.nid_c, output.group.nid_bg
        if (first := owners.setdefault(identity, output.number)) != output.number:
            message = (
                f"{site.path}: output {output.number}, group.nid_bg: balise group {nid_c}/{nid_bg} is also that of "
                f"output {first}. Give each group its own identity."
            )
            yield Finding("duplicate-balise", ERROR, message, {"nid_c": nid_c, "nid_bg": nid_bg}, output=output.number)


def _shared_inputs(site: Site) -> Iterator[Finding]:
    first: dict[str, tuple[int, str]] = {}
    for output in site.outputs:
        for name, label in output.table.labels.items():
            number, known = first.setdefault(name, (output.number, label)) if label else (0, "")
            if fold(known) != fold(label):
                message = (
                    f'{output.table.path}: column {name}: is "{label}" here, and "{known}" in output {number}. Both '
                    "read one wire. Give it one label, or move one to another input."
                )
                yield Finding("input-labels", WARNING, message, {"input": name}, output=output.number)


def _feeds(site: Site) -> Iterator[Finding]:
    tables = {name: output.table for output in site.outputs for name in tested_inputs(output.table.masks)}
    fed = {name for source in site.look_ahead.sources for name in source.inputs}
    for name in LOOK_AHEAD_INPUTS:
        if name in tables and name not in fed:
            message = (
                f"{site.path}: look_ahead.source: nothing feeds {tables[name].lamp(name)}, so it always reads as "
                "fault. Add a [[look_ahead.source]] that names the LEU and the input that it comes from."
            )
            yield Finding("look-ahead-unfed", WARNING, message, {"input": name})
        elif name in fed and name not in tables:
            message = (
                f"{site.path}: look_ahead.source: {name} is fed, but no mask tests it. Test it, or remove the feed."
            )
            yield Finding("look-ahead-unused", WARNING, message, {"input": name})


def _idle_acceptances(site: Site, found: list[Finding]) -> list[Finding]:
    return [
        Finding(
            "unused-acceptance",
            WARNING,
            f"{site.path}: accept[{number}]: names no warning of this site, and an error cannot be accepted. "
            "Remove it, or give exactly the keys that `leu check --acceptances` prints.",
            {"accept": number},
        )
        for number, entry in idle(found, site.acceptances, len(site.outputs))
        if entry.rule not in NETWORK_WARNINGS  # whether those arise depends on which sites are checked
    ]
