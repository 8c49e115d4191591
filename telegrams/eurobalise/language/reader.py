"""Reads a header and packets from bits: by a compiled declaration, or else one variable at a time."""

from collections.abc import Iterator
from functools import cache, lru_cache

from eurobalise.errors import TelegramError
from eurobalise.language.compiling import Compiled, compiled
from eurobalise.language.grammar import Layout, Repeated, walk
from eurobalise.language.kinds import DATA, Variable
from eurobalise.language.packets import END, layout_of
from eurobalise.language.packets.general import HEADER
from eurobalise.language.telegram import Cell, Packet, Telegram
from eurobalise.language.variables.common import L_PACKET, M_VERSION, NID_PACKET, Q_DIR, Q_SCALE
from eurobalise.language.versions import ALL, spell

_FRAME_BITS = NID_PACKET.bits + Q_DIR.bits + L_PACKET.bits
_COVER_MARKERS = (0, 200)


@cache
def _header() -> Compiled:
    return compiled(*HEADER)


@lru_cache(maxsize=512)
def _packet(nid: int, m_version: int) -> Compiled:
    layout = layout_of(nid, m_version)
    return compiled(NID_PACKET, *(Q_DIR, L_PACKET) * layout.framed, layout.body)


class Reader:
    """The `Source` of bits: `size` of them, in `number`."""

    def __init__(self, number: int, size: int) -> None:
        self.number, self.size = number, size
        self.bit, self.limit, self.scale = 0, size, 1
        self.path: tuple[str, ...] = ()
        self.header: list[Cell] = []
        self.cells = self.header
        self.packets: list[tuple[Layout, int, list[Cell]]] = []
        self.notes: list[str] = []

    @property
    def place(self) -> str:
        """Names what is being read."""
        return f"packet {self.packets[-1][0].nid} at bit {self.packets[-1][1]}" if self.packets else "header"

    def result(self, unshaped: str) -> Telegram:
        """Returns what has been read so far."""
        packets = tuple([Packet(layout.nid, layout.title, tuple(cells)) for layout, _, cells in self.packets])
        return Telegram(unshaped, packets, tuple(self.notes), tuple(self.header))

    def read_telegram(self) -> None:
        """Reads the header, and packets up to 255."""
        if not self.run(_header()):
            for variable in HEADER:
                self.value(variable)
        up_link, version, loop, position, total = [cell[1] for cell in self.header[:5]]
        if not up_link or loop:
            self.notes.append("header: a balise sends Q_UPDOWN 1 and Q_MEDIA 0.")
        if position > total:
            self.notes.append("header: N_PIG is beyond N_TOTAL.")
        while self.read_packet(version) != END:
            pass

    def read_packet(self, version: int) -> int:
        """Reads one packet, and returns its number."""
        after = self.size - self.bit - NID_PACKET.bits
        if after < 0:
            raise TelegramError(f"after {self.place}: the user data ends at bit {self.size} without packet 255.")
        layout = layout_of(self.number >> after & NID_PACKET.largest, version)
        self.cells = []
        self.packets.append((layout, self.bit, self.cells))
        self.note_standing(layout, version)
        if not (layout.versions and self.run(_packet(layout.nid, version))):
            self.walk_packet(layout)
        return layout.nid

    def run(self, function: Compiled) -> bool:
        if found := function(self.number, self.size, self.bit):
            self.cells += found[0]
            self.bit = found[1]
        return found is not None

    def walk_packet(self, layout: Layout) -> None:
        start, self.limit, self.scale = self.bit, self.size, 1
        self.value(NID_PACKET)
        if not layout.framed:
            walk(layout.body, self)
            return
        self.value(Q_DIR)
        length = self.value(L_PACKET)
        if length < _FRAME_BITS:
            raise TelegramError(f"{self.place}: L_PACKET is {length}, but a packet has at least {_FRAME_BITS} bits.")
        if start + length > self.size:
            raise TelegramError(
                f"{self.place} is cut short: L_PACKET is {length}, but the user data ends at bit {self.size}."
            )
        self.limit = start + length
        walk(layout.body, self)
        if self.bit != self.limit:
            raise TelegramError(
                f"{self.place}: L_PACKET is {length}, but the content ends at bit {self.bit}, after "
                f"{self.bit - start} bits."
            )

    def note_standing(self, layout: Layout, version: int) -> None:
        if not layout.versions:
            self.notes.append(f"{self.place}: no balise packet of version {spell(version)}; its bits are kept as data.")
        elif version in ALL and version not in layout.versions:
            self.notes.append(f"{self.place}: needs version {spell(layout.versions[0])}, not {spell(version)}.")
        elif layout.nid in _COVER_MARKERS and len(self.packets) > 1:
            self.notes.append(f"{self.place}: a cover marker must be the first packet.")

    def value(self, variable: Variable) -> int:
        end = self.bit + variable.bits
        if end > self.limit:
            ending = "the user data ends" if self.limit == self.size else "L_PACKET ends the packet"
            raise TelegramError(
                f"{self.place} is cut short: {ending} at bit {self.limit}, but {variable.name} needs bits "
                f"{self.bit} to {end - 1}."
            )
        value = self.number >> (self.size - end) & variable.largest
        if variable is Q_SCALE:
            self.scale = value
        if variable.is_spare(value):
            oddity = "no known system version" if variable is M_VERSION else "a spare value"
            self.notes.append(f"{self.place}: {variable.name} {value} (bit {self.bit}) is {oddity}.")
        self.cells.append((variable, value, self.bit, self.scale, self.path))
        self.bit = end
        return value

    def iterations(self, repeated: Repeated) -> Iterator[None]:
        outer = self.path
        for number in range(1, self.value(repeated.counter) + 1):
            self.path = (*outer, f"{repeated.label} {number}")
            yield
        self.path = outer

    def rest(self) -> None:
        while self.bit < self.limit:
            self.value(DATA[min(32, self.limit - self.bit)])
