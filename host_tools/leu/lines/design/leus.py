"""An LEU as it is being designed: its outputs, its inputs and its masks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from leu.lines.design.aspects import Case, shows
from leu.lines.design.messages import Message, Messages
from leu.lines.design.states import Sent, States, case_words
from leu.lines.model import Signal
from leu.lines.record import Wire
from leu.sites.model import LOCAL_INPUTS

GENERATED = "generated"


class TooMany(Exception):
    """An LEU has too few inputs, masks or telegrams to tell its states apart."""


@dataclass(frozen=True)
class Row:
    """A mask. An input that `codes` lacks is a don't-care."""

    aspect: str
    codes: Mapping[str, str]
    sent: Sent


@dataclass
class Unit:
    """`responses` has each output's messages in their order of restriction."""

    site: str
    signal: Signal
    outputs: Sequence[Messages]
    states: States
    responses: Sequence[Sequence[Message]]
    circuit: str = GENERATED
    labels: dict[str, str] = field(default_factory=dict)  # of the inputs in its tables
    wires: dict[str, Wire] = field(default_factory=dict)  # also those that it reads only for another LEU
    proving: dict[Sent, str] = field(default_factory=dict)  # the contact input, if any, that alone selects each
    rows: list[Row] = field(default_factory=list)
    sources: dict[str, dict[str, str]] = field(default_factory=dict)  # by site: here = there
    readers: dict[str, set[str]] = field(default_factory=dict)

    def rank(self, sent: Sent) -> tuple[int, ...]:
        return tuple(order.index(message) for order, message in zip(self.responses, sent, strict=True))

    def spare(self, preferred: Sequence[str] = ()) -> str:
        """The first of those inputs that is free, or else any."""
        for name in (*preferred, *LOCAL_INPUTS):
            if name not in self.wires and name not in self.labels:
                return name
        raise TooMany


def contact(name: str, label: str, first: Signal, cases: Sequence[Case]) -> Wire:
    """An input that is on in any of those cases, which start at the signal `first`."""
    text = "; or ".join(case_words(case, first) for case in cases)
    return Wire(name, label, first.id, f"Contacts that are closed with {text}.", tuple(shows(c, first) for c in cases))
