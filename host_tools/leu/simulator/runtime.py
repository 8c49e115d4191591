"""Finds the interpreter that runs the firmware."""

import atexit
import importlib.util
import os
import platform
import re
import shutil
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib import resources
from pathlib import Path

import leu_firmware
from leu.errors import LeuError

_FIRMWARE = Path(leu_firmware.__file__).parent

FALLBACK_NOTICE = (
    "notice: no MicroPython was found, so the firmware runs on CPython. Put `micropython` on PATH to use it."
)


@dataclass(frozen=True)
class Runtime:
    """An interpreter's command. Without `has_native` it makes no machine code, so viper runs as plain Python."""

    launch: tuple[str, ...]
    is_micropython: bool
    has_native: bool = False

    def command(
        self, script: Path, arguments: Sequence[str], heap_kb: int | None = None, fast: bool = False
    ) -> list[str]:
        """Returns the command that runs a script. Its first argument is the folder that holds the firmware."""
        heap = ["-X", f"heapsize={heap_kb}K"] if heap_kb and self.is_micropython else []
        emit = ["-X", "emit=native"] if fast and self.has_native else []
        firmware = _plain_firmware() if self.is_micropython and not self.has_native else _FIRMWARE.parent
        return [*self.launch, *heap, *emit, str(script), str(firmware), *arguments]


@cache
def _plain_firmware() -> Path:
    """Returns a copy of the firmware without its viper marks, which a MicroPython with no native code would refuse."""
    folder = Path(tempfile.mkdtemp(prefix="leu-firmware-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    for path in _FIRMWARE.rglob("*.py"):
        copy = folder / path.relative_to(_FIRMWARE.parent)
        copy.parent.mkdir(exist_ok=True)
        copy.write_bytes(re.sub(rb"(?m)^ *@micropython\.viper", b"", path.read_bytes()))
    return folder


def sim_script(name: str) -> Path:
    """Returns a script of the `sim` board."""
    return Path(str(resources.files("leu_boards"))) / "sim" / name


def find_runtime() -> Runtime:
    """Returns what LEU_MICROPYTHON names, or the installed MicroPython, or one on PATH, or else this CPython."""
    chosen = os.environ.get("LEU_MICROPYTHON")
    cpython = Runtime((sys.executable, "-B"), False)
    if chosen == "none":
        return cpython
    if not chosen and importlib.util.find_spec("micropython_unix"):
        launch = (sys.executable, "-P", "-c", "import sys, micropython_unix as m; sys.exit(m.main())")
        return Runtime(launch, True, has_native=sys.platform == "linux" and platform.machine() == "x86_64")
    path = shutil.which(chosen or "micropython")
    if chosen and not path:
        raise LeuError(f"LEU_MICROPYTHON: {chosen} is no program. Name a MicroPython unix port, or `none` for CPython.")
    return Runtime((path,), True) if path else cpython
