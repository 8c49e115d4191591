"""Reading a journey: a table whose rows are balises (`at_m,telegram`) or whole groups (`at_m,site,aspect`)."""

import os
import re
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import BinaryIO

from eurobalise import TelegramError
from leu.errors import LeuError
from leu.journeys.sites import site_balises
from leu.sites.model import Site
from leu.sites.spelling import quoted
from leu.tables import Row, Sheet, read_table
from leu.train import Balise
from leu.train.groups import read_telegram
from leu.train.journey import MAX_M

MAX_BYTES, MAX_ROWS = 16 << 20, 50_000

_HEADINGS = {"atm": "at_m", "at": "at_m", "shaped": "telegram", "unshaped": "telegram", "response": "aspect"}
_HEADINGS |= {name: name for name in ("telegram", "site", "aspect", "output")}
_TELEGRAM = re.compile(r"(0x)?[0-9a-f ]{40,}|[\w+/]{36,}=*", re.IGNORECASE)
_HEX = re.compile("[0-9A-Fa-f]{53}")
_COMMENT = re.compile(r"#(?!N/A$|[A-Z/0_]+[!?]$|#+$)")
_PLAIN = re.compile(r"[0-9]{1,7}(\.[0-9]{1,2})?")
_DECIMALS = re.compile(r"([.,])[0-9]{1,2}(?![0-9])")
_NUMBER = re.compile(r"[-+]?\d[\d.,' ]*(k?m)?")


@dataclass(frozen=True)
class Journey:
    """`files` are those that the balises were read from."""

    name: str
    balises: tuple[Balise, ...]
    files: tuple[Path, ...]


def read_journey(source: Path | BinaryIO, notify: Callable[[str], None] = lambda notice: None) -> Journey:
    """Reads a file or a stream, or raises LeuError. Sites are sought beside the file, then in the working folder."""
    if isinstance(source, Path):
        return _Reader(str(source), source, notify).read(_table(source))
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "journey")
        copy.write_bytes(source.read(MAX_BYTES + 1))
        try:
            sheet = _table(copy)
        except LeuError as error:
            raise type(error)(str(error).replace(str(copy), "standard input")) from None
    return _Reader("standard input", None, notify).read(sheet)


def _heading(cell: str) -> str | None:
    return _HEADINGS.get(re.sub("[^a-z]", "", cell.lower()))


def _is_data(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return len(filled) > 1 and _NUMBER.fullmatch(filled[0]) is not None


def _is_header(cells: Sequence[str]) -> bool:
    names = set(map(_heading, cells))
    return "at_m" in names and bool(names & {"telegram", "site"})


def _is_comment(row: Row) -> bool:
    """Whether a row starts with #, and neither with a spreadsheet's error nor with a label before a place."""
    filled = [cell for cell in row.cells if cell] or ["# "]
    return _COMMENT.match(filled[0]) is not None and not any(map(_NUMBER.fullmatch, filled[1:2]))


def _table(path: Path) -> Sheet:
    expected = "the headings at_m and telegram, or at_m, site and aspect"
    return read_table(path, lambda cells: _is_header(cells) or _is_data(cells), MAX_BYTES, MAX_ROWS, expected=expected)


def _place_m(text: str, decimal_mark: str | None) -> float:
    if _PLAIN.fullmatch(text):
        return float(text)
    from leu.assess.numbers import DISTANCE, BadValue

    try:
        return float(replace(DISTANCE, most=MAX_M).number(text, decimal_mark))
    except BadValue as problem:
        raise LeuError(f"at_m {quoted(text)} {problem}.") from None


class _Reader:
    def __init__(self, name: str, path: Path | None, notify: Callable[[str], None]) -> None:
        self.name, self.path, self.notify = name, path, notify
        self.sites: dict[str, Site] = {}

    def read(self, sheet: Sheet) -> Journey:
        columns, rows = self._layout(sheet)
        marks = {found[1] for row in rows if (found := _DECIMALS.search(row.cells[columns["at_m"]]))}
        mark = marks.pop() if len(marks) == 1 else "." if sheet.separator == "," else None
        placed: list[tuple[Balise, int]] = []
        for row in rows:
            if row.number in sheet.struck or row.number in sheet.hidden:
                self.notify(f"{self.name}: row {row.number} is struck through or hidden, but is driven over.")
            try:
                placed += [(balise, row.number) for balise in self._balises(row, columns, mark)]
            except LeuError as error:
                raise LeuError(f"{self.name}: row {row.number}: {error}") from None
        placed.sort()
        for (one, first), (other, second) in pairwise(placed):
            if one.at_m == other.at_m:
                problem = f"rows {min(first, second)} and {max(first, second)} both put a balise at {one.at_m:g} m"
                raise LeuError(f"{self.name}: {problem}. Move or remove one.")
        files = [*filter(None, [self.path]), *(file for site in self.sites.values() for file in site.files)]
        return Journey(self.name, tuple(balise for balise, _ in placed), tuple(files))

    def _layout(self, sheet: Sheet) -> tuple[dict[str, int], list[Row]]:
        """The column of each heading, and the rows. Without headings, the columns are in the usual order."""
        rows = [row for row in sheet.rows if not _is_comment(row)]
        if _is_header(sheet.header):
            names = list(map(_heading, sheet.header))
            if twice := next((name for name in names if name and names.count(name) > 1), None):
                raise LeuError(f"{self.name}: row {sheet.header_number}: two columns give the {twice}. Remove one.")
            if lost := next((row for row in sheet.above if any(_HEX.search(cell) for cell in row.cells)), None):
                raise LeuError(f"{self.name}: row {lost.number}: has a telegram above the headings. Move it below.")
            if not rows:
                raise LeuError(f"{self.name}: has no row under its headings. Add a balise or a group.")
            return {name: index for index, name in enumerate(names) if name}, rows
        for row in sheet.above:
            if not _is_comment(row):
                raise LeuError(f"{self.name}: row {row.number}: write the headings at_m,telegram or at_m,site,aspect.")
        return {"at_m": 0, "site": 1, "aspect": 2, "output": 3}, [Row(sheet.header_number, sheet.header, ()), *rows]

    def _balises(self, row: Row, columns: dict[str, int], mark: str | None) -> list[Balise]:
        cells = {name: row.cells[index] for name, index in columns.items() if index < len(row.cells)}
        telegram, site, aspect = (cells.get(name, "") for name in ("telegram", "site", "aspect"))
        if row.overlong and "telegram" in columns and "site" not in columns and not _NUMBER.fullmatch(telegram):
            telegram, site, aspect = "", telegram, row.cells[-1]  # a group, under the headings of balises
        if _TELEGRAM.fullmatch(site) and not (aspect or telegram) and not os.path.exists(self._folder(site)):
            telegram, site = site, ""
        at_m = _place_m(cells["at_m"], mark)
        if bool(telegram) == bool(site):
            raise LeuError("give either a telegram, or a site and its aspect.")
        if telegram:
            try:
                read_telegram(telegram)
            except TelegramError as error:
                raise LeuError(f"telegram: {error}") from None
            return [Balise(at_m, telegram)]
        output = cells.get("output", "")
        if output and not re.fullmatch("[0-9]{1,3}", output):
            raise LeuError(f"output {quoted(output)} is no number. Give the output's number, from 1.")
        if site not in self.sites:
            from leu.sites.load import load_site

            self.sites[site] = load_site(self._folder(site), self.notify)
        return site_balises(self.sites[site], aspect, at_m, int(output) if output else None)

    def _folder(self, site: str) -> Path:
        typed = Path(site[:1000].replace("\\", "/"))
        beside = self.path.parent / typed if self.path else typed
        return typed if os.path.exists(typed) and not os.path.exists(beside) else beside
