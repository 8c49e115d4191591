"""A trace as a table of `time_ms,input,level` rows."""

import math
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from pathlib import Path
from unicodedata import normalize

from leu.errors import LeuError
from leu.simulator.trace import Step
from leu.sites.model import INPUTS
from leu.sites.spelling import INPUT_RANGES, quoted, read_input
from leu.tables import Sheet

_COLUMNS = ("timems", "input", "level")
_LEVELS = {"on": "on", "lit": "on", "1": "on", "off": "off", "dark": "off", "0": "off", "fault": "fault"}
_TIME = re.compile(r"(\d{1,15})(?:([.,])(\d{1,20}))?(?:e([-+]?\d{1,2}))?(?: ?ms)?", re.ASCII | re.IGNORECASE)


def _key(cell: str) -> str:
    return re.sub("[^a-z]", "", cell.lower())


def is_first_row(cells: Sequence[str]) -> bool:
    """Tells the header, or the first row of a table that has none."""
    if set(_COLUMNS) <= set(map(_key, cells)):
        return True
    filled = [cell for cell in cells if cell]
    return len(filled) >= 3 and bool(re.match(r"[-+]?[\d.]", filled[0])) and bool(re.match(r"[A-Za-z]\d", filled[1]))


def is_in_rows(lines: Sequence[str]) -> bool:
    """Tells this form from a column for each channel, by a file's first lines. Its header may have a slip in it."""
    rows = [[cell.strip(" \"'=\xa0") for cell in re.split("[,;\t|]", normalize("NFKC", line[:2000]))] for line in lines]
    return any(is_first_row(cells) or {"input", "level"} <= set(map(_key, cells)) for cells in rows)


def row_steps(sheet: Sheet, path: Path) -> Iterator[Step]:
    """Yields a step for each row, in the table's order."""
    for row in sheet.above:
        filled = [cell for cell in row.cells if cell]
        if len(filled) >= 3 and any(_key(cell) == "level" or cell.lower() in _LEVELS for cell in filled):
            raise LeuError(
                f"{path}: row {row.number}: is neither the header time_ms,input,level nor a row below it. Mend it."
            )
    keys = [_key(cell) for cell in sheet.header]
    if set(_COLUMNS) <= set(keys):
        if twice := [name for name in _COLUMNS if keys.count(name) > 1]:
            raise LeuError(f"{path}: row {sheet.header_number}: has two columns {twice[0]}. Remove one.")
        places = [keys.index(name) for name in _COLUMNS]
    else:  # there is no header
        places = [place for place, cell in enumerate(sheet.header) if cell][:3]
        yield _step([sheet.header[place] for place in places], f"{path}: row {sheet.header_number}", sheet.separator)
    for row in sheet.rows:
        if row.overlong:
            raise LeuError(f"{path}: row {row.number}: has more cells than the header. Look for a stray separator.")
        if not row.cells[0].startswith("# "):  # a comment; Excel's #REF! is none
            yield _step([row.cells[place] for place in places], f"{path}: row {row.number}", sheet.separator)


def _step(cells: Sequence[str], where: str, separator: str) -> Step:
    time, name, level = cells
    if time.isdecimal() and len(time) < 16 and name in INPUTS and level in _LEVELS:  # the usual row, of a million
        return Step(int(time), name, _LEVELS[level])
    found = _TIME.fullmatch(time)
    if not found:
        raise LeuError(f"{where}: the time {quoted(time)} is no number of ms from 0. Write it as in 1500 or 1500.5.")
    whole, mark, part, exponent = found.groups("")
    if len(part) == 3 and 0 < int(whole) < 1000 and (mark == "," or separator == ";"):
        raise LeuError(f"{where}: the time {quoted(time)} may hold a thousands separator. Write it without one.")
    time_ms = math.ceil(Fraction(f"{whole}.{part or 0}e{exponent or 0}")) if part or exponent else int(whole)
    if not name and not level:
        return Step(time_ms)
    known = read_input(name)
    if known is None:
        raise LeuError(f"{where}: unknown input {quoted(name)}. The inputs are {INPUT_RANGES}.")
    if level.lower() not in _LEVELS:
        raise LeuError(
            f"{where}: unknown level {quoted(level)}. Write on, off or fault; a pulsating lamp is a row for each edge."
        )
    return Step(time_ms, known[0], _LEVELS[level.lower()])
