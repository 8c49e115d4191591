"""Any file of telegrams: a list, a `.tgm` or `.udf`, or the raw bytes of one, as in SedloGram's `.tlg`."""

import io
from collections.abc import Iterator
from itertools import chain, islice

from eurobalise.coding import engine
from eurobalise.coding.checker import UNREADABLE
from eurobalise.errors import TelegramError
from eurobalise.files.keyword_files import is_keyword_file, keyword_entries
from eurobalise.files.lists import Entry, entries
from eurobalise.formats import BY_SIZE, is_shaped
from eurobalise.text_lines import blocks, numbered, opening

_BATCH = 1000


def read_telegrams(stream: io.BufferedIOBase, name: str = "") -> Iterator[list[Entry]]:
    """Yields the telegrams, many at a time. The content decides the form; a damaged raw one needs its `name`."""
    start, is_tlg = opening(stream), name.lower().endswith(".tlg")
    if len(start) in BY_SIZE and not start.isascii() and (is_tlg or _is_readable(start)):
        if not (more := stream.read(1)):
            yield from entries([[start.hex()]])
            return
        start += more
    line_blocks = blocks(stream, start)
    try:
        first = next(line_blocks, [])
    except TelegramError:
        raise TelegramError(
            "is not a text file, nor a raw telegram of 128 or 43 bytes. Give a list of telegrams, a .tgm, a .udf or a "
            ".tlg, and check that it is whole."
        ) from None
    if is_keyword_file(first):
        found = keyword_entries(numbered(chain([first], line_blocks)))
        yield from iter(lambda: list(islice(found, _BATCH)), [])
    else:
        yield from entries(chain([first], line_blocks))


def _is_readable(data: bytes) -> bool:
    return is_shaped(data) and not engine.check(data, BY_SIZE[len(data)])[0] & UNREADABLE
