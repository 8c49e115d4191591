"""The tables that can be loaded, or verified against: those in the panel's folder, and images from the browser."""

import os
from contextlib import suppress
from pathlib import Path

from leu.device.loading import Candidate, image_candidate, open_candidate
from leu.errors import LeuError
from leu.sites.folders import existing, site_folder
from leu.sites.load import load_site
from leu.sites.model import SITE_FILE
from leu.train import Train, default_train

MOST_LISTED = 200


class Shelf:
    """The page names a table only by one of `names`, so it can make the panel read no other file."""

    def __init__(self, folder: Path, site: Path | None) -> None:
        self.folder = folder
        self.names: list[str] = []
        self.chosen: Candidate | None = None
        self.chosen_name = ""
        self.notices: tuple[str, ...] = ()  # what reading the chosen table had to say
        self._given = {str(site): site} if site else {}
        self._sources: dict[str, Path | Candidate] = {}
        self._received: dict[str, Candidate] = {}
        self._trains: dict[str, Train] = {}
        self._stamps: dict[Path, object] = {}
        self.look()
        if site:
            self.choose(str(site))

    def look(self) -> None:
        """Lists the folder's images and sites again."""
        found: dict[str, Path] = {}
        with suppress(OSError):
            for name in sorted(os.listdir(self.folder), key=str.casefold):
                path = self.folder / name
                is_table = existing(path / SITE_FILE) if os.path.isdir(path) else name.lower().endswith(".leu")
                if is_table and name.isprintable() and len(found) < MOST_LISTED:
                    found[name] = path
        self._sources = {**self._given, **self._received, **found, **self._given}
        self.names = list(self._sources)

    def receive(self, file_name: str, data: bytes) -> None:
        """Chooses an image that the browser has sent."""
        self.chosen, self.chosen_name, self.notices = None, "", ()
        candidate = image_candidate(file_name, data)
        name = f"{file_name} (opened in the browser)"
        self._received[name] = candidate
        self.look()
        self.choose(name)

    def choose(self, name: str) -> Candidate:
        """Reads a table afresh, so that an edit made since counts. After an error, nothing is chosen."""
        self.chosen, self.chosen_name, self.notices, self._stamps = None, name, (), {}
        source, notices = self._sources.get(name), list[str]()
        if source is None:
            raise LeuError("No table is chosen. Choose a site or an image from the list, or open an image file.")
        if isinstance(source, Path):
            site = load_site(source, lambda notice: None) if site_folder(source).is_dir() else None
            self._stamps = {path: _stamp(path) for path in (site.files if site else [source])}
            source = open_candidate(source, notices.append)
            if site:
                self._trains[site.id] = site.train
        else:
            notices.append("The browser handed over a copy of this file. If the file has changed since, open it again.")
        self.chosen, self.notices = source, tuple(notices)
        return source

    @property
    def edited(self) -> bool:
        """Whether a file of the chosen table has been saved since it was read."""
        return self.chosen is not None and any(_stamp(path) != stamp for path, stamp in self._stamps.items())

    def train(self, site: str) -> Train:
        """Returns the train that a site's folder names. An image names none."""
        return self._trains.get(site) or default_train()


def _stamp(path: Path) -> object:
    try:
        found = path.stat()
    except OSError:
        return None
    return found.st_mtime_ns, found.st_size
