"""Reading a TOML file that a person typed, with a remedy for each common slip."""

import re
import tomllib
from pathlib import Path
from typing import Any

from leu.errors import LeuError
from leu.files import read_text

MAX_LINE = 4000

_SPACES = re.compile("[\u00a0\u2007\u202f\u3000]")
_DEEP_KEY = re.compile(r"""(?:\.\s*+(?:[\w-]++|"(?:[^"\\]|\\.)*+"|'[^']*+')\s*+){20}""")  # tomllib takes quadratic time
_SYNTAX_REMEDIES = (
    ("[\u2018\u2019\u201c\u201d]", 'Replace the curly quotation marks with straight ones (").'),
    (r'".*\\', "Write / for \\ in a path, and \\\\ for it in other text."),
    (r"=\s*-?\d+,\d", "Write a number with a decimal point, and no other separator."),
    (r"=\s*-?[\d.]+ *[A-Za-z]", "Write the number without its unit."),
    (r"=\s*-?0\d", "Write the number without its leading zero."),
    ("", "Write each line as key = value or [heading], each key once, and text in quotation marks."),
)


def read_toml(path: Path, limit: int) -> dict[str, Any]:
    """Returns the content of a file of at most `limit` bytes, or raises LeuError with the line at fault."""
    text = _SPACES.sub(" ", read_text(path, limit))
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        if len(line) > MAX_LINE:
            raise LeuError(f"{path}: line {number}: is over the limit of {MAX_LINE:,} characters. Split it.")
        if _DEEP_KEY.search(line):
            raise LeuError(f"{path}: line {number}: has a key that is nested too deeply. Remove it.")
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        found = re.search(r"at line (\d+)", str(error))
        number = int(found[1]) if found else len(lines)
        line = lines[number - 1].strip()
        remedy = next(remedy for pattern, remedy in _SYNTAX_REMEDIES if re.search(pattern, line))
        cause = str(error).rpartition(" (at ")[0][:100]
        raise LeuError(f"{path}: line {number}: {cause}: {line[:80]}. {remedy}") from None
    except (RecursionError, ValueError):
        raise LeuError(f"{path}: has a value that is nested too deeply or is too long. Remove it.") from None
