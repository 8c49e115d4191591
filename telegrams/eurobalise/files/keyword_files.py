"""`.tgm` files of shaped telegrams, and `.udf` files of user data. Each keyword's bytes may run over several lines.

.FILETYPE ERTMS_Encoded_Telegrams        .FILETYPE ERTMS_User_Data
.KEYWORD bench                           .KEYWORD bench
.NROFTGMS 1                              .NROFTGMS 1
.TGMID                                   .DATAL A0 00 7F ...
.TGML E6 56 CB ...
"""

import re
from collections.abc import Iterable, Iterator

from eurobalise.errors import TelegramError
from eurobalise.files.lists import Entry
from eurobalise.formats import LONG, SHORT, is_shaped
from eurobalise.notation import parse

_SIZES = {
    ".TGML": LONG.shaped_bytes,
    ".TGMS": SHORT.shaped_bytes,
    ".DATAL": LONG.unshaped_bytes,
    ".DATAS": SHORT.unshaped_bytes,
}
_KEYWORDS = {size: keyword for keyword, size in _SIZES.items()}
_LABELS = (".FILETYPE", ".KEYWORD", ".TGMID")
_COUNT = ".NROFTGMS"
_LONGEST_RECORD = 4096  # characters
_BYTES_A_LINE = 16


def is_keyword_file(lines: Iterable[str]) -> bool:
    """Tells the form from a file's first lines."""
    first = next((words[0] for line in lines if (words := _words(line))), "")
    return first.upper() in (*_SIZES, *_LABELS, _COUNT)


def keyword_entries(lines: Iterable[tuple[int, str]]) -> Iterator[Entry]:
    """Yields each telegram, and an entry with a problem for whatever else is wrong, such as the count."""
    stated: tuple[int, str] | None = None
    count = 0
    for number, keyword, value in _records(lines):
        if keyword in _SIZES:
            count += 1
            yield _telegram(number, keyword, value)
        elif keyword == _COUNT:  # a second one starts a file that was joined on
            yield from _miscount(stated, count)
            stated, count = (number, value), 0
        elif keyword not in _LABELS:
            known = ", ".join((*_LABELS, _COUNT, *_SIZES))
            yield Entry(number, problem=f"{keyword[:24]!r} is not a keyword. Start the line with one of {known}.")
    yield from _miscount(stated, count)


def heading(shaped: bool, count: int) -> str:
    """Returns what stands above `count` records."""
    kind = "ERTMS_Encoded_Telegrams" if shaped else "ERTMS_User_Data"
    return f".FILETYPE {kind}\n.KEYWORD open-leu\n{_COUNT} {count}\n"


def record(data: bytes) -> str:
    """Returns the lines of one telegram, shaped or not."""
    if not is_shaped(data):
        return f"{_KEYWORDS[len(data)]} {data.hex(' ').upper()}"
    rows = (data[start : start + _BYTES_A_LINE].hex(" ").upper() for start in range(0, len(data), _BYTES_A_LINE))
    return f".TGMID\n{_KEYWORDS[len(data)]} " + "\n".join(rows)


def _words(line: str) -> list[str]:
    return line.partition("#")[0].split()


def _records(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str, str]]:
    start, keyword, value = 0, "", ""
    for number, line in lines:
        words = _words(line)
        if words and keyword in _SIZES and not words[0].startswith("."):
            value += " " + " ".join(words)
            if len(value) > _LONGEST_RECORD:
                raise TelegramError(f"line {start}: {keyword} runs on past any telegram. Give each its own keyword.")
        elif words:
            if keyword:
                yield start, keyword, value
            start, keyword, value = number, words[0].upper(), " ".join(words[1:])
    if keyword:
        yield start, keyword, value


def _telegram(number: int, keyword: str, value: str) -> Entry:
    try:
        data = parse(value)
    except TelegramError as error:
        return Entry(number, problem=f"{keyword}: {error}")
    if len(data) != _SIZES[keyword]:
        return Entry(number, problem=f"{keyword} takes {_SIZES[keyword]} bytes, not {len(data)}. Check the copy.")
    return Entry(number, None, data) if is_shaped(data) else Entry(number, data)


def _miscount(stated: tuple[int, str] | None, count: int) -> Iterator[Entry]:
    if stated and not re.fullmatch(f"0*{count}", stated[1]):
        problem = f"{_COUNT} is {stated[1][:20]!r}, but the file has {count:,}. Check that it is whole."
        yield Entry(stated[0], problem=problem)
