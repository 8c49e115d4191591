"""Features that an asset may have several of: hazards, crossings and platforms.

The first is in the asset's own columns. A register has the others in the same columns with a number, as `hazard_m_2`.
The asset has those in a tuple.
"""

import dataclasses
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cache
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar, cast

from leu.assess.working import Working

Asset = TypeVar("Asset")


class Several(NamedTuple):
    """`item` is a named tuple with a field for each of `columns`, in their order."""

    item: type[Any]
    columns: tuple[str, ...]


def several(item: type[Any], *columns: str) -> Any:
    """Declares the field that holds a feature's second and later items."""
    return dataclasses.field(default=(), metadata={"several": Several(item, columns)})


def features_of(asset: type[Any]) -> dict[str, Several]:
    return _features(cast(Hashable, asset))


@cache
def _features(asset: Any) -> dict[str, Several]:
    return {field.name: field.metadata["several"] for field in dataclasses.fields(asset) if "several" in field.metadata}


def numbered(column: str, number: int) -> str:
    return column if number == 1 else f"{column}_{number}"


def gathered(feature: Several, values: Mapping[str, object], last: int) -> tuple[Any, ...]:
    """The items from the second to the last. A blank one keeps its place, so that the later ones keep their numbers."""
    numbers = range(2, last + 1)
    return tuple(feature.item(*(values.get(numbered(name, at)) for name in feature.columns)) for at in numbers)


def is_recorded(values: Sequence[object]) -> bool:
    return values.count(None) < len(values) and any(value is not None and value is not False for value in values)


def each(asset: Asset, field: str, work: Working) -> Iterator[tuple[Asset, Working]]:
    """Yields the asset once for each item that is recorded, with that item in the place of the first.

    So a rule is written for one item. The working that comes with it asks for the columns by their numbered names.
    """
    columns = features_of(type(asset))[field].columns
    first = attrgetter(*columns)(asset)
    if is_recorded(first if len(columns) > 1 else [first]):
        yield asset, work
    for number, item in enumerate(getattr(asset, field), 2):
        if is_recorded(item):
            view = dataclasses.replace(asset, **dict(zip(columns, item, strict=False)))  # type: ignore[type-var]
            names = {name: numbered(work.renamed.get(name, name), number) for name in columns}
            yield view, dataclasses.replace(work, renamed={**work.renamed, **names})
