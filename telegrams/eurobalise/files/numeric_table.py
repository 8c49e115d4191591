"""The columns of numbers in a delimited file, below whatever an instrument writes above them."""

import csv
import math
import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice

from eurobalise.errors import TelegramError

Row = tuple[int, list[float]]
"""The number of a line, and its values."""

_MOST_HEADING_LINES = 100
_MOST_COLUMNS = 65
_ROWS_TO_AGREE = 12  # before rows that also hold words count as data


def read_numbers(lines: Iterable[tuple[int, str]]) -> tuple[list[str], list[str], Iterator[Row]]:
    """Returns the lines above the numbers, the heading of each column of numbers (or ""), and the rows."""
    rest = (line for line in lines if line[1].strip(';, \t"\xa0'))
    head = list(islice(rest, _MOST_HEADING_LINES + _ROWS_TO_AGREE))
    for start, (number, text) in enumerate(head[:_MOST_HEADING_LINES]):
        separator = next((separator for separator in ";\t," if separator in text), " ")
        cells, columns = _cells(text, separator), _numeric(text, separator)
        if not columns or _is_comment(text):
            continue
        following = head[start : start + _ROWS_TO_AGREE]
        mixed = len(columns) < len([cell for cell in cells if cell])
        if mixed and (len(columns) < 2 or any(_numeric(later, separator) != columns for _, later in following)):
            continue
        if len(columns) > _MOST_COLUMNS:
            raise TelegramError(f"line {number}: has over {_MOST_COLUMNS} columns. Export only the line's channel.")
        above = [text.strip() for _, text in head[:start]]
        return above, _heading(above, separator, columns), _rows(chain(head[start:], rest), separator, columns)
    raise TelegramError("has no rows of numbers. Export the capture as VCD, or as CSV with the time in seconds.")


def _is_comment(text: str) -> bool:
    return bool(re.match(r"\s*(#|; *[^\W\d])", text))


def _cells(text: str, separator: str) -> list[str]:
    if separator == " ":
        return text.split()
    if '"' in text:
        with suppress(csv.Error):
            return [cell.strip() for cell in next(csv.reader([text], delimiter=separator, skipinitialspace=True))]
    return [cell.strip() for cell in text.split(separator)]


def _number(cell: str) -> float:
    try:
        return float(unicodedata.normalize("NFKC", cell).strip("=\"'").replace(",", ".").replace("\u2212", "-"))
    except ValueError:
        return math.nan


def _numeric(text: str, separator: str) -> list[int]:
    return [column for column, cell in enumerate(_cells(text, separator)) if not math.isnan(_number(cell))]


def _heading(above: list[str], separator: str, columns: list[int]) -> list[str]:
    """Takes the last line that names every column, with the units that a line below it may hold."""
    candidates = [_cells(line, separator) for line in above if not _is_comment(line)]
    rows = [[cells[column] for column in columns] for cells in candidates if len(cells) > columns[-1]]
    if len(rows) > 1 and any(re.fullmatch(r"[\[(]?.?s[\])]?", cell) for cell in rows[-1]):
        return [f"{name} {unit}" if "s" in unit else name for name, unit in zip(*rows[-2:], strict=True)]
    return rows[-1] if rows else [""] * len(columns)


def _rows(lines: Iterable[tuple[int, str]], separator: str, columns: list[int]) -> Iterator[Row]:
    for number, text in lines:
        try:
            cells = text.split(separator)
            values = [float(cells[column]) for column in columns]
        except (ValueError, IndexError):
            if _is_comment(text):
                continue
            cells = _cells(text, separator)
            values = [_number(cells[column]) if column < len(cells) else math.nan for column in columns]
        if not math.isfinite(sum(values)):
            raise TelegramError(f"line {number}: a number is missing. Correct the row, or export again.")
        yield number, values
