"""Finding a table's header among its first rows."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from leu.tables.cells import clean

HEADER_WITHIN_ROWS = 200
EXCEL_COLUMNS = 16_384

Records = Iterator[tuple[int, list[str]]]
Header = tuple[int, list[str], list[tuple[int, list[str]]]]  # its number, its cells, and the rows above it
IsHeader = Callable[[Sequence[str]], bool]


def find_header(records: Records, is_header: IsHeader) -> Header | None:
    above: list[tuple[int, list[str]]] = []
    for number, fields in islice(records, HEADER_WITHIN_ROWS):
        cells = [field and clean(field) for field in fields[:EXCEL_COLUMNS]]
        if any(cells) and is_header(cells):
            return number, cells, above
        if any(cells):
            above.append((number, cells))
    return None


def find_separator(separators: str, records: Callable[[str], Records], is_header: IsHeader) -> str | None:
    """The one that finds the fullest header."""
    headers = {mark: found for mark in separators if (found := find_header(records(mark), is_header))}
    return max(headers, key=lambda mark: sum(map(bool, headers[mark][1])), default=None)
