"""Reading a state of the inputs as a person types it: `A1=11 A3=pulsating`."""

import re
from collections.abc import Iterator
from io import BufferedIOBase
from pathlib import Path

from leu.errors import LeuError
from leu.files import decode_text
from leu.sites.model import ANY, INPUTS
from leu.sites.spelling import INPUT_RANGES, quoted, read_code
from leu.tables.cells import clean

MAX_LINE_BYTES = 4096
MAX_UTF16_BYTES = 64 << 20


def read_state(text: str, where: str) -> dict[str, str]:
    """Returns the code of each input that `text` gives. `where` names the text in an error."""
    state: dict[str, str] = {}
    for item in filter(None, re.split("[ ,;]", re.sub(" ?= ?", "=", clean(text)))):
        name, equals, value = item.partition("=")
        name, code = name.upper(), read_code(value)
        if not equals:
            raise LeuError(f"{where}: {quoted(item)} has no code. Write INPUT=CODE, as in A1=11.")
        if name not in INPUTS:
            raise LeuError(f"{where}: unknown input {quoted(name)}. The inputs are {INPUT_RANGES}.")
        if code is None or code == ANY:
            raise LeuError(
                f"{where}: {name} has the unknown code {quoted(value)}. Write 11 or on, 10 or off, 01 or pulsating, "
                "00 or fault."
            )
        if state.setdefault(name, code) != code:
            raise LeuError(f"{where}: {name} is given two codes. Remove one.")
    return state


def read_states(stream: BufferedIOBase, origin: str) -> Iterator[dict[str, str]]:
    """Yields the state on each line as it arrives. Empty lines and `#` comments are passed over."""
    for number, line in enumerate(_lines(stream, origin), 1):
        if len(line) > MAX_LINE_BYTES:
            raise LeuError(f"{origin}: line {number}: is over {MAX_LINE_BYTES:,} characters. Give one state a line.")
        if state := read_state(line.partition("#")[0], f"{origin}: line {number}"):
            yield state


def _lines(stream: BufferedIOBase, origin: str) -> Iterator[str]:
    while data := stream.readline(MAX_LINE_BYTES + 2):
        if b"\0" in data:  # UTF-16, as Windows PowerShell writes files, cannot be split into lines as bytes
            data += stream.read(MAX_UTF16_BYTES)
            if stream.read(1):
                raise LeuError(f"{origin}: is over {MAX_UTF16_BYTES >> 20} MB of UTF-16. Save it as UTF-8.")
        yield from decode_text(data, Path(origin)).removesuffix("\n").split("\n")
