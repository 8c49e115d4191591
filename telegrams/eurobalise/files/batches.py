"""Shaping and checking the entries of a list, a batch at a time."""

from collections.abc import Callable, Iterator

from eurobalise import coding
from eurobalise.coding import engine
from eurobalise.coding.checker import UNREADABLE
from eurobalise.files.lists import Entry
from eurobalise.formats import LONG, SHORT, Format

MISMATCH = "mismatch"
"""Stands in `breaks` where a line's shaped telegram does not carry the user data beside it."""

_ERROR_CODES = {  # balise_codec's numbers, in the order in which they are chosen
    "control-bits": 14,
    "alphabet": 10,
    "check-bits": 15,
    "off-synch": 11,
    "aperiodicity": 12,
    "under-sampling": 13,
    MISMATCH: 18,
}
_BAD_INPUT = 5


def shape(entries: list[Entry], jobs: int) -> None:
    """Sets each entry's `shaped` from its user data, or its `problem`."""
    for entry in entries:
        if entry.problem:
            continue
        if not entry.unshaped:
            entry.problem = "the telegram is shaped already. Use `deshape` or `check`."
        elif entry.stated_code != "0":
            entry.problem = f"has error code {entry.stated_code[:9]}, so its user data is in doubt. Run `check` on it."
    for form in (LONG, SHORT):
        chosen = [e for e in entries if not e.problem and e.unshaped and len(e.unshaped) == form.unshaped_bytes]
        batch = b"".join([entry.unshaped or b"" for entry in chosen])
        none = bytes(form.shaped_bytes)
        for entry, shaped in zip(chosen, _run(engine.shape, batch, form, jobs, form.shaped_bytes), strict=True):
            entry.shaped = shaped
            if shaped == none:
                entry.problem = coding.NO_CANDIDATE


def check(entries: list[Entry], jobs: int) -> None:
    """Sets each shaped entry's `breaks`, and its `unshaped` to what a receiver reads, if anything."""
    for form in (LONG, SHORT):
        chosen = [entry for entry in entries if entry.shaped and len(entry.shaped) == form.shaped_bytes]
        batch = b"".join([entry.shaped or b"" for entry in chosen])
        user_data = _run(engine.deshape, batch, form, jobs, form.unshaped_bytes)
        for entry, verdict, unshaped in zip(chosen, engine.check(batch, form, jobs), user_data, strict=True):
            if verdict:
                entry.breaks = tuple(coding.breaks(verdict))
            if verdict & UNREADABLE:
                entry.unshaped = None
            elif entry.unshaped in (None, unshaped):
                entry.unshaped = unshaped
            else:
                entry.breaks += (MISMATCH,)


def require_shaped(entries: list[Entry]) -> None:
    """Gives a problem to each entry that has user data only."""
    for entry in entries:
        if not entry.shaped and not entry.problem:
            entry.problem = "the telegram is not shaped. Give 256 or 86 hex digits, or use `shape`."


def receive(entries: list[Entry], jobs: int) -> None:
    """Checks, and gives a problem to each entry whose user data is unreadable or in doubt."""
    check(entries, jobs)
    for entry in entries:
        if MISMATCH in entry.breaks:
            entry.problem = "the shaped telegram does not carry the user data beside it. Remove the wrong one."
        elif entry.shaped and not entry.unshaped:
            entry.problem = coding.rejection(entry.shaped, entry.breaks)


def candidates(entry: Entry) -> Iterator[Entry]:
    """Yields an entry for each valid candidate of a shaped entry's user data."""
    for shaped in engine.candidates(entry.unshaped) if entry.unshaped else ():
        yield Entry(entry.line, entry.unshaped, shaped)


def error_code(entry: Entry) -> int:
    """Returns the number that balise_codec gives to an entry's fault; 0 for none."""
    return next((code for name, code in _ERROR_CODES.items() if name in entry.breaks), _BAD_INPUT * bool(entry.problem))


def _run(step: Callable[[bytes, Format, int], bytes], batch: bytes, form: Format, jobs: int, size: int) -> list[bytes]:
    return engine.split(step(batch, form, jobs), size)
