"""A register's columns: declared as the fields of a dataclass, and found in a header however they are spelt."""

import dataclasses
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Any, Protocol

from leu.assess.numbers import Quantity


class Kind(Protocol):
    """How a column's cells are read."""

    @property
    def hint(self) -> str: ...

    def read(self, text: str, decimal_mark: str | None, /) -> object:
        """Returns the value of a cell that is not blank, or raises BadValue."""


@dataclass(frozen=True)
class Column:
    kind: Kind
    meaning: str


def column(kind: Kind, meaning: str) -> Any:
    """Declares a field that is read from the column of its name. A blank cell is None."""
    return dataclasses.field(default=None, metadata={"column": Column(kind, meaning)})


def columns_of(asset: type[Any]) -> dict[str, Column]:
    return {field.name: field.metadata["column"] for field in dataclasses.fields(asset)}


def key(name: str) -> str:
    """`Sign 1 High` and `sign1_high` have one key. A unit stays in it, so `gradient (%)` is not `gradient`."""
    return re.sub(r"[^\w%‰]|_", "", name.casefold())


def spellings(columns: Mapping[str, Column]) -> dict[str, str]:
    """Maps the key of each accepted heading, with or without the column's own unit, to the column."""
    found: dict[str, str] = {}
    for name, spec in columns.items():
        units = [unit for unit, size in spec.kind.units.items() if size == 1] if isinstance(spec.kind, Quantity) else []
        if spec.kind.hint == "yes or no":
            units = ["y/n", "yes/no"]
        found |= {key(name + unit): name for unit in units}
    return found | {key(name): name for name in columns}


def near_misses(
    unknown: Sequence[str], columns: Collection[str], present: Collection[str]
) -> Iterator[tuple[str, str]]:
    """Yields each heading that is nearly a column's name, with that name."""
    for heading in unknown:
        if heading and not key(heading).startswith("expect"):
            scores = {name: _likeness(heading[:80], name, name in present) for name in columns}
            best = max(scores, key=scores.__getitem__)
            if scores[best] > 0:
                yield heading, best


def _likeness(heading: str, name: str, present: bool) -> float:
    """A heading must be much closer to be mistaken for a column that the register has as well."""
    ratio = SequenceMatcher(None, key(heading), key(name)).ratio()
    if present:
        return ratio if ratio >= (0.75 if len(name) == 4 else 0.88) else 0
    words, wanted = set(re.findall(r"[^\W_]+", heading.casefold())), set(name.split("_")) - {"m", "s"}
    longer = wanted <= words or (len(name) > 3 and key(name) in key(heading))
    shorter = len(key(heading)) > 5 and key(heading) in key(name)
    return ratio + 0.1 * longer if ratio >= 0.75 or longer or shorter else 0
