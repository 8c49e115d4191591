"""Measuring a table as a stream, so that one past a limit is refused before any of it is kept."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import IO

from leu.errors import LeuError
from leu.tables import delimited
from leu.tables.cells import clean, is_blank
from leu.tables.header import IsHeader, find_header, find_separator

MAX_COLUMNS = 500
MAX_LINE_CHARACTERS = 1_000_000
MAX_ROW_BYTES = 16 << 20  # of a worksheet's XML

_CHUNK_BYTES = 1 << 20
_VALUE = re.compile(rb"</(?<!></)(?:\w+:)?[vt]>")
_ROWS_END = re.compile(rb"sheetData(?:>\s*<(?!(?:\w+:)?row)[/\w:]+[\s/>]|\s*/>)")  # followed by anything but a row
_MERGED = re.compile(rb"mergeCell\s+ref=[\"']([A-Z]+\d+:[A-Z]+\d+)")
_FORMULA_WITHOUT_VALUE = re.compile(rb"f(?:>|\s[^<>]*/>)\s*(?:<(?:\w+:)?v\s*/>|<(?:\w+:)?v></|</(?:\w+:)?c>)")
_HIDDEN_ROW = re.compile(rb"<(?:\w+:)?row(?=[^>]*\shidden=[\"'](?:1|true))[^>]*\sr=[\"'](\d{1,7})")


def too_many_rows(path: Path, max_rows: int) -> LeuError:
    return LeuError(f"{path}: has more than the limit of {max_rows:,} rows. Split the table.")


def too_many_columns(path: Path) -> LeuError:
    return LeuError(f"{path}: has more than the limit of {MAX_COLUMNS} columns. Remove those that are not needed.")


def is_too_wide(fields: list[str]) -> bool:
    return len(fields) > MAX_COLUMNS and len(fields) - fields.count("") > MAX_COLUMNS


def measure_text(data: bytes, path: Path, is_header: IsHeader, max_rows: int) -> None:
    """Refuses a text with too many rows or columns. Any other fault is left for the reading proper to name."""
    separators, _ = delimited.split_hint(next(lines_of(data, path), ""))
    separator = find_separator(separators, lambda mark: delimited.glance(lines_of(data, path), mark), is_header)
    lines = lines_of(data, path)
    if not separator or not (header := find_header(delimited.glance(lines, separator), is_header)):
        return
    count, names, first = 0, header[1], next(filter(None, header[1]))
    if is_too_wide(names):
        raise too_many_columns(path)
    padding = f' "\n{separator}'
    for line in lines:
        start = line.lstrip(padding)
        if (
            start[:1].isalnum()
            and not start.startswith(first)
            and len(line) <= 2 * MAX_COLUMNS
            and not line.count('"') % 2
        ):
            count += 1  # the usual row, of a million, needs no splitting
        elif start or '"' in line:
            _, fields = next(delimited.glance(chain([line], lines), separator), (0, []))
            if is_too_wide(fields):
                raise too_many_columns(path)
            count += not is_blank(fields) and not all(map(str.__eq__, map(clean, fields), names))
        if count > max_rows:
            raise too_many_rows(path, max_rows)


def lines_of(data: bytes, path: Path) -> Iterator[str]:
    """The lines of a text, decoded well enough to be counted."""
    return chain.from_iterable(map(io.StringIO, _whole_lines(data, path)))


def _whole_lines(data: bytes, path: Path) -> Iterator[str]:
    start = data[:200]
    wide = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    text = io.TextIOWrapper(io.BytesIO(data), wide if 0 in start else "utf-8", "replace")
    while piece := text.read(1 << 16):
        rest = text.readline(MAX_LINE_CHARACTERS)
        if len(rest) == MAX_LINE_CHARACTERS:
            raise LeuError(
                f"{path}: has a line over the limit of {MAX_LINE_CHARACTERS:,} characters. Check that it is the right "
                f"file, with at most {MAX_COLUMNS} columns."
            )
        yield piece.lstrip("\ufeff") + rest


@dataclass
class Survey:
    """What a worksheet's XML shows without being parsed. openpyxl's streaming reader offers none of it."""

    filled_rows: int = 0
    too_wide: bool = False
    merged: list[bytes] = field(default_factory=list)  # ranges, as A1:A3
    hidden: set[int] = field(default_factory=set)
    uncalculated: bool = False  # whether it has a formula without a value


def survey(source: IO[bytes], path: Path, enough_rows: int | None) -> Survey:
    """Stops at the size, once more than `enough_rows` rows have values."""
    found = Survey()
    for piece in _whole_rows(source, path):
        rows = piece.split(b"row>")
        found.filled_rows += sum(map(bool, map(_VALUE.search, rows)))
        long_rows = (row for row in rows if len(row) > 10 * MAX_COLUMNS and row.count(b"</") > 2 * MAX_COLUMNS)
        found.too_wide = found.too_wide or any(len(_VALUE.findall(row)) > MAX_COLUMNS for row in long_rows)
        if enough_rows is not None and found.filled_rows > enough_rows:
            return found
    source.seek(0)
    for piece in _whole_rows(source, path):
        if b"mergeCell" in piece:
            found.merged += _MERGED.findall(piece)
        if b"hidden=" in piece:
            found.hidden.update(map(int, _HIDDEN_ROW.findall(piece)))
        if b"f>" in piece or b"<f " in piece:
            found.uncalculated = found.uncalculated or _FORMULA_WITHOUT_VALUE.search(piece) is not None
    return found


def _whole_rows(source: IO[bytes], path: Path) -> Iterator[bytes]:
    """Yields the XML in pieces that part no row's cells, and no tag."""
    rest, past_rows = b"", False
    while chunk := source.read(_CHUNK_BYTES):
        rest += chunk
        start = next((at for tag in (b"row>", b"<row ", b":row ") if (at := rest.rfind(tag, 20)) > 0), 0)
        past_rows = past_rows or _ROWS_END.search(rest, start) is not None
        end = rest.rfind(b"<", 0, len(rest) if past_rows else start + 1)
        if end > 0:
            yield rest[:end]
            rest = rest[end:]
        elif len(rest) > MAX_ROW_BYTES:
            raise LeuError(
                f"{path}: has a row over the limit of {MAX_ROW_BYTES // 1024:,} KB. Copy the table to a new workbook."
            )
    yield rest
