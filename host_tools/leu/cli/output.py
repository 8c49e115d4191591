"""What every command prints through, so that users' text stays text and `--json` stays clean."""

import json
import re
import sys
from collections.abc import Iterable, Mapping, Sequence

import click

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line, and nothing else.")

_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def plain(text: str) -> str:
    """Returns `text` with the characters that would steer a terminal made visible."""
    return _CONTROLS.sub(lambda found: ascii(found.group())[1:-1], text)


def say(text: str = "") -> None:
    """Prints a line of the result."""
    print(plain(text), flush=True)


def notice(text: str) -> None:
    """Prints a line that is not part of the result."""
    print(plain(text), file=sys.stderr, flush=True)


def emit(record: Mapping[str, object]) -> None:
    """Prints one object of `--json` output."""
    print(json.dumps(record), flush=True)


def say_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints aligned columns. Nothing is wrapped or cut, so the result can be searched."""
    lines = [[plain(" ".join(str(cell).split())) for cell in row] for row in [header, *rows]]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())
    sys.stdout.flush()
