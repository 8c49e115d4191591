"""The checks of `leu check`: over every state of a table, over a site, and over a network of sites."""

from leu.proof.failures import SingleFailure, single_failures, stuck_lit_failures
from leu.proof.findings import ERROR, WARNING, Finding
from leu.proof.network import check_network, join_findings, outline
from leu.proof.site import check_site

__all__ = [
    "ERROR",
    "WARNING",
    "Finding",
    "SingleFailure",
    "check_network",
    "check_site",
    "join_findings",
    "outline",
    "single_failures",
    "stuck_lit_failures",
]
