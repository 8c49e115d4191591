"""Finds the rows of values in a delimited file, below whatever an instrument writes above them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

from eurobalise.errors import TelegramError
from eurobalise.recordings import cells

MOST_COLUMNS = 130
TIME_HEADING = re.compile(
    r"time(?! ?(base|scale|delay))|zeit|temps"
    r"|(sample time|t|x|x-axis|(milli|micro|nano|pico)?sec(ond)?s?|[mnu\xb5]?s)(\b|_)",
    re.IGNORECASE,
)
"""Matches the start of a heading."""

_MOST_HEADING_LINES = 100
_ROWS_TO_AGREE = 12  # before rows that also hold words count as data
_ROWS_TO_JUDGE_BY = 2000
_MOST_HEAD_CHARACTERS = 1 << 20


@dataclass(frozen=True)
class Table:
    """`settings` is the text above the values, `headings` its rows, and `head` the first rows, by column.

    `blocks` holds every line from the first row of values on, which follows `skipped` lines. No row may have a value
    past the columns of `head`.
    """

    separator: str
    settings: str
    headings: list[list[str]]
    head: list[tuple[str, ...]]
    skipped: int
    blocks: Iterator[list[str]]


def find_table(line_blocks: Iterator[list[str]]) -> Table:
    """Reads as far as is needed to tell the columns."""
    lines: list[str] = []
    for block in line_blocks:
        lines += block
        if len(lines) > _ROWS_TO_JUDGE_BY + _MOST_HEADING_LINES or sum(map(len, lines)) > _MOST_HEAD_CHARACTERS:
            break
    places = [place for place, line in enumerate(lines[: 3 * _ROWS_TO_JUDGE_BY]) if not cells.is_passed_over(line)]
    filled = [lines[place].rstrip(",;\t |") or lines[place] for place in places]
    for start, line in enumerate(filled[:_MOST_HEADING_LINES]):
        separator = cells.separator_of(lines[places[start]])
        if len(cells.split(line, separator)) > MOST_COLUMNS:
            raise TelegramError(f"line {places[start] + 1}: has over {MOST_COLUMNS} columns. Export fewer channels.")
        if _is_first_row(filled, start, separator, lines[: places[start]]):
            break
    else:
        raise TelegramError("has no rows of numbers. Export the recording as VCD, or as CSV with the time in seconds.")
    headings = [cells.split(line, separator) for line in filled[:start]]
    rows = [cells.split(line, separator)[:MOST_COLUMNS] for line in filled[start : start + _ROWS_TO_JUDGE_BY]]
    width = max(map(len, [rows[0], *headings[-1:]]))
    settings = "\n".join(lines[: places[start]])
    if rows[0][0].title() == "Record Length":
        settings, headings, rows = "\n".join(filled[:30]), *_beside(rows)
    head = list(zip(*((row + [""] * width)[:width] for row in rows), strict=True))
    return Table(separator, settings, headings, head, places[start], chain([lines[places[start] :]], line_blocks))


def listed_channels(settings: str) -> list[str]:
    """Returns the names in sigrok's comment. It heads every column `logic` or `V DC`."""
    found = re.search(r'^"?; Channels \(\d+/\d+\): (.*)', settings, re.MULTILINE)
    return [name.strip(' "') for name in re.split("[,;\t]", found[1]) if name.strip(' "')] if found else []


def _values(line: str, separator: str) -> list[int]:
    return [place for place, cell in enumerate(cells.split(line, separator)[:MOST_COLUMNS]) if cells.is_value(cell)]


def _is_first_row(lines: list[str], start: int, separator: str, before: list[str]) -> bool:
    row, values = cells.split(lines[start], separator), _values(lines[start], separator)
    filled = [cell for cell in row if cell]
    if not values or filled[0].lower() == "x" or (not start and row == listed_channels("\n".join(before))):
        return False
    if len(values) == len(filled) or (row[0].title() == "Record Length" and {3, 4} <= set(values) and 2 not in values):
        return True
    above = cells.split(lines[start - 1], separator) if start else []
    times = [at for at, cell in enumerate(above) if TIME_HEADING.match(cell) and (not at or "time" in cell.lower())]
    if set(times) & set(values):
        return True
    has_bad_time = len(values) == len(filled) - 1 and len(row) == len(above) and not TIME_HEADING.match(row[0])
    if has_bad_time and any(set(times) & set(_values(later, separator)) for later in lines[start + 1 : start + 2]):
        return True  # so that it is refused by its line, and not taken for the heading
    following = lines[start + 1 : start + _ROWS_TO_AGREE]
    return len(values) > 1 and bool(following) and all(_values(later, separator) == values for later in following)


def _beside(rows: list[list[str]]) -> tuple[list[list[str]], list[list[str]]]:
    """Tektronix's TDS and TBS write settings in three columns to the left of each channel's times and volts."""
    heading = [""] * len(rows[0])
    for left in (place for place, cell in enumerate(rows[0][:-4]) if cell.title() == "Record Length"):
        source = next(
            (row[left + 1] for row in rows[:30] if row[left : left + 1] == ["Source"] and row[left + 1 :]), ""
        )
        heading[left + 3 : left + 5] = "Time (s)", source or "Volt"
    return [heading], [[cell if name else "" for name, cell in zip(heading, row, strict=False)] for row in rows]
