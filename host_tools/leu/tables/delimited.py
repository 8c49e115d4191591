"""Splitting text into fields, with whichever separator it uses."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from leu.errors import LeuError

SEPARATORS = ",;\t|"

_HINT = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)


def split_hint(text: str) -> tuple[str, str]:
    """Returns the separators to try and the text, less any `sep=` line, which Excel does not count as a row."""
    if hint := _HINT.match(text):
        named = "" if hint[1] in '" ' else hint[1]
        return named + SEPARATORS.replace(hint[1], ""), text[hint.end() :]
    return SEPARATORS, text


def glance(text: str | Iterable[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """Yields numbered rows as far as they can be read, to see whether `separator` is the right one."""
    lines = io.StringIO(text) if isinstance(text, str) else text
    try:
        yield from enumerate(csv.reader(lines, delimiter=separator, skipinitialspace=True), 1)
    except csv.Error:
        return


def records(text: str, separator: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    """Yields numbered rows. A stray quotation mark is refused, because it would swallow the rows after it."""
    if '" ' in text:
        text = _without_padding(text, separator)
    number = width = 0
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        line = 0
        for number, fields in enumerate(reader, 1):
            if reader.line_num > line + 1 and _holds_rows(fields, separator, width):
                raise LeuError(
                    f"{path}: row {number}: quotation marks join it to the rows below. Remove any stray one, such as "
                    "a ditto mark."
                )
            line, width = reader.line_num, len(fields) or width
            yield number, fields
    except csv.Error as error:
        fault = "is too long" if "field limit" in str(error) else "has a quotation mark without its pair"
        raise LeuError(f"{path}: row {number + 1}: a cell {fault}. Mend the cell, or its quotation marks.") from None


def _holds_rows(fields: list[str], separator: str, width: int) -> bool:
    """Whether each line of a row of several lines would be a whole row by itself."""
    lines = filter(None, separator.join(fields).split("\n"))
    swallowed = any("\n" in field and separator in field for field in fields)
    return swallowed and width > 2 and all(line.count(separator) >= width - 1 for line in lines)


def _without_padding(text: str, separator: str) -> str:
    """Drops the spaces between a closing quotation mark and the next separator."""
    mark = re.escape(separator)
    return re.sub(rf'(?<![^{mark}\n]) *+("(?:[^"]++|"")*+") *+(?![^{mark}\n])', r"\1", text)
