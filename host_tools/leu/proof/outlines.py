"""The part of a site that the checks between sites need."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from leu.proof.orders import Orders
from leu.sites.model import SITE_FILE, Acceptance, LookAhead, Timing
from leu.train import Train, default_train

GroupIdentity = tuple[int, int]  # NID_C and NID_BG


@dataclass(frozen=True)
class Outline:
    """What other sites can depend on. It is small, and can pass between processes."""

    folder: Path
    id: str
    groups: tuple[GroupIdentity, ...]  # of each output
    links: tuple[tuple[int, GroupIdentity], ...]  # an output, and a group that it links to
    look_ahead: LookAhead
    labels: Mapping[str, str]
    pulsating: frozenset[str]  # the inputs that a mask tests for that
    timing: Timing
    acceptances: tuple[Acceptance, ...]
    orders: tuple[Orders, ...] = ()  # of each output
    train: Train = field(default_factory=default_train)

    @property
    def path(self) -> Path:
        return self.folder / SITE_FILE
