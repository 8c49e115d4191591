"""The boards that the firmware runs on: each board.toml, and the models in it. See docs/developers/porting.md."""

import tomllib
from dataclasses import dataclass
from functools import cache
from importlib import resources
from pathlib import Path
from typing import Any

from leu.errors import LeuError

MANIFEST = "board.toml"


@dataclass(frozen=True)
class Uf2Layout:
    """Where MicroPython looks for its littlefs, on a board that takes UF2 files."""

    family: int
    filesystem_address: int
    block_size: int
    block_count: int
    program_size: int


@dataclass(frozen=True)
class BoardFolder:
    """`machines` are the names by which MicroPython builds for this board call themselves.

    `file` is the one to download, and `notice` what whoever flashes the board should know.
    """

    folder: Path
    title: str
    machines: tuple[str, ...]
    oldest: tuple[int, ...]
    newest: tuple[int, ...]
    download: str
    architecture: str
    root: str
    native: tuple[str, ...]
    uf2: Uf2Layout | None
    model: str = ""
    file: str = ""
    notice: str = ""

    @property
    def name(self) -> str:
        return self.model or self.folder.name

    @property
    def source(self) -> str:
        """Names the file to download, and where it is."""
        return f"{self.file or 'its .uf2 file'} from {self.download}"

    def require_micropython(self, version: tuple[int, ...], where: str) -> None:
        """Refuses a version of MicroPython that cannot be relied on to run the compiled firmware."""
        if not self.oldest <= version[:2] <= self.newest:
            raise LeuError(
                f"{where}: has MicroPython {_dotted(version)}, and the firmware needs {_dotted(self.oldest)} to "
                f"{_dotted(self.newest)}. For the {self.title}, get {self.source}"
            )


def _dotted(version: tuple[int, ...]) -> str:
    return ".".join(map(str, version))


def package_folder(package: str) -> Path:
    """Returns the folder of `leu_boards` or `leu_firmware`."""
    return Path(str(resources.files(package)))


def read_board(folder: Path) -> BoardFolder:
    """Reads a folder's board.toml, and returns its first board."""
    return read_models(folder)[0]


def read_models(folder: Path) -> tuple[BoardFolder, ...]:
    """Returns the folder's own board, and then its other models."""
    path = folder / MANIFEST
    try:
        keys = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        return tuple(_model(folder, name, keys, own) for name, own in {"": {}, **keys.get("model", {})}.items())
    except KeyError as error:
        raise LeuError(f"{path}: lacks the key {error}. See docs/developers/porting.md.") from None
    except (ValueError, TypeError, AttributeError) as error:
        raise LeuError(f"{path}: is not a board's description ({error}). See docs/developers/porting.md.") from None


def _model(folder: Path, name: str, shared: dict[str, Any], own: dict[str, Any]) -> BoardFolder:
    keys, uf2 = shared | own, shared.get("uf2", {}) | own.get("uf2", {})
    oldest, newest = (tuple(map(int, keys[f"{end}_micropython"].split(".")[:2])) for end in ("oldest", "newest"))
    return BoardFolder(
        folder=folder,
        title=keys["title"],
        machines=tuple(keys["machines"]),
        oldest=oldest,
        newest=newest,
        download=keys["download"],
        architecture=keys["architecture"],
        root=keys["root"],
        native=tuple(keys.get("native", ())),
        uf2=Uf2Layout(**uf2) if uf2 else None,
        model=name,
        file=keys.get("file", ""),
        notice=keys.get("notice", ""),
    )


@cache
def boards() -> tuple[BoardFolder, ...]:
    """Returns every board that can be flashed."""
    manifests = sorted(package_folder("leu_boards").glob(f"*/{MANIFEST}"))
    return tuple(board for path in manifests for board in read_models(path.parent))


def choices(name: str | None) -> tuple[BoardFolder, ...]:
    """Returns the board of that name, or all of them."""
    chosen = tuple(board for board in boards() if name is None or board.name == name.lower())
    if not chosen:
        raise LeuError(f"there is no board named {name!r}. Choose from: {', '.join(each.name for each in boards())}.")
    return chosen


def with_models(name: str | None) -> tuple[BoardFolder, ...]:
    """As `choices`, but a folder's name stands for all its models."""
    folders = {board.folder for board in choices(name) if not board.model}
    return tuple(board for board in boards() if board in choices(name) or board.folder in folders)


def downloads(candidates: tuple[BoardFolder, ...]) -> str:
    """Lists the file to download for each board, one to a line."""
    return "".join(f"\n  {board.title}: {board.source}" for board in candidates)


def board_for(machine: str, candidates: tuple[BoardFolder, ...], where: str) -> BoardFolder:
    """Returns the first candidate that runs on the MicroPython build named `machine`."""
    for board in candidates:
        if machine in board.machines:
            return board
    known = downloads(candidates)
    raise LeuError(f"{where}: has MicroPython for {machine or 'an unknown board'}. Use a supported board:{known}")
