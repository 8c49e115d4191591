"""Reading the worksheets of an xlsx workbook as the text that Excel shows."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from leu.errors import LeuError

EXCEL_ROWS = 1_048_576
MAX_EXPANSION = 20  # the unpacked workbook may be this many times the limit on the file

_MERGED = re.compile(rb"<(?:\w+:)?mergeCell\s+ref=[\"']([A-Z]+\d+:[A-Z]+\d+)")
_FORMULA_WITHOUT_VALUE = re.compile(rb"f(?:>|\s[^<>]*/>)\s*(?:<(?:\w+:)?v\s*/>|<(?:\w+:)?v></|</(?:\w+:)?c>)")
_HIDDEN_ROW = re.compile(rb"<(?:\w+:)?row(?=[^>]*\shidden=[\"'](?:1|true))[^>]*\sr=[\"'](\d{1,7})")
_LITERALS = re.compile(r'"[^"]*"|\\.')


class Workbook:
    """An open workbook. Use it inside `reading`."""

    def __init__(self, data: bytes, path: Path, max_bytes: int) -> None:
        self._data = data
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        limit = max_bytes * MAX_EXPANSION
        if sum(member.file_size for member in self._archive.infolist()) > limit:
            raise LeuError(
                f"{path}: unpacks to more than the limit of {limit // 1024:,} KB. Copy the table to a new workbook."
            )
        self._book = self._load(data_only=True)
        self.hidden: dict[str, set[int]] = {}  # row numbers by worksheet, as far as `rows` has read it
        self.struck: dict[str, set[int]] = {}

    def _load(self, *, data_only: bool) -> Any:
        import openpyxl

        return openpyxl.load_workbook(io.BytesIO(self._data), read_only=True, data_only=data_only, keep_links=False)

    def titles(self) -> list[str]:
        """The names of the worksheets that are not hidden."""
        return [sheet.title for sheet in self._book.worksheets if sheet.sheet_state == "visible"]

    def rows(self, title: str) -> Iterator[tuple[int, list[str]]]:
        """Yields numbered rows.

        A cell merged downwards counts in each of its rows. A formula that was never calculated reads as the
        formula, so that it cannot pass for an empty cell.
        """
        sheet = self._book[title]
        sheet.reset_dimensions()  # some programs record too small a range
        source = self._archive.read(sheet._worksheet_path)  # read-only sheets offer neither merges nor formulas
        merged_to = _merged_downwards(source) if b"mergeCell" in source else {}
        self.hidden[title] = set(map(int, _HIDDEN_ROW.findall(source))) if b"hidden=" in source else set()
        self.struck[title] = set()
        strikes = any(font.strike for font in self._book._fonts)
        formulas = None
        if b"f>" in source and _FORMULA_WITHOUT_VALUE.search(source):
            twin = self._load(data_only=False)[title]
            twin.reset_dimensions()
            formulas = twin.iter_rows()
        del source
        carried: dict[int, tuple[int, str]] = {}
        for number, cells in enumerate(sheet.iter_rows(), 1):
            if number > EXCEL_ROWS:  # openpyxl would count through every missing row
                raise ValueError("a row number that Excel cannot hold")
            texts = ["" if cell.value is None else _shown(cell) for cell in cells]
            if strikes and any(cell.value is not None and cell.font.strike for cell in cells):
                self.struck[title].add(number)
            for column, cell in enumerate(next(formulas) if formulas else ()):
                if cell.data_type == "f" and not texts[column] and cells[column].data_type == "n":
                    texts[column] = str(getattr(cell.value, "text", cell.value))
            for column, last in merged_to.get(number, ()):
                carried[column] = last, texts[column] if column < len(texts) else ""
            for column, (last, text) in carried.items():
                if number <= last and any(texts):
                    texts += [""] * (column + 1 - len(texts))
                    texts[column] = text
            yield number, texts


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turns whatever a damaged workbook makes openpyxl raise, which is of many kinds, into one message."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions, which are not read
        try:
            yield
        except LeuError:
            raise
        except Exception as error:
            raise LeuError(f"{path}: is damaged, or is not an xlsx workbook. Save it again as xlsx or CSV.") from error


def _merged_downwards(source: bytes) -> dict[int, list[tuple[int, int]]]:
    """Maps the first row of each merged range to its column's index and its last row."""
    from openpyxl.worksheet.cell_range import CellRange

    found: dict[int, list[tuple[int, int]]] = {}
    for reference in _MERGED.findall(source):
        area = CellRange(reference.decode())
        if area.max_row > area.min_row:
            found.setdefault(area.min_row, []).append((area.min_col - 1, area.max_row))
    return found


def _shown(cell: Any) -> str:
    value = cell.value
    if isinstance(value, str):
        return value.replace("_x000D_", "")
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int | float):
        return _number(value, (cell.has_style and cell.number_format) or "")
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.datetime) and value.year in (1900, 1904):  # over 24 hours, shown as a time of day
        from openpyxl.utils.datetime import to_excel

        value = datetime.timedelta(days=to_excel(value, cell.parent.parent.epoch))  # type: ignore[no-untyped-call]
    if isinstance(value, datetime.timedelta):
        minutes, ms = divmod(round(value.total_seconds() * 1000), 60_000)
        return f"{minutes // 60}:{minutes % 60:02}:{ms // 1000:02}" + f".{ms % 1000:03}".rstrip(".0")
    return str(value).removesuffix(" 00:00:00")


def _number(value: float, style: str) -> str:
    """Excel keeps 15 digits; the rest is the noise of binary fractions."""
    if "%" in style and "%" in _LITERALS.sub("", style):
        return f"{value * 100:.15g}%"
    if isinstance(value, int):
        return str(value).zfill(0 if style.strip("0") else len(style))
    return f"{value:.15g}"
