"""Says when, and on what, a run was made."""

import os
import platform
import re
import subprocess
from datetime import date
from pathlib import Path

from bench.measure import REPO
from bench.page import table
from leu.simulator.runtime import find_runtime

_VERSION = "import sys; print('.'.join(map(str, sys.implementation.version[:3])))"


def _said(*command: str) -> str:
    return subprocess.run(command, cwd=REPO, capture_output=True, text=True, check=True).stdout.strip()


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    text = info.read_text("utf-8") if info.exists() else ""
    model = re.search(r"(?m)^model name\s*: (.+)", text)
    virtual = ", in a virtual machine" if " hypervisor" in text else ""
    return f"{os.cpu_count()} cores of {model[1] if model else platform.machine()}{virtual}, with {platform.system()}"


def describe() -> str:
    """Needs MICROPYTHON_UF2, as a whole run does."""
    banner = re.search(rb"MicroPython v([\d.]+)", Path(os.environ["MICROPYTHON_UF2"]).read_bytes())
    on_host, on_pico = _said(*find_runtime().launch, "-c", _VERSION), banner[1].decode() if banner else "unknown"
    rows = [
        ("Date", date.today().isoformat()),
        ("Computer", _processor()),
        ("Python", f"{platform.python_implementation()} {platform.python_version()}"),
        ("MicroPython", f"{on_host} on the computer, and {on_pico} on the emulated Pico"),
    ]
    return table(("The run", ""), rows)
