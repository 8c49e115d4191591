"""The findings of one site that the groups around it answer."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

from leu.proof.distances import AUTHORITY_SHORT, BRAKING_DISTANCE, short_targets
from leu.proof.findings import Finding
from leu.proof.groups import Network, Placed
from leu.proof.linking import arrival_kmh
from leu.proof.orders import Identity, Sent, identity_of
from leu.responses.supervision import supervise
from leu.sites.response import Link

EXCUSABLE = (BRAKING_DISTANCE, AUTHORITY_SHORT)


def excused(findings: Iterable[Finding], network: Network) -> list[Finding]:
    """Returns those of the findings that do not arise.

    A near target is sound if every group in rear can slow the train for it. A short authority is sound if the next
    group would not extend it, as before a buffer stop.
    """
    doubts = [found for found in findings if found.rule in EXCUSABLE]
    if not doubts:
        return []
    by_place = {(group.folder, group.orders.number): group for group in network.groups.values()}
    rear: dict[Identity, list[list[tuple[Sent, Link]]]] = defaultdict(list)
    for group in network.groups.values():
        for identity, leads in network.leads(group).items():
            rear[identity].append(leads)
    answered = []
    for found in doubts:
        if not (owner := by_place.get((found.folder or Path(), found.output or 0))):
            continue
        sent = next(each for each in owner.orders.proceeds if each.name == found.details["response"])
        if found.rule == AUTHORITY_SHORT:
            sound = _ends_there(sent, network)
        else:
            sound = _announced(sent, int(found.details["at_m"]), owner, rear[owner.orders.identity])
        answered += [found] * sound
    return answered


def _ends_there(sent: Sent, network: Network) -> bool:
    end_m = sent.profiles["medium"].end_m
    if not (link := network.next_link(sent)) or link.at_m >= end_m:
        return False
    ends = (each.profiles["medium"].end_m for each in network.orders[identity_of(link)].proceeds if each.renews)
    return link.at_m + max(ends) <= end_m + link.accuracy_m


def _announced(sent: Sent, at_m: int, group: Placed, rear: Sequence[Sequence[tuple[Sent, Link]]]) -> bool:
    for leads in rear:
        arrival = {}
        for each in sent.profiles:
            speeds = [supervise(one.profiles[each], group.train).permitted_kmh(link.at_m) for one, link in leads]
            arrival[each] = arrival_kmh(speeds, sent, group.orders)
        if at_m in map(int, short_targets(sent, group.train, arrival)):
            return False
    return bool(rear)
