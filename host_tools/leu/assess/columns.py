"""A register's columns: declared as the fields of a dataclass, and found in a header however they are spelt."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol

from leu.assess.headings import key, near_misses
from leu.assess.numbers import Quantity

__all__ = ["Column", "Kind", "column", "columns_of", "key", "near_misses", "spellings"]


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
    return {field.name: field.metadata["column"] for field in dataclasses.fields(asset) if "column" in field.metadata}


def spellings(columns: Mapping[str, Column]) -> dict[str, str]:
    """Maps the key of each accepted heading, with or without the column's own unit, to the column."""
    found: dict[str, str] = {}
    for name, spec in columns.items():
        units = [unit for unit, size in spec.kind.units.items() if size == 1] if isinstance(spec.kind, Quantity) else []
        if spec.kind.hint == "yes or no":
            units = ["y/n", "yes/no"]
        found |= {key(name + unit): name for unit in units}
    return found | {key(name): name for name in columns}
