"""What a train meets as it runs from a group to those that it links to."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from leu.proof.distances import AUTHORITY_SHORT, check_renewal
from leu.proof.findings import ERROR, WARNING, Finding
from leu.proof.groups import Network, Placed
from leu.proof.orders import Identity, Orders, Sent, categories, identity_of
from leu.proof.targets import Kind, Loss, losses
from leu.responses.profile import lowest, speed_at
from leu.responses.supervision import supervise
from leu.sites.response import Link
from leu.train import Train
from leu.train.data import Category

LINKING_WARNINGS = (
    "link-direction",
    "link-kind",
    "sudden-reduction",
    "early-release",
    "unannounced-group",
    AUTHORITY_SHORT,
)


def check_linking(network: Network) -> Iterator[Finding]:
    """Yields findings that each have their folder. A cancelled target is an error at both sites."""
    yield from _unannounced(network)
    for group in network.groups.values():
        if any(sent.links for sent in group.orders.responses):
            yield from _links(group, network)
            yield from _losses(group, network)
            for identity, leads in network.leads(group).items():
                yield from _reduction(group, network.groups[identity], leads)
                for sent, link in leads:
                    if link is not sent.links[0]:  # the site's own check has done the first
                        for found in check_renewal(group.orders, sent, link, group.where, group.train):
                            yield replace(found, output=group.orders.number, folder=group.folder)


def _unannounced(network: Network) -> Iterator[Finding]:
    """A group that nothing announces may lie between two that are linked, if it is nearer to the second."""
    widest: dict[Identity, tuple[float, Placed]] = {}
    for group in network.groups.values():
        for sent in group.orders.proceeds:
            for last_m, link in zip((0, *(each.at_m for each in sent.links)), sent.links, strict=False):
                gap = link.at_m - last_m - link.accuracy_m, group
                widest[identity_of(link)] = max(widest.get(identity_of(link), gap), gap, key=lambda each: each[0])
    for identity, group in network.groups.items():
        if identity in widest or any(sent.repositioning for sent in group.orders.proceeds):
            continue
        for link in (sent.links[0] for sent in group.orders.proceeds if sent.links):
            gap_m, rear = widest[identity_of(link)]
            if link.at_m < gap_m and rear is not group:
                message = (
                    f": {rear.name} links to the next group from farther back, and does not announce this one. If this "
                    "one lies on that way, trains ignore it, even at stop. Add it to that linking, or accept this."
                )
                yield group.finding("unannounced-group", WARNING, message, rear)
                break


def _links(group: Placed, network: Network) -> Iterator[Finding]:
    found = {}
    for link in (link for sent in group.orders.responses for link in sent.links):
        if not (other := network.groups.get(identity_of(link))):
            continue
        if link.direction != other.orders.direction:
            message = (
                f", linking: says that a train passes {other.name} in the {link.direction} direction, but that group "
                f"serves the {other.orders.direction} one. Its trains are then tripped, whatever the signal shows. "
                f'Write direction = "{other.orders.direction}", or accept the finding if the group is for trains that '
                "come the other way."
            )
            found["direction", identity_of(link)] = group.finding("link-direction", WARNING, message, other)
        if fault := _wrong_kind(link, other.orders):
            found["kind", identity_of(link)] = group.finding(
                "link-kind", WARNING, f", linking: {other.name} {fault}", other
            )
    yield from found.values()


def _wrong_kind(link: Link, other: Orders) -> str:
    if not other.linked:
        return "is unlinked, and may not be announced (SUBSET-040, 4.2.4.8.1). Remove the link."
    if link.direction != other.direction or all(sent.repositioning == link.repositioning for sent in other.proceeds):
        return ""
    if link.repositioning:
        return "does not send repositioning, so a train ignores it. Remove `repositioning = true` from the link."
    return "sends repositioning, which a train takes only if it expects it. Add `repositioning = true` to the link."


def _losses(group: Placed, network: Network) -> Iterator[Finding]:
    first: dict[tuple[Identity, bool], tuple[Sent, Loss]] = {}
    for sent in group.orders.proceeds:
        for loss in losses(sent, network.orders):
            first.setdefault((loss.group.identity, loss.kind is Kind.CANCELLED), (sent, loss))
    for sent, loss in first.values():
        other, step = network.groups[loss.group.identity], loss.step
        target = f'the {step.speed_kmh:g} km/h target{loss.category} of "{sent.name}" at {step.at_m:g} m'
        there = f"{other.name}, {loss.at_m:g} m ahead,"
        if loss.kind is Kind.CUT_SHORT:
            message = (
                f": {target} holds to {loss.until_m:g} m, but {there} ends it sooner in every proceed response. "
                f"Keep that speed there until {loss.until_m - loss.at_m:g} m."
            )
            yield group.finding("early-release", WARNING, message, other)
        elif loss.kind is Kind.STOPPED_FOR:
            message = (
                f": {there} either stops a train before {target}, or lifts it. Repeat the target there, or accept the "
                "finding if each longer authority proves that it does not apply."
            )
            yield group.finding("early-release", WARNING, message, other)
        else:
            remedy = (
                f"Add {{ at_m = {step.at_m - loss.at_m:g}, speed_kmh = {step.speed_kmh:g} }} to the targets of each of "
                'its proceed responses that cannot rule the target out, or give them `sends = "nothing"`.'
            )
            message = f": {target} is cancelled by {there} which does not repeat it. {remedy}"
            yield group.finding("cancelled-target", ERROR, message, other)
            message = f": this group cancels {target} from {group.name}, {loss.at_m:g} m in rear. {remedy}"
            yield other.finding("cancelled-target", ERROR, message, group)


def arrival_kmh(speeds: Sequence[float], sent: Sent, orders: Orders) -> float:
    """A group's least restrictive response can follow any response in rear. Each other must suit at least one."""
    return max(speeds) if sent is orders.proceeds[-1] else min(speeds)


def _reduction(group: Placed, other: Placed, leads: Sequence[tuple[Sent, Link]]) -> Iterator[Finding]:
    for category, words in categories([*(sent for sent, _ in leads), *other.orders.proceeds]).items():
        speeds = [_running_kmh(sent, link, category, group.train) for sent, link in leads]
        for sent in reversed(other.orders.proceeds):
            from_kmh, to_kmh = (
                arrival_kmh(speeds, sent, other.orders),
                speed_at(lowest(sent.profiles[category].spans), 0),
            )
            if to_kmh < from_kmh:
                rear, link = leads[speeds.index(from_kmh)]
                message = (
                    f', response "{rear.name}": lets a train reach {other.name} at {from_kmh:.0f} km/h{words}, where '
                    f'"{sent.name}" allows {to_kmh:g} km/h at once, so it is braked without warning. '
                    f"Add {{ at_m = {link.at_m:g}, speed_kmh = {to_kmh:g} }} to the targets here."
                )
                yield group.finding("sudden-reduction", WARNING, message, other)
                return


def _running_kmh(sent: Sent, link: Link, category: Category, train: Train) -> float:
    """The lower of the speeds at the linked group's place and as far beyond as it may stand."""
    supervision = supervise(sent.profiles[category], train)
    return min(supervision.running_kmh(link.at_m), supervision.running_kmh(link.at_m + link.accuracy_m))
