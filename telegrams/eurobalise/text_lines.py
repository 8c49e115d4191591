"""Lines of text from a stream of any length, in constant memory, however the file was saved."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain

from eurobalise.errors import TelegramError

LONGEST_LINE = 65_536
_BLOCK_BYTES = 1 << 18
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_AS_WINDOWS_1252 = "eurobalise-1252"
_INVISIBLE = "\ufeff\u200b\x1a"  # a byte-order mark (files get joined), a zero-width space, DOS's end of file


def opening(stream: io.BufferedIOBase) -> bytes:
    """Takes the first bytes, by which to tell the form, without waiting for more than a pipe has."""
    return stream.read(4) + stream.read1(_BLOCK_BYTES)


def blocks(stream: io.BufferedIOBase, start: bytes = b"") -> Iterator[list[str]]:
    """Yields the lines as they become available, many at a time. One over LONGEST_LINE comes cut, but still over it.

    `start` is the `opening`, if that has been taken.
    """
    data = start or opening(stream)
    encoding = _encoding(data)
    errors = _AS_WINDOWS_1252 if encoding == "utf-8" else "replace"
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(errors), translate=True)
    pending, first, skipping = "", True, False
    while data:
        text = pending + decoder.decode(data)
        if first and _is_binary(text[:4096]):
            raise TelegramError("is not a text file. Save or export it as text (CSV or VCD).")
        for character in _INVISIBLE:
            text = text.replace(character, "")
        if skipping:  # the rest of a line that was too long
            _, ended, text = text.partition("\n")
            skipping = not ended
        lines = text.split("\n")
        pending, first = lines.pop(), False
        if len(pending) > LONGEST_LINE:
            lines.append(pending[: LONGEST_LINE + 1])
            pending, skipping = "", True
        if lines:
            yield lines
        data = stream.read1(_BLOCK_BYTES)
    if (pending := pending + decoder.decode(b"", final=True)) and not skipping:
        yield [pending.removesuffix("\n")]


def numbered(line_blocks: Iterable[list[str]]) -> Iterator[tuple[int, str]]:
    """Yields each line with its number, from 1."""
    return enumerate(chain.from_iterable(line_blocks), 1)


def _is_binary(text: str) -> bool:
    return "\0" in text or len(re.findall("[\1-\10\16-\31\34-\37]", text)) > len(text) // 50 + 1


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0:200:2], start[1:200:2]
    if odd.count(0) > len(odd) // 2 and 0 not in even:
        return "utf-16-le"
    if even.count(0) > len(even) // 2 and 0 not in odd:
        return "utf-16-be"
    return "utf-8"


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    """Reads the bytes that are not UTF-8."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_AS_WINDOWS_1252, _as_windows_1252)
