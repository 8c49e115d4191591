"""Reading a mask table, as engineers save it."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from pathlib import Path

from leu.errors import LeuError
from leu.sites.circuits import standard_spelling
from leu.sites.model import FAULT, INPUTS, OFF, ON, PULSATING, Mask, Table
from leu.sites.spelling import (
    INPUT_RANGES,
    MAX_NAME,
    announce_code_page,
    fold,
    quoted,
    read_code,
    read_input,
    suggestion,
)
from leu.tables import Row, Sheet, read_table
from leu_firmware.image_format import MAX_MASK_NUMBER, MAX_MASKS

MAX_TABLE_BYTES = 1 << 20

MASK, ASPECT, RESPONSE = "Mask", "Signal Aspect", "AMS Response"
_HEADINGS = {
    **dict.fromkeys(("mask", "maskno", "masknumber"), MASK),
    **dict.fromkeys(("signalaspect", "minimumsignalaspect", "aspect"), ASPECT),
    **dict.fromkeys(("amsresponse", "response"), RESPONSE),
}
_REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks")
_SHORTENED = {"1": PULSATING, "0": FAULT}
_CODES = "Write 11 (on), 10 (off), 01 (pulsating), 00 (fault) or XX (any)."


def read_masks(path: Path, responses: Sequence[str], notify: Callable[[str], None]) -> Table:
    """Reads a table whose masks send some of `responses`."""
    sheet = read_table(path, _is_header, MAX_TABLE_BYTES, MAX_MASKS, expected=f"the columns {MASK} and {RESPONSE}")
    _refuse_unseen_rows(sheet, path)
    if not sheet.rows:
        raise LeuError(f"{path}: has no masks. Add a row for each aspect below the header.")
    columns, labels = _columns(sheet, path)
    rows = [(row.number, _cells(row, columns, sheet, path)) for row in sheet.rows]
    shortened = _shortened_codes(rows, labels, path)
    by_fold = {fold(name): name for name in responses}
    masks: dict[int, Mask] = {}
    for number, cells in rows:
        mask = _mask(cells, labels, by_fold, number, path)
        if (first := masks.setdefault(mask.number, mask)) is not mask:
            raise LeuError(f"{path}: row {number}: mask {mask.number} is also in row {first.row}. Renumber one.")
    if shortened:
        notify(shortened)
    if hidden := [str(row.number) for row in sheet.rows if row.number in sheet.hidden]:
        notify(f"{path}: hidden rows count as masks: {', '.join(hidden)}. Delete any that should not.")
    announce_code_page(path, [*labels.values(), *(mask.aspect for mask in masks.values())], notify)
    return Table(path, labels, tuple(masks[number] for number in sorted(masks)))


@lru_cache(maxsize=1024)
def _bare(heading: str) -> str:
    return re.sub(r"[\W_]+", "", heading.lower())


def _is_header(cells: Sequence[str]) -> bool:
    return {MASK, RESPONSE} <= {_HEADINGS.get(_bare(cell)) for cell in cells}


def _refuse_unseen_rows(sheet: Sheet, path: Path) -> None:
    """Refuses a row that its author and this reader would not agree to be a mask."""
    inputs = [index for index, heading in enumerate(sheet.header) if read_input(heading)]
    response = [_HEADINGS.get(_bare(heading)) for heading in sheet.header].index(RESPONSE)
    for row in sheet.above:
        codes = [text for index in inputs if read_code(text := _whole(row.cells[index])) or text in _SHORTENED]
        if row.cells[response] and 2 * len(codes) > len(inputs):
            raise LeuError(
                f"{path}: row {row.number}: is a mask above the header, as a sort can leave it. Move the header up."
            )
    for row in sheet.rows:
        if row.number in sheet.struck:
            raise LeuError(f"{path}: row {row.number}: is struck through. Delete the row, or take the line off.")


def _columns(sheet: Sheet, path: Path) -> tuple[dict[str, int], dict[str, str]]:
    """Returns the place of each column that counts, and each input's label."""
    where = f"{path}: row {sheet.header_number}"
    columns: dict[str, int] = {}
    labels = {}
    for index, heading in enumerate(sheet.header):
        filled = next((row for row in sheet.rows if row.cells[index]), None)
        if found := read_input(heading):
            name, label = found
            if not filled and fold(label) in ("", "spare", "(spare)"):
                continue
            if len(label) > MAX_NAME:
                raise LeuError(f"{where}: the label of {name} is over {MAX_NAME} characters. Shorten it.")
            labels[name] = standard_spelling(label)
        elif _bare(heading) in _HEADINGS:
            name = _HEADINGS[_bare(heading)]
        elif _bare(heading) in _REMARKS or (not filled and _bare(heading) in ("", "spare")):
            continue
        elif filled and not heading:
            raise LeuError(
                f"{path}: row {filled.number}: {quoted(filled.cells[index])} is under no heading. Remove it, name its "
                f"column, or put quotation marks around a cell that holds {sheet.separator!r}."
            )
        else:
            raise LeuError(
                f"{where}: column {quoted(heading)} is an unknown input. Start its heading with one of {INPUT_RANGES}, "
                'as in "A3 Y", or call it "Notes" if it is only a remark.'
            )
        if columns.setdefault(name, index) != index:
            raise LeuError(f"{where}: two columns are headed {name}. Remove or rename one.")
    if not labels:
        raise LeuError(f'{where}: no column is an input. Add one for each, headed as in "A3 Y".')
    return columns, {name: labels[name] for name in INPUTS if name in labels}


def _cells(row: Row, columns: Mapping[str, int], sheet: Sheet, path: Path) -> dict[str, str]:
    for name, index in columns.items():
        if not 0 < len(row.cells[index]) <= MAX_NAME:
            where = f"{path}: row {row.number}, column {quoted(sheet.header[index])}"
            if row.cells[index]:
                raise LeuError(f"{where}: the cell is over {MAX_NAME} characters. Shorten it.")
            remedy = _CODES if name in INPUTS else "Fill it in, or remove the row if it is not a mask."
            raise LeuError(f"{where}: the cell is empty. {remedy}")
    return {name: row.cells[index] for name, index in columns.items()}


def _whole(cell: str) -> str:
    """Drops the decimals that a number format adds, as in 11.00, and the apostrophe that marks text."""
    return cell if cell.isalnum() else re.sub(r"^'?([0-9]+)(?:[.,]0+)?$", r"\1", cell)


def _shortened_codes(rows: Sequence[tuple[int, Mapping[str, str]]], labels: Mapping[str, str], path: Path) -> str:
    """Returns the notice for codes that Excel has shortened, and refuses them where they could mean on and off."""
    codes = [(number, name, _whole(cells[name])) for number, cells in rows for name in labels]
    short = [place for place in codes if place[2] in _SHORTENED]
    if not short:
        return ""
    number, name, code = short[0]
    if not any(code in (ON, OFF) for _, _, code in codes):
        raise LeuError(
            f"{path}: row {number}, column {name}: {code} is ambiguous. Excel turns 01 (pulsating) into 1 and 00 "
            "(fault) into 0, but with no 10 or 11 in the table, 1 and 0 may mean on and off. Write on, off, pulsating "
            "and fault in words, or format the cells as Text and type both digits."
        )
    return (
        f"{path}: read 1 as 01 (pulsating) and 0 as 00 (fault), as Excel drops the leading zero: {len(short)} of the "
        f"cells, the first in row {number}, column {name}. Format the cells as Text to keep both digits."
    )


def _mask(
    cells: Mapping[str, str], labels: Mapping[str, str], responses: Mapping[str, str], row: int, path: Path
) -> Mask:
    where = f"{path}: row {row}"
    number = _whole(cells[MASK])
    if not (number.isascii() and number.isdigit() and 1 <= int(number) <= MAX_MASK_NUMBER):
        raise LeuError(f"{where}: {quoted(cells[MASK])} is not a mask number. Use 1 to {MAX_MASK_NUMBER}.")
    codes = {}
    for name, label in labels.items():
        text = _whole(cells[name])
        if (code := read_code(text) or _SHORTENED.get(text)) is None:
            heading = f"{name} {label}".rstrip()
            raise LeuError(f"{where}, column {quoted(heading)}: unknown code {quoted(cells[name])}. {_CODES}")
        codes[name] = code
    if (response := responses.get(fold(cells[RESPONSE]))) is None:
        raise LeuError(
            f"{where}: unknown response {quoted(cells[RESPONSE])}: site.toml has no [[output.response]] of that name. "
            f"{suggestion(cells[RESPONSE], responses.values())} Take it from the design: a like name may be faster."
        )
    return Mask(int(number), standard_spelling(cells.get(ASPECT, "")), codes, response, row)
