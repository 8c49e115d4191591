"""Compiles the firmware and a board's folder into the files that go on the device."""

import subprocess
import tempfile
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from leu.errors import LeuError
from leu.flashing.boards import BoardFolder, package_folder

PACKAGE = "leu_firmware"
LISTING = "firmware.txt"  # names what was installed, so that a later release can remove all of it
_RUN_AS_SOURCE = ("boot.py", "main.py")


@cache
def firmware_files(board: BoardFolder) -> Mapping[str, bytes]:
    """Returns the content of each file, by its path below the device's root."""
    package = package_folder(PACKAGE)
    sources = {f"{PACKAGE}/{path.relative_to(package).as_posix()}": path for path in sorted(package.rglob("*.py"))}
    sources |= {path.name: path for path in sorted(board.folder.glob("*.py"))}
    if unknown := set(board.native) - set(sources):
        raise LeuError(f"{board.folder}: board.toml lists {min(unknown)} as native, and there is no such file.")
    files = {}
    with tempfile.TemporaryDirectory() as scratch:
        for name, path in sources.items():
            if name in _RUN_AS_SOURCE:
                files[name] = path.read_text(encoding="utf-8").encode()
            else:
                files[f"{name[:-3]}.mpy"] = _compile(path, name, board, Path(scratch))
    files[LISTING] = "".join(f"{name}\n" for name in sorted({name.split("/")[0] for name in files})).encode()
    return files


def _compile(path: Path, name: str, board: BoardFolder, scratch: Path) -> bytes:
    import mpy_cross

    # Plain names in a folder of their own: on Windows, mpy-cross cannot open a path outside the code page.
    (scratch / "in.py").write_bytes(path.read_bytes())
    emitter = "native" if name in board.native else "bytecode"
    options = [f"-march={board.architecture}", "-X", f"emit={emitter}", "-s", name, "-o", "out.mpy", "in.py"]
    process = mpy_cross.run(*options, cwd=scratch, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    complaint = process.communicate()[0].decode(errors="replace")
    if process.returncode:
        raise LeuError(f"{path}: mpy-cross cannot compile it: {' '.join(complaint.split())}")
    return (scratch / "out.mpy").read_bytes()
