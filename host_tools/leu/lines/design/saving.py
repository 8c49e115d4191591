"""Writing a design over the last one, and keeping what a person has changed in it.

`generated.json` holds what the designer wrote last time. A file that differs from that has been edited by hand.
"""

import hashlib
import json
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from leu.errors import LeuError
from leu.files import read_text, unused_name
from leu.lines.design.changes import Change, field_work
from leu.lines.design.merge import merge
from leu.lines.design.site_text import Files
from leu.lines.design.transaction import Transaction, changing
from leu.lines.kilometrage import km_text
from leu.lines.model import Line
from leu.lines.record import LINE_FOLDER, MAX_RECORD_BYTES, RECORD, SITES_FOLDER, Record, read_record, record_text
from leu.sites.load import MAX_SITE_BYTES, load_site
from leu.sites.model import SITE_FILE, Site
from leu.sites.schema import BadKey, build

GENERATED, RETIRED, GENERATED_FORMAT = "generated.json", ".retired", 1
_REVISION = re.compile(r"^([ \t]*revision[ \t]*=[ \t]*)([0-9_]{1,12})", re.MULTILINE)
_NAME = re.compile(r"[\w-]+(\.[a-z]+)?")


@dataclass(frozen=True)
class Generated:
    """The sites are as `generate` gives them, with revision 1. `revisions` outlasts a site that is removed."""

    format: int = GENERATED_FORMAT
    line: str = ""
    copied: Mapping[str, str] = field(default_factory=dict)  # a digest of each file of the line
    places: Mapping[str, float] = field(default_factory=dict)
    revisions: Mapping[str, int] = field(default_factory=dict)
    sites: Mapping[str, Mapping[str, object]] = field(default_factory=dict)


def read_earlier(line: Line, folder: Path) -> tuple[Record, Generated]:
    """Returns the last design in a folder, or an empty one. Raises LeuError if a new one would lose anything."""
    if folder.exists() and not folder.is_dir():
        raise LeuError(f"{folder}: is a file. Name a new folder, or an earlier design.")
    if not (folder / RECORD).exists():
        if folder.exists() and any(not path.name.startswith(".unfinished-") for path in folder.iterdir()):
            raise LeuError(f"{folder}: is not a design, and is not empty. Name a new folder, or an earlier design.")
        return Record(), Generated()
    record, path = read_record(folder), folder / GENERATED
    try:
        last = build(Generated, json.loads(read_text(path, MAX_RECORD_BYTES)), "")
        names = [name for site, files in last.sites.items() for name in (site, *files)]
        if last.format != GENERATED_FORMAT or not all(map(_NAME.fullmatch, names)):
            raise ValueError
    except (LeuError, ValueError, RecursionError, BadKey):
        raise LeuError(
            f"{path}: is missing, damaged or from a newer release, so hand edits cannot be told from the rest. "
            "Restore it, or design the line into a new folder."
        ) from None
    if last.line != line.settings.id:
        raise LeuError(f'{folder}: is the design of the line "{last.line}". Name another folder, or correct line.id.')
    pinned = {pin.group for pin in line.settings.pins if pin.km is not None}
    for group in record.groups:
        if last.places.get(group.name) != group.km and group.name not in pinned:
            raise LeuError(
                f'{folder / RECORD}: the group "{group.name}" was moved by hand, and that would be lost. Add to '
                f'line.toml: [[pin]], with group = "{group.name}" and km = {km_text(group.km)}.'
            )
    sources = {_digest(source) for source in line.files}
    for copy in sorted((folder / LINE_FOLDER).rglob("*")):
        name = copy.relative_to(folder / LINE_FOLDER).as_posix()
        if copy.is_file() and copy.name[0] not in "~." and _digest(copy) not in (last.copied.get(name), *sources):
            raise LeuError(f"{copy}: is not as it was copied, and would be lost. Make the change in {line.folder}.")
    return record, last


def save(
    line: Line,
    folder: Path,
    record: Record,
    sites: Mapping[str, Files],
    earlier: tuple[Record, Generated],
    reached: Callable[[float], None],
) -> list[Change]:
    """Returns the changes from the last design. A first design has none."""
    old, last = earlier
    revisions, kept = dict(last.revisions), []
    before: dict[str, Site] = {}
    after: dict[str, Site] = {}
    with changing(folder) as change:
        copied = {source.relative_to(line.folder).as_posix(): source for source in line.files}
        for name, source in copied.items():
            change.stage(f"{LINE_FOLDER}/{name}", source.read_bytes())
        if line.folder.resolve() != (folder / LINE_FOLDER).resolve():
            change.put(LINE_FOLDER)
        for number, site in enumerate({**last.sites, **sites}):
            reached(number / (len(sites) + len(last.sites)))
            base, here = {name: str(text) for name, text in last.sites.get(site, {}).items()}, f"{SITES_FOLDER}/{site}"
            if base == sites.get(site) and all(_exists(folder / here / name) for name in base):
                continue
            with suppress(LeuError):
                before |= {site: load_site(folder / here)} if base else {}
            if site not in sites:
                kept += _retire(change, site, base)
                continue
            revisions[site] = max(revisions.get(site, 0), _revision(folder / here / SITE_FILE)) + 1
            edited = _update(change, here, base, sites[site], revisions[site])
            if old.groups:
                after[site] = _loaded(change, here)
            kept += [
                Change("kept", site, f"Your changes to {folder / here} are kept. Check that they still hold.")
            ] * edited
        digests = {name: _digest(source) for name, source in copied.items()}
        places = {group.name: group.km for group in record.groups}
        generated = Generated(GENERATED_FORMAT, line.settings.id, digests, places, revisions, sites)
        for name, text in (
            (GENERATED, json.dumps(vars(generated), indent=0, sort_keys=True)),
            (RECORD, record_text(record)),
        ):
            change.stage(name, text.encode())
            change.put(name)
        return [*field_work(old, record, before, after), *kept] if old.groups else []


def _update(change: Transaction, here: str, base: Files, new: Files, revision: int) -> bool:
    """Stages the whole of a site, and plans to replace the files that change. Returns whether it has hand edits."""
    folder, edited = change.folder / here, False
    if not base and folder.exists():
        raise LeuError(f"{folder}: was not written by the designer, which now needs that name. Rename it.")
    for name in {**base, **new}:
        path = folder / name
        current = _current(path)
        by_hand = current is not None and current != base.get(name)
        edited |= by_hand
        text = new.get(name)
        if name != SITE_FILE and current is not None and text == base.get(name):
            for twin in filter(Path.exists, (path, path.with_suffix(".xlsx"))):
                change.stage(f"{here}/{twin.name}", twin.read_bytes())
            continue
        if by_hand and text != current:
            text = merge(base[name], current or "", text or "") if name == SITE_FILE else None
            if text is None:
                raise _conflict(path)
        if text is None:
            change.remove(f"{here}/{name}")
            continue
        text = _REVISION.sub(rf"\g<1>{revision}", text, 1) if name == SITE_FILE else text
        change.stage(f"{here}/{name}", text.encode("utf-8" if text.isascii() or name == SITE_FILE else "utf-8-sig"))
        if folder.exists():
            change.put(f"{here}/{name}")
    if not folder.exists():
        change.put(here)
    return edited


def _loaded(change: Transaction, here: str) -> Site:
    try:
        return load_site(change.staged(here))
    except LeuError:
        raise _conflict(change.folder / here) from None


def _retire(change: Transaction, site: str, base: Files) -> list[Change]:
    """A site that is no longer needed is set aside if it holds anything of a person's."""
    here = f"{SITES_FOLDER}/{site}"
    folder = change.folder / here
    if not folder.is_dir() or all(path.name in base and _current(path) == base[path.name] for path in folder.iterdir()):
        change.remove(here)
        return []
    target = unused_name(change.folder / RETIRED / site)
    change.remove(here, target)
    return [Change("kept", site, f"The site {site} is no longer needed. It holds work of yours, and is now {target}.")]


def _conflict(path: Path) -> LeuError:
    return LeuError(
        f"{path}: was edited by hand where the new design changes it too. Nothing was written. Move it out of the "
        "design, design again, and then repeat your edit."
    )


def _exists(path: Path) -> bool:
    return path.exists() or path.with_suffix(".xlsx").exists()


def _current(path: Path) -> str | None:
    """A file's text with revision 1, however it was saved. A table that has become a workbook counts as edited."""
    if path.with_suffix(".xlsx").exists():
        return ""
    return _REVISION.sub(r"\g<1>1", read_text(path, 2 * MAX_SITE_BYTES), 1) if path.exists() else None


def _revision(path: Path) -> int:
    found = _REVISION.search(read_text(path, 2 * MAX_SITE_BYTES)) if path.exists() else None
    return int(found[2].replace("_", "") or 0) if found else 0


def _digest(path: Path) -> str:
    """The same whichever line ends a version control system has given the file."""
    return hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()
