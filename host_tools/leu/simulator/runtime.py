"""Finds the interpreter that runs the firmware."""

import importlib.util
import os
import platform
import shutil
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import resources
from pathlib import Path

import leu_firmware
from leu.errors import LeuError

FALLBACK_NOTICE = (
    "notice: no MicroPython was found, so the firmware runs on CPython. Put `micropython` on PATH to use it."
)


@dataclass(frozen=True)
class Runtime:
    """An interpreter's command. With `has_native`, it can compile to machine code, which is a third faster."""

    launch: tuple[str, ...]
    is_micropython: bool
    has_native: bool = False

    def command(
        self, script: Path, arguments: Sequence[str], heap_kb: int | None = None, fast: bool = False
    ) -> list[str]:
        """Returns the command that runs a script. Its first argument is the folder that holds the firmware."""
        heap = ["-X", f"heapsize={heap_kb}K"] if heap_kb and self.is_micropython else []
        emit = ["-X", "emit=native"] if fast and self.has_native else []
        return [*self.launch, *heap, *emit, str(script), str(Path(leu_firmware.__file__).parent.parent), *arguments]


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
