"""A logic analyser's export, as a recording of one channel."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice

from eurobalise.errors import TelegramError
from eurobalise.line.reading import Recording, read_line

Change = tuple[float, int, int]
"""Seconds, the channel's index and its level."""

_CHANGES_TO_CHOOSE_BY = 100_000


def read_capture(
    lines: Iterable[tuple[int, str]], channel: str | None, rate_hz: float | None, threshold: float | None
) -> tuple[str, Recording]:
    """Reads VCD or CSV. Returns the name of the channel that was asked for or that has telegrams, and its recording."""
    rest = iter(lines)
    head = list(islice(rest, 50))
    if any(text.lstrip().startswith("$") for _, text in head):
        from eurobalise.files.vcd_capture import read_vcd

        names, changes = read_vcd(chain(head, rest))
    else:
        from eurobalise.files.csv_capture import read_csv

        names, changes = read_csv(chain(head, rest), rate_hz, threshold)
    if channel is not None:
        chosen = _named(names, channel)
    elif len(names) > 1:
        first = list(islice(changes, _CHANGES_TO_CHOOSE_BY))
        chosen, changes = _likeliest(names, first), chain(first, changes)
    else:
        chosen = 0
    return names[chosen], read_line(_edges(changes, chosen))


def _edges(changes: Iterable[Change], channel: int) -> Iterator[tuple[float, int]]:
    return ((time, level) for time, index, level in changes if index == channel)


def _named(names: list[str], wanted: str) -> int:
    folded = [name.lower().replace(" ", "_") for name in (*names, wanted)]
    if folded.count(folded[-1]) != 2:
        raise TelegramError(f"has no single channel {wanted}. Give --channel one of: {', '.join(names[:32])}.")
    return folded.index(folded[-1])


def _likeliest(names: list[str], changes: list[Change]) -> int:
    edges: dict[int, list[tuple[float, int]]] = {}
    for time, index, level in changes:
        edges.setdefault(index, []).append((time, level))
    heard = {index: found for index in sorted(edges) if (found := tuple(read_line(edges[index]).telegrams))}
    if len(set(heard.values())) > 1:  # the two wires of one line agree
        busy = ", ".join(names[index] for index in heard)
        raise TelegramError(f"has different telegrams on {busy}. Choose one with --channel.")
    return next(iter(heard), max(edges, key=lambda index: len(edges[index]), default=0))
