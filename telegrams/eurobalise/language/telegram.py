"""A decoded telegram, and its tree for people."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from eurobalise.errors import TelegramError
from eurobalise.language.kinds import Character, Variable

Cell = tuple[Variable, int, int, int, tuple[str, ...]]
"""A `Row` as a plain tuple, which is quicker to make."""


class Row(NamedTuple):
    """One field as it was read: `bit` counts from 0 at the start of the user data, `path` names its iterations."""

    variable: Variable
    value: int
    bit: int
    scale: int
    path: tuple[str, ...]

    @property
    def meaning(self) -> str:
        return self.variable.meaning(self.value, self.scale)

    @property
    def reading(self) -> str:
        """The value and its meaning: `16 = 80 km/h`."""
        return f"{self.value} = {meaning}" if (meaning := self.meaning) else str(self.value)


@dataclass(frozen=True)
class Packet:
    """One packet. `packet["V_MAIN"]` is the first raw value of that name."""

    nid: int
    title: str
    _cells: tuple[Cell, ...] = field(repr=False)

    @property
    def _rows(self) -> tuple[Row, ...]:
        return tuple(map(Row._make, self._cells))

    @property
    def fields(self) -> list[tuple[str, int]]:
        """The (name, raw value) pairs in wire order, from NID_PACKET on."""
        return [(cell[0].name, cell[1]) for cell in self._cells]

    def values(self, name: str) -> list[int]:
        """Returns every raw value of a variable, under either of its names."""
        return [cell[1] for cell in self._cells if name in (cell[0].name, cell[0].alias)]

    def __getitem__(self, name: str) -> int:
        for value in self.values(name):
            return value
        raise KeyError(name)

    def __contains__(self, name: str) -> bool:
        return bool(self.values(name))


@dataclass(frozen=True)
class Telegram:
    """A decoded telegram. `packets` ends with packet 255, `notes` tells what is odd, and `str()` gives the tree."""

    unshaped: str
    packets: tuple[Packet, ...]
    notes: tuple[str, ...]
    _cells: tuple[Cell, ...] = field(repr=False)

    @property
    def _rows(self) -> tuple[Row, ...]:
        return tuple(map(Row._make, self._cells))

    @property
    def header(self) -> Mapping[str, int]:
        """The raw values of the ten header variables."""
        return {cell[0].name: cell[1] for cell in self._cells}

    @property
    def fields(self) -> list[tuple[str, int]]:
        """The (name, raw value) pairs in wire order, from the header to packet 255."""
        parts = [self._cells, *[packet._cells for packet in self.packets]]
        return [(cell[0].name, cell[1]) for cells in parts for cell in cells]

    def packet(self, nid: int) -> Packet:
        """Returns the first packet of that number, or raises KeyError."""
        for packet in self.packets:
            if packet.nid == nid:
                return packet
        raise KeyError(nid)

    def __str__(self) -> str:
        lines = ["Header", *_branch(self._rows)] if self._cells else []
        for packet in self.packets:
            lines += [f"Packet {packet.nid}: {packet.title}", *_branch(packet._rows[1:])]
        return "\n".join(lines + [f"Note: {note}" for note in self.notes])


class DecodeError(TelegramError):
    """The bits do not follow the language. `partial` holds what was read up to the fault."""

    def __init__(self, message: str, partial: Telegram | None = None) -> None:
        super().__init__(message)
        self.partial = partial


def _branch(rows: Sequence[Row]) -> Iterator[str]:
    path: tuple[str, ...] = ()
    for row in rows:
        if isinstance(row.variable, Character):
            continue
        if row.path and row.path != path[: len(row.path)]:
            yield "  " * len(row.path) + row.path[-1]
        path = row.path
        yield f"{'  ' * (len(path) + 1)}{row.variable.name} {row.reading}"
    if text := "".join(chr(row.value) for row in rows if isinstance(row.variable, Character)):
        yield f"  X_TEXT {text!r}"
