"""Whether a train has room to brake for each target, and reaches the next group before it brakes for the end."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from leu.proof.findings import WARNING, Finding
from leu.proof.orders import Orders, Sent, categories
from leu.responses.supervision import supervise
from leu.sites.response import Link, Target
from leu.train import Train
from leu.train.data import Category

BRAKING_DISTANCE, AUTHORITY_SHORT = "braking-distance", "authority-short"
_LEAST_RISE_M = 10  # a nearer one is likely to have been typed in km


class Short(NamedTuple):
    """A target that a train would be braked for as soon as it reads the group."""

    what: str
    from_kmh: float
    needed_m: float
    category: str


def check_distances(orders: Orders, where: str, train: Train) -> Iterator[Finding]:
    """Other sites can show that these findings do not arise: see `excuses`."""
    for sent in orders.proceeds:
        for at_m, short in short_targets(sent, train, _arrival_kmh(orders, sent)).items():
            needs = f"needs {short.needed_m:.0f} m" if short.needed_m < math.inf else "cannot brake on that gradient"
            message = (
                f'{where}, response "{sent.name}": {short.what}{short.category} is {at_m:g} m ahead, but from '
                f"{short.from_kmh:g} km/h the train, {train.title}, {needs}. Check that the distance is in metres. "
                "Move the group back, or announce the target from a group in rear that links to this one, and check "
                "the two together."
            )
            yield Finding(BRAKING_DISTANCE, WARNING, message, {"response": sent.name, "at_m": math.floor(at_m)})
        if sent.links:
            yield from check_renewal(orders, sent, sent.links[0], where, train)


def _arrival_kmh(orders: Orders, sent: Sent) -> Mapping[Category, float]:
    """The line speed, except where Level 1 starts within a lower speed that every response sends, and that rises later.

    No target can be above `line_speed_kmh`, so such a group has to state the speed beyond the rise as its line speed.
    """
    arrival = dict(sent.line_kmh)
    for category in arrival:
        profiles = [each.profiles[category] for each in orders.proceeds]
        if all(profile.enters and profile.speeds for profile in profiles):
            first, *later = max((profile.speeds for profile in profiles), key=lambda steps: steps[0].speed_kmh)
            if any(step.speed_kmh > first.speed_kmh and step.at_m >= _LEAST_RISE_M for step in later):
                arrival[category] = first.speed_kmh
    return arrival


def short_targets(sent: Sent, train: Train, arrival_kmh: Mapping[Category, float]) -> dict[float, Short]:
    """Returns, by place, the targets that are too near for a train that passes the group at those speeds."""
    found: dict[float, Short] = {}
    told = categories([sent])
    for category, from_kmh in arrival_kmh.items():
        if category not in told and from_kmh == arrival_kmh["medium"]:
            continue
        supervision = supervise(sent.profiles[category], train)
        from_kmh, end_m = min(from_kmh, train.max_speed_kmh), supervision.profile.end_m
        steps: list[Target | None] = [step for step in supervision.falls if step.speed_kmh < from_kmh]
        for step in steps + [None] * (end_m < math.inf):
            at_m, needed_m = step.at_m if step else end_m, supervision.room_m(step, from_kmh)
            if needed_m > (found[at_m].needed_m if at_m in found else at_m):
                what = f"the {step.speed_kmh:g} km/h target" if step else "the end of the authority"
                found[at_m] = Short(what, from_kmh, needed_m, told.get(category, ""))
    return found


def check_renewal(orders: Orders, sent: Sent, link: Link, where: str, train: Train) -> Iterator[Finding]:
    """Finds an authority that a train brakes for before it meets the linked group that would renew it."""
    profile = sent.profiles["medium"]
    if profile.release_kmh and link.at_m < profile.end_m and sent is not orders.proceeds[-1]:
        return  # a restrictive aspect may mean a stop there, and the release speed lets the train creep up to the group
    needed_m = profile.end_m
    for category in categories([sent]):
        supervision = supervise(sent.profiles[category], train)
        speed_kmh = min(supervision.running_kmh(link.at_m), train.max_speed_kmh)
        needed_m = max(needed_m, supervision.room_m(None, speed_kmh, link.at_m))
    if needed_m > profile.end_m:
        remedy = f"Raise authority_m to {needed_m:.0f} or more" if needed_m < math.inf else "Check the gradients"
        message = (
            f'{where}, response "{sent.name}": the train, {train.title}, is braked for the end of the authority at '
            f"{profile.end_m:g} m before it meets group {link.nid_c}/{link.nid_bg} at {link.at_m:g} m, which would "
            f"renew it. {remedy}, or give an end_speed_kmh."
        )
        yield Finding(AUTHORITY_SHORT, WARNING, message, {"response": sent.name, "nid_bg": link.nid_bg})
