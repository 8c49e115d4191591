"""The boards that the firmware runs on. Each is a folder with a board.toml: see docs/porting.md."""

import tomllib
from dataclasses import dataclass
from functools import cache
from importlib import resources
from pathlib import Path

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
    """`machines` are the names by which MicroPython builds for this board call themselves."""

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

    @property
    def name(self) -> str:
        return self.folder.name

    def require_micropython(self, version: tuple[int, ...], where: str) -> None:
        """Refuses a version of MicroPython that cannot be relied on to run the compiled firmware."""
        if not self.oldest <= version[:2] <= self.newest:
            raise LeuError(
                f"{where}: has MicroPython {_dotted(version)}, and the firmware needs {_dotted(self.oldest)} to "
                f"{_dotted(self.newest)}. Get one of those from {self.download}"
            )


def _dotted(version: tuple[int, ...]) -> str:
    return ".".join(map(str, version))


def package_folder(package: str) -> Path:
    """Returns the folder of `leu_boards` or `leu_firmware`."""
    return Path(str(resources.files(package)))


def read_board(folder: Path) -> BoardFolder:
    """Reads a folder's board.toml."""
    path = folder / MANIFEST
    try:
        keys = tomllib.loads(path.read_text(encoding="utf-8-sig"))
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
            uf2=Uf2Layout(**keys["uf2"]) if "uf2" in keys else None,
        )
    except KeyError as error:
        raise LeuError(f"{path}: lacks the key {error}. See docs/porting.md.") from None
    except (ValueError, TypeError, AttributeError) as error:
        raise LeuError(f"{path}: is not a board's description ({error}). See docs/porting.md.") from None


@cache
def boards() -> tuple[BoardFolder, ...]:
    """Returns every board that can be flashed."""
    return tuple(read_board(path.parent) for path in sorted(package_folder("leu_boards").glob(f"*/{MANIFEST}")))


def choices(name: str | None) -> tuple[BoardFolder, ...]:
    """Returns the board of that name, or all of them."""
    chosen = tuple(board for board in boards() if name is None or board.name == name.lower())
    if not chosen:
        raise LeuError(f"there is no board named {name!r}. Choose from: {', '.join(each.name for each in boards())}.")
    return chosen


def board_for(machine: str, candidates: tuple[BoardFolder, ...], where: str) -> BoardFolder:
    """Returns the first candidate that runs on the MicroPython build named `machine`."""
    for board in candidates:
        if machine in board.machines:
            return board
    known = "; ".join(f"{board.title} ({board.download})" for board in candidates)
    raise LeuError(f"{where}: has MicroPython for {machine or 'an unknown board'}. Use a supported board: {known}")
