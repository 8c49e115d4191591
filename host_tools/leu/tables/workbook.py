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
from leu.tables.limits import Survey, survey

EXCEL_ROWS = 1_048_576
MAX_EXPANSION = 20  # the unpacked workbook may be this many times the limit on the file

_LITERALS = re.compile(r'"[^"]*"|\\.')


class Workbook:
    """An open workbook. Use it inside `reading`."""

    def __init__(self, data: bytes, path: Path, max_bytes: int) -> None:
        self._data, self._path = data, path
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        limit = max_bytes * MAX_EXPANSION
        if sum(member.file_size for member in self._archive.infolist()) > limit:
            raise LeuError(
                f"{path}: unpacks to more than the limit of {limit // 1024:,} KB. Copy the table to a new workbook."
            )
        self._sheets = self._load(data_only=True)
        self._surveys: dict[str, Survey] = {}
        self.hidden: dict[str, set[int]] = {}  # row numbers by worksheet, as far as `rows` has read it
        self.struck: dict[str, set[int]] = {}

    def _load(self, *, data_only: bool) -> dict[str, Any]:
        from leu.tables.package import open_worksheets

        return open_worksheets(self._data, data_only=data_only)

    def titles(self) -> list[str]:
        """The names of the worksheets that are not hidden."""
        return list(self._sheets)

    def hidden_titles(self) -> list[str]:
        """The names of the worksheets that are hidden."""
        from leu.tables.package import hidden_titles

        return hidden_titles(self._data)

    def survey(self, title: str, enough_rows: int | None = None) -> Survey:
        """Measures a worksheet. If it has more than `enough_rows`, `rows` is good only for finding its header."""
        if title not in self._surveys:
            with self._archive.open(self._sheets[title]._worksheet_path) as source:
                self._surveys[title] = survey(source, self._path, enough_rows)
        return self._surveys[title]

    def rows(self, title: str) -> Iterator[tuple[int, list[str]]]:
        """Yields numbered rows.

        A cell merged downwards counts in each of its rows. A formula that was never calculated reads as the
        formula, so that it cannot pass for an empty cell.
        """
        sheet, found = self._sheets[title], self.survey(title)
        merged_to = _merged_downwards(found.merged)
        self.hidden[title], self.struck[title] = found.hidden, set()
        strikes = any(font.strike for font in sheet.parent._fonts)
        formulas = self._load(data_only=False)[title].iter_rows() if found.uncalculated else None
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


def _merged_downwards(references: list[bytes]) -> dict[int, list[tuple[int, int]]]:
    """Maps the first row of each merged range to its column's index and its last row."""
    from openpyxl.worksheet.cell_range import CellRange

    found: dict[int, list[tuple[int, int]]] = {}
    for reference in references:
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
