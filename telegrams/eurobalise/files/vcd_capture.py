"""Value change dumps (IEEE 1364), read by pyvcd."""

import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from vcd.reader import Token, TokenKind, VCDParseError, tokenize

from eurobalise.errors import TelegramError
from eurobalise.files.captures import Change

_SECONDS = {"s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "ps": 1e-12, "fs": 1e-15, "as": 1e-18, "zs": 1e-21}
_LEVELS = {"0": 0, "1": 1, "l": 0, "L": 0, "h": 1, "H": 1, 0: 0, 1: 1}


def read_vcd(lines: Iterable[tuple[int, str]]) -> tuple[list[str], Iterator[Change]]:
    """Returns the names of the one-bit signals, and their changes."""
    tokens = vcd_tokens(lines)
    names: list[str] = []
    channels: dict[str, int] = {}
    tick_s = None
    for token in tokens:
        if token.kind is TokenKind.TIMESCALE:
            tick_s = int(token.timescale.magnitude) * _SECONDS[token.timescale.unit.value]
        elif token.kind is TokenKind.VAR and token.var.size == 1 and token.var.id_code not in channels:
            channels[token.var.id_code] = len(names)
            names.append(token.var.ref_str)
        elif token.kind is TokenKind.ENDDEFINITIONS:
            break
    if not tick_s:
        raise TelegramError("has no $timescale. Export the capture again, as VCD.")
    if not names:
        raise TelegramError("has no signal of one bit. Export the line as a digital channel.")
    return names, _changes(tokens, channels, tick_s)


def _changes(tokens: Iterator[Token], channels: dict[str, int], tick_s: float) -> Iterator[Change]:
    ticks = 0
    levels: dict[int, int] = {}
    for token in tokens:
        data: Any = token.data
        if token.kind is TokenKind.CHANGE_TIME:
            if not ticks <= data < 10**30:
                raise TelegramError(
                    f"line {token.span.start.line}: the time is out of order. Export the capture again."
                )
            ticks = data
        elif token.kind in (TokenKind.CHANGE_SCALAR, TokenKind.CHANGE_VECTOR):
            channel, level = channels.get(data.id_code), _LEVELS.get(data.value)
            if channel is not None and level is not None:
                levels[channel] = level
                yield ticks * tick_s, channel, level
    for channel, level in levels.items():  # so that silence at the end shows
        yield ticks * tick_s, channel, level


def vcd_tokens(lines: Iterable[tuple[int, str]]) -> Iterator[Token]:
    """Yields pyvcd's tokens of numbered lines, as an analyser may have written them."""
    try:
        yield from tokenize(_Tidied(lines))
    except VCDParseError as error:
        reason = str(error).partition(" ")[2][:80]
        raise TelegramError(f"line {error.loc.line}: is not VCD ({reason}). Export the capture again.") from None
    except ValueError as error:
        raise TelegramError(f"is not VCD ({str(error)[:80]}). Export the capture again.") from None


class _Tidied(io.RawIOBase):
    """The lines as the ASCII that pyvcd wants, without what analysers add to the standard."""

    def __init__(self, lines: Iterable[tuple[int, str]]) -> None:
        self.lines = (text if text[:1] in "#01" else _tidy(text) for _, text in lines)
        self.pending = b""

    def readinto(self, buffer: Any) -> int:
        if not self.pending:
            self.pending = "".join(f"{line}\n" for line in islice(self.lines, 500)).encode("ascii", "replace")
        count = min(len(buffer), len(self.pending))
        buffer[:count], self.pending = self.pending[:count], self.pending[count:]
        return count


def _tidy(line: str) -> str:
    line = line.replace("\xa0", " ")
    if line.startswith("META "):  # sigrok's
        return ""
    words = line.split()
    if len(words) > 6 and words[0] == "$var" and words.index(words[-1]) == len(words) - 1 and words[-1] == "$end":
        return " ".join([*words[:4], re.sub(r"_\[", "[", "_".join(words[4:-1])), "$end"])  # a name with spaces
    return line
