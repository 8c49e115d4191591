"""The cells of a delimited export, and what one cell can say."""

import csv
import math
import re
import unicodedata
from contextlib import suppress
from datetime import UTC, datetime

_WORDS = {"on": 1.0, "lit": 1.0, "true": 1.0, "off": 0.0, "dark": 0.0, "false": 0.0}
_WORDS |= dict.fromkeys(("x", "nan", "fault"), math.nan)
_MOMENT = re.compile(r"(\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d)([.,]\d+)?(Z|[-+]\d\d:?\d\d)?")  # ISO 8601
_COMMENT = re.compile(r'\s*"?(#(?![A-Z/0]+[!?]|N/A|#)|; +[^\W\d]|;[^\W\d][^;]*$|META )')  # Excel's #REF! is none


def is_passed_over(line: str) -> bool:
    """Tells an empty line or a comment."""
    return not line.strip(';, \t|"\xa0') or bool(_COMMENT.match(line))


def separator_of(line: str) -> str:
    """Returns what parts the cells of a row of numbers."""
    return next((separator for separator in ";\t|," if separator in re.sub('"[^"]*"', "", line)), " ")


def split(line: str, separator: str) -> list[str]:
    """Returns the cells, without spaces and quotes around them."""
    if separator == " ":
        return [cell.strip('"') for cell in line.split()]
    if '"' in line:
        with suppress(csv.Error):
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            return [cell.strip().removeprefix("=").strip('"') for cell in cells]
    return [cell.strip() for cell in line.split(separator)]


def number(cell: str) -> float | None:
    """Returns a finite number, with a decimal point or comma."""
    try:
        found = float(unicodedata.normalize("NFKC", cell).strip(" '").replace(",", ".").replace("\u2212", "-"))
    except ValueError:
        return None
    return found if math.isfinite(found) else None


def level(cell: str) -> float | None:
    """Returns a number, or the level that a word stands for."""
    found = number(cell)
    return _WORDS.get(unicodedata.normalize("NFKC", cell).strip().lower()) if found is None else found


def moment(cell: str) -> tuple[int, float] | None:
    """Returns a date and time as whole seconds and their fraction, since one float would lose the nanoseconds."""
    if found := _MOMENT.fullmatch(cell.strip()):
        with suppress(ValueError):
            when = datetime.fromisoformat(found[1] + (found[3] or ""))
            return int(when.replace(tzinfo=when.tzinfo or UTC).timestamp()), float(f"0.{(found[2] or '.')[1:]}")
    return None


def is_value(cell: str) -> bool:
    """Tells data from text."""
    return level(cell) is not None or moment(cell) is not None
