"""Finding sites and their files."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from leu.errors import LeuError
from leu.sites.model import SITE_FILE

_MAX_DEPTH = 6
_SIGNS_OF_A_SITE = {SITE_FILE, f"{SITE_FILE}.txt", "masks.csv", "masks.xlsx"}


def existing(path: Path) -> Path | None:
    """Returns the file of that name in any letter case, so that a site made on Windows reads anywhere."""
    if os.path.isfile(path):
        return path
    try:
        names = sorted(os.listdir(path.parent))
    except (OSError, ValueError):
        return None
    return next((path.parent / name for name in names if name.lower() == path.name.lower()), None)


def site_folder(path: Path) -> Path:
    """Returns the folder of a site that is named by its folder or by one of its files."""
    return path.parent if path.name.lower() in _SIGNS_OF_A_SITE and os.path.isfile(path) else path


def site_file(folder: Path) -> Path:
    """Returns a site's `site.toml`."""
    if found := existing(folder / SITE_FILE):
        return found
    if found := existing(folder / f"{SITE_FILE}.txt"):
        raise LeuError(f"{found}: Notepad has added .txt to the name. Rename it to {SITE_FILE}.")
    if os.path.isdir(folder):
        raise LeuError(f"{folder / SITE_FILE}: no such file. Name a site's folder, or start a site with `leu new`.")
    raise _not_a_folder(folder)


def find_sites(paths: Iterable[Path]) -> list[Path]:
    """Returns each site once, from site folders and folders of them.

    A folder that has a table but has lost its `site.toml` counts, so that it is reported and not passed over.
    """
    found = []
    for path in map(site_folder, map(Path, paths)):
        if not os.path.isdir(path):
            raise _not_a_folder(path)
        sites = list(_sites_in(path, _MAX_DEPTH))
        if not sites:
            raise LeuError(f"{path}: holds no {SITE_FILE}, nor does a folder in it. Start a site with `leu new`.")
        found += sites
    return distinct(found)


def distinct(folders: Iterable[Path]) -> list[Path]:
    """Drops each folder that was named before, by whatever path."""
    first: dict[str, Path] = {}
    for folder in folders:
        first.setdefault(os.path.normcase(os.path.realpath(folder)), folder)
    return list(first.values())


def _sites_in(folder: Path, depth: int) -> Iterator[Path]:
    try:
        with os.scandir(folder) as listing:
            children = {entry.name: entry.is_dir() for entry in listing if not entry.name.startswith(".")}
    except OSError:
        yield folder  # loading it says what is wrong
        return
    signs = _SIGNS_OF_A_SITE.intersection(map(str.lower, children))
    inner = []
    if depth and SITE_FILE not in signs:
        inner = [site for name in sorted(children) if children[name] for site in _sites_in(folder / name, depth - 1)]
    yield from inner or ([folder] if signs else [])


def _not_a_folder(path: Path) -> LeuError:
    fault = "is a file" if os.path.exists(path) else "no such folder"
    return LeuError(f"{path}: {fault}. Name the folder that holds a site's {SITE_FILE}.")
