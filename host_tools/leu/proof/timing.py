"""Whether a site's timing settings let the LEU keep the rules of docs/timing.md."""

from collections.abc import Iterator

from leu.proof.findings import WARNING, Finding
from leu.sites.model import PULSATING, Site


def check_timing(site: Site) -> Iterator[Finding]:
    """Finds timing settings that do not suit the site's tables."""
    timing = site.timing
    needed_ms = timing.skew_ms + 2 * (timing.lit_max_ms + timing.dark_max_ms) + 100
    masks = (mask for output in site.outputs for mask in output.table.masks)
    if timing.hold_ms < needed_ms and any(PULSATING in mask.codes.values() for mask in masks):
        message = (
            f"{site.path}: timing.hold_ms: is {timing.hold_ms}, but proving a pulsating aspect can take {needed_ms} ms "
            "(skew_ms, two of the longest flasher periods, and 100), so a change of aspect may briefly send the most "
            "restrictive response. Raise it, or lower lit_max_ms and dark_max_ms."
        )
        yield Finding("short-hold", WARNING, message)
