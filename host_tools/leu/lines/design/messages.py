"""What a group sends for each state of the signals ahead."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from leu.errors import LeuError
from leu.lines.design import fitting, steps
from leu.lines.design.hazards import BUFFER_STOP, overlap_speeds
from leu.lines.design.layout import Route
from leu.lines.design.outlook import Outlook, Way
from leu.lines.design.plan import REPOSITIONING, TRAINSTOP, Spot
from leu.lines.design.steps import Steps
from leu.lines.kilometrage import km_text
from leu.lines.model import Signal

_FOOT_M, _NUDGE_M = 200, 3  # the nudge is within a link's accuracy

Chain = tuple[Route, ...]
"""The routes of an unbroken run of cleared signals, from the first ahead of a group."""


@dataclass(frozen=True)
class Message:
    """A trip has no speeds."""

    speeds: Steps = ()
    gradients: Steps = ()
    authority_m: int = 0
    release: bool = False  # the authority ends at a buffer stop
    link: tuple[int, Spot] | None = None
    exits_m: tuple[int, ...] = field(default=(), compare=False)  # of the supervised turnouts that it takes


TRIP = Message()


@dataclass(frozen=True)
class Messages:
    """`by_chain` has the empty chain, and each longer one that the group must tell from its parent."""

    spot: Spot
    signal: Signal | None  # the first ahead
    by_chain: Mapping[Chain, Message]
    following: tuple[Spot, ...]  # the next group on each way

    @property
    def controlled(self) -> bool:
        return len(set(self.by_chain.values())) > 1

    def sent(self, chain: Chain) -> Message:
        while chain not in self.by_chain:
            chain = chain[:-1]
        return self.by_chain[chain]


def fits(outlook: Outlook) -> bool:
    """Whether each message has room for its speeds up to the next group, and for a few gradients."""
    return all(
        fitting.gradient_room(outlook.spot, _slimmed(outlook, each).speeds, each.release) >= _wanted(each)
        for each in _drafts(outlook).values()
    )


def messages(outlook: Outlook) -> Messages:
    """The first is sent when nothing is known, so it is made no less restrictive than any other."""
    spot = outlook.spot
    drafts = {chain: _fitted(outlook, draft) for chain, draft in _drafts(outlook).items()}
    room = min(fitting.gradient_room(spot, each.speeds, each.release) for each in drafts.values())
    zones = _braking_to_m(outlook), max((target.at_m for target in outlook.targets), default=0)

    def finished(draft: Message, most: int) -> Message:
        gradients = fitting.merged(draft.gradients, most, *zones, outlook.authority_m)
        return replace(draft, gradients=steps.before(gradients, draft.authority_m))

    made = {chain: finished(draft, room) for chain, draft in drafts.items()}
    if spot.serves(TRAINSTOP):
        made = {(): TRIP, **made}
    elif len(made) > 1:
        end_m = made[()].authority_m
        safest = replace(
            made[()],
            speeds=steps.before(steps.envelope(each.speeds for each in made.values()), end_m),
            gradients=steps.before(steps.envelope(each.gradients for each in made.values()), end_m),
        )
        safest = _fitted(outlook, safest)
        safest = finished(safest, fitting.gradient_room(spot, safest.speeds, safest.release))
        safest = _fitted(outlook, replace(safest, speeds=_nudged(safest, made.values())))
        made[()] = finished(safest, fitting.gradient_room(spot, safest.speeds, safest.release))
    return Messages(spot, _first_signal(outlook), made, tuple(way.next for way in outlook.ways if way.next))


def _nudged(safest: Message, others: Iterable[Message]) -> Steps:
    """A steeper fall just past a target flattens the foot of its curve. A target a little earlier makes up for that."""
    speeds = safest.speeds
    for other in others:
        for (_, before), (at_m, value) in pairwise(other.speeds):
            stretch = at_m, min(at_m + _FOOT_M, safest.authority_m, other.authority_m)
            falls = steps.lower(before, value) != before and (at_m, value) in safest.speeds
            if falls and steps.within(safest.gradients, *stretch) != steps.within(other.gradients, *stretch):
                speeds = steps.capped(speeds, value, at_m - _NUDGE_M, at_m)
    return speeds


def _braking_to_m(outlook: Outlook) -> float:
    """The farthest target that a train may be braking for as it meets the group."""
    return max((target.at_m for target in outlook.targets if target.braking_m < 0), default=0)


def _wanted(draft: Message) -> int:
    return min(len(draft.gradients), fitting.WANTED_GRADIENTS)


def _slimmed(outlook: Outlook, draft: Message) -> Message:
    """A rise past the next group is the first to go, since that group sends it again."""
    speeds = fitting.without_rises(outlook.spot, draft.speeds, draft.release, _wanted(draft), outlook.next_m)
    return replace(draft, speeds=speeds)


def _fitted(outlook: Outlook, draft: Message) -> Message:
    spot, layout = outlook.spot, outlook.plan.layout
    least = min(len(draft.gradients), 3) if _braking_to_m(outlook) else 1
    speeds = fitting.without_rises(spot, _slimmed(outlook, draft).speeds, draft.release, least, 0)
    if fitting.gradient_room(spot, speeds, draft.release) < 1:
        raise LeuError(
            f"{layout.line.where(layout.line.tracks[spot.place.track])}: {len(speeds) - 1} reductions of speed follow "
            f"one another within {draft.authority_m:,} m of {km_text(layout.km(spot.place))} km, which is more than a "
            "telegram holds. Join some of the signs at the lower speed."
        )
    return replace(draft, speeds=speeds)


def _first_signal(outlook: Outlook) -> Signal | None:
    """No facing points lie between a group and that signal, so every way has the same."""
    return next((way.signals[0][1] for way in outlook.ways if way.signals), None)


def _drafts(outlook: Outlook) -> dict[Chain, Message]:
    spot = outlook.spot
    needed = {signal.id for target in outlook.targets for signal in target.needs}
    if spot.signal and spot.serves(TRAINSTOP):
        needed.add(spot.signal.id)

    def suiting(chain: Chain) -> list[Way]:
        other = {(choice.turnout.id, not choice.taken) for route in chain for choice in route.path.choices}
        return [way for way in outlook.ways if not any((c.turnout.id, c.taken) in other for c in way.path.choices)]

    def grown(chain: Chain, signal: Signal | None) -> Iterator[tuple[Chain, Message]]:
        certain = int(spot.serves(TRAINSTOP))  # a train leaves a trainstop knowing its route, or tripped
        if len(chain) >= certain:
            yield chain, _draft(outlook, chain, suiting(chain), suiting(chain[:certain]))
        if signal and signal.id in needed:
            for route in outlook.plan.layout.routes[signal.id]:
                yield from grown((*chain, route), route.next)

    return dict(grown((), _first_signal(outlook)))


def _draft(outlook: Outlook, chain: Chain, ways: Sequence[Way], sloped: Sequence[Way]) -> Message:
    """The lowest of all the ways that the chain leaves open.

    A buffer stop ends the authority, unless a train on another route would then never reach its repositioning group.
    It is a speed target in that case, and the repositioning group of its own route ends the authority.

    The gradients are those of `sloped`, which has the other routes too: a silent LEU ahead would send theirs, and a
    curve must not move towards a train that is following it.
    """
    assumed, passed_m = outlook.plan.layout.assumed, outlook.repositioned_by_m
    buffers = [math.floor(way.path.length_m) for way in ways if way.path.end == BUFFER_STOP]
    end_m = min((at_m for at_m in buffers if at_m >= passed_m), default=outlook.authority_m)
    speeds = steps.envelope(_speeds(outlook, way, chain) for way in ways)
    if buffers and min(buffers) < end_m:
        speeds = steps.capped(speeds, steps.speeds(assumed.buffer_stop_kmh, assumed.buffer_stop_kmh), min(buffers))
    release = buffers or any(way.path.end == BUFFER_STOP and way.path.length_m < passed_m for way in outlook.ways)
    supervised = outlook.plan.hazards.turnouts
    exits = {math.ceil(at_m + each.run_m) for way in ways for at_m, each in way.path.turnouts if each.id in supervised}
    return Message(
        steps.before(speeds, end_m),
        steps.envelope(way.gradients for way in sloped),
        end_m,
        bool(release) and not outlook.spot.serves(REPOSITIONING),
        _link(ways),
        tuple(sorted(exits)),
    )


def _speeds(outlook: Outlook, way: Way, chain: Chain) -> Steps:
    """A target that is not ruled out holds until the next group: it has no post-turnout speed (C2.1 note 2)."""
    speeds, cleared = way.speeds, {route.signal.id for route in chain}
    proved = {choice.turnout.id for route in chain for choice in route.path.choices}
    for at_m, turnout, taken in way.path.choices:
        if taken and turnout.id not in proved and (value := outlook.plan.hazards.turnouts.get(turnout.id)):
            speeds = steps.capped(speeds, value, math.floor(outlook.hold_m(at_m, turnout)))
    for at_m, signal in way.signals:
        if signal.id not in cleared and (value := overlap_speeds(signal)):
            speeds = steps.capped(speeds, value, math.floor(at_m))
    return speeds


def _link(ways: Sequence[Way]) -> tuple[int, Spot] | None:
    """Where the ways part before the next group, each has a repositioning group, and the link names the farthest."""
    ahead = [(round(way.next_m), way.next) for way in ways if way.next]
    return max(ahead, key=lambda link: (link[0], link[1].name), default=None)
