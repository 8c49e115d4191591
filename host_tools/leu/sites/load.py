"""Reading a site: `site.toml`, and the table of each output."""

import re
import tomllib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from leu.errors import LeuError
from leu.files import read_text
from leu.sites import settings
from leu.sites.folders import existing, find_sites, site_file, site_folder
from leu.sites.masks import read_masks
from leu.sites.model import SITE_FORMAT, Output, Site, Table
from leu.sites.response import Group, Response, Track
from leu.sites.schema import BadKey, build, convert, entries, keys
from leu.sites.spelling import MAX_NAME, announce_code_page, fold, quoted
from leu_firmware.image_format import MAX_OUTPUTS, MAX_REVISION, MAX_SITE_TELEGRAMS, MAX_TELEGRAMS

__all__ = ["find_sites", "load_site"]

MAX_SITE_BYTES = 512 << 10
MAX_LINE = 4000
MAX_DESCRIPTION = 1000

_TWINS = {".csv": ".xlsx", ".xlsx": ".csv"}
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


@dataclass(frozen=True)
class _Identity:
    id: str
    revision: int
    description: str = ""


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
        site = _site(_document(path), path.parent, notify)
    except BadKey as error:
        raise LeuError(f"{path}: {error}") from None
    names = [response.name for output in site.outputs for response in output.responses]
    announce_code_page(path, [site.id, site.description, *names], notify)
    return site


def _document(path: Path) -> dict[str, Any]:
    text = _SPACES.sub(" ", read_text(path, MAX_SITE_BYTES))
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


def _site(document: dict[str, Any], folder: Path, notify: Callable[[str], None]) -> Site:
    if "format" not in document:
        raise BadKey("format", f"is missing. Put format = {SITE_FORMAT} at the top, above every [heading].")
    if (stated := convert(int, document["format"], "format")) != SITE_FORMAT:
        remedy = "Upgrade open-leu." if stated > SITE_FORMAT else f"Write format = {SITE_FORMAT}."
        raise BadKey("format", f"is {stated}, which this release does not read. {remedy}")
    keys(document, "", ("format", "site", "timing", "look_ahead", "output", "accept"), ("site", "output"))
    identity = build(_Identity, document["site"], "site")
    settings.check_id(identity.id, "site.id")
    settings.check_range(identity.revision, 0, MAX_REVISION, "site.revision")
    if len(identity.description) > MAX_DESCRIPTION:
        raise BadKey("site.description", f"is over {MAX_DESCRIPTION:,} characters. Shorten it.")
    timing = settings.read_timing(document.get("timing", {}))
    look_ahead = settings.read_look_ahead(document.get("look_ahead", {}), identity.id)
    accepted = tuple(settings.read_acceptance(item, key) for key, item in entries(document.get("accept", []), "accept"))
    stated_outputs = [_output(item, key) for key, item in entries(document["output"], "output")]
    settings.check_count(len(stated_outputs), 1, MAX_OUTPUTS, "output")
    if (count := sum(len(output.response) for output in stated_outputs)) > MAX_SITE_TELEGRAMS:
        raise BadKey("output", f"has {count} responses in all. An LEU holds {MAX_SITE_TELEGRAMS}: remove some.")
    paths = [folder / output.table.replace("\\", "/") for output in stated_outputs]
    outputs = []
    for number, (output, path) in enumerate(zip(stated_outputs, paths, strict=True), 1):
        table = _table(path, paths, [response.name for response in output.response], notify)
        if table is None:
            raise BadKey(f"output[{number}].table", f"there is no file {path}. Put the table there, or mend the name.")
        outputs.append(Output(number, table, output.group, output.track, output.response))
    return Site(
        folder, identity.id, identity.revision, tuple(outputs), identity.description, timing, look_ahead, accepted
    )


def _output(value: object, key: str) -> _Output:
    output = build(_Output, value, key)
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
