"""Finding the table in a file: its header, then its rows."""

import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, islice
from pathlib import Path

from leu.errors import LeuError
from leu.files import decode_text, read_bytes
from leu.tables import delimited, workbook
from leu.tables.cells import clean, is_blank, unguard
from leu.tables.limits import MAX_COLUMNS, is_too_wide, lines_of, too_many_columns, too_many_rows

HEADER_WITHIN_ROWS = 200
EXCEL_COLUMNS = 16_384
MEASURED_FROM_BYTES = 1 << 18  # a smaller text is read as quickly as it is measured
MEASURED_FROM_ROWS = 10_000  # a measure counts a worksheet's rows of spaces too, so it is not trusted with fewer

_NOT_WESTERN = re.compile("[\u00a1-\u00ff\u0152-\u0192\u2020-\u2030]{3}|\u00c3[\u00a1-\u00bf]")
_Records = Iterator[tuple[int, list[str]]]
_Header = tuple[int, list[str], list[tuple[int, list[str]]]]  # its number, its cells, and the rows above it
_IsHeader = Callable[[Sequence[str]], bool]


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
    is_header: _IsHeader,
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
            _measure_text(data, path, is_header, max_rows)
        text = decode_text(data, path)
        sheet = _from_text(text, path, is_header, max_rows)
        if sheet and not text.isascii() and (odd := _NOT_WESTERN.search(text)):
            sheet = replace(sheet, garbled=odd[0].encode("cp1252", "replace") in data)
    if sheet is None:
        raise LeuError(f"{path}: no row holds {expected}. Put a header row above the table.")
    return sheet


def _measure_text(data: bytes, path: Path, is_header: _IsHeader, max_rows: int) -> None:
    """Refuses a text with too many rows or columns. Any other fault is left for the reading proper to name."""
    separators, _ = delimited.split_hint(next(lines_of(data, path), ""))
    separator = _separator(separators, lambda mark: delimited.glance(lines_of(data, path), mark), is_header)
    lines = lines_of(data, path)
    if not separator or not (header := _header(delimited.glance(lines, separator), is_header)):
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


def _separator(separators: str, records: Callable[[str], _Records], is_header: _IsHeader) -> str | None:
    """The one that finds the fullest header."""
    headers = {mark: found for mark in separators if (found := _header(records(mark), is_header))}
    return max(headers, key=lambda mark: sum(map(bool, headers[mark][1])), default=None)


def _from_text(text: str, path: Path, is_header: _IsHeader, max_rows: int) -> Sheet | None:
    if not text.strip():
        raise LeuError(f"{path}: is empty. Check that it is the right file, and that it was saved.")
    separators, text = delimited.split_hint(text)
    top = "".join(islice(io.StringIO(text), 10 * HEADER_WITHIN_ROWS))
    if not (separator := _separator(separators, partial(delimited.glance, top), is_header)):
        return None
    records = delimited.records(text, separator, path)
    header = _header(records, is_header)
    return header and _sheet(header, records, path, max_rows, separator)


def _from_workbook(
    book: workbook.Workbook, path: Path, is_header: _IsHeader, max_rows: int, wanted: str | None
) -> Sheet | None:
    titles = [title for title in book.titles() if wanted is None or clean(title).lower() == clean(wanted).lower()]
    if wanted is not None and not titles:
        raise LeuError(f"{path}: has no worksheet {wanted!r}. Choose from {', '.join(map(repr, book.titles()))}.")
    tables = {}
    for title in titles:
        most_rows = max(max_rows, MEASURED_FROM_ROWS)
        size = book.survey(title, most_rows + HEADER_WITHIN_ROWS)
        records = book.rows(title)
        if header := _header(records, is_header):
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


def _header(records: _Records, is_header: _IsHeader) -> _Header | None:
    above: list[tuple[int, list[str]]] = []
    for number, fields in islice(records, HEADER_WITHIN_ROWS):
        cells = [field and clean(field) for field in fields[:EXCEL_COLUMNS]]
        if any(cells) and is_header(cells):
            return number, cells, above
        if any(cells):
            above.append((number, cells))
    return None


def _sheet(header: _Header, records: _Records, path: Path, max_rows: int, mark: str | None) -> Sheet:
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
