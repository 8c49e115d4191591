"""What `encode` takes: JSON objects with `fields`, one a line, or one telegram in TOML."""

import json
import re
import tomllib
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, NamedTuple

from eurobalise.errors import TelegramError
from eurobalise.language.tables import header_fields, packet_fields
from eurobalise.text_lines import LONGEST_LINE

FORMAT = 1
_LONGEST_DOCUMENT = 262_144


class Draft(NamedTuple):
    """A telegram's fields, or the problem of its line. `line` is None where the telegram is the whole file."""

    line: int | None
    fields: list[Any]
    problem: str | None = None
    bare_speeds: tuple[str, ...] = ()


def drafts(lines: Iterable[tuple[int, str]]) -> Iterator[Draft]:
    """Yields each telegram. Raises TelegramError for a fault in a file that is one document."""
    rest = iter(lines)
    for number, text in rest:
        if _is_content(text):
            rest = chain([(number, text)], rest)
            break
    else:
        return
    if re.match(r"\s*([{[]\s*$|\[\s*\{)", text):  # one JSON document: an object or a list of them
        document = _json(_document(number, rest))
        yield from (Draft(None, _fields(one)) for one in (document if isinstance(document, list) else [document]))
    elif text.lstrip().startswith("{"):
        yield from (_json_line(number, text) for number, text in rest if _is_content(text))
    elif re.match(r"\s*((0x)?[0-9A-Fa-f]{53}|\.FILETYPE)", text):
        raise TelegramError("holds telegrams, and not their fields. Read it with `leu telegram decode`.")
    else:
        yield _toml(_document(number, rest))


def _is_content(text: str) -> bool:
    return text.strip()[:1] not in ("", "#")


def _document(first: int, lines: Iterable[tuple[int, str]]) -> str:
    kept, size = [], 0
    for _, text in lines:
        size += len(text) + 1
        if size > _LONGEST_DOCUMENT or len(text) > LONGEST_LINE:
            raise TelegramError(
                "is too large for one telegram (256 KB, 64 KB a line). Check that it is the right file."
            )
        kept.append(text.replace("\xa0", " "))
    return "\n" * (first - 1) + "\n".join(kept)


def _json_line(number: int, text: str) -> Draft:
    try:
        return Draft(number, _fields(_json(text)))
    except TelegramError as error:
        return Draft(number, [], str(error))


def _json(text: str) -> object:
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        reason = f"{error.msg}, character {error.pos + 1}" if isinstance(error, json.JSONDecodeError) else "too large"
        raise TelegramError(f"is not JSON ({reason}). Give what `decode --json` prints, one object a line.") from None


def _fields(record: object) -> list[Any]:
    fields = record.get("fields") if isinstance(record, dict) else None
    if not isinstance(fields, list):
        raise TelegramError('has no list of "fields". Give what `decode --json` prints.')
    return fields


def _toml(text: str) -> Draft:
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise TelegramError(
            f"is neither JSON nor TOML: {str(error)[:120]}. Write [header] and [[packet]] tables, with words and units "
            'in straight quotes: V_MAIN = "80 km/h".'
        ) from None
    if (version := document.pop("format", FORMAT)) != FORMAT:
        raise TelegramError(
            f"format is {version!r:.20}, and this release reads format {FORMAT}. Write format = {FORMAT}, or upgrade."
        )
    header, packets = document.pop("header", None), document.pop("packet", [])
    for key in document:
        raise TelegramError(f"{key[:40]} is not known. Put variables under [header] or [[packet]].")
    if not isinstance(header, dict):
        raise TelegramError("has no [header]. Add one, with NID_C, NID_BG and Q_LINK.")
    if not isinstance(packets, list):
        raise TelegramError("has packet where [[packet]] is needed. Double the brackets.")
    fields = header_fields(header)
    m_version = dict(fields)["M_VERSION"]
    for number, table in enumerate(packets, 1):
        try:
            fields += packet_fields(table, m_version)
        except TelegramError as error:
            raise TelegramError(f"[[packet]] {number}: {error}") from None
    return Draft(None, fields, None, tuple(_bare_speeds(packets)))


def _bare_speeds(tables: list[Any]) -> Iterator[str]:
    """Tells what speeds without a unit mean, since 80 taken for 80 km/h is a wrong-side mistake."""
    for table in tables:
        for name, value in table.items() if isinstance(table, dict) else ():
            if isinstance(value, list | dict):
                yield from _bare_speeds(value if isinstance(value, list) else [value])
            elif name.upper().startswith("V_") and isinstance(value, int) and 0 < value <= 120:
                yield f"{name} = {value} is {5 * value} km/h"
