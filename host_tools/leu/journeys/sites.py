"""The balises of a site's group, as a train meets them."""

from pathlib import Path

from leu.errors import LeuError
from leu.sites.model import Output, Site
from leu.sites.spelling import fold, quoted, suggestion
from leu.train import Balise

SPACING_M = 3
SILENT = ("default", "silent")


def site_balises(site: Site | Path | str, aspect: str, at_m: float, output: int | None = None) -> list[Balise]:
    """The group with its first balise in the nominal direction at `at_m`, met by a train that it is meant for.

    `aspect` is an aspect of the table, "mask N", the name of a response, or "silent" for the default telegram.
    A group with no LEU needs none. Raises LeuError.
    """
    from leu.responses import output_telegrams  # a journey of telegrams alone needs none of this
    from leu.sites.load import load_site

    site = site if isinstance(site, Site) else load_site(Path(site))
    count = len(site.outputs)
    if (output is None and count > 1) or not 1 <= (1 if output is None else output) <= count:
        raise LeuError(f"{site.path}: has {count} output{'s' * (count > 1)}. Give the output's number, from 1.")
    chosen = site.outputs[(output or 1) - 1]
    telegrams, response = output_telegrams(chosen), _response(chosen, aspect)
    pair = [telegrams.default if response is None else telegrams.responses[response], telegrams.fixed]
    first, second = pair if chosen.group.controlled_position == 1 else reversed(pair)
    if chosen.group.direction == "reverse":
        return [Balise(at_m - SPACING_M, second), Balise(at_m, first)]
    return [Balise(at_m, first), Balise(at_m + SPACING_M, second)]


def _response(output: Output, aspect: str) -> str | None:
    if not output.group.controlled:
        return None
    masks, wanted = output.table.masks, fold(" ".join(aspect.split()))
    shown = [mask for mask in masks if wanted and fold(mask.aspect) == wanted]
    shown = shown or [mask for mask in masks if wanted.removeprefix("mask ") == str(mask.number)]
    if len({mask.response for mask in shown}) > 1:
        choices = " or ".join(f'"mask {mask.number}"' for mask in shown)
        raise LeuError(f"the aspect {quoted(aspect)} has masks with different responses. Write {choices}.")
    names = [response.name for response in output.responses]
    for name in [mask.response for mask in shown] or [name for name in names if fold(name) == wanted]:
        return name
    if wanted in SILENT:
        return None
    problem = f"{output.table.path} has no aspect {quoted(aspect)}" if wanted else "the aspect is missing"
    raise LeuError(f"{problem}. {suggestion(aspect, [*(mask.aspect for mask in masks), *names, 'silent'])}")
