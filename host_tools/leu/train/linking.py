"""Whether a group is the one that linking announced. Ref: SUBSET-026 3.4.4.4 and 3.16.2.3."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from leu.train.data import NO_DOUBT, Doubt
from leu.train.groups import Message
from leu.train.packets import UNKNOWN_GROUP, Link

_LATE_M = 1.3  # 3.16.2.3.1.1


class Reaction(NamedTuple):
    """`action` is "trip", "service-brake" or "none"."""

    action: str
    cause: str


class Verdict(NamedTuple):
    """What becomes of a message. `link` is the one that announced it."""

    rejected: str = ""
    link: Link | None = None
    reactions: tuple[Reaction, ...] = ()


@dataclass
class Linking:
    """The announced groups that are still ahead, at their places on the journey."""

    antenna_m: float
    links: list[Link] = field(default_factory=list)
    doubt: Doubt = NO_DOUBT
    missed: int = 0  # announced groups in a row, with no balise between

    @property
    def expires_m(self) -> float:
        """Where the front is when the expected group counts as missed."""
        if not self.links:
            return math.inf
        return self.doubt.last_at(self.links[0].at_m + self.links[0].accuracy_m + _LATE_M + self.antenna_m)

    def expire(self, front_m: float) -> Iterator[Reaction]:
        """3.16.2.3.1 b) and 3.16.2.7.1."""
        while front_m >= self.expires_m:
            link = self.links.pop(0)
            self.missed += 1
            yield Reaction(link.reaction, f"{_named(link)}, announced at {link.at_m:,.0f} m, was not found")
            if self.missed == 2:
                yield Reaction("service-brake", "two announced groups in a row were not found")

    def check(self, message: Message) -> Verdict:
        """Judges a group that is marked as linked, while there are links."""
        identities = [(link.nid_c, link.nid_bg) for link in self.links]
        identity, expected = (message.nid_c, message.nid_bg), self.links[0]
        reactions: tuple[Reaction, ...] = ()
        if identity in identities[1:] and identity != identities[0]:
            if self._early(message, expected):
                return Verdict(f"it is announced only after {_named(expected)}")
            reactions = (Reaction(expected.reaction, f"{_named(expected)} was not found before group {message.name}"),)
            self.links.pop(0)  # 3.16.2.3.1 c), 3.4.4.4.6.1
            expected = self.links[0]
            if identity != identities[1]:
                return Verdict(f"it is announced only after {_named(expected)}", None, reactions)
        elif expected.nid_bg == UNKNOWN_GROUP:  # 3.4.4.4.2.1, 3.16.2.4.3.1
            fits = message.nominal == expected.nominal and any(
                item.nid == 16 for item in message.items(message.nominal)
            )
            if not fits and not (message.fault and message.nominal in (None, expected.nominal)):
                return Verdict("the linking expects a repositioning group")
        elif identity != identities[0]:
            return Verdict("it is marked as linked, but the linking does not announce it")  # 3.4.4.4.2
        self.links.pop(0)
        if self._early(message, expected):
            fault, action = f"it is announced at {expected.at_m:,.0f} m", expected.reaction
        elif message.nominal == (not expected.nominal):
            fault, action = "it is passed against the direction that the linking announced", "trip"  # 3.4.4.4.7
        elif message.fault:
            fault, action = message.fault, expected.reaction  # 3.16.2.4.1
        else:
            return Verdict("", expected, reactions)
        return Verdict(fault, None, (*reactions, Reaction(action, f"group {message.name}: {fault}")))

    def _early(self, message: Message, link: Link) -> bool:
        """3.4.4.4.3 and 3.4.4.4.4: whether the group lies in rear of the link's window."""
        doubt_m = self.doubt.at(message.at_m + self.antenna_m)
        return link.nid_bg != UNKNOWN_GROUP and message.at_m + doubt_m < link.at_m - link.accuracy_m


def _named(link: Link) -> str:
    return "a repositioning group" if link.nid_bg == UNKNOWN_GROUP else f"group {link.nid_c}/{link.nid_bg}"
