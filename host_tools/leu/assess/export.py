"""Writing an empty register, and writing results beside a register's own columns."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from leu.assess.assessment import RESULT_SUFFIX, Assessment, Guideline, Result, in_words
from leu.assess.columns import Column, columns_of
from leu.assess.earlier import checksum, guard_results, refuse_edited
from leu.assess.headings import key
from leu.assess.register import NOTE
from leu.assess.several import features_of, numbered
from leu.assess.text_cells import Choice
from leu.errors import LeuError
from leu.tables import Cell, Worksheet, write_csv, write_workbook

TABLES = (".csv", ".xlsx")
REPORTS = (".html", ".htm")

_VERDICT_KEYS = ("supervised", "supervised_speed")  # a turnout's risk alone does not say whether it needs protection
_PLAIN_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,8}|-?(0|[1-9][0-9]{0,5})\.[0-9]{0,5}[1-9]")


def explained_columns(guideline: Guideline) -> list[tuple[str, str, str]]:
    """Each column's name, what to write in it, and its meaning."""
    return [(name, spec.kind.hint, spec.meaning) for name, spec in _template_columns(guideline).items()]


def _template_columns(guideline: Guideline) -> dict[str, Column]:
    """The asset's columns, and those for a second hazard or crossing."""
    columns = columns_of(guideline.asset)
    for _, names in features_of(guideline.asset).values():
        for name in names if len(names) > 1 else ():  # of platforms, the nearest is enough
            more = f"As {name}, for a second one. For more, add {numbered(name, 3)} and so on."
            columns[numbered(name, 2)] = Column(columns[name].kind, more)
    return columns


def _worksheet(
    title: str, header: Sequence[str], rows: Iterable[list[Cell]], columns: Mapping[str, Column]
) -> Worksheet:
    """A register, with the drop-down list and the hint of each of `columns`, which go by their headings."""
    choices = {name: list(spec.kind.choices) for name, spec in columns.items() if isinstance(spec.kind, Choice)}
    hints = {name: f"{spec.meaning} ({spec.kind.hint})" for name, spec in columns.items()}
    return Worksheet(title, header, rows, choices, hints)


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
    columns, notes = _template_columns(guideline), explained_columns(guideline)
    if path.suffix.lower() == ".csv":
        write_csv(path, *csv_template(guideline))
        return
    register = _worksheet(guideline.title, list(columns), [], columns)
    write_workbook(path, [register, Worksheet("Columns", ["Column", "Write", "Meaning"], notes)])


def check_target(path: Path, sources: Sequence[Path | None], guideline: Guideline | None = None) -> None:
    """Refuses a results file of an unknown kind, or one that would replace anything but earlier results."""
    if path.suffix.lower() not in TABLES + REPORTS:
        raise LeuError(f"{path}: the name decides what is written. End it with .csv, .xlsx or .html.")
    guard_results(path, sources, guideline)


def write_results(assessment: Assessment, path: Path) -> None:
    """Writes CSV, xlsx or the HTML report, as the name says."""
    guideline, register, sheet = assessment.guideline, assessment.register, assessment.register.sheet
    check_target(path, list(assessment.consulted.values()), guideline)
    if path.suffix.lower() in REPORTS:
        from leu.assess.report import write_report

        write_report(assessment, path)
        return
    refuse_edited(path, guideline)
    earlier = guideline.results_in(sheet.header)  # these are replaced; a user's own column with a result's name is not
    kept = [index for index, heading in enumerate(sheet.header) if heading not in earlier]
    own_names = [sheet.header[index] for index in kept]
    taken = set(map(key, own_names))
    header = own_names + [name + RESULT_SUFFIX * (key(name) in taken) for name in guideline.result_columns]
    as_csv = path.suffix.lower() == ".csv"

    def rows() -> Iterator[list[Cell]]:
        for result in assessment.results:
            own: list[Cell] = [result.row.typed[index] for index in kept]
            cells = _result_cells(assessment.values(result), assessment.outcome(result), result)
            if not as_csv:
                own = [_as_number(cell) for cell in own]
            elif sheet.separator == ";":  # Excel parts columns with semicolons where the comma is the decimal mark
                cells = [in_words(cell).replace(".", ",") if isinstance(cell, float) else cell for cell in cells]
            yield [*own, *cells, checksum(sheet.header, result.row, kept)]

    if as_csv:
        write_csv(path, header, rows(), separator=";" if sheet.separator == ";" else ",")
        return
    order = _verdict_beside_id(kept.index(register.places["id"]), len(kept), guideline)
    columns = {sheet.header[index]: register.columns[name] for name, index in register.places.items()}
    moved = ([row[index] for index in order] for row in rows())
    write_workbook(path, [_worksheet(guideline.title, [header[index] for index in order], moved, columns)])


def _verdict_beside_id(id_at: int, own_count: int, guideline: Guideline) -> list[int]:
    """An order for the user's columns and the results that follow them, with the id and then the verdict first."""
    names = guideline.result_columns
    first = [id_at, own_count, *(own_count + names.index(name) for name in _VERDICT_KEYS if name in names)]
    return first + [index for index in range(own_count + len(names)) if index not in first]


def _result_cells(values: Mapping[str, Cell], outcome: str, result: Result) -> list[Cell]:
    figures = [in_words(value) if isinstance(value, bool) else value for value in values.values()]
    steps = " ".join(f"[{clause}] {text}" for clause, text in result.steps)
    return [outcome, *figures[1:], result.error, " ".join(result.review), steps]


def _as_number(cell: Cell) -> Cell:
    """A figure becomes a number, to sort and sum by, only if Excel will show it exactly as it was typed."""
    if isinstance(cell, str) and _PLAIN_NUMBER.fullmatch(cell):
        return float(cell) if "." in cell else int(cell)
    return cell
