"""Whether an output's responses can be sent, are used, and stand in the order of their braking curves.

Ref: AMS Circuit Design Standard, section 2.1 note 2.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from leu.proof.findings import ERROR, WARNING, Finding
from leu.proof.states import example, in_words, named
from leu.responses import permitted_kmh, problems
from leu.sites.model import Output
from leu.sites.response import Response, Track

_SAME_KMH = 1e-6
_AT_STOP = re.compile(r"\bstop\b|^otherwise$", re.IGNORECASE)


def check_responses(output: Output, where: str) -> Iterator[Finding]:
    """`where` names the file and the output."""
    faults = problems(output)
    for problem in faults:
        yield Finding(problem.rule, ERROR, f"{where}, {problem.key}: {problem.message}", {"key": problem.key})
    if not faults:
        yield from _order(output, where)
    yield from _post_turnout_at_stop(output, where)
    used = {mask.response for mask in output.table.masks}
    for rank, response in enumerate(output.responses):
        if response.post_turnout and not response.targets:
            message = (
                f'{where}, response "{response.name}": has a post-turnout speed and no target, so nothing slows a '
                "train for the turnout. Add its targets."
            )
            yield Finding("missing-target", WARNING, message, {"response": response.name})
        if response.name not in used:
            remedy = "Remove it, or add its mask." if rank else "It is sent only when no mask matches. Add its mask."
            message = f'{where}, response "{response.name}": is unused in {output.table.path.name}. {remedy}'
            yield Finding("unused-response", WARNING, message, {"response": response.name})


def _differences(first: Response, second: Response, track: Track) -> Iterator[tuple[float, float, float]]:
    """Yields each place where the two permit different speeds, with the speeds.

    Braking curves are parallel, so two that part anywhere are still apart at the next step of either profile.
    """
    places = {0.0}
    for response in (first, second):
        places |= {response.on(track).authority_m, *(step.at_m for step in response.steps)}
    for at_m in sorted(places):
        speeds = permitted_kmh(first, track, at_m), permitted_kmh(second, track, at_m)
        if abs(speeds[0] - speeds[1]) > _SAME_KMH:
            yield at_m, *speeds


def _order(output: Output, where: str) -> Iterator[Finding]:
    ordered = True
    for first, second in pairwise(output.responses):
        if replace(first, name=second.name) == second:
            message = (
                f'{where}: "{first.name}" and "{second.name}" differ only in name, so the first is no stricter. '
                "Give it its targets or its trip, or join the two."
            )
            yield Finding("same-response", WARNING, message, {"response": first.name, "other_response": second.name})
        at_m, first_kmh, second_kmh = next(_differences(first, second, output.track), (0, 0, 0))
        if first_kmh > second_kmh:
            ordered = False
            message = (
                f'{where}: "{first.name}" is listed as more restrictive than "{second.name}", but the braking curve of '
                f"the second comes first: at {at_m:g} m it permits {second_kmh:.1f} km/h, against {first_kmh:.1f}. "
                "Swap the two responses, or mend their targets."
            )
            yield Finding("restriction-order", ERROR, message, {"response": first.name, "other_response": second.name})
    safest = output.responses[0]
    for other in output.responses[1:] if ordered else ():
        for at_m, safest_kmh, other_kmh in _differences(safest, other, output.track):
            if safest_kmh > other_kmh:
                message = (
                    f'{where}: "{safest.name}" is sent when no route is known, but at {at_m:g} m it permits '
                    f'{safest_kmh:.1f} km/h where "{other.name}" permits {other_kmh:.1f}. Give it that target too.'
                )
                yield Finding("curves-cross", WARNING, message, {"response": other.name})
                break


def _post_turnout_at_stop(output: Output, where: str) -> Iterator[Finding]:
    """The first response is certain to be sent at stop. Of the others, only an aspect's name can tell."""
    safest, *others = output.responses
    if safest.post_turnout:
        message = (
            f'{where}, response "{safest.name}", post_turnout: the most restrictive response is sent at stop, when no '
            "post-turnout speed may be. Remove it here, and give the route a response of its own."
        )
        yield Finding("post-turnout-at-stop", ERROR, message, {"response": safest.name})
    rising = {response.name for response in others if response.post_turnout}
    for mask in output.table.masks:
        if mask.response in rising and _AT_STOP.search(mask.aspect):
            state = example(mask)
            message = (
                f"{output.table.path}: row {mask.row}: {named(mask)} is named as a stop aspect "
                f'({in_words(output.table, state)}), but "{mask.response}" has a post-turnout speed. '
                "Send a response without one."
            )
            yield Finding("post-turnout-at-stop", WARNING, message, {"mask": mask.number}, state)
