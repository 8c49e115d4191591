"""Turning TOML into dataclasses: a field is a key, and its annotation is the type that the key must have."""

import dataclasses
import math
import types
import typing
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import Any, TypeVar

from leu.sites.spelling import quoted, suggestion
from leu.tables.cells import clean

_T = TypeVar("_T")
_LARGEST = 10**12
_WANTED = {
    str: "text in quotation marks",
    int: "a whole number, without quotation marks or a unit",
    float: "a number, without quotation marks or a unit",
    bool: "true or false, without quotation marks",
    list: "a list, as [a, b] or under headings in [[double brackets]]",
    dict: "a table, as { key = value } or under a heading in [single brackets]",
}


class BadKey(Exception):
    """A fault at a key of the file, with its remedy."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(f"{key}: {problem}")


def build(kind: type[_T], value: object, key: str, **given: object) -> _T:
    """Makes a dataclass from the table at `key`. The fields that are `given` are not keys."""
    fields = {name: field for name, field in _fields(typing.cast(Any, kind)).items() if name not in given}
    table = keys(value, key, fields, [name for name, (_, required) in fields.items() if required])
    return kind(**given, **{name: convert(fields[name][0], item, join(key, name)) for name, item in table.items()})


def newer_keys(made: Any, value: Any, key: str, stated_format: int) -> Iterator[tuple[str, int]]:
    """Yields each key within `value`, of which `made` was built, that came with a later format, and that format."""
    if isinstance(made, tuple):
        for each, (place, item) in zip(made, entries(value, key), strict=True):
            yield from newer_keys(each, item, place, stated_format)
    elif isinstance(value, dict) and dataclasses.is_dataclass(made):
        for name, item in value.items():
            if (needed := made.__dataclass_fields__[name].metadata.get("format", 1)) > stated_format:
                yield join(key, name), needed
            elif isinstance(item, dict | list):
                yield from newer_keys(getattr(made, name), item, join(key, name), stated_format)


def keys(value: object, key: str, known: Iterable[str], required: Iterable[str] = ()) -> dict[str, Any]:
    """Returns the table at `key`, which has no unknown key and lacks no required one."""
    table: dict[str, Any] = convert(dict, value, key)
    for name in table:
        if name not in known:
            raise BadKey(
                join(key, name[:80]), f"unknown key, or one under the wrong heading. {suggestion(name, known)}"
            )
    for name in required:
        if name not in table:
            raise BadKey(join(key, name), "is missing. Add it.")
    return table


def entries(value: object, key: str) -> list[tuple[str, Any]]:
    """Returns each entry of a list with its key, counted from 1."""
    return [(f"{key}[{number}]", item) for number, item in enumerate(convert(list, value, key), 1)]


def join(key: str, name: str) -> str:
    """Returns the key of `name` within the table at `key`."""
    return f"{key}.{name}" if key else name


def convert(kind: Any, value: Any, key: str) -> Any:
    """Returns `value` as the annotation `kind` describes it."""
    if kind in _WANTED:
        return _plain(kind, value, key)
    if kind is object:
        return value
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin in (types.UnionType, typing.Union):  # TOML has no null, so the value is of the other type
        return convert(arguments[0], value, key)
    if origin is tuple:
        return tuple(convert(arguments[0], item, place) for place, item in entries(value, key))
    if origin is Mapping:
        return {name: convert(arguments[1], item, join(key, name)) for name, item in _plain(dict, value, key).items()}
    return build(kind, value, key)


def _plain(kind: type, value: Any, key: str) -> Any:
    if kind in (int, float) and type(value) in (int, float):
        if not -_LARGEST < value < _LARGEST:  # nan too
            raise BadKey(key, "is out of all range. Write an ordinary number.")
        if value == math.floor(value):
            return int(value)
    if type(value) is not kind:
        raise BadKey(key, f"is {_described(value)}. Write {_WANTED[kind]}.")
    return clean(value) if isinstance(value, str) else value


def _described(value: object) -> str:
    if isinstance(value, dict | list):
        return "a table" if isinstance(value, dict) else "a list"
    if isinstance(value, int) and abs(value) >= _LARGEST:
        return "a number"
    return f"the text {quoted(value)}" if isinstance(value, str) else str(value).lower()


@cache
def _fields(kind: Any) -> dict[str, tuple[Any, bool]]:
    hints = typing.get_type_hints(kind)
    return {
        field.name: (hints[field.name], field.default is field.default_factory is dataclasses.MISSING)
        for field in dataclasses.fields(kind)
    }
