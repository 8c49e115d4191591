"""Whether a table's rows send what their aspects mean: at stop, and when a look-ahead link is lost."""

import re
from collections.abc import Iterator
from itertools import pairwise

from leu.proof.findings import ERROR, WARNING, Finding
from leu.proof.states import conflicts, example, in_words, named
from leu.sites.allocation import INHIBIT
from leu.sites.model import ANY, FAULT, LOCAL_INPUTS, LOOK_AHEAD_INPUTS, OFF, ON, Mask, Output, Table
from leu.sites.response import Response, Target
from leu.sites.spelling import fold

# Each pattern is matched against a folded name.
_STOP = re.compile(r"(?P<signal>[^:]+: ?)?(signal )?(at )?(stop|danger|red)( aspect| ?/.*|(?P<note> ?\(.*\)))?")
_SUBSIDIARY = re.compile(r"shunt|call|low speed|subsidiar|proceed")
_RED = re.compile(r"((top|btm|bottom|main) )?(r|red)( lamp| light)?|(mk|marker)( lt| lamp| light)?")
_INDICATOR = re.compile(r"([lr]h )?jp|d\d|sri( ?\d)?")
_TRIP = re.compile(r"\b(ebi|trip(ped)?|train ?stop|emergency)\b")
_NO_TRIP = re.compile(r"\b(no[nt]?|without|inhibit\w*|revoked?|clear\w*|proceed|off|speed)\b")
_SOME_STOP = re.compile(r"\bstop\b|^otherwise$")


def check_aspects(output: Output, where: str) -> Iterator[Finding]:
    """`where` names the file and the output."""
    yield from _proceeds_at_stop(output)
    yield from _missing_trips(output, where)
    yield from _link_loss(output)
    yield from _post_turnout_at_stop(output, where)


def _proceeds_at_stop(output: Output) -> Iterator[Finding]:
    table, safest = output.table, output.responses[0]
    others = {response.name: response for response in output.responses[1:] if not response.trip}
    roles = _roles(table)
    for mask in table.masks:
        response = others.get(mask.response)
        if response and (cause := _stop_by_name(mask, response) or _stop_by_inputs(mask, roles)):
            state = example(mask) | {name: ON for name in roles if roles[name] == "red" and mask.codes[name] == ANY}
            message = (
                f"{table.path}: row {mask.row}: {named(mask)} {cause} ({in_words(table, state)}), but sends "
                f'"{mask.response}". Send the most restrictive response, "{safest.name}", or mend the row.'
            )
            yield Finding("proceed-at-stop", ERROR, message, {"mask": mask.number}, state)


def _roles(table: Table) -> dict[str, str]:
    """What the label of each local input says it is. An input of no known kind may prove a proceed aspect."""
    roles = {}
    for name, label in table.labels.items():
        if name in LOCAL_INPUTS:
            text = fold(label)
            kinds = {"red": _RED.fullmatch(text), "indicator": _INDICATOR.fullmatch(text), "inhibit": _inhibits(label)}
            roles[name] = next((kind for kind, fits in kinds.items() if fits), "proceed")
    return roles


def _inhibits(label: str) -> bool:
    return fold(label).startswith(fold(INHIBIT))


def _stop_by_name(mask: Mask, response: Response) -> str:
    found = _STOP.fullmatch(fold(mask.aspect))
    if not found or _SUBSIDIARY.search(found[0]):
        return ""
    # A name such as "3: Stop" may speak of a signal ahead, for which a target is restriction enough.
    restricts = response.targets or response.packets or response.authority_m or response.line_speed_kmh
    return "" if (found["signal"] or found["note"]) and restricts else "is a stop aspect"


def _stop_by_inputs(mask: Mask, roles: dict[str, str]) -> str:
    codes: dict[str, set[str]] = {"red": set(), "indicator": set(), "inhibit": set(), "proceed": set()}
    for name, role in roles.items():
        codes[role].add(mask.codes[name])
    if codes["inhibit"] == {OFF}:
        return f"has {INHIBIT} off"
    if (codes["proceed"] | codes["inhibit"]) - {OFF, ANY}:
        return ""
    if ON in codes["red"]:  # one red without the other can be a proceed aspect, if no other lamp is sensed
        stop = OFF not in codes["red"] or OFF in codes["proceed"]
    else:
        stop = codes["red"] == {ANY} and OFF in codes["proceed"] and codes["indicator"] <= {OFF, ANY}
    return "matches a red with no proceed lamp" if stop else ""


def _missing_trips(output: Output, where: str) -> Iterator[Finding]:
    names = [each.name for each in output.responses if not each.trip and _named_as_trip(each.name)]
    cause = "is named as a trip"
    if (
        not names
        and not any(each.trip for each in output.responses)
        and any(map(_inhibits, output.table.labels.values()))
    ):
        names, cause = [output.responses[0].name], f"is what a trainstop sends without {INHIBIT}"
    for name in names:
        message = f'{where}, response "{name}": {cause}, but does not trip a train. Add `trip = true` to it.'
        yield Finding("missing-trip", WARNING, message, {"response": name})


def _named_as_trip(name: str) -> bool:
    words = fold(name).replace("_", " ")
    return bool(_TRIP.search(words) and not _NO_TRIP.search(words))


def _link_loss(output: Output) -> Iterator[Finding]:
    """A lost link may send the worst of the responses that the link chooses between, and nothing better."""
    table = output.table
    rank = output.ranks
    for mask in table.masks:
        lost = {name for name in LOOK_AHEAD_INPUTS if mask.codes.get(name) == FAULT}
        if not lost or not rank[mask.response]:
            continue
        live = [
            rank[other.response]
            for other in table.masks
            if other is not mask and lost.issuperset(conflicts(mask, other))
        ]
        if not live or not min(live) >= rank[mask.response] < max(live):
            state, due = example(mask), min(live) if live and min(live) < rank[mask.response] else 0
            message = (
                f'{table.path}: row {mask.row}: {named(mask)} sends "{mask.response}" when the look-ahead link is lost '
                f'({in_words(table, state)}). Send "{output.responses[due].name}", or write XX where the local inputs '
                "alone prove the aspect."
            )
            yield Finding("proceed-on-link-loss", WARNING, message, {"mask": mask.number}, state)


def _post_turnout_at_stop(output: Output, where: str) -> Iterator[Finding]:
    """The first response is certain to be sent at stop. Of the others, only an aspect's name can tell."""
    safest, *others = output.responses
    key = "post_turnout" if safest.post_turnout else _rise(safest, output.responses[-1])
    if key:
        message = (
            f'{where}, response "{safest.name}", {key}: the most restrictive response is sent at stop, when no '
            "post-turnout speed may be. Remove it here, and give the route a response of its own."
        )
        severity = ERROR if safest.post_turnout else WARNING
        yield Finding("post-turnout-at-stop", severity, message, {"response": safest.name})
    rising = {each.name for each in others if each.post_turnout or _rise(each, output.responses[-1])}
    for mask in output.table.masks:
        if mask.response in rising and _SOME_STOP.search(fold(mask.aspect)):
            state = example(mask)
            message = (
                f"{output.table.path}: row {mask.row}: {named(mask)} is named as a stop aspect "
                f'({in_words(output.table, state)}), but "{mask.response}" has a post-turnout speed. '
                "Send a response without one."
            )
            yield Finding("post-turnout-at-stop", WARNING, message, {"mask": mask.number}, state)


def _rise(response: Response, freest: Response) -> str:
    """The key of a target that raises the speed after a restriction of the response's own, and not a speed sign's."""
    for number, (before, after) in enumerate(pairwise(response.targets), 2):
        shared = [step for step in freest.steps if step.at_m <= before.at_m][-1:]
        for kmh, next_kmh, *shared_kmh in zip(*map(_both, (before, after, *shared)), strict=True):
            if kmh < min((next_kmh, *shared_kmh)):
                return f"targets[{number}]"
    return ""


def _both(step: Target) -> tuple[float, float]:
    return step.speed_kmh, step.speed_high_kmh or step.speed_kmh
