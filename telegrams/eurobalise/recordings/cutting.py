"""Cuts some lines of a table into columns."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import NoReturn

from eurobalise.errors import TelegramError
from eurobalise.recordings import cells


@dataclass(frozen=True)
class Block:
    """Some rows by column, and the number of each one's line."""

    numbers: Sequence[int]
    columns: list[Sequence[str]]

    def refuse(self, row: int, problem: str) -> NoReturn:
        """Gives up at a row."""
        raise TelegramError(f"line {self.numbers[row]}: {problem}")

    def missing(self, row: int, cell: str) -> NoReturn:
        """Gives up at a cell that holds no value."""
        self.refuse(row, f"a number is missing, at {cell.strip()[:30]!r}. Correct the row, or export again.")


def cut(lines: list[str], first: int, separator: str, width: int) -> Block:
    """Returns at least `width` columns, of lines whose numbers start at `first`."""
    block = _as_exported(lines, first, separator, width) or _line_by_line(lines, first, separator, width)
    for column in block.columns[width:]:
        if stray := {cell for cell in set(column) if cell.strip()}:
            row = next(row for row, cell in enumerate(column) if cell in stray)
            block.refuse(row, "has more cells than the heading. Look for a stray separator.")
    return Block(block.numbers, block.columns + [[""] * len(block.numbers)] * (width - len(block.columns)))


def _as_exported(lines: list[str], first: int, separator: str, width: int) -> Block | None:
    """Splits all the lines at once, if they are alike, with no quotes, comments or empty rows."""
    text, counts = separator.join(lines), set(map(str.count, lines, repeat(separator)))
    if separator == " " or len(counts) != 1 or any(mark in text for mark in '"#M;' if mark != separator):
        return None
    if (count := counts.pop() + 1) > 2 * width + 2:
        return None
    text = text if separator == "," else text.replace(",", ".")
    columns = _by_position(text, separator, len(lines[0])) if len(set(map(len, lines))) == 1 else None
    if columns is None:
        every = text.split(separator)
        columns = [every[place::count] for place in range(count)]
    if not any(all(map(str.strip, column)) for column in columns):
        return None
    return Block(range(first, first + len(lines)), columns)


def _by_position(text: str, separator: str, length: int) -> list[Sequence[str]] | None:
    """Where the rows line up, a column of single digits is one slice of the text, which is much quicker."""
    text += separator
    ends = [at for at in range(length + 1) if text[at] == separator]
    if any(text[at :: length + 1].strip(separator) for at in ends):
        return None
    return [
        text[start :: length + 1]
        if end == start + 1
        else [text[at : at + end - start] for at in range(start, len(text), length + 1)]
        for start, end in zip([0, *(end + 1 for end in ends)], ends, strict=False)
    ]


def _line_by_line(lines: list[str], first: int, separator: str, width: int) -> Block:
    numbers = [first + at for at, line in enumerate(lines) if not cells.is_passed_over(line)]
    rows = (cells.split(lines[number - first].rstrip(separator), separator) for number in numbers)
    even = [[*row[:width], *repeat("", width - len(row)), "".join(row[width:])] for row in rows]
    return Block(numbers, list(zip(*even, strict=True)))
