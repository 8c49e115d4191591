"""Lists of telegrams: one a line, alone, as `unshaped;shaped`, in named columns, or as this package's own JSON."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from eurobalise.errors import TelegramError
from eurobalise.formats import is_shaped
from eurobalise.notation import parse
from eurobalise.text_lines import LONGEST_LINE

_TELEGRAM_COLUMNS = ("unshaped", "deshaped", "shaped", "telegram")
_HEX_DIGITS = (208, 256, 54, 53, 86)
_SHORTEST = 36  # characters: short user data in base64
_SHAPED_SIZES = (128, 43)


@dataclass(slots=True)
class Entry:
    """One line. `problem` says why it cannot be used, and `breaks` what checking found."""

    line: int
    unshaped: bytes | None = None
    shaped: bytes | None = None
    problem: str | None = None
    breaks: tuple[str, ...] = ()
    stated_code: str = "0"  # balise_codec's verdict, if the line came from it
    text: str = ""  # what the line holds, if it may be a packet or a telegram without its filling


def entries(line_blocks: Iterable[list[str]]) -> Iterator[list[Entry]]:
    """Yields an entry for each line that is not empty, a comment or a heading."""
    reader, number = _Lines(), 0
    for block in line_blocks:
        found = []
        for text in block:
            number += 1
            try:
                data = parse(text) if len(text) in _HEX_DIGITS and not reader.names else None
            except TelegramError:
                data = None
            if data and text.strip("01"):  # the usual case, kept short for speed
                found.append(Entry(number, None, data) if len(data) in _SHAPED_SIZES else Entry(number, data))
            elif entry := reader.read(number, text):
                found.append(entry)
        if found:
            yield found


class _Lines:
    """Reads lines, and remembers the heading."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self.separator = ";"

    def read(self, number: int, text: str) -> Entry | None:
        entry = Entry(number)
        try:
            if len(text) > LONGEST_LINE:
                raise TelegramError(f"is longer than {LONGEST_LINE:,} characters. Put one telegram on each line.")
            cells = self.cells(text.strip(), entry)
            if cells is None:
                return None
            cells = list(filter(None, cells))
            entry.text = cells[0] if len(cells) == 1 else ""
            for data in map(parse, cells):
                side = "shaped" if is_shaped(data) else "unshaped"
                if getattr(entry, side):
                    raise TelegramError(f"holds two {side} telegrams. Put one telegram on each line.")
                setattr(entry, side, data)
            if not entry.shaped and not entry.unshaped:
                raise TelegramError("holds no telegram. Fill it in, or start the line with #.")
        except TelegramError as error:
            return Entry(number, problem=str(error), text=entry.text)
        return entry

    def cells(self, text: str, entry: Entry) -> list[str] | None:
        """Returns the cells that hold telegrams, or None for a line to pass over."""
        if text.startswith("{"):
            return _from_json(text)
        if re.match(r"""["']?#|sep=.$|[\s;,"]*(#|$)""", text):
            return None
        if not self.names:
            text = text.partition("#")[0]
        for separator in ";,\t" if "ed" in text.lower() or "telegram" in text.lower() else "":
            names = [cell.lower() for cell in _split(text.partition("#")[0], separator)]
            if any(name in _TELEGRAM_COLUMNS for name in names):
                self.names, self.separator = names, separator
                return None
        return self.by_name(text, entry) if self.names else _by_position(text, entry)

    def by_name(self, text: str, entry: Entry) -> list[str]:
        row = list(zip(self.names, _split(text, self.separator), strict=False))
        cells = [(name, cell.partition("#")[0].strip()) for name, cell in row]
        entry.stated_code = dict(cells).get("errorcode") or "0"
        return [cell for name, cell in cells if name in _TELEGRAM_COLUMNS]


def _by_position(text: str, entry: Entry) -> list[str]:
    separator = ";" if ";" in text else "," if "," in text else "\t"
    cells = [cell for cell in _split(text, separator) if cell]
    if len(words := text.split()) == 2 and len(cells) == 1 and all(len(word) in _HEX_DIGITS for word in words):
        return words
    if separator != ";" and len(cells) > 3:  # the separators stand between the bytes of one telegram
        return [" ".join(cells)]
    if len(cells) > 2 and cells[2].isdigit() and len(cells[2]) < 3:
        entry.stated_code = cells[2]
    return cells[:2] + [cell for cell in cells[2:] if len(cell) >= _SHORTEST]  # the rest are remarks


def _split(text: str, separator: str) -> list[str]:
    if '"' not in text:
        return [cell.strip().lstrip("'") for cell in text.split(separator)]
    import csv

    try:
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        raise TelegramError("has quotes that cannot be read. Remove them.") from None
    return [cell.strip().removeprefix("=").strip("\"' ") for cell in cells]


def _from_json(text: str) -> list[str]:
    import json

    try:
        record = json.loads(text)
    except (ValueError, RecursionError):
        raise TelegramError("is not a whole JSON object. Put each object on one line.") from None
    return [value for name in _TELEGRAM_COLUMNS if isinstance(value := record.get(name), str)]
