"""Starting a line from the example that ships in the package."""

import csv
import os
from collections.abc import Iterator
from pathlib import Path

from leu.assess.columns import columns_of
from leu.assess.text_cells import Choice
from leu.errors import LeuError
from leu.lines.design.transaction import changing
from leu.lines.model import TABLES
from leu.lines.settings import LINE_FORMAT, Assumptions
from leu.sites.template import toml_value
from leu.tables import Worksheet, write_csv, write_workbook

_EXAMPLE = Path(__file__).with_name("example")


def new_line(folder: Path | str, *, xlsx: bool = False) -> None:
    """Writes `line.toml` and the tables, with every column. The folder must be new or empty."""
    folder = Path(folder)
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise LeuError(f"{folder}: already exists, and was left as it is. Name a new or empty folder.")
    name = os.path.basename(os.path.abspath(folder)).encode(errors="replace").decode()
    with changing(folder) as change:
        change.stage("line.toml", _settings(name[:200].strip() or "line").encode())
        change.put("line.toml")
        if xlsx:
            write_workbook(change.staged("line.xlsx"), list(_sheets()))
            change.put("line.xlsx")
        for sheet in () if xlsx else _sheets():
            write_csv(change.staged(f"{sheet.title}.csv"), sheet.header, sheet.rows)
            change.put(f"{sheet.title}.csv")


def _sheets() -> Iterator[Worksheet]:
    for title, table in TABLES.items():
        columns = columns_of(table.kind)
        given = csv.DictReader((_EXAMPLE / f"{title}.csv").read_text(encoding="utf-8").splitlines())
        yield Worksheet(
            title,
            list(columns),
            [[row.get(name, "") for name in columns] for row in given],
            {name: list(each.kind.choices) for name, each in columns.items() if isinstance(each.kind, Choice)},
            {name: f"{each.meaning} Write {each.kind.hint}." for name, each in columns.items()},
        )


def _settings(name: str) -> str:
    lines = [
        "# Every figure here and in the tables is made up. Replace them with your line's own.",
        f"format = {LINE_FORMAT}",
        "",
        "[line]",
        f"id = {toml_value(name)}",
        "revision = 1",
        "nid_c = 500          # the country or region of the balise groups",
        "first_nid_bg = 100   # they are numbered from this",
        "",
        "# These are not from the standards. Each shows its default.",
        "[assumptions]",
    ]
    for key, field in Assumptions.__dataclass_fields__.items():
        lines.append(f"{f'{key} = {toml_value(field.default)}':<32}# {field.metadata['meaning']}")
    lines += ["", "# To fix a group's place or number, give its name as `leu line design` lists it."]
    lines += ["# [[pin]]", '# group = "signal 7"', "# km = 14.48", "# nid_bg = 150"]
    return "\n".join(lines) + "\n"
