"""Reading a site: `site.toml`, and the table of each output."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from leu.errors import LeuError
from leu.files import read_text
from leu.sites import settings
from leu.sites.folders import existing, find_sites, site_file, site_folder
from leu.sites.masks import read_masks
from leu.sites.model import SITE_FILE, SITE_FORMAT, LookAhead, Output, Site, Table
from leu.sites.response import Group, Response, Track
from leu.sites.schema import BadKey, build, convert, entries, keys, newer_keys
from leu.sites.spelling import MAX_NAME, announce_code_page, fold, quoted
from leu.toml_file import MAX_LINE, read_toml
from leu.train import SHIPPED, Train, load_train
from leu_firmware.image_format import MAX_OUTPUTS, MAX_REVISION, MAX_SITE_TELEGRAMS, MAX_TELEGRAMS

__all__ = ["MAX_LINE", "find_sites", "load_site"]

MAX_SITE_BYTES = 512 << 10
MAX_DESCRIPTION = 1000

_TWINS = {".csv": ".xlsx", ".xlsx": ".csv"}
_EXAMPLE = re.compile(r"\s*([\w.]+)\s*=.*#\s*EXAMPLE\b")


@dataclass(frozen=True)
class _Identity:
    id: str
    revision: int
    description: str = ""
    train: str = SHIPPED[0]


@dataclass(frozen=True)
class _Output:
    group: Group
    track: Track
    response: tuple[Response, ...]
    table: str = "masks.csv"


def _ignore(notice: str) -> None:
    """Drops a notice."""


def load_site(folder: Path, notify: Callable[[str], None] = _ignore) -> Site:
    """Reads a site, or raises `LeuError`. `notify` is told of anything that had to be interpreted."""
    path = site_file(site_folder(Path(folder)))
    try:
        site = _site(read_toml(path, MAX_SITE_BYTES), path.parent, notify)
    except BadKey as error:
        raise LeuError(f"{path}: {error}") from None
    names = [response.name for output in site.outputs for response in output.responses]
    announce_code_page(path, [site.id, site.description, *names], notify)
    return _with_comments(site, read_text(path, MAX_SITE_BYTES).split("\n"))


def _with_comments(site: Site, lines: Sequence[str]) -> Site:
    """`leu new` says in comments where a table came from, and which values are made up."""
    marks = ((number, _EXAMPLE.match(line)) for number, line in enumerate(lines, 1) if "EXAMPLE" in line)
    return replace(
        site,
        heading=lines[0].lstrip("# ") if lines[0].startswith("#") else "",
        examples=tuple((number, found[1]) for number, found in marks if found),
    )


def _site(document: dict[str, Any], folder: Path, notify: Callable[[str], None]) -> Site:
    if "format" not in document:
        raise BadKey(
            "format", f"is missing. Put the site's format, 1 to {SITE_FORMAT}, at the top, above every [heading]."
        )
    if not 1 <= (stated := convert(int, document["format"], "format")) <= SITE_FORMAT:
        remedy = "Upgrade open-leu." if stated > SITE_FORMAT else f"Write format = {SITE_FORMAT}."
        raise BadKey("format", f"is {stated}, which this release does not read. {remedy}")
    keys(document, "", ("format", "site", "timing", "wiring", "look_ahead", "output", "accept"), ("site", "output"))
    identity = build(_Identity, document["site"], "site")
    settings.check_id(identity.id, "site.id")
    settings.check_range(identity.revision, 0, MAX_REVISION, "site.revision")
    if len(identity.description) > MAX_DESCRIPTION:
        raise BadKey("site.description", f"is over {MAX_DESCRIPTION:,} characters. Shorten it.")
    timing = settings.read_timing(document.get("timing", {}))
    look_ahead = settings.read_look_ahead(document.get("look_ahead", {}), identity.id)
    accepted = tuple(settings.read_acceptance(item, key) for key, item in entries(document.get("accept", []), "accept"))
    stated_outputs = [_output(item, key, stated) for key, item in entries(document["output"], "output")]
    settings.check_count(len(stated_outputs), 1, MAX_OUTPUTS, "output")
    if (count := sum(len(output.response) for output in stated_outputs)) > MAX_SITE_TELEGRAMS:
        raise BadKey("output", f"has {count} responses in all. An LEU holds {MAX_SITE_TELEGRAMS}: remove some.")
    site = Site(folder, identity.id, identity.revision, (), identity.description, timing, look_ahead, accepted, stated)
    train, train_path = _train(identity.train, folder)
    if all(output.group.controlled for output in stated_outputs):
        tables = _tables(stated_outputs, folder, notify)
    else:
        _check_fixed(stated_outputs, look_ahead)
        tables = [Table(folder / SITE_FILE, {}, ())] * len(stated_outputs)
    outputs = tuple(
        Output(number, table, output.group, output.track, output.response)
        for number, (output, table) in enumerate(zip(stated_outputs, tables, strict=True), 1)
    )
    site = replace(site, outputs=outputs, train=train, train_path=train_path)
    return replace(site, wiring=settings.read_wiring(document.get("wiring", {}), site))


def _train(name: str, folder: Path) -> tuple[Train, Path | None]:
    if name.lower() in SHIPPED:
        return load_train(name), None
    path = existing(folder / name.replace("\\", "/")) if name.isprintable() and len(name) <= MAX_NAME else None
    if not (path and path.is_file()):
        remedy = f"Name a train's file, from the site's folder, or one of {', '.join(SHIPPED)}."
        raise BadKey("site.train", f"there is no train {quoted(name)}. {remedy}")
    return load_train(path), path


def _check_fixed(outputs: Sequence[_Output], look_ahead: LookAhead) -> None:
    for number, output in enumerate(outputs, 1):
        if output.group.controlled:
            raise BadKey(
                f"output[{number}].group", "has an LEU, and another group has none. Give each kind its own site."
            )
        if len(output.response) > 1:
            raise BadKey(f"output[{number}].response", "a group with no LEU sends one response. Remove the others.")
    if look_ahead.sources or look_ahead.readers:
        raise BadKey("look_ahead", "needs an LEU. Remove it, or `controlled = false`.")


def _tables(outputs: Sequence[_Output], folder: Path, notify: Callable[[str], None]) -> list[Table]:
    paths = [folder / output.table.replace("\\", "/") for output in outputs]
    tables = []
    for number, (output, path) in enumerate(zip(outputs, paths, strict=True), 1):
        table = _table(path, paths, [response.name for response in output.response], notify)
        if table is None:
            raise BadKey(f"output[{number}].table", f"there is no file {path}. Put the table there, or mend the name.")
        tables.append(table)
    return tables


def _output(value: Any, key: str, stated_format: int) -> _Output:
    output = build(_Output, value, key)
    if stated_format == 1:
        for place, needed in newer_keys(output, value, key, stated_format):
            raise BadKey(place, f"needs format {needed}. Write format = {needed}: `leu diff` shows what that changes.")
    elif "ls_marker" not in value["group"]:
        output = replace(output, group=replace(output.group, ls_marker=True))
    if "table" in value and not output.group.controlled:
        raise BadKey(f"{key}.table", "a group with no LEU has no table. Remove it, or `controlled = false`.")
    if not (0 < len(output.table) <= MAX_NAME and output.table.isprintable()):
        raise BadKey(f"{key}.table", f'is {quoted(output.table)}. Name a file, as "masks.csv".')
    settings.check_count(len(output.response), 1, MAX_TELEGRAMS, f"{key}.response")
    seen: dict[str, int] = {}
    for number, response in enumerate(output.response, 1):
        place = f"{key}.response[{number}].name"
        if not 0 < len(response.name) <= MAX_NAME:
            raise BadKey(place, f"is {quoted(response.name)}. Use 1 to {MAX_NAME} characters.")
        if (first := seen.setdefault(fold(response.name), number)) != number:
            raise BadKey(place, f"{quoted(response.name)} is also the name of response {first}. Rename or remove one.")
    return output


def _table(path: Path, named: Sequence[Path], responses: list[str], notify: Callable[[str], None]) -> Table | None:
    """Reads the table, or the file that Excel's Save As made of it. If both exist, neither may be out of date."""
    twin = path.with_suffix(_TWINS[path.suffix.lower()]) if path.suffix.lower() in _TWINS else path
    candidates = [path] if twin in named else [path, twin]
    tables = [read_masks(found, responses, notify) for found in map(existing, candidates) if found]
    if len(tables) == 2 and _content(tables[0]) != _content(tables[1]):
        raise LeuError(
            f"{tables[0].path}: differs from {tables[1].path.name} beside it. Remove the one that is out of date."
        )
    return tables[0] if tables else None


def _content(table: Table) -> object:
    return table.labels, [replace(mask, row=0) for mask in table.masks]
