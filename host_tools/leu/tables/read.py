"""Finding the table in a file: its header, then its rows."""

import io
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from pathlib import Path

from leu.errors import LeuError
from leu.files import decode_text, read_bytes
from leu.tables import delimited, workbook
from leu.tables.cells import clean, is_blank, unguard
from leu.tables.header import HEADER_WITHIN_ROWS, Header, IsHeader, Records, find_header, find_separator
from leu.tables.limits import MAX_COLUMNS, measure_text, too_many_columns, too_many_rows

MEASURED_FROM_BYTES = 1 << 18  # a smaller text is read as quickly as it is measured
MEASURED_FROM_ROWS = 10_000  # a measure counts a worksheet's rows of spaces too, so it is not trusted with fewer

_NOT_WESTERN = re.compile("[\u00a1-\u00ff\u0152-\u0192\u2020-\u2030]{3}|\u00c3[\u00a1-\u00bf]")


class SeveralTables(LeuError):
    """More than one worksheet could be the table."""


@dataclass(frozen=True, slots=True)
class Row:
    """A row that is not empty."""

    number: int  # as Excel shows it
    cells: tuple[str, ...]  # cleaned, one for each column of the header
    typed: tuple[str, ...]  # the same cells with their spaces and line breaks, for writing back
    overlong: bool = False  # a text row with values past the header's end, as an unquoted separator causes
    ragged: bool = False  # a text row with more or fewer separators than the file's others: its cells may have shifted


@dataclass(frozen=True)
class Sheet:
    """A table. A column that has values but no name has "" in the header."""

    header: tuple[str, ...]
    rows: tuple[Row, ...]
    header_number: int = 1
    separator: str = ","
    garbled: bool = False  # read as Windows-1252, for want of a mark, though the text looks like another code page
    above: tuple[Row, ...] = ()  # titles, unless a sort has moved some of the table there
    hidden: frozenset[int] = frozenset()  # the numbers of a worksheet's hidden rows
    struck: frozenset[int] = frozenset()  # and of those with a cell that is struck through


def read_table(
    path: Path,
    is_header: IsHeader,
    max_bytes: int = 4 << 20,
    max_rows: int = 10_000,
    *,
    expected: str = "the names of the columns",
    worksheet: str | None = None,
) -> Sheet:
    """Reads the table whose header is the first row that `is_header` accepts. The content decides the format.

    `expected` completes the message "no row holds ...". `worksheet` picks one of a workbook's several tables.
    """
    data = read_bytes(path, max_bytes)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise LeuError(f"{path}: is an old xls workbook, or has a password. Save it as xlsx or CSV, without one.")
    if data.startswith(b"PK\x03\x04"):
        with workbook.reading(path):
            sheet = _from_workbook(workbook.Workbook(data, path, max_bytes), path, is_header, max_rows, worksheet)
    else:
        if len(data) > MEASURED_FROM_BYTES:
            measure_text(data, path, is_header, max_rows)
        text = decode_text(data, path)
        sheet = _from_text(text, path, is_header, max_rows)
        if sheet and not text.isascii() and (odd := _NOT_WESTERN.search(text)):
            sheet = replace(sheet, garbled=odd[0].encode("cp1252", "replace") in data)
    if sheet is None:
        raise LeuError(f"{path}: no row holds {expected}. Put a header row above the table.")
    return sheet


def _from_text(text: str, path: Path, is_header: IsHeader, max_rows: int) -> Sheet | None:
    if not text.strip():
        raise LeuError(f"{path}: is empty. Check that it is the right file, and that it was saved.")
    separators, text = delimited.split_hint(text)
    top = "".join(islice(io.StringIO(text), 10 * HEADER_WITHIN_ROWS))
    if not (separator := find_separator(separators, partial(delimited.glance, top), is_header)):
        return None
    records = delimited.records(text, separator, path)
    header = find_header(records, is_header)
    return header and _sheet(header, records, path, max_rows, separator)


def _from_workbook(
    book: workbook.Workbook, path: Path, is_header: IsHeader, max_rows: int, wanted: str | None
) -> Sheet | None:
    titles = [title for title in book.titles() if wanted is None or clean(title).lower() == clean(wanted).lower()]
    if wanted is not None and not titles:
        raise LeuError(f"{path}: has no worksheet {wanted!r}. Choose from {', '.join(map(repr, book.titles()))}.")
    tables = {}
    for title in titles:
        most_rows = max(max_rows, MEASURED_FROM_ROWS)
        size = book.survey(title, most_rows + HEADER_WITHIN_ROWS)
        records = book.rows(title)
        if header := find_header(records, is_header):
            if size.filled_rows > most_rows + len(header[2]) + 1:
                raise too_many_rows(path, max_rows)
            if size.too_wide:
                raise too_many_columns(path)
            tables[title] = header, records
    if len(tables) > 1:
        raise SeveralTables(
            f"{path}: the worksheets {', '.join(map(repr, tables))} each hold a table. Hide or remove all but one."
        )
    for title, (header, records) in tables.items():
        sheet = _sheet(header, records, path, max_rows, None)
        return replace(sheet, hidden=frozenset(book.hidden[title]), struck=frozenset(book.struck[title]))
    return None


def _sheet(header: Header, records: Records, path: Path, max_rows: int, mark: str | None) -> Sheet:
    header_number, names, above = header
    cleaned = _Cleaned()
    used = _filled(names)
    kept: list[tuple[int, list[str], list[str], bool, int]] = []
    padded = False  # whether the file writes the separators of a row's last empty cells
    for number, fields in records:
        if is_blank(fields):
            continue
        cells = [cleaned[field] for field in fields]
        if cells == names:  # the header again, as at the top of each printed page
            continue
        if not used.issuperset(range(len(cells))):
            used |= _filled(cells)
        if len(used) > MAX_COLUMNS:
            break
        if len(kept) == max_rows:
            raise too_many_rows(path, max_rows)
        end = max(used) + 1
        kept.append((number, cells[:end], fields[:end], mark is not None and any(cells[len(names) :]), len(cells)))
        padded = padded or not cells[-1]
    if len(used) > MAX_COLUMNS:
        raise too_many_columns(path)
    columns = sorted(used)
    rows = []
    widths = Counter(width for *_, width in kept)
    named = max(_filled(names)) + 1
    for number, cells, fields, overlong, width in kept:
        ragged = (width < named and padded) or (width > len(names) and widths[width] <= widths[len(names)])
        picked = _pick(cells, columns)
        typed = picked if fields == cells else _pick(list(map(unguard, fields)), columns)
        rows.append(Row(number, picked, typed, overlong, ragged and mark is not None))
    titles = tuple(Row(number, _pick(cells, columns), _pick(cells, columns)) for number, cells in above)
    return Sheet(_pick(names, columns), tuple(rows), header_number, mark or ",", above=titles)


class _Cleaned(dict[str, str]):
    """Cleans each distinct text once: a long table repeats few values."""

    def __missing__(self, text: str) -> str:
        self[text] = result = clean(text)
        return result


def _filled(cells: Iterable[str]) -> set[int]:
    return {index for index, cell in enumerate(cells) if cell}


def _pick(cells: list[str], columns: list[int]) -> tuple[str, ...]:
    if len(cells) == len(columns) == columns[-1] + 1:
        return tuple(cells)
    return tuple(cells[index] if index < len(cells) else "" for index in columns)
