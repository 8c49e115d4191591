"""Putting a group's messages in their order of restriction, by the comparison that `leu check` makes."""

from collections.abc import Iterable

from leu.lines.design.messages import Message
from leu.proof.orders import Sent
from leu.proof.ranking import out_of_order
from leu.responses.profile import Profile
from leu.sites.response import Gradient, Target
from leu.train import Train
from leu.train.data import Category


def ranked(messages: Iterable[Message], train: Train, release_kmh: int) -> list[Message]:
    """The first stays first: it is the trip, or the lowest of them all."""
    first, *others = dict.fromkeys(messages)
    if len(others) < 2:
        return [first, *others]
    order: list[tuple[Message, Sent]] = []
    for message in others:
        sent = _sent(message, release_kmh)
        index = len(order)
        while index and out_of_order(order[index - 1][1], sent, train):
            index -= 1
        order.insert(index, (message, sent))
    return [first, *(message for message, _ in order)]


def _sent(message: Message, release_kmh: int) -> Sent:
    gradients = tuple(Gradient(at_m, value[0]) for at_m, value in message.gradients)
    categories: tuple[Category, ...] = ("medium", "high")
    profiles = {
        category: Profile(
            tuple(Target(at_m, value[index]) for at_m, value in message.speeds),
            gradients,
            end_m=message.authority_m,
            release_kmh=release_kmh * message.release,
        )
        for index, category in enumerate(categories)
    }
    return Sent("", True, profiles, dict.fromkeys(categories, 0), (), False)
