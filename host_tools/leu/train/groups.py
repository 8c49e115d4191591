"""From the telegrams of a balise group to its message. Ref: SUBSET-026 3.4.1, 3.4.2, 3.16.1, 3.16.2 and 3.17.3."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import eurobalise
from leu.train import packets

MAX_SPACING_M = 12  # between the balises of a group: SUBSET-040 4.1.1.2
HIGHEST_VERSION_X = 2  # Baseline 3
FITS_ALL, FITS_NONE = 255, 254  # M_MCOUNT
BOTH_DIRECTIONS = 2  # Q_DIR

_FULLY_KNOWN = (0x10, 0x11, 0x20, 0x21)  # in a later X.Y, an unknown packet is no error (3.17.3.11)
_INFILL, _END = 136, 255


class Item(NamedTuple):
    """A packet as it was read. `content` is None if the model does not know it."""

    nid: int
    q_dir: int
    title: str
    content: Any


class Telegram(NamedTuple):
    """What a train takes from a telegram. `invalid` says why it cannot be used, if so."""

    m_version: int
    n_pig: int
    n_total: int
    m_dup: int
    m_mcount: int
    nid_c: int
    nid_bg: int
    q_link: int
    items: tuple[Item, ...]
    invalid: str

    @property
    def duplicates(self) -> int | None:
        """The position of the balise that this one duplicates."""
        return {1: self.n_pig + 1, 2: self.n_pig - 1}.get(self.m_dup)

    def has(self, nid: int) -> bool:
        return any(item.nid == nid for item in self.items)


@lru_cache(maxsize=16_384)
def read_telegram(telegram: str) -> Telegram:
    """Decodes a shaped or unshaped telegram, or raises `eurobalise.TelegramError`."""
    decoded = eurobalise.decode(telegram)
    header = decoded.header
    invalid = next((note.rstrip(".") for note in decoded.notes if "a spare value" in note), "")
    if header["N_PIG"] > header["N_TOTAL"] or not header["Q_UPDOWN"] or header["Q_MEDIA"]:
        invalid = "its header is not a balise's"
    items, infill = [], False
    for packet in decoded.packets:
        if packet.nid == _END:
            break
        if packet.title == "unknown packet" and header["M_VERSION"] in _FULLY_KNOWN:
            invalid = invalid or f"there is no packet {packet.nid} in its version"
        infill = infill or packet.nid == _INFILL  # all that follows counts from another group
        known = not (invalid or infill) and packet.title != "unknown packet"
        content: object = None
        if known and packet.nid == 5:
            content = packets.links(packet, header["NID_C"])
        elif known and packet.nid in packets.READERS:
            content = packets.READERS[packet.nid](packet)
        q_dir = packet["Q_DIR"] if "Q_DIR" in packet else BOTH_DIRECTIONS  # noqa: SIM401 - a packet is no dict
        items.append(Item(packet.nid, q_dir, packet.title + " as infill" * (infill and packet.nid != _INFILL), content))
    names = ("M_VERSION", "N_PIG", "N_TOTAL", "M_DUP", "M_MCOUNT", "NID_C", "NID_BG", "Q_LINK")
    return Telegram._make((*(header[name] for name in names), tuple(items), invalid))


class Message(NamedTuple):
    """A passage over a group. `at_m` is its location reference, and `nominal` its direction, where it shows them."""

    nid_c: int
    nid_bg: int
    linked: bool
    at_m: float
    nominal: bool | None
    telegrams: tuple[Telegram, ...]
    fault: str  # why it is inconsistent, if it is
    lost: bool  # the fault is a missed balise

    @property
    def name(self) -> str:
        return f"{self.nid_c}/{self.nid_bg}"

    def items(self, nominal: bool | None) -> list[Item]:
        """3.6.3.1: the packets that are valid for the train. With no direction, those for both."""
        return [item for telegram in self.telegrams for item in telegram.items if item.q_dir in (nominal, 2)]


Passage = Sequence[tuple[float, Telegram]]  # the balises of one group so far, with their places


def continues(passage: Passage, telegram: Telegram) -> bool:
    """Whether a telegram is a further one of the group."""
    first = passage[0][1]
    same = (first.nid_c, first.nid_bg) == (telegram.nid_c, telegram.nid_bg)
    return same and all(telegram.n_pig != earlier.n_pig for _, earlier in passage)


def is_over(passage: Passage) -> bool:
    """Whether the group's last balise has been read."""
    first, last = passage[0][1], passage[-1][1]
    if len(passage) == 1:
        return last.n_total == 0
    return last.n_pig == (last.n_total if last.n_pig > first.n_pig else 0)


def message_of(passage: Passage) -> Message:
    """3.16.2.4: composes the message, and checks its consistency."""
    first, last = passage[0][1], passage[-1][1]
    nominal = last.n_pig > first.n_pig if len(passage) > 1 else None
    read = {telegram.n_pig: telegram for _, telegram in passage}
    covered = {*read, *(telegram.duplicates for telegram in read.values())}
    missed = [str(position + 1) for position in range(first.n_total + 1) if position not in covered]
    used = tuple(telegram for telegram in read.values() if not _gives_way(telegram, read))
    counters = {telegram.m_mcount for telegram in used} - {FITS_ALL}
    fault = next((telegram.invalid for telegram in read.values() if telegram.invalid), "")
    if len(counters) > 1 or FITS_NONE in counters:
        fault = fault or "its message counters do not match"
    lost = bool(missed) and not fault
    if lost:
        fault = f"balise {' and '.join(missed)} of {first.n_total + 1} is missing"
    at_m = min(passage, key=lambda balise: balise[1].n_pig)[0]
    return Message(first.nid_c, first.nid_bg, bool(first.q_link), at_m, nominal, used, fault, lost)


def _gives_way(telegram: Telegram, read: dict[int, Telegram]) -> bool:
    """3.16.2.4.8: of a duplicated pair, the one that is not a default telegram counts, or else the later."""
    if telegram.duplicates is None or (twin := read.get(telegram.duplicates)) is None:
        return False
    if telegram.has(254) != twin.has(254):
        return telegram.has(254)
    order = list(read)
    return order.index(telegram.n_pig) < order.index(twin.n_pig)
