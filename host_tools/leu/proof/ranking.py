"""Whether an output's responses stand in the order of their braking curves.

Ref: AMS Circuit Design Standard, section 2.1 note 2.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from leu.proof.findings import ERROR, WARNING, Finding
from leu.proof.orders import Orders, Sent, categories
from leu.responses.braking import format_1_order
from leu.responses.supervision import supervise
from leu.sites.model import Output
from leu.sites.response import Response, Track
from leu.train import Train
from leu.train.data import Category

_SAME_KMH = 1e-6


class _Gap(NamedTuple):
    """A place where two responses permit different speeds."""

    at_m: float
    first_kmh: float
    second_kmh: float

    @property
    def wrong(self) -> bool:
        return self.first_kmh > self.second_kmh


def check_order(output: Output, orders: Orders, where: str, train: Train, site_format: int) -> Iterator[Finding]:
    """Finds responses out of order, and places where the first is not the most restrictive."""
    ordered = True
    for (first, sent), (second, next_sent) in pairwise(zip(output.responses, orders.responses, strict=True)):
        details = {"response": first.name, "other_response": second.name}
        if replace(first, name=second.name) == second:
            message = (
                f'{where}: "{first.name}" and "{second.name}" differ only in name, so the first is no stricter. '
                "Give it its targets or its trip, or join the two."
            )
            yield Finding("same-response", WARNING, message, details)
        told = categories((sent, next_sent))
        gaps = [
            (gap, words) for each, words in told.items() if (gap := next(_gaps(sent, next_sent, each, train), None))
        ]
        if gaps and all(gap.wrong for gap, _ in gaps):  # where the categories disagree, neither order is better
            ordered = False
            gap, words = gaps[0]
            message = (
                f'{where}: "{first.name}" is listed as more restrictive than "{second.name}", but the braking curve of '
                f"the second comes first{words}: at {gap.at_m:.0f} m it permits {_kmh(gap.second_kmh)}, against "
                f"{_kmh(gap.first_kmh)}. Swap the two responses, or mend their targets."
            )
            tolerated = site_format == 1 and _right_in_format_1(first, second, output.track, sent, next_sent)
            yield Finding("restriction-order", WARNING if tolerated else ERROR, message, details)
    if ordered:
        yield from _crossings(orders, where, train)


def out_of_order(first: Sent, second: Sent, train: Train) -> bool:
    """Whether the second response is the more restrictive for every category that can tell them apart."""
    gaps = [gap for each in categories((first, second)) if (gap := next(_gaps(first, second, each, train), None))]
    return bool(gaps) and all(gap.wrong for gap in gaps)


def _right_in_format_1(first: Response, second: Response, track: Track, sent: Sent, next_sent: Sent) -> bool:
    """That ranking was blind to raw packets, so it says nothing of two responses that only those tell apart."""
    order = format_1_order(first, second, track)
    return order < 0 or (
        order == 0 and sent.profiles["medium"].restrictions == next_sent.profiles["medium"].restrictions
    )


def _crossings(orders: Orders, where: str, train: Train) -> Iterator[Finding]:
    safest, *others = orders.responses
    for other in others:
        told = categories((safest, other))
        wrong = ((gap, told[each]) for each in told for gap in _gaps(safest, other, each, train) if gap.wrong)
        if found := next(wrong, None):
            gap, words = found
            message = (
                f'{where}: "{safest.name}" is sent when no route is known, but at {gap.at_m:.0f} m it permits '
                f'{_kmh(gap.first_kmh)}{words} where "{other.name}" permits {_kmh(gap.second_kmh)}. '
                "Give it that target too."
            )
            yield Finding("curves-cross", WARNING, message, {"response": other.name})


def _gaps(first: Sent, second: Sent, category: Category, train: Train) -> Iterator[_Gap]:
    one, other = supervise(first.profiles[category], train), supervise(second.profiles[category], train)
    for at_m in sorted(one.corners | other.corners):
        gap = _Gap(at_m, one.permitted_kmh(at_m), other.permitted_kmh(at_m))
        if abs(gap.first_kmh - gap.second_kmh) > _SAME_KMH:  # not where both are infinite
            yield gap


def _kmh(speed_kmh: float) -> str:
    return f"{speed_kmh:.1f} km/h" if speed_kmh < float("inf") else "any speed"
