"""Copies of the example line, edited as a user would."""

import shutil
from pathlib import Path

JUNCTION = Path(__file__).resolve().parents[3] / "examples" / "lines" / "junction"


def junction(folder, *edits):
    """Each edit is a file, the text to replace and its replacement. An empty text appends."""
    shutil.copytree(JUNCTION, folder)
    for each in edits:
        edit(folder / each[0], *each[1:])
    return folder


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1) if old else text + new, encoding="utf-8")


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
