"""From fields to bits."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from eurobalise.errors import TelegramError, TooLong
from eurobalise.formats import LONG, SHORT, to_bytes
from eurobalise.language.grammar import Repeated, walk
from eurobalise.language.kinds import DATA, Variable
from eurobalise.language.packets import END, layout_of
from eurobalise.language.packets.general import HEADER
from eurobalise.language.variables.common import L_PACKET, NID_PACKET, Q_DIR
from eurobalise.language.versions import spell
from eurobalise.notation import to_hex

_DATA_BY_NAME = {variable.name: variable for variable in DATA.values()}
_MOST_FIELDS = 10_000
_NOTHING = "the end of the fields"


def encode(fields: Iterable[Sequence[str | int]], short: bool = False) -> str:
    """Returns the unshaped telegram of (name, raw value) pairs in wire order, filled with ones.

    L_PACKET, N_ITER, L_TEXT and packet 255 are supplied where they are left out, and checked where they are given.
    """
    writer = _Writer(fields)
    try:
        writer.write_telegram()
    except TelegramError as error:
        raise TelegramError(f"{writer.place}: {error}") from None
    form = SHORT if short else LONG
    spare = form.user_bits - writer.size
    if spare < 0:
        remedy = "Use the long format" if writer.size <= LONG.user_bits else "Move packets to another balise"
        too_long = TooLong(
            f"the telegram needs {writer.size} bits, and the {form.name} format holds {form.user_bits}. {remedy}."
        )
        too_long.bits, too_long.limit = writer.size, form.user_bits
        raise too_long
    return to_hex(to_bytes(((writer.number + 1) << spare) - 1, form.user_bits))


@lru_cache(maxsize=1024)
def _packed(names: tuple[str, ...], values: tuple[int, ...], version: int) -> tuple[int, int, str] | None:
    """Returns a packet's bits, their count and its place. A fault is left to be found where its field has a number."""
    writer = _Writer(zip(names, values, strict=True))
    try:
        is_whole = writer.write_packet(version) != END and writer.next == writer.count
    except TelegramError:
        return None
    return (writer.number, writer.size, writer.place) if is_whole else None


class _Writer:
    """The `Source` of fields. It packs each one that it supplies."""

    def __init__(self, fields: Iterable[Sequence[str | int]]) -> None:
        self.names: list[str] = []
        self.values: list[object] = []
        for pair in fields:
            if not isinstance(pair, (tuple, list)) or len(pair) != 2 or not isinstance(pair[0], str):
                raise TelegramError(f"field {len(self.names) + 1} is {pair!r:.60}. Give a name and a raw value.")
            if len(self.names) == _MOST_FIELDS:
                raise TelegramError(f"there are over {_MOST_FIELDS:,} fields. Give those of one telegram.")
            self.names.append(pair[0])
            self.values.append(pair[1])
        self.count = len(self.names)
        self.names += [_NOTHING, _NOTHING]  # room to look ahead
        self.next = self.number = self.size = 0
        self.place = "header"

    def write_telegram(self) -> None:
        version = [self.value(variable) for variable in HEADER][1]
        while self.next < self.count:
            if not self.recall_packet(version) and self.write_packet(version) == END:
                if self.next < self.count:
                    raise TelegramError(f"field {self.next + 1} follows the end of the telegram. Put packet 255 last.")
                return
        self.put(NID_PACKET, END)

    def recall_packet(self, version: int) -> bool:
        """Writes the next packet if it is sound, from memory where it can: a site's telegrams share most packets."""
        try:
            end = self.names.index(NID_PACKET.name, self.next + 1)
        except ValueError:
            end = self.count
        names, values = tuple(self.names[self.next : end]), tuple(self.values[self.next : end])
        if set(map(type, values)) != {int} or not (found := _packed(names, values, version)):  # True equals 1
            return False
        number, size, self.place = found
        self.next, self.number, self.size = end, self.number << size | number, self.size + size
        return True

    def write_packet(self, version: int) -> int:
        start = self.size
        layout = layout_of(self.value(NID_PACKET), version)
        self.place = f"packet {layout.nid}" + ("" if layout.versions else f" (unknown in version {spell(version)})")
        if layout.framed:
            self.value(Q_DIR)
            stated = self.take(L_PACKET) if self.names[self.next] == L_PACKET.name else None
            end_of_length = self.put(L_PACKET, 0)
        walk(layout.body, self)
        if layout.framed:
            if self.names[self.next] not in (NID_PACKET.name, _NOTHING):
                raise self.unexpected(NID_PACKET)
            self.fill_in(L_PACKET, end_of_length, stated, self.size - start)
        return layout.nid

    def unexpected(self, variable: Variable) -> TelegramError:
        return TelegramError(
            f"{variable.name} must come next, but field {self.next + 1} is {self.names[self.next][:40]}. "
            "Give the variables in the order of the packet's table."
        )

    def take(self, variable: Variable) -> int:
        name = self.names[self.next]
        if name != variable.name and name != variable.alias:
            raise self.unexpected(variable)
        self.next += 1
        return variable.checked(self.values[self.next - 1])

    def put(self, variable: Variable, value: int) -> int:
        self.number = self.number << variable.bits | value
        self.size += variable.bits
        return self.size

    def fill_in(self, variable: Variable, end: int, stated: int | None, actual: int) -> None:
        if stated not in (None, actual):
            raise TelegramError(
                f"{variable.name} is {stated}, but the fields make it {actual}. Correct it, or leave it out."
            )
        self.number |= variable.checked(actual) << (self.size - end)

    def value(self, variable: Variable) -> int:
        value = self.take(variable)
        self.put(variable, value)
        return value

    def iterations(self, repeated: Repeated) -> Iterator[None]:
        counter, first = repeated.counter, repeated.first.name
        # Where this counter is left out, the one at hand may belong to the loop that follows.
        opens_another = (after := self.names[self.next + 1]) != first and after in repeated.openers
        given = self.names[self.next] == counter.name and not (opens_another and self.values[self.next])
        stated = self.take(counter) if given else None
        end_of_counter, count = self.put(counter, 0), 0
        while self.names[self.next] == first:
            count += 1
            yield
        self.fill_in(counter, end_of_counter, stated, count)

    def rest(self) -> None:
        while variable := _DATA_BY_NAME.get(self.names[self.next]):
            self.value(variable)
