"""The balise groups of the sites that are checked together, and which leads to which."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from leu.proof.findings import Finding
from leu.proof.orders import Identity, Orders, Sent, identity_of
from leu.sites.model import SITE_FILE
from leu.sites.response import Link
from leu.train import Train


@dataclass(frozen=True)
class Placed:
    """A group, with its site's folder and train."""

    folder: Path
    orders: Orders
    train: Train

    @property
    def where(self) -> str:
        return f"{self.folder / SITE_FILE}: output {self.orders.number}"

    @property
    def name(self) -> str:
        return "group {}/{} in {}".format(*self.orders.identity, self.folder / SITE_FILE)

    def finding(self, rule: str, severity: str, message: str, other: "Placed") -> Finding:
        details = dict(zip(("nid_c", "nid_bg"), other.orders.identity, strict=True))
        return Finding(rule, severity, self.where + message, details, output=self.orders.number, folder=self.folder)


class Network:
    """Groups by their identities. One whose identity is not its own alone is left out."""

    def __init__(self, groups: Iterable[Placed]) -> None:
        owners: dict[Identity, list[Placed]] = defaultdict(list)
        for group in groups:
            owners[group.orders.identity].append(group)
        self.groups = {identity: found[0] for identity, found in owners.items() if len(found) == 1}
        self.orders = {identity: group.orders for identity, group in self.groups.items()}

    def next_link(self, sent: Sent) -> Link | None:
        """The first link to a group that renews the train's orders, unless one before it is unknown."""
        for link in sent.links:
            if not (orders := self.orders.get(identity_of(link))) or not orders.responses:
                break
            if link.direction == orders.direction and any(each.renews for each in orders.proceeds):
                return link
        return None

    def leads(self, group: Placed) -> dict[Identity, list[tuple[Sent, Link]]]:
        """The responses of a group, by the next group that each leads to."""
        found: dict[Identity, list[tuple[Sent, Link]]] = defaultdict(list)
        for sent in group.orders.proceeds:
            if link := self.next_link(sent):
                found[identity_of(link)].append((sent, link))
        return found
