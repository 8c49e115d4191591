"""Reading a line's folder: `line.toml`, and each table from a CSV file or a sheet of `line.xlsx`."""

from collections.abc import Iterator
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from leu.assess.headings import key
from leu.assess.register import MAX_BYTES, SHEET_HINT, Register
from leu.assess.working import listed
from leu.errors import LeuError
from leu.files import read_bytes
from leu.lines.model import TABLES, Item, Line
from leu.lines.settings import read_settings
from leu.lines.validate import validated
from leu.tables import workbook
from leu.train import SHIPPED, load_train

MAX_ROWS = 100_000
_HAZARD_COLUMNS = {"signals": ("trainstop", "overlap_high", "overlap_medium")}
_NAMES = {key(name): name for name in TABLES}


def read_line(folder: Path | str) -> Line:
    """Returns a line whose objects lie on their tracks, and whose tracks form no loop. Raises LeuError."""
    folder = Path(folder)
    if folder.name.lower() in ("line.toml", "line.xlsx") and folder.is_file():
        folder = folder.parent
    if not (folder / "line.toml").is_file():
        raise LeuError(f"{folder}: is not a folder with a line.toml. Name a line, or start one with `leu line new`.")
    settings = read_settings(folder / "line.toml")
    train_files = [_train_file(folder, name) for name in settings.assumptions.trains if name.lower() not in SHIPPED]
    trains = tuple(load_train(name, folder) for name in settings.assumptions.trains)
    notices: list[str] = []
    found = _find_tables(folder, notices)
    sources = {name: _source(*place) for name, place in found.items()}
    tables: dict[str, Any] = {
        name.replace("-", "_"): tuple(_rows(name, *place, notices)) for name, place in found.items()
    }
    tracks = tables.pop("tracks", ())
    if not tracks:
        raise LeuError(f"{sources.get('tracks', folder)}: has no tracks. List them in tracks.csv, or a sheet tracks.")
    files = tuple(dict.fromkeys([folder / "line.toml", *train_files, *(path for path, _ in found.values())]))
    line = Line(folder, settings, trains, {}, sources=sources, files=files, notices=tuple(notices), **tables)
    return validated(line, tracks)


def _train_file(folder: Path, name: str) -> Path:
    path = Path(name.replace("\\", "/"))
    if path.anchor or ".." in path.parts:
        raise LeuError(
            f"{folder / 'line.toml'}: assumptions.trains: {name} is outside the line's folder. Copy it in, so that "
            "the design can keep it."
        )
    return folder / path


def _source(path: Path, sheet: str | None) -> str:
    return f"{path}: sheet {sheet}" if sheet else str(path)


def _find_tables(folder: Path, notices: list[str]) -> dict[str, tuple[Path, str | None]]:
    """A table that is nearly named as one of ours is refused, since its hazards would go unseen."""
    places: list[tuple[str, Path, str | None]] = []
    for path in sorted(folder.iterdir()):
        if path.name.lower() == "line.xlsx":
            with workbook.reading(path):
                book = workbook.Workbook(read_bytes(path, MAX_BYTES), path, MAX_BYTES)
                places += [(title, path, title) for title in book.titles()]
                hidden = book.hidden_titles()
            if title := next((title for title in hidden if key(title) in _NAMES), None):
                raise LeuError(f"{_source(path, title)}: is hidden. Show it if it counts, or else delete it.")
        elif path.suffix.lower() in (".csv", ".tsv", ".txt", ".xlsx", ".xls") and path.name[0] not in "~.":
            places.append((path.name.partition(".")[0], path, None))
    found: dict[str, tuple[Path, str | None]] = {}
    for title, path, sheet in places:
        if name := _NAMES.get(key(title)):
            if name in found:
                raise LeuError(f"{_source(path, sheet)}: {_source(*found[name])} holds the {name} too. Remove one.")
            found[name] = path, sheet
    for title, path, sheet in places:
        if key(title) not in _NAMES:
            for near in get_close_matches(key(title), _NAMES, 1, 0.7):
                if _NAMES[near] not in found:
                    raise LeuError(f"{_source(path, sheet)}: is not read. Name it {_NAMES[near]}, or move it away.")
            notices.append(f"{_source(path, sheet)}: is not one of a line's tables, and is not read.")
    return found


def _rows(name: str, path: Path, sheet: str | None, notices: list[str]) -> Iterator[Item]:
    table, source = TABLES[name], _source(path, sheet)
    try:
        register: Register[Item] = Register(path, table.kind, table.required, sheet)
    except LeuError as error:
        raise LeuError(str(error).replace(str(path), source, 1).removesuffix(SHEET_HINT)) from None
    if len(register.rows) > MAX_ROWS:
        raise LeuError(f"{source}: has more than the limit of {MAX_ROWS:,} rows. Split the line.")
    for heading, meant in register.near_misses:
        if meant not in register.places:
            raise LeuError(
                f"{source}: row {register.sheet.header_number}: the column {heading!r} is not read. Name it {meant} "
                "if that is it, or else Notes."
            )
    if unread := [heading for heading in register.unread if key(heading) not in ("note", "notes")]:
        absent = [column for column in _HAZARD_COLUMNS.get(name, ()) if column not in register.places]
        risk = f" If one means {listed(absent, 'or')}, rename it: those hazards are not protected." if absent else ""
        notices.append(f"{source}: these columns are not read: {listed(unread)}.{risk}")
    notices += [f"{source}: {text}" for text in register.oddities() if register.rows]
    for row, item, work in register:
        if fault := work.error():
            raise LeuError(f"{source}: row {row.number}: {fault}")
        if blank := [column for column in table.required if getattr(item, column) is None]:
            raise LeuError(f"{source}: row {row.number}: give {listed(blank)}.")
        yield replace(item, row=row.number)
