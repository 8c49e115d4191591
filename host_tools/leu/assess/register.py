"""Reading a register into one typed record a row."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Generic, TypeVar

from leu.assess.columns import Column, columns_of, spellings
from leu.assess.headings import key, near_misses, numbered_column, second_of
from leu.assess.numbers import BadValue, Quantity, decimal_mark_in
from leu.assess.several import features_of, gathered, numbered
from leu.assess.text_cells import NOTHING
from leu.assess.working import Question, Working, listed
from leu.errors import LeuError
from leu.tables import Row, SeveralTables, read_table

SHEET_HINT = " Or name a register's with --sheet or --turnouts-sheet."
MAX_BYTES = 64 << 20
MAX_ROWS = 200_000
NOTE = "# "  # starts each cell of a row that is only a note
SHIFTED = "The row has more or fewer separators than the header: check that no value is in the wrong column."
STRUCK = "The row has text that is struck through, and that text was read like any other. Delete what no longer holds."
_SEVERAL = re.compile(r"[0-9] ?m?(?:[ ,;/&]|and)+[0-9]")
_NUMBER_THEM = " Put a second one in columns of the same names that end in _2."
_FIGURE = re.compile(r"[Xx]?[0-9]{1,6}([.,][0-9]{1,6})?( ?(km/h|m|s))?")
_UNITS = {"mph", "ms", "ft", "feet", "yd", "yards", "ch", "chains", "mi", "miles", "km", "cm", "mm", "min", "%"}

Asset = TypeVar("Asset")


class Register(Generic[Asset]):
    """A table whose columns are the fields of the dataclass `asset`. It must have the columns `needs`."""

    def __init__(self, path: Path, asset: type[Asset], needs: Sequence[str], worksheet: str | None = None) -> None:
        self.path, self._asset = path, asset
        self.columns = columns_of(asset)
        names = spellings(self.columns)

        def is_header(cells: Sequence[str]) -> bool:
            return _make_a_header(_places_of(cells, names), needs)

        expected = f"the column names {listed(list(needs))}"
        try:
            self.sheet = read_table(path, is_header, MAX_BYTES, MAX_ROWS, expected=expected, worksheet=worksheet)
        except SeveralTables as error:
            raise LeuError(f"{error}{SHEET_HINT}") from None
        self._last: dict[str, int] = {}  # the highest number that the header gives each feature
        found = [names.get(key(heading)) or self._add_numbered(heading, names) for heading in self.sheet.header]
        self.places = self._find_columns(found)
        self.unread = [heading for heading, name in zip(self.sheet.header, found, strict=True) if heading and not name]
        self.near_misses = list(
            near_misses(self.unread, dict.fromkeys([*self.columns, *second_of(asset)]), self.places)
        )
        self._require(needs)
        self._refuse_rows_above()
        rows = [row for row in self.sheet.rows if not all(cell.startswith(NOTE) for cell in row.cells if cell)]
        rows = [row for row in rows if not self._repeats_header(row, names, needs)]
        self.rows = rows[1:] if rows and self._is_units(rows[0]) else rows
        mark = self._decimal_mark()
        repeated = [self.columns[name] for feature in features_of(asset).values() for name in feature.columns]
        self._cells = [
            (name, index, _Cells(name, self.columns[name], mark, self.columns[name] in repeated))
            for name, index in self.places.items()
        ]

    def _add_numbered(self, heading: str, names: Mapping[str, str]) -> str | None:
        """Takes in a column such as `hazard_m_2`, and returns its name."""
        if not (found := numbered_column(heading, names, self._asset)):
            return None
        name, number = found
        self.columns[numbered(name, number)] = self.columns[name]
        for field, feature in features_of(self._asset).items():
            if name in feature.columns and number > 1:
                self._last[field] = max(number, self._last.get(field, 0))
        return numbered(name, number)

    def _find_columns(self, names: Sequence[str | None]) -> dict[str, int]:
        for name, count in Counter(names).items():
            if name and count > 1:
                raise LeuError(f"{self.path}: row {self.sheet.header_number}: two columns are {name}. Rename one.")
        return {name: index for index, name in enumerate(names) if name}

    def _require(self, needs: Sequence[str]) -> None:
        for name in needs:
            if name not in self.places:
                near = [heading for heading, meant in self.near_misses if meant == name]
                remedy = f"Rename {near[0]!r} if that is it" if near else "Add it"
                raise LeuError(f"{self.path}: row {self.sheet.header_number}: no column is named {name}. {remedy}.")

    def _refuse_rows_above(self) -> None:
        indexes = [index for name, index in self.places.items() if isinstance(self.columns[name].kind, Quantity)]
        for row in self.sheet.above:
            figures = {index: row.cells[index] for index in indexes if _FIGURE.fullmatch(row.cells[index])}
            numbering = len({text.isdecimal() and int(text) - index for index, text in figures.items()}) == 1
            if len(figures) > 1 and not (numbering and row.cells[self.places.get("id", 0)].isdecimal()):
                raise LeuError(
                    f"{self.path}: row {row.number}: has figures above the header, as a sort can leave them. "
                    "Move the header up, or clear the row."
                )

    def _repeats_header(self, row: Row, names: Mapping[str, str], needs: Sequence[str]) -> bool:
        """A header with its columns in other places is refused, since the rows below it would be misread."""
        if not any(key(row.cells[self.places[name]]) in names for name in needs):
            return False
        places = _places_of(row.cells, names)
        for index, cell in enumerate(row.cells):
            if found := numbered_column(cell, names, self._asset):
                places[numbered(*found)] = index
        if not _make_a_header(places, needs):
            return False
        if places != self.places:
            raise LeuError(
                f"{self.path}: row {row.number}: is a second header, with other columns than row "
                f"{self.sheet.header_number}. Put its table in a file of its own."
            )
        return True

    def _is_units(self, row: Row) -> bool:
        """Whether the row gives only the usual units of the columns, as a second line of the header does."""
        names = spellings(self.columns)
        figures = [(name, row.cells[index]) for name, index in self.places.items() if key(row.cells[index])]
        for name, text in figures:
            kind = self.columns[name].kind
            if isinstance(kind, Quantity) and key(text) in _UNITS and names.get(key(name + text)) != name:
                raise LeuError(f"{self.path}: row {row.number}: {name} is in {text}. Convert it to {kind.hint}.")
        return bool(figures) and all(names.get(key(name + text)) == name for name, text in figures)

    def _decimal_mark(self) -> str | None:
        indexes = [index for name, index in self.places.items() if isinstance(self.columns[name].kind, Quantity)]
        texts = {row.cells[index] for row in self.rows for index in indexes}
        marks = {mark for text in texts if (mark := decimal_mark_in(text))}
        if self.sheet.separator == ",":  # commas part the columns where the point is the decimal mark
            marks.add(".")
        return marks.pop() if len(marks) == 1 else None

    def __iter__(self) -> Iterator[tuple[Row, Asset, Working]]:
        """Yields each row, its record, and a working that asks for any cell that cannot be read."""
        features, fields = features_of(self._asset), columns_of(self._asset)
        for row in self.rows:
            work = Working()
            values: dict[str, Any] = {}
            for name, index, cells in self._cells:
                if text := row.cells[index]:
                    value = cells[text]
                    if type(value) is Question:
                        work.questions.append(value)
                    else:
                        values[name] = value
            if row.overlong:
                text = "The row has more cells than the header. Put quotes round any cell that holds the separator."
                work.questions = [Question((), text)]
            if self._last:
                more = {field: gathered(features[field], values, last) for field, last in self._last.items()}
                values = {name: value for name, value in values.items() if name in fields} | more
            yield row, self._asset(**values), work

    def oddities(self) -> Iterator[str]:
        """Yields what is not wrong for certain, but could hide a value from the assessment."""
        if self.sheet.garbled:
            yield "is not UTF-8, and was read as Windows-1252, which garbles some of its text. Save it as CSV UTF-8."
        if not self.rows:
            yield "has no rows below its header."
        if ragged := [row.number for row in self.rows if row.ragged and not row.overlong]:
            yield f"{_rows(ragged)}: {SHIFTED}"
        if struck := [row.number for row in self.rows if row.number in self.sheet.struck]:
            yield f"{_rows(struck)}: {STRUCK}"
        if hidden := [row.number for row in self.rows if row.number in self.sheet.hidden]:
            yield f"{_rows(hidden)}: The row is hidden or filtered out, and was assessed like any other."
        for index in (index for index, heading in enumerate(self.sheet.header) if not heading):
            if row := next((row for row in self.rows if row.cells[index] and not row.overlong), None):
                yield f"row {row.number}: {row.cells[index][:40]!r} is in a column with no name, which is not read."

    def given(self, row: Row) -> Mapping[str, str]:
        """The row's cells that the assessment reads."""
        return {name: row.cells[index] for name, index in self.places.items() if row.cells[index]}


def _rows(numbers: Sequence[int]) -> str:
    return f"row {numbers[0]}{f' and {len(numbers) - 1:,} more' if numbers[1:] else ''}"


def _places_of(cells: Sequence[str], names: Mapping[str, str]) -> dict[str, int]:
    """The columns that a row names, each with its place."""
    return {name: index for index, cell in enumerate(cells) if (name := names.get(key(cell)))}


def _make_a_header(places: Mapping[str, int], needs: Sequence[str]) -> bool:
    return places.keys() >= set(needs) or len(places) > 3


class _Cells(dict[str, object]):
    """The values of one column. Each distinct text is read once."""

    def __init__(self, name: str, spec: Column, decimal_mark: str | None, repeatable: bool) -> None:
        self._name, self._kind, self._mark, self._repeatable = name, spec.kind, decimal_mark, repeatable

    def __missing__(self, text: str) -> object:
        try:
            value = None if text.lower() in NOTHING else self._kind.read(text, self._mark)
            if self._repeatable and type(value) is int and value >= 10_000 and _SEVERAL.search(text):
                raise BadValue("could be one distance or two. Write one without a thousands mark")
        except BadValue as error:
            quoted = text if len(text) <= 40 else text[:40] + "..."
            more = _NUMBER_THEM if self._repeatable and _SEVERAL.search(text) else ""
            value = Question((self._name,), f'{self._name} "{quoted}" {error}.{more}')
        self[text] = value
        return value
