"""Replaces the firmware's files on a board. The old ones stay until all the new ones are there and read back right."""

import base64
import hashlib
from collections.abc import Callable, Mapping
from contextlib import suppress

from leu.errors import CheckFailed, LeuError
from leu.flashing.bundle import LISTING, PACKAGE
from leu.flashing.prompt import Prompt

_STAGE = "firmware.new"
_CHUNK = 3072

# Runs on the board. Without the package the firmware cannot start, so that goes first and comes last: whenever the
# power is cut, old and new files never run together.
_HELPERS = f"""
import binascii, hashlib, os
os.chdir("/")
def remove(path):
    try:
        folder = os.stat(path)[0] & 0x4000
    except OSError:
        return
    if folder:
        for name in os.listdir(path):
            remove(path + "/" + name)
    (os.rmdir if folder else os.remove)(path)
def put(path, mode, text):
    with open(path, mode) as file:
        file.write(binascii.a2b_base64(text))
def digest(path):
    sha = hashlib.sha256()
    with open(path, "rb") as file:
        while data := file.read(1024):
            sha.update(data)
    return binascii.hexlify(sha.digest()).decode()
def swap():
    new, present = os.listdir("{_STAGE}"), os.listdir()
    ours = []
    if "{LISTING}" in present:
        with open("{LISTING}") as file:
            ours = file.read().split()
    if "{PACKAGE}" in present:
        os.rename("{PACKAGE}", "{_STAGE}/old")
    for name in ours:
        if name not in new:
            remove(name)
    rivals = ["boot.py", "main.py"] + [name[:-3] + "py" for name in new if name.endswith(".mpy")]
    moved = [name for name in rivals if name in present and name not in ours]
    for name in moved:
        os.rename(name, name + ".old")
    for name in sorted(new, key=lambda name: (name != "{LISTING}") + (name == "{PACKAGE}")):
        os.rename("{_STAGE}/" + name, name)
    remove("{_STAGE}")
    return moved
"""


def replace_firmware(prompt: Prompt, files: Mapping[str, bytes], progress: Callable[[int, int], None]) -> list[str]:
    """Installs `files`, and touches no table, key or log. Returns other programs' files that it renamed to *.old."""
    prompt.run(_HELPERS)
    try:
        prompt.run(f"remove('{_STAGE}'); os.mkdir('{_STAGE}')")
        for folder in sorted({name.rpartition("/")[0] for name in files} - {""}):
            prompt.run(f"os.mkdir('{_STAGE}/{folder}')")
        done, total = 0, sum(map(len, files.values()))
        for name, content in files.items():
            for at in range(0, len(content) or 1, _CHUNK):
                part = content[at : at + _CHUNK]
                prompt.run(f"put({f'{_STAGE}/{name}'!r}, {'ab' if at else 'wb'!r}, {base64.b64encode(part)!r})")
                done += len(part)
                progress(done, total)
        _read_back(prompt, files, f"{_STAGE}/")
    except CheckFailed:
        with suppress(LeuError):
            prompt.run(f"remove('{_STAGE}')")
        raise
    moved = prompt.value("swap()")
    _read_back(prompt, files, "")
    return list(moved)


def _read_back(prompt: Prompt, files: Mapping[str, bytes], folder: str) -> None:
    found = prompt.value(f"[digest({folder!r} + name) for name in {list(files)!r}]")
    for (name, content), digest in zip(files.items(), found, strict=True):
        if digest != hashlib.sha256(content).hexdigest():
            raise CheckFailed(
                f"{prompt.port}: {name} reads back wrong. Run `leu flash` again; if this recurs, replace the board."
            )
