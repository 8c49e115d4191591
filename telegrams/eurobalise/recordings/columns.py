"""What each column of a table is: a clock, a channel with its name, or text."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from eurobalise.errors import TelegramError
from eurobalise.recordings import cells
from eurobalise.recordings.model import Channel
from eurobalise.recordings.table import TIME_HEADING, Table, listed_channels

COUNT_HEADING = re.compile(r"\b(samples?|index|sequence|points?)\b(?! ?time)", re.IGNORECASE)

_UNIT = re.compile(r"[(\[]?(m?v|m?a|volts?|ampere|value|logic|v [ad]c|voltage \(m?v\))?[)\]]?", re.IGNORECASE)
_ANY_UNIT = re.compile(r"[(\[].*[)\]]|\D{0,3}")
_MILLIVOLTS = re.compile(r"\bmV\b")
_SCOPE_CHANNEL = re.compile(r"(CH ?\d+|C\d|MATH\d*)(?=:|$)")
_SETTING = re.compile(r"start$|increment$|t0 ?=|tinc ?=", re.IGNORECASE)  # Rigol puts these among the headings


@dataclass(frozen=True)
class Column:
    """A channel's place in a row, that of its clock, and the volts in one of its units."""

    place: int
    channel: Channel
    clock: int | None
    volts: float


@dataclass(frozen=True)
class Columns:
    """`clocks` has the heading, with the unit, at the place of each clock in use."""

    channels: list[Column]
    clocks: dict[int, str]
    unread: list[str]
    notes: list[str]


def find_columns(table: Table) -> Columns:
    """A channel takes the nearest clock to its left, since some instruments give each its own."""
    rows = [(row + [""] * len(table.head))[: len(table.head)] for row in table.headings]
    last = rows[-1] if rows else [""] * len(table.head)
    used = [at for at, column in enumerate(table.head) if any(column) or (last[at] and not _SETTING.match(last[at]))]
    used = [at for at in used if any(table.head[at]) or cells.number(last[at]) is None]
    text = [at for at in used if any(table.head[at]) and not any(map(cells.is_value, table.head[at]))]
    used = [at for at in used if at not in text]
    above = rows[-2] if len(rows) > 1 else [""] * len(last)
    has_units = _holds_units([last[at] for at in used if last[at] != "Trigger"], [above[at] for at in used])
    is_name = [has_units and bool(TIME_HEADING.match(name) or COUNT_HEADING.match(name)) for name in above]
    titles = [f"{above[at]} {unit}".strip() if is_name[at] else unit for at, unit in enumerate(last)]
    clocks = _clocks(table, used, last, titles)
    places = [at for at in used if at not in clocks]
    if not places:
        raise TelegramError("has times but no levels. Export the channels too.")
    names = _names(table, rows, places, clocks, has_units)
    notes = [] if names or len(places) == 1 else ["its channels have no distinct names, so they are counted from 1."]
    labels = next((row for row in rows if row[0].lower() in ("label", "labels")), [""] * len(last))
    timed = [at for at in clocks if not COUNT_HEADING.search(titles[at].replace("_", " "))] or clocks
    channels = [
        Column(
            at,
            Channel(name, labels[at]),
            max((clock for clock in timed if clock < at), default=min(timed, default=None)),
            1e-3 if _MILLIVOLTS.search(titles[at].replace("_", " ")) else 1.0,
        )
        for at, name in zip(places, names or [str(count + 1) for count in range(len(places))], strict=True)
    ]
    unread = [(above[at] if has_units else "") or last[at] or f"column {at + 1}" for at in text]
    return Columns(channels, {at: titles[at] for at in timed}, unread, notes)


def _holds_units(row: list[str], above: list[str]) -> bool:
    """Tells a last heading of units from one of names. That of the time may be anything."""
    are_known = sum(not _UNIT.fullmatch(cell) for cell in row) <= 1 and any(map(_UNIT.fullmatch, filter(None, row)))
    are_names_above = all(above) and any(map(TIME_HEADING.match, above)) and not any(map(cells.is_value, above))
    return are_known or (are_names_above and all(map(_ANY_UNIT.fullmatch, row)))


def _clocks(table: Table, used: list[int], last: list[str], titles: list[str]) -> list[int]:
    """Goes by the headings, so that a channel that drifts is no clock; without any, by the first column that rises."""
    found: list[int] = []
    for at in used:
        names = (last[at].replace("_", " "), titles[at])
        is_named = any(TIME_HEADING.match(name) or COUNT_HEADING.match(name) for name in names)
        if is_named and (at == used[0] or _rises(table.head[at]) or any(last[at] == last[other] for other in found)):
            found.append(at)
    found = found or [at for at in used if titles[at].lower().startswith("time")][:1]
    return found or [at for at in used if not (last[at] and _is_channel(last[at])) and _rises(table.head[at])][:1]


def _is_channel(heading: str) -> bool:
    return bool(_UNIT.fullmatch(heading) or re.match(r"ch ?\d", heading, re.IGNORECASE))


def _rises(column: Sequence[str]) -> bool:
    """A few rows out of order must not hide a clock: they are refused by their line."""
    values = [found for cell in column if (found := cells.number(cell)) is not None]
    falls = sum(later < earlier for earlier, later in pairwise(values))
    return any(map(cells.moment, column[:1])) or (len(set(values)) > 2 and falls <= len(values) // 100)


def _names(table: Table, rows: list[list[str]], places: list[int], clocks: list[int], has_units: bool) -> list[str]:
    choices = [[row[at] for at in places] for row in rows[-1:]]
    if has_units or not rows:
        sigroks = listed_channels(table.settings) + ["Trigger"] * bool(rows and "Trigger" in rows[-1])
        found = [[_SCOPE_CHANNEL.match(row[at]) for at in places] for row in reversed(rows[:-1])]
        scopes = [[name[1] for name in row if name] for row in found]
        over_units = [
            [row[at] for at in places]
            for row in rows[-2:-1]
            if all(not row[at] or TIME_HEADING.match(row[at]) or row[at].lower() == "source" for at in clocks)
        ]
        choices = [sigroks, *over_units, *scopes, *choices]
    return next((names for names in choices if all(names) and len(set(names)) == len(names) == len(places)), [])
