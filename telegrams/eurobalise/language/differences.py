"""What differs between two telegrams, field by field."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher

from eurobalise.language.decoding import decode
from eurobalise.language.telegram import Packet, Row, Telegram


@dataclass(frozen=True)
class Difference:
    """A field that differs. `old` or `new` is None where only one telegram has it; `str()` gives the sentence."""

    place: str
    name: str
    old: int | None
    new: int | None
    _change: str

    def __str__(self) -> str:
        return f"{self.place}: {self.name} {self._change}"


def diff(old: str | Telegram, new: str | Telegram) -> list[Difference]:
    """Compares two telegrams, shaped or not. A distance also differs if only its Q_SCALE has changed."""
    before, after = (decode(telegram) if isinstance(telegram, str) else telegram for telegram in (old, new))
    found = list(_compare("header", before._rows, after._rows))
    for place, first, second in _pair(before.packets, after.packets):
        found += _compare(place, first._rows if first else (), second._rows if second else ())
    return found


def _pair(old: tuple[Packet, ...], new: tuple[Packet, ...]) -> Iterator[tuple[str, Packet | None, Packet | None]]:
    """Pairs packets in order, since order has a meaning: one that has moved shows as removed and added."""
    pairs: list[tuple[Packet | None, Packet | None]] = []
    for tag, i, i_end, j, j_end in _align(old, new, whole=True):
        left, right = old[i:i_end], new[j:j_end]
        for inner, k, k_end, m, m_end in _align(left, right, whole=False) if tag != "equal" else ():
            if inner == "equal":
                pairs += zip(left[k:k_end], right[m:m_end], strict=True)
            else:
                pairs += [*((gone, None) for gone in left[k:k_end]), *((None, come) for come in right[m:m_end])]
    for first, second in pairs:
        packet, packets = (first, old) if first else (second, new)
        assert packet
        alike = [id(other) for other in packets if other.nid == packet.nid]
        which = f" ({alike.index(id(packet)) + 1} of {len(alike)})" if len(alike) > 1 else ""
        yield f"packet {packet.nid}{which}", first, second


def _align(old: tuple[Packet, ...], new: tuple[Packet, ...], whole: bool) -> Iterable[tuple[str, int, int, int, int]]:
    keys = ([tuple(packet.fields) if whole else packet.nid for packet in packets] for packets in (old, new))
    return SequenceMatcher(None, *keys, autojunk=False).get_opcodes()  # type: ignore[call-overload,no-any-return]


def _keyed(rows: Iterable[Row]) -> dict[tuple[tuple[str, ...], str, int], Row]:
    seen: Counter[tuple[tuple[str, ...], str]] = Counter()
    keyed = {}
    for row in rows:
        name = min(row.variable.name, row.variable.alias or row.variable.name)
        seen[row.path, name] += 1
        keyed[row.path, name, seen[row.path, name]] = row
    return keyed


def _compare(place: str, old: Iterable[Row], new: Iterable[Row]) -> Iterator[Difference]:
    before, after = _keyed(old), _keyed(new)
    for key in before | after:
        first, second = before.get(key), after.get(key)
        if first and second:
            if first.reading == second.reading:
                continue
            row, change = second, f"{first.reading} -> {second.reading}"
        elif first:
            row, change = first, f"{first.reading} removed"
        else:
            row, change = after[key], f"{after[key].reading} added"
        values = (first.value if first else None, second.value if second else None)
        yield Difference(", ".join((place, *row.path)), row.variable.name, *values, change)
