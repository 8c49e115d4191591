"""The construct classes in which packets are declared.

A declaration says which variable comes next, and a `Source` supplies its value: from bits when decoding, from a list of
fields when encoding, from a person's table for TOML. So all three run the one declaration, through construct's parser.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, Protocol

from construct import Struct

from eurobalise.language.kinds import Element as Element
from eurobalise.language.kinds import Variable


class Source(Protocol):
    """What a declaration reads, in place of a stream of bytes."""

    def value(self, variable: Variable) -> int:
        """Returns the value of the next variable."""

    def iterations(self, repeated: "Repeated") -> Iterator[None]:
        """Takes the counter, and yields once for each iteration."""

    def rest(self) -> None:
        """Takes the uninterpreted bits up to the end of the packet."""


def walk(declaration: Element, source: Source) -> None:
    """Has `source` supply every variable of `declaration`, in wire order."""
    declaration.parse_stream(source)  # type: ignore[arg-type]


class Repeated(Element):
    """A counter, and that many iterations. `label` names them in a tree and in TOML."""

    openers: ClassVar[set[str]] = set()  # the names with which an iteration of any loop starts

    def __init__(self, counter: Variable, label: str, first: Variable, *others: Element) -> None:
        super().__init__()
        self.counter, self.label, self.first = counter, label, first
        self.openers.add(first.name)
        self.body = Struct(first, *others)

    def _parse(self, stream: Any, context: Any, path: str) -> None:
        for _ in stream.iterations(self):
            self.body._parsereport(stream, context, path)


class Rest(Element):
    """Bits that ETCS does not interpret."""

    def _parse(self, stream: Any, context: Any, path: str) -> None:
        stream.rest()


@dataclass(frozen=True)
class Layout:
    """A packet in some system versions. `body` follows NID_PACKET and, if `framed`, Q_DIR and L_PACKET."""

    nid: int
    title: str
    versions: tuple[int, ...]
    body: Element
    framed: bool = True


def packet(nid: int, title: str, versions: tuple[int, ...], *body: Element, framed: bool = True) -> Layout:
    """Declares a packet."""
    return Layout(nid, title, versions, Struct(*body), framed)
