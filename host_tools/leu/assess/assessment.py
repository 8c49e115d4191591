"""Applying a guideline to every row of a register."""

import dataclasses
import json
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from pathlib import Path
from typing import Any

from leu.assess.register import SHIFTED, STRUCK, Register
from leu.assess.sketch import Sketch
from leu.assess.text_cells import folded
from leu.assess.working import Step, Working
from leu.errors import LeuError
from leu.tables import Row

NOT_ASSESSED = "not assessed"
RESULT_SUFFIX = " (assessed)"  # marks a result's column where the user has one of the same name
REMARKS = ("error", "review", "steps")  # the columns that follow the figures in a table of results
CHECKSUM = "checksum"


@dataclass(frozen=True)
class Guideline:
    """One of the three assessments."""

    title: str
    source: str
    asset: type[Any]  # the dataclass of a row
    needs: Sequence[str]  # the columns without which a table is not this register
    verdict: type[Any]  # the dataclass of a result; its fields are the JSON keys, the verdict proper first
    headings: Mapping[str, str]  # the results that a summary shows
    sketch: Callable[[Any, Any], Sketch | None]

    @property
    def keys(self) -> list[str]:
        return [field.name for field in dataclasses.fields(self.verdict)]

    @property
    def result_columns(self) -> list[str]:
        return [*self.keys, *REMARKS, CHECKSUM]

    def results_in(self, header: Sequence[str]) -> list[str]:
        """The headings that an earlier run added, if the table is its result."""
        added = {name: name + RESULT_SUFFIX if name + RESULT_SUFFIX in header else name for name in self.result_columns}
        if not all(added[name] in header for name in (*self.headings, *REMARKS)):
            return []
        return [heading for heading in added.values() if heading in header]


@dataclass(frozen=True, slots=True)
class Result:
    """One row's outcome. `verdict` is None, and `error` says why, when the row could not be assessed."""

    id: str
    row: Row
    asset: Any
    verdict: Any
    steps: Sequence[Step]
    review: Sequence[str]
    error: str | None
    missing: Sequence[str]


class Assessment:
    """A register's results, in its order, with `warnings` and `notices` about the register as a whole."""

    def __init__(
        self, guideline: Guideline, path: Path, rule: Callable[[Any, Working], Any], worksheet: str | None = None
    ) -> None:
        self.guideline = guideline
        self.register = Register(path, guideline.asset, guideline.needs, worksheet)
        self.consulted = {"Register": path}  # the files, and then the settings, that the results depend on
        self.settings: dict[str, str] = {}
        earlier = guideline.results_in(self.register.sheet.header)
        self.unread = [heading for heading in self.register.unread if heading not in earlier]
        doubts = [
            f"The column {heading!r} is not read. If it means {name}, rename it: a risk may be understated."
            for heading, name in self.register.near_misses
            if heading not in earlier and heading not in guideline.keys
        ]
        self.warnings = [f"{path}: {doubt}" for doubt in doubts]
        self.warnings += [f"{path}: {warning}" for warning in self.register.oddities()]
        self.notices = [f"{path}: these columns are not read: {', '.join(map(repr, self.unread))}."] * bool(self.unread)
        self._keys = guideline.keys
        uses = Counter(folded(row.cells[self.register.places["id"]]) for row in self.register.rows)
        self.results = []
        for row, asset, work in self.register:
            work.review += doubts
            if row.ragged:
                work.flag(SHIFTED)
            if row.number in self.register.sheet.struck:
                work.flag(STRUCK)
            name = row.cells[self.register.places["id"]]
            if not name:
                work.flag("The row has no id.")
            elif uses[folded(name)] > 1:
                work.flag("Another row has the same id.")
            self.results.append(_result(name or f"row {row.number}", row, asset, work, rule))

    def records(self) -> Iterator[dict[str, Any]]:
        """Yields the objects that `--json` prints."""
        return map(self.record, self.results)

    def values(self, result: Result) -> dict[str, Any]:
        """The verdict's figures by their keys, as plain values."""
        values = {key: getattr(result.verdict, key, None) for key in self._keys}
        return {key: float(value) if type(value) is Fraction else value for key, value in values.items()}

    def record(self, result: Result) -> dict[str, Any]:
        return self._summary_record(result) | {"steps": [step._asdict() for step in result.steps]}

    def json_line(self, result: Result) -> str:
        """The record as JSON. Most of it is steps that other rows share, and each of those is encoded once."""
        steps = ", ".join(map(_step_json, result.steps))
        return f'{json.dumps(self._summary_record(result))[:-1]}, "steps": [{steps}]}}'

    def _summary_record(self, result: Result) -> dict[str, Any]:
        return {
            "id": result.id,
            "row": result.row.number,
            **self.values(result),
            "error": result.error,
            "missing": list(result.missing),
            "review": list(result.review),
        }

    def outcome(self, result: Result) -> str:
        """The verdict in a word."""
        return str(getattr(result.verdict, self._keys[0], NOT_ASSESSED))

    def summary(self, result: Result) -> list[str]:
        """The cells under the guideline's `headings`."""
        values = self.values(result) | {self._keys[0]: self.outcome(result)}
        return [in_words(values[key]) for key in self.guideline.headings]

    def counts(self) -> str:
        """How many rows have each verdict."""
        counts = Counter(map(self.outcome, self.results))
        total = f"{len(self.results):,} row{'' if len(self.results) == 1 else 's'}"
        verdicts = ", ".join(f"{count:,} {outcome}" for outcome, count in sorted(counts.items()))
        supervised = sum(getattr(result.verdict, "supervised", False) for result in self.results)
        return f"{total}: {verdicts or 'no results'}" + (f"; {supervised:,} to supervise" if supervised else "")

    def absent(self) -> list[str]:
        """The columns that the register lacks, which were taken as blank."""
        return [name for name in self.register.columns if name not in self.register.places]

    def problem(self, result: Result) -> str:
        """The error of a row, with its file and place."""
        return f"{self.register.path}: row {result.row.number} ({result.id}): {result.error}"

    def find(self, name: str) -> list[Result]:
        """The results with this id, in any letter case."""
        found = [result for result in self.results if result.id == name]
        found = found or [result for result in self.results if folded(result.id) == folded(name)]
        if not found:
            some = ", ".join(result.id for result in self.results[:5])
            raise LeuError(f"{self.register.path}: no row has the id {name!r}. Use one of its ids, such as {some}.")
        return found


@lru_cache(maxsize=1 << 15)
def _step_json(step: Step) -> str:
    return f'{{"clause": {json.dumps(step.clause)}, "text": {json.dumps(step.text)}}}'


def _result(name: str, row: Row, asset: Any, work: Working, rule: Callable[[Any, Working], Any]) -> Result:
    verdict = None if work.questions else rule(asset, work)
    return Result(
        name, row, asset, None if work.questions else verdict, work.steps, work.review, work.error(), work.missing()
    )


def in_words(value: object) -> str:
    """A result as a table shows it."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)
