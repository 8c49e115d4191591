"""Whether a group keeps the targets that a group in rear gave.

Ref: SUBSET-026 clause 3.7.3.1: a new speed profile replaces all of the stored one from its start.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum, auto
from itertools import pairwise

from leu.proof.orders import Identity, Orders, Sent, categories, identity_of
from leu.responses.profile import Profile, lowest, speed_at
from leu.sites.response import Link, Target

_NOT_REVOCABLE = (None, 255)


class Kind(IntEnum):
    """How a speed is lost, the worst first."""

    CANCELLED = auto()  # no response repeats it
    STOPPED_FOR = auto()  # nor does any, but one stops the train before it
    CUT_SHORT = auto()  # every response ends it early


@dataclass(frozen=True)
class Loss:
    """A speed of a response that the group `at_m` ahead does not keep. Places are from the group in rear."""

    kind: Kind
    step: Target
    until_m: float  # where a speed that is cut short should end
    group: Orders
    at_m: float
    category: str


def losses(sent: Sent, groups: Mapping[Identity, Orders]) -> Iterator[Loss]:
    """Yields the worst loss at each group that a response leads a train to.

    A response whose authority ends before a target cannot repeat it, so the groups that it links to must.
    """
    ahead, seen = [(link, 0.0) for link in sent.links], set()
    for link, from_m in ahead:
        group = groups.get(identity_of(link))
        if not group or group.identity in seen:
            continue
        seen.add(group.identity)
        if link.direction != group.direction or link.repositioning:
            continue  # its orders are not for this train, or it knows the route by where it stands
        found, short = [], set()
        for category, words in categories([sent, *group.proceeds]).items():
            before, new = sent.profiles[category], [each.profiles[category] for each in group.proceeds]
            changes = [change for change in _changes(before, link) if change[1].at_m >= from_m]
            found += [Loss(*lost, group, link.at_m, words) for lost in _lost(changes, before, new, link)]
            short |= {n for n, each in enumerate(new) for _, step in changes if link.at_m + each.end_m <= step.at_m}
        if found:
            yield min(found, key=lambda loss: loss.kind)
        else:
            for each in (group.proceeds[n] for n in sorted(short)):
                end_m = link.at_m + each.profiles["medium"].end_m
                ahead += [(replace(on, at_m=link.at_m + on.at_m), end_m) for on in each.links]


def _changes(profile: Profile, link: Link) -> list[tuple[Target, Target]]:
    """Each change of speed beyond a linked group, with the step before it."""
    steps = pairwise(lowest(profile.spans))
    return [(last, step) for last, step in steps if link.at_m + link.accuracy_m < step.at_m < profile.end_m]


def _lost(
    changes: Sequence[tuple[Target, Target]], before: Profile, new: Sequence[Profile], link: Link
) -> Iterator[tuple[Kind, Target, float]]:
    """The second group may be out of place by the link's accuracy, so a repeated speed may be too."""
    for last, step in changes:
        reaching = [_after(before, each, link.at_m) for each in new if link.at_m + each.end_m > step.at_m]
        if not reaching:
            continue
        if step.speed_kmh < last.speed_kmh:
            if not _held(reaching, step.speed_kmh, step.at_m, step.at_m + link.accuracy_m):
                yield Kind.CANCELLED if len(reaching) == len(new) else Kind.STOPPED_FOR, step, step.at_m
        elif last.at_m and not _held(reaching, last.speed_kmh, step.at_m - link.accuracy_m - 1, step.at_m):
            yield Kind.CUT_SHORT, last, step.at_m


def _held(profiles: Iterable[Sequence[Target]], speed_kmh: float, from_m: float, to_m: float) -> bool:
    """Whether any of the profiles is at or below a speed, somewhere in a stretch."""
    for steps in profiles:
        inside = (step.speed_kmh for step in steps if from_m < step.at_m <= to_m)
        if min((speed_at(steps, from_m), *inside)) <= speed_kmh:
            return True
    return False


def _after(before: Profile, new: Profile, at_m: float) -> list[Target]:
    """The speeds that a train holds once it has read a second group."""
    gone = {*new.revokes, *(each.nid_tsr for each in new.restrictions)} - set(_NOT_REVOCABLE)
    stays = replace(before, restrictions=tuple(each for each in before.restrictions if each.nid_tsr not in gone))
    moved = [replace(span, at_m=span.at_m + at_m, end_m=span.end_m + at_m) for span in new.spans]
    return lowest([*(stays.restrictions if new.speeds else stays.spans), *moved])
