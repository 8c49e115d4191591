"""From bits to fields. An odd or spare value gets a note, and decoding goes on."""

from collections.abc import Iterator

from eurobalise import coding
from eurobalise.errors import TelegramError
from eurobalise.formats import BY_SIZE, is_shaped, to_number
from eurobalise.language.grammar import Layout, Repeated, walk
from eurobalise.language.kinds import DATA, Variable
from eurobalise.language.packets import END, layout_of
from eurobalise.language.packets.general import HEADER
from eurobalise.language.telegram import DecodeError, Packet, Row, Telegram
from eurobalise.language.variables.common import L_PACKET, M_VERSION, NID_PACKET, Q_DIR, Q_SCALE
from eurobalise.language.versions import ALL, spell
from eurobalise.notation import parse, to_hex

_FRAME_BITS = NID_PACKET.bits + Q_DIR.bits + L_PACKET.bits
_COVER_MARKERS = (0, 200)


def decode(telegram: str) -> Telegram:
    """Decodes a shaped or an unshaped telegram."""
    data = parse(telegram)
    breaks: list[str] = []
    if is_shaped(data):
        data, breaks = coding.receive(data)
    reader = _Reader(data)
    reader.notes += [f"the shaping breaks {name}." for name in breaks]
    try:
        reader.read_telegram()
    except TelegramError as error:
        raise DecodeError(f"{error} {reader.advice()}", reader.result()) from None
    return reader.result()


class _Reader:
    """The `Source` of bits."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.size = BY_SIZE[len(data)].user_bits
        self.number = to_number(data, self.size)
        self.bit, self.limit, self.scale = 0, self.size, 1
        self.path: tuple[str, ...] = ()
        self.place = "header"
        self.header: list[Row] = []
        self.rows = self.header
        self.packets: list[tuple[Layout, list[Row]]] = []
        self.notes: list[str] = []

    def result(self) -> Telegram:
        packets = tuple(Packet(layout.nid, layout.title, tuple(rows)) for layout, rows in self.packets)
        return Telegram(to_hex(self.data), packets, tuple(self.notes), tuple(self.header))

    def advice(self) -> str:
        version = self.header[1].value
        known = "" if version in ALL else ", which is unknown"
        return f"Check that the packets are of the header's system version, {spell(version)}{known}."

    def read_telegram(self) -> None:
        header = {variable.name: self.value(variable) for variable in HEADER}
        if not header["Q_UPDOWN"] or header["Q_MEDIA"]:
            self.notes.append("header: a balise sends Q_UPDOWN 1 and Q_MEDIA 0.")
        if header["N_PIG"] > header["N_TOTAL"]:
            self.notes.append("header: N_PIG is beyond N_TOTAL.")
        while self.read_packet(header["M_VERSION"]) != END:
            pass
        if ~self.number & ((1 << (self.size - self.bit)) - 1):
            self.notes.append(f"the unused bits, from bit {self.bit} on, are not all ones.")

    def read_packet(self, version: int) -> int:
        start, self.rows, self.limit, self.scale = self.bit, [], self.size, 1
        if start + NID_PACKET.bits > self.size:
            raise TelegramError(f"after {self.place}: the user data ends at bit {self.size} without packet 255.")
        layout = layout_of(self.value(NID_PACKET), version)
        self.place = f"packet {layout.nid} at bit {start}"
        self.note_standing(layout, version)
        self.packets.append((layout, self.rows))
        if not layout.framed:
            walk(layout.body, self)
            return layout.nid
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
        return layout.nid

    def note_standing(self, layout: Layout, version: int) -> None:
        if not layout.versions:
            self.notes.append(f"{self.place}: no balise packet of version {spell(version)}; its bits are kept as data.")
        elif version in ALL and version not in layout.versions:
            self.notes.append(f"{self.place}: needs version {spell(layout.versions[0])}, not {spell(version)}.")
        elif layout.nid in _COVER_MARKERS and self.packets:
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
        self.rows.append(Row(variable, value, self.bit, self.scale, self.path))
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
