"""Checking many sites in one run, where one that cannot be read does not stop the others."""

from collections.abc import Callable, Iterable
from pathlib import Path

from leu.errors import LeuError
from leu.proof.findings import ERROR, Finding
from leu.proof.network import check_network, outline
from leu.proof.site import check_site
from leu.sites.folders import distinct, find_sites
from leu.sites.load import load_site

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
    return findings + check_network(outlines)
