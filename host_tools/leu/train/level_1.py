"""What a message means to a train in Level 1 alone: authority, profiles and linking. Ref: SUBSET-026 3.7, 3.8, 4.8."""

import math
from typing import Any, NamedTuple

from leu.train.data import Doubt
from leu.train.linking import Linking
from leu.train.packets import Authority
from leu.train.state import State
from leu.train.track import replaced


class Received(NamedTuple):
    """An accepted message."""

    name: str
    at_m: float
    doubt: Doubt
    contents: dict[int, Any]  # by packet number
    repositions: bool


def take_in(state: State, received: Received) -> None:
    """Acts on a message, in the order in which its packets depend on each other."""
    name, at_m, doubt, contents, repositions = received
    track, new = state.track, contents.get(12)
    if new and not new.main_kmh:
        state.trip(f"group {name} orders a trip")  # 4.6.3 [18], [67]
        return
    supervised_m = at_m + new.section_ends_m[-1] + (0 if new.end_kmh else new.danger_m) if new else math.inf
    if new and _shortens(state, new, supervised_m):
        track.shorten(supervised_m)
        state.linking.links = [link for link in state.linking.links if link.at_m <= supervised_m]
    if 5 in contents:
        links = [link._replace(at_m=at_m + link.at_m) for link in contents[5]]
        state.linking = Linking(state.train.antenna_m, links, doubt)
        list(state.linking.expire(state.front_m))  # 3.4.4.4.5.1: those already passed are not expected
        state.linking.missed = 0
    if 21 in contents:
        track.gradients = replaced(track.gradients, contents[21], at_m, doubt, state.train)
    if 27 in contents:
        track.speeds = replaced(track.speeds, contents[27], at_m, doubt, state.train)
    if 16 in contents and repositions:
        track.reposition(state.front_m, at_m + contents[16])
    if new:
        _authorise(state, new, received, supervised_m)
    state.lssma_on = contents.get(180, state.lssma_on)
    if contents.get(137) and state.mode == "SR" and not track.authority:
        state.trip(f"group {name} stops a train in Staff Responsible")  # 4.6.3 [54]


def _shortens(state: State, new: Authority, supervised_m: float) -> bool:
    """3.8.5.1.3, 3.8.5.1.4 and 3.8.5.2.4."""
    old = state.track.authority
    return old is not None and not new.end_kmh and (old.end_kmh > 0 or supervised_m < state.track.end_m + old.danger_m)


def _authorise(state: State, new: Authority, received: Received, supervised_m: float) -> None:
    source, areas = f"group {received.name}", received.contents.get(80, ())
    state.track.main_kmh = new.main_kmh
    if missing := state.track.missing(state.front_m, supervised_m):
        state.tell("text", f"The authority of {source} is refused: no {' or '.join(missing)} covers all of it.")
        return
    state.track.authorise(new, areas, received.at_m, received.doubt)
    if new.timed:
        state.report(f"the timers in the authority of {source}")
    if any(area.mode == "SH" for area in areas):
        state.report(f"Shunting, in the mode profile of {source}; the train stops before it")
