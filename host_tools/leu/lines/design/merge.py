"""Carrying a person's changes to a generated file over to its next version."""

from collections.abc import Sequence
from difflib import SequenceMatcher

_Change = tuple[int, int, Sequence[str]]  # the lines of the base that are replaced, and by what


def merge(base: str, edited: str, new: str) -> str | None:
    """Returns the new text with the edits, or None if both change one line, or add lines at one place.

    What a person adds at the very end, as an acceptance is, stays at the end.
    """
    lines = base.splitlines()
    theirs, ours = _changes(lines, edited.splitlines()), _changes(lines, new.splitlines())
    tail = theirs.pop()[2] if theirs and theirs[-1][0] == len(lines) else ()
    first = next((line.strip() for line in tail if line.strip() and not line.lstrip().startswith("#")), "[")
    if not first.startswith("[") and _last_table(lines) != _last_table(new.splitlines()):
        return None  # those keys belong to a response that is no longer the last
    changes = sorted([*ours, *(change for change in theirs if change not in ours)], key=lambda change: change[:2])
    result: list[str] = []
    done, last = 0, None
    for start, end, replacement in changes:
        if start < done or (start, end) == last:
            return None
        result += [*lines[done:start], *replacement]
        done, last = end, (start, end)
    return "\n".join([*result, *lines[done:], *tail]) + "\n"


def _changes(base: Sequence[str], other: Sequence[str]) -> list[_Change]:
    if list(other[: len(base)]) == list(base):
        return [(len(base), len(base), other[len(base) :])] if len(other) > len(base) else []
    opcodes = SequenceMatcher(None, base, other, autojunk=False).get_opcodes()
    return [(start, end, other[first:last]) for tag, start, end, first, last in opcodes if tag != "equal"]


def _last_table(lines: Sequence[str]) -> list[str]:
    return [line for line in lines if line.startswith(("nid_bg = ", "name = "))][-2:]
