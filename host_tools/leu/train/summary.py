"""What a group has told the train, and why the on-board brakes, in words."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from leu.train.groups import Item, Message
from leu.train.limits import End, Target
from leu.train.state import State


def end_of(state: State) -> str:
    authority = state.track.authority
    if not authority:
        return "the distance allowed in Staff Responsible"
    return f"the {'limit' if authority.end_kmh else 'end'} of its authority at {state.track.end_m:,.0f} m"


def cause_text(cause: Target | float) -> str:
    if isinstance(cause, End):
        release = f", with a release speed of {cause.release_kmh:.0f} km/h" if cause.release_kmh else ""
        return f"too fast to stop at {cause.at_m:,.0f} m{release}"
    if isinstance(cause, Target):
        return f"too fast for {cause.target_kmh:g} km/h at {cause.at_m:,.0f} m"
    return f"over the limit of {cause:g} km/h"


def lssma_kmh(state: State) -> float | None:
    """4.4.19.1.4: the lowest supervised speed within the authority, if the driver is shown it."""
    authority, supervision = state.track.authority, state.supervisions[-1]
    if state.mode != "LS" or not authority:
        return None
    within = [
        kmh for at_m, kmh in zip(supervision.starts, supervision.ceilings, strict=True) if at_m < state.track.end_m
    ]
    lowest = min([authority.end_kmh, *within])
    if state.ls_marker:
        return lowest if state.lssma_on else None
    mode_kmh = next((state.area_kmh(area) for area in state.track.areas if area.mode == "LS"), math.inf)
    return lowest if authority.end_kmh < mode_kmh and lowest < state.train.max_speed_kmh else None


def group_text(
    state: State, message: Message, items: Sequence[Item], nominal: bool | None, waits: bool, lssma: float | None
) -> str:
    """Sums up what the train knows after an accepted message. `lssma` is given where it has changed."""
    numbers = {item.nid for item in items}
    if not items and any(telegram.items for telegram in message.telegrams):
        told = ["its direction is not known" if nominal is None else "its packets are for the other direction"]
    elif state.mode == "TR":
        told = (
            ["trip order"]
            if any(item.nid == 12 and item.content and not item.content.main_kmh for item in items)
            else []
        )
    elif state.level == 0 and 12 in numbers:
        told = ["its authority waits for Level 1" if waits else "a train in Level 0 ignores its authority or trip"]
    else:
        told = list(_ahead(state)) if numbers & {12, 16, 27, 65, 66} else []
    told += [f"order for Level {item.content.levels[0]}" for item in items if item.nid == 41 and item.content]
    if 3 in numbers:
        told.append("national values")
    if 5 in numbers and state.linking.links:
        told.append(f"next group announced at {state.linking.links[0].at_m:,.0f} m")
    shown = "" if lssma is None else f" The driver sees a lowest supervised speed of {lssma:g} km/h."
    return f"Group {message.name}{': ' if told else ''}{'; '.join(told)}.{shown}"


def _ahead(state: State) -> Iterator[str]:
    supervision, authority = state.supervisions[-1], state.track.authority
    yield f"{supervision.ceilings[0]:g} km/h"
    steps = zip(supervision.starts[1:], pairwise(supervision.ceilings), strict=True)
    ahead = [(at_m, f"{kmh:g} km/h from {at_m:,.0f} m") for at_m, (before, kmh) in steps if kmh > before]
    for _, _, target in supervision.watches:
        if isinstance(target, End):
            release = f", release speed {target.release_kmh:.0f} km/h" if target.release_kmh else ""
            ahead.append((target.at_m - 1e-6, f"stop at {target.at_m:,.0f} m{release}"))
        else:
            ahead.append((target.at_m, f"{target.target_kmh:g} km/h at {target.at_m:,.0f} m"))
    yield from (text for at_m, text in sorted(ahead) if at_m < state.track.end_m)
    if authority and authority.end_kmh:
        yield f"authority to {state.track.end_m:,.0f} m, at {authority.end_kmh:g} km/h"
