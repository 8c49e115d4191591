"""Writing tables so that a spreadsheet shows text as text, and never runs it."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path
from typing import Any

from leu.errors import LeuError
from leu.files import write_atomic
from leu.tables.cells import FORMULA_STARTS
from leu.tables.workbook import EXCEL_ROWS

Cell = str | int | float | None

_EXCEL_CELL_CHARACTERS = 32_767
_SPARE_ROWS = 2000  # drop-down lists reach this far below the last row
_NUMBER = re.compile(r"[-+]?\d+([.,]\d+)?")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Worksheet:
    """One sheet to write. `choices` (a drop-down list) and `hints` (shown in a selected cell) go by column name."""

    title: str
    header: Sequence[str]
    rows: Iterable[Sequence[Cell]]
    choices: Mapping[str, Sequence[str]] = field(default_factory=dict)
    hints: Mapping[str, str] = field(default_factory=dict)


def csv_text(header: Sequence[str], rows: Iterable[Sequence[Cell]], separator: str = ",") -> str:
    """Returns CSV in which an apostrophe precedes any text that a spreadsheet would take for a formula."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=separator, lineterminator="\n")
    writer.writerows([cell and _guard(cell) for cell in row] for row in chain([header], rows))
    return buffer.getvalue()


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[Cell]], *, separator: str = ",") -> None:
    """Writes UTF-8, with the byte-order mark that Excel needs if any text is not ASCII."""
    text = csv_text(header, rows, separator)
    write_atomic(path, text.encode("utf-8" if text.isascii() else "utf-8-sig", "backslashreplace"))


def _guard(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return cell
    text = cell.replace("\r\n", "\n").replace("\r", "\n")
    return "'" + text if text.lstrip("'").lstrip().startswith(FORMULA_STARTS) and not _NUMBER.fullmatch(text) else text


def write_xlsx(
    path: Path,
    header: Sequence[str],
    rows: Iterable[Sequence[Cell]],
    *,
    title: str = "Table",
    choices: Mapping[str, Sequence[str]] | None = None,
) -> None:
    """Writes a workbook of one sheet. `choices` maps a column's name to its drop-down list."""
    write_workbook(path, [Worksheet(title, header, rows, choices or {})])


def write_workbook(path: Path, sheets: Sequence[Worksheet]) -> None:
    """Writes a workbook. Strings, and empty cells, have the Text format, so that Excel leaves what is typed alone."""
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    book.properties.creator = "open-leu"
    lists: list[Sequence[str]] = []
    for sheet in sheets:
        with closing(book.create_sheet(sheet.title)) as target:
            _fill(target, sheet, lists, path)
    if lists:  # on a sheet, because a list written into the rule holds no comma and at most 255 characters
        hidden = book.create_sheet("Lists")
        hidden.sheet_state = "hidden"
        for choices in lists:
            hidden.append([_cell(hidden, choice, path) for choice in choices])
    buffer = io.BytesIO()
    book.save(buffer)
    write_atomic(path, buffer.getvalue())


def _fill(target: Any, sheet: Worksheet, lists: list[Sequence[str]], path: Path) -> None:
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter as letter
    from openpyxl.worksheet.datavalidation import DataValidation

    rows = iter(sheet.rows)
    first = list(islice(rows, 100))
    for index, name in enumerate(sheet.header):
        texts = [name, *sheet.choices.get(name, ()), *(str(row[index] or "") for row in first if index < len(row))]
        column = target.column_dimensions[letter(index + 1)]
        column.width = min(max(map(len, texts)) + 3, 100)
        column.number_format = "@"
    target.freeze_panes = "B2"
    names = [_cell(target, name or " ", path) for name in sheet.header]
    for cell in names:
        cell.font = Font(name="Calibri", size=11, bold=True)
    target.append(names)
    last = 1
    for last, row in enumerate(chain(first, rows), 2):
        if last > EXCEL_ROWS:
            raise LeuError(f"{path}: a worksheet holds at most {EXCEL_ROWS:,} rows. Write CSV instead.")
        target.append([_cell(target, value, path) for value in row])
    for index, name in enumerate(sheet.header, 1):
        rule = DataValidation(allow_blank=True, showInputMessage=True, prompt=sheet.hints.get(name, "")[:255] or None)
        if choices := sheet.choices.get(name):
            if choices not in lists:
                lists.append(choices)
            at = lists.index(choices) + 1
            rule.type, rule.formula1 = "list", f"Lists!$A${at}:${letter(len(choices))}${at}"
            rule.showErrorMessage, rule.errorStyle = True, "warning"
        if choices or rule.prompt:
            rule.add(f"{letter(index)}2:{letter(index)}{min(last + _SPARE_ROWS, EXCEL_ROWS)}")
            target.data_validations.append(rule)


def _cell(target: Any, value: Cell, path: Path) -> Any:
    from openpyxl.cell import WriteOnlyCell

    if not isinstance(value, str):
        return value
    if not value:
        return None
    text = _NOT_IN_XML.sub(lambda found: ascii(found.group())[1:-1], value)
    if len(text) > _EXCEL_CELL_CHARACTERS:
        raise LeuError(f"{path}: a cell holds at most {_EXCEL_CELL_CHARACTERS:,} characters. Write CSV instead.")
    cell = WriteOnlyCell(target, text)
    cell.data_type = "s"  # openpyxl takes "=..." for a formula
    cell.number_format = "@"
    return cell
