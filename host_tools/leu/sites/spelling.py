"""Comparing the names that people type, and quoting them back."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path

from leu.sites.model import ANY, CODE_WORDS, INPUTS, PULSATING

MAX_NAME = 200  # characters in a label, an aspect or a response's name
INPUT_RANGES = "A1 to A6, B1 to B6 and N1 to N12"

_PUNCTUATION = str.maketrans("\u2010\u2011\u2012\u2013\u2014\u2212\u2018\u2019\u201c\u201d", "------''\"\"")
_CODES = {spelling: code for code, word in CODE_WORDS.items() for spelling in (code.lower(), word)}
_CODES |= {"flashing": PULSATING, "don't care": ANY}
_INPUT = re.compile(r"([ABN]\d+)(?:(?:\s*[:_.]\s*|\s+[-\u2013\u2014]\s+|[-\s]+)(.*))?", re.IGNORECASE | re.ASCII)


def fold(name: str) -> str:
    """Returns what is left of a name without its letter case and the dashes and quotes that Office puts in."""
    return name.lower() if name.isascii() else name.translate(_PUNCTUATION).casefold()


def read_code(text: str) -> str | None:
    """Returns the code that digits or a word stand for."""
    return _CODES.get(fold(text))


def read_input(text: str) -> tuple[str, str] | None:
    """Splits a heading such as `A3 Y` into the input's id and its label."""
    found = _INPUT.fullmatch(text)
    return (found[1].upper(), found[2] or "") if found and found[1].upper() in INPUTS else None


def quoted(text: str) -> str:
    """Returns a user's text for a message, cut if it is long."""
    return f'"{text}"' if len(text) <= 80 else f'"{text[:77]}..."'


def suggestion(text: str, choices: Iterable[str]) -> str:
    """Returns the remedy for a name that is not among `choices`."""
    import difflib

    by_fold = {fold(choice): choice for choice in choices}
    close = difflib.get_close_matches(fold(text[:MAX_NAME]), by_fold, n=1, cutoff=0.75)
    listed = ", ".join(quoted(choice) for choice in list(by_fold.values())[:12]) + ", ..." * (len(by_fold) > 12)
    return (f"Did you mean {quoted(by_fold[close[0]])}? " if close else "") + f"Use one of {listed}."


def announce_code_page(path: Path, names: Iterable[str], notify: Callable[[str], None]) -> None:
    """Says so if the names read from a file rest on a guess: a file does not state which code page it is in."""
    if doubtful := next((name for name in names if not name.isascii()), None):
        data = path.read_bytes()
        if b"\0" not in data and data.decode(errors="ignore").encode() != data:  # not xlsx, UTF-16 or UTF-8
            notify(f"{path}: read as Windows-1252. If {quoted(doubtful)} is misspelt, save the file as UTF-8.")
