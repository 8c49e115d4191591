"""Whether telegrams make one balise group's message. Ref: SUBSET-026 clauses 3.16.2.4, 6.5.1.7.5 and 8.4.2."""

from collections.abc import Iterable, Iterator, Sequence

from eurobalise.language.decoding import decode
from eurobalise.language.telegram import Telegram

_NEVER_FITS, _FITS_ALL = 254, 255
_NEXT, _PREVIOUS = 1, 2
_DEFAULT = 254


def check_group(telegrams: Iterable[str | Telegram]) -> list[str]:
    """Returns what is wrong with a group, given one telegram for each of its balises, in any order."""
    group = [decode(telegram) if isinstance(telegram, str) else telegram for telegram in telegrams]
    if not group:
        return ["the group has no telegram."]
    return [*_headers(group), *_positions(group), *_counters(group), *_duplicates(group), *_national_values(group)]


def check_track(telegrams: Iterable[str | Telegram]) -> dict[tuple[int, int], list[str]]:
    """Sorts telegrams into groups by (NID_C, NID_BG), in order of appearance, and returns what is wrong with each."""
    groups: dict[tuple[int, int], list[str]] = {}
    for telegram in telegrams:
        decoded = decode(telegram) if isinstance(telegram, str) else telegram
        header = decoded.header  # only the user data is kept: a track's fields would fill the memory
        groups.setdefault((header["NID_C"], header["NID_BG"]), []).append(decoded.unshaped)
    return {identity: check_group(group) for identity, group in groups.items()}


def _listed(values: Iterable[int]) -> str:
    return ", ".join(map(str, values))


def _headers(group: Sequence[Telegram]) -> Iterator[str]:
    for name in ("M_VERSION", "N_TOTAL", "NID_C", "NID_BG", "Q_LINK"):
        values = [telegram.header[name] for telegram in group]
        if len(set(values)) > 1:
            yield f"{name} differs between the telegrams: {_listed(values)}."
    for name, wanted in (("Q_UPDOWN", 1), ("Q_MEDIA", 0)):
        if any(telegram.header[name] != wanted for telegram in group):
            yield f"{name} must be {wanted} in every telegram of a balise."


def _positions(group: Sequence[Telegram]) -> Iterator[str]:
    total = max(telegram.header["N_TOTAL"] for telegram in group)
    positions = [telegram.header["N_PIG"] for telegram in group]
    for position in range(8):
        count = positions.count(position)
        if count and position > total:
            yield f"N_PIG {position} is beyond N_TOTAL {total}."
        elif count > 1:
            yield f"N_PIG {position} is in {count} telegrams."
        elif not count and position <= total:
            yield f"N_PIG {position} is missing, though N_TOTAL {total} means {total + 1} balises."


def _counters(group: Sequence[Telegram]) -> Iterator[str]:
    counters = [telegram.header["M_MCOUNT"] for telegram in group]
    if _NEVER_FITS in counters:
        yield "M_MCOUNT 254 never fits a message, so a train rejects the group."
    if len(set(counters) - {_NEVER_FITS, _FITS_ALL}) > 1:
        yield f"M_MCOUNT differs between the telegrams: {_listed(counters)}. Only 255 fits another value."


def _duplicates(group: Sequence[Telegram]) -> Iterator[str]:
    by_position = {telegram.header["N_PIG"]: telegram for telegram in group}
    for position, telegram in sorted(by_position.items()):
        flag = telegram.header["M_DUP"]
        if flag in (_NEXT, _PREVIOUS):
            other, answer = (position + 1, _PREVIOUS) if flag == _NEXT else (position - 1, _NEXT)
            twin = by_position.get(other)
            if twin is None or twin.header["M_DUP"] != answer:
                side = "next" if flag == _NEXT else "previous"
                yield f"N_PIG {position} has M_DUP {flag}, but no {side} balise answers with M_DUP {answer}."
            elif flag == _NEXT and _contradict(telegram, twin):
                yield f"N_PIG {position} and {other} are duplicates by M_DUP, but their packets differ."
        elif flag:
            yield f"N_PIG {position} has M_DUP {flag}, a spare value."


def _contradict(first: Telegram, second: Telegram) -> bool:
    """A default telegram may differ from its duplicate, which a train then uses (clause 3.16.2.4.8.1)."""
    if any(packet.nid == _DEFAULT for packet in first.packets + second.packets):
        return False
    return sorted(packet.fields for packet in first.packets) != sorted(packet.fields for packet in second.packets)


def _national_values(group: Sequence[Telegram]) -> Iterator[str]:
    numbers = {
        packet.nid for telegram in group if telegram.header["M_VERSION"] >> 4 == 1 for packet in telegram.packets
    }
    if 203 in numbers and 3 not in numbers:
        yield "packet 203 needs packet 3 in the same group."
