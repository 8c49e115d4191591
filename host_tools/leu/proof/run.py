"""Checking many sites in one run, where one that cannot be read does not stop the others."""

from collections.abc import Callable, Iterable
from pathlib import Path

from leu.errors import LeuError
from leu.proof.findings import ERROR, Finding
from leu.proof.network import UNCHECKED, join_findings, outline
from leu.proof.site import check_site
from leu.sites.folders import distinct, find_sites
from leu.sites.load import load_site
from leu.sites.model import Site

BAD_INPUT = "bad-input"


def find_or_refuse(paths: Iterable[Path]) -> tuple[list[Path], list[Finding]]:
    """Returns the sites under the paths, and a finding for each path that has none."""
    folders, refusals = [], []
    for path in paths:
        try:
            folders += find_sites([path])
        except LeuError as error:
            refusals.append(Finding(BAD_INPUT, ERROR, str(error), folder=path))
    return distinct(folders), refusals


def check_folders(folders: Iterable[Path], notify: Callable[[str], None]) -> list[Finding]:
    """Returns the findings of each site, then those between them."""
    findings, outlines = [], []
    for folder in folders:
        try:
            site = load_site(folder, notify)
            findings += check_site(site)
        except LeuError as error:
            findings.append(Finding(BAD_INPUT, ERROR, str(error), folder=folder))
        else:
            outlines.append(outline(site))
    return join_findings(findings, outlines)


def check_alone(site: Site) -> tuple[list[Finding], list[Finding]]:
    """Returns a site's findings, with those between its own outputs, and apart from them its links to other sites."""
    found = join_findings(check_site(site), [outline(site)])
    found.sort(key=lambda finding: finding.severity != ERROR)
    return [each for each in found if each.rule not in UNCHECKED], [each for each in found if each.rule in UNCHECKED]
