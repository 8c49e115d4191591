"""The text of a new `site.toml`."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

from leu.sites.model import SITE_FORMAT, Timing
from leu.sites.response import Response, Target
from leu.sites.starter import Figures, example_group, example_id

_TIMING_NOTES = {
    "scan_ms": "the inputs are sampled this often",
    "debounce_ms": "pulses and gaps up to this long are ignored",
    "skew_ms": "the inputs of one change of aspect all move within this",
    "lit_min_ms": "a pulsating lamp is lit for at least this,",
    "lit_max_ms": "and at most this,",
    "dark_min_ms": "then dark for at least this,",
    "dark_max_ms": "and at most this",
    "hold_ms": "inputs unsettled for this long give the most restrictive response",
}


@dataclass(frozen=True)
class Draft:
    """A table and its responses, ready to be written as a site. `origin` says where they came from."""

    origin: tuple[str, ...]
    description: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    responses: Sequence[Response]


def toml_value(value: object) -> str:
    """Returns text or a number as TOML."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def site_toml(draft: Draft, name: str, table: str, figures: Figures) -> str:
    """Returns the file for a site of that name, with each value that is only an example marked as one."""
    site_id, group, track = example_id(name), example_group(name), figures.track
    high_kmh = track.line_speed_high_kmh
    lines = [
        *(f"# {line}" for line in draft.origin),
        "#",
        "# Every value marked EXAMPLE is made up. Replace it with the site's own, then delete the mark.",
        "# Speeds are in km/h. Distances are in metres from the balise group.",
        f"format = {SITE_FORMAT}",
        "",
        "[site]",
        _noted(f"id = {toml_value(site_id)}", "an LEU refuses the image of another site"),
        _noted("revision = 1", "raise it with each change: an LEU refuses an older one"),
        f"description = {toml_value(draft.description)}",
        _noted('# train = "emu"', "what the checks brake with: an assumed train, or a train's file"),
        "",
        "# The defaults. Check them against the signal's flasher and relays.",
        "[timing]",
        *(_noted(f"{key} = {getattr(Timing(), key)}", note) for key, note in _TIMING_NOTES.items()),
        *_look_ahead([heading.split()[0] for heading in draft.header if heading.startswith("N")]),
        "",
        "# One balise output. For another, up to four, repeat everything from here down.",
        "[[output]]",
        f"table = {toml_value(table)}",
        "",
        "[output.group]",
        _noted(f"nid_c = {group.nid_c}", "EXAMPLE: the country or region"),
        _noted(f"nid_bg = {group.nid_bg}", "EXAMPLE: the balise group"),
        "",
        "[output.track]",
        _noted(f"line_speed_kmh = {toml_value(track.line_speed_kmh)}", _mark("", figures.line_speed_kmh)),
        *([_noted(f"line_speed_high_kmh = {high_kmh}", "for High trains")] if high_kmh else []),
        _noted(f"authority_m = {toml_value(track.authority_m)}", "EXAMPLE: where the authority ends"),
        _noted(
            f"release_speed_kmh = {track.release_speed_kmh}", "EXAMPLE: a train may run up to that end at this speed"
        ),
        _noted(f"overrun_m = {track.overrun_m}", "EXAMPLE: from that end to the danger point"),
        _noted("gradients = [{ at_m = 0, permille = 0 }]", "EXAMPLE: uphill is positive"),
        _noted("# linking = [{ at_m = 850, nid_bg = 102 }]", "the groups that the train will meet"),
        "",
        "# The responses that the table names, from the MOST restrictive to the least.",
        "# The first is also sent when no mask matches, so it has no post-turnout speed.",
    ]
    for response in draft.responses:
        lines += [*_response(response, figures), ""]
    return "\n".join(lines)


def _noted(line: str, note: str) -> str:
    return f"{line:<47}  # {note}" if note else line


def _mark(meaning: str, *figures: float | None) -> str:
    return ": ".join(filter(None, ["EXAMPLE" if None in figures else "", meaning]))


def _target(target: Target) -> str:
    stated = (f"{key} = {toml_value(value)}" for key, value in vars(target).items() if value is not None)
    return f"{{ {', '.join(stated)} }}"


def _response(response: Response, figures: Figures) -> list[str]:
    lines = ["[[output.response]]", f"name = {toml_value(response.name)}"]
    if response.trip:
        lines.append(_noted("trip = true", "the trainstop: an emergency brake intervention"))
    if response.targets:
        real = (figures.toe_m, figures.turnout_speed_kmh) if len(response.targets) == 1 else (None,)
        lines.append(_noted(f"targets = [{', '.join(map(_target, response.targets))}]", _mark("", *real)))
    if response.post_turnout:
        note = "EXAMPLE: the place" if figures.exit_speed_kmh else "EXAMPLE"
        lines.append(_noted(f"post_turnout = {_target(response.post_turnout)}", note))
    return lines


def _look_ahead(inputs: Sequence[str]) -> list[str]:
    if not inputs:
        return []
    far = [f"A{number}" for number in range(1, len(inputs) + 1)]
    feeds = ", ".join(f'{name} = "{source}"' for name, source in zip(inputs, far, strict=True))
    return [
        "",
        "# Each N input reads as fault until another LEU feeds it. Fill in these three lines and remove their #.",
        "# That LEU's site names this one in a [[look_ahead.reader]].",
        "# [[look_ahead.source]]",
        _noted('# site = "signal-3"', "EXAMPLE: the id of the other site"),
        _noted(f"# inputs = {{ {feeds} }}", "EXAMPLE: here = there"),
    ]
