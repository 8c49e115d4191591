"""Writing an empty register, and writing results beside a register's own columns."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from leu.assess.assessment import RESULT_SUFFIX, Assessment, Guideline, Result, in_words
from leu.assess.columns import columns_of, key
from leu.assess.register import NOTE
from leu.assess.words import Choice
from leu.errors import LeuError
from leu.files import refuse_replacing
from leu.tables import Cell, Worksheet, write_csv, write_workbook

TABLES = (".csv", ".xlsx")
REPORTS = (".html", ".htm")

_PLAIN_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,8}|-?(0|[1-9][0-9]{0,5})\.[0-9]{0,5}[1-9]")


def explained_columns(guideline: Guideline) -> list[tuple[str, str, str]]:
    """Each column's name, what to write in it, and its meaning."""
    return [(name, spec.kind.hint, spec.meaning) for name, spec in columns_of(guideline.asset).items()]


def csv_template(guideline: Guideline) -> tuple[list[str], list[list[str]]]:
    """The header, and under it a row of notes that the reader passes over."""
    notes = explained_columns(guideline)
    return [name for name, _, _ in notes], [[f"{NOTE}{meaning} ({hint})" for _, hint, meaning in notes]]


def write_template(guideline: Guideline, path: Path) -> None:
    """Writes an empty register. Nothing is overwritten."""
    if path.suffix.lower() not in TABLES:
        raise LeuError(f"{path}: a register is a table. End the name with .xlsx or .csv.")
    if path.exists():
        raise LeuError(f"{path}: already exists, and was left as it is. Name a new file.")
    columns, notes = columns_of(guideline.asset), explained_columns(guideline)
    if path.suffix.lower() == ".csv":
        write_csv(path, *csv_template(guideline))
        return
    choices = {name: list(spec.kind.choices) for name, spec in columns.items() if isinstance(spec.kind, Choice)}
    hints = {name: f"{meaning} ({hint})" for name, hint, meaning in notes}
    register = Worksheet(guideline.title, list(columns), [], choices, hints)
    write_workbook(path, [register, Worksheet("Columns", ["Column", "Write", "Meaning"], notes)])


def check_target(path: Path, sources: Sequence[Path | None]) -> None:
    """Refuses a results file of an unknown kind, or one that would replace what the results come from."""
    if path.suffix.lower() not in TABLES + REPORTS:
        raise LeuError(f"{path}: the name decides what is written. End it with .csv, .xlsx or .html.")
    if path.exists() and any(source and source.exists() and os.path.samefile(path, source) for source in sources):
        raise LeuError(f"{path}: is being read, and would lose its formatting and titles. Name another file for -o.")
    refuse_replacing(path)


def write_results(assessment: Assessment, path: Path) -> None:
    """Writes CSV, xlsx or the HTML report, as the name says."""
    check_target(path, list(assessment.consulted.values()))
    if path.suffix.lower() in REPORTS:
        from leu.assess.report import write_report

        write_report(assessment, path)
        return
    sheet = assessment.register.sheet
    added = _added_names(sheet.header, [*assessment.guideline.keys, "error", "review", "steps"])
    kept = [index for index, heading in enumerate(sheet.header) if heading not in added]
    header = [*(sheet.header[index] for index in kept), *added]
    as_csv = path.suffix.lower() == ".csv"

    def rows() -> Iterator[list[Cell]]:
        for result in assessment.results:
            own: list[Cell] = [result.row.typed[index] for index in kept]
            cells = _result_cells(assessment.values(result), assessment.outcome(result), result)
            if not as_csv:
                own = [_as_number(cell) for cell in own]
            elif sheet.separator == ";":  # Excel parts columns with semicolons where the comma is the decimal mark
                cells = [in_words(cell).replace(".", ",") if isinstance(cell, float) else cell for cell in cells]
            yield own + cells

    if as_csv:
        write_csv(path, header, rows(), separator=";" if sheet.separator == ";" else ",")
    else:
        write_workbook(path, [Worksheet(assessment.guideline.title, header, rows())])


def _added_names(header: Sequence[str], names: Sequence[str]) -> list[str]:
    """The results of an earlier run are replaced. A user's own column with a result's name is not."""
    rerun = all(name in header or name + RESULT_SUFFIX in header for name in names)
    taken = set() if rerun else {key(heading) for heading in header}
    return [name + RESULT_SUFFIX if name + RESULT_SUFFIX in header or key(name) in taken else name for name in names]


def _result_cells(values: Mapping[str, Cell], outcome: str, result: Result) -> list[Cell]:
    figures = [in_words(value) if isinstance(value, bool) else value for value in values.values()]
    steps = " ".join(f"[{clause}] {text}" for clause, text in result.steps)
    return [outcome, *figures[1:], result.error, " ".join(result.review), steps]


def _as_number(cell: Cell) -> Cell:
    """A figure becomes a number, to sort and sum by, only if Excel will show it exactly as it was typed."""
    if isinstance(cell, str) and _PLAIN_NUMBER.fullmatch(cell):
        return float(cell) if "." in cell else int(cell)
    return cell
