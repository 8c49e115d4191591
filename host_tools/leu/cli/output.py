"""What every command prints through, so that users' text stays text and `--json` stays clean."""

import json
import sys
from collections.abc import Iterable, Mapping, Sequence

import click

from leu.text import plain as plain

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line, and nothing else.")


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
