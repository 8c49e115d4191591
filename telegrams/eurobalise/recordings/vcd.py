"""Value change dumps (IEEE 1364 clause 18), as analysers write them: with spaces in names, and remarks between."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterator
from functools import partial
from itertools import chain
from typing import NamedTuple

from eurobalise.errors import TelegramError
from eurobalise.recordings.model import RATE_UNUSED, Channel, Export, Piece

_UNITS = ("s", "ms", "us", "ns", "ps", "fs", "as", "zs")
_LEVELS = dict.fromkeys("0lL", 0.0) | dict.fromkeys("1hH", 1.0) | dict.fromkeys("xXzZuUwW-", math.nan)
_MARKERS = ("$dumpvars", "$dumpall", "$dumpon", "$dumpoff", "$end")
_LONGEST_HEADING = 1 << 20  # characters
_REMARK = re.compile(r"META |\w+: +-?[\d.]+ .?V")  # sigrok-cli prints these amid its output
_AGAIN = "Export the capture again."


class _Signal(NamedTuple):
    code: str
    name: str
    scope: str
    kind: str  # logic, real or wide


def open_vcd(line_blocks: Iterator[list[str]], rate_hz: float | None) -> Export:
    """Reads the declarations. A signal of one bit is logic, and a real one is volts."""
    heading, count, rest = _heading(line_blocks)
    sections = [(found[1], found[2].split()) for found in re.finditer(r"\$(\w+)(.*?)\s\$end\b", heading, re.DOTALL)]
    scale = "".join(word for name, words in sections if name == "timescale" for word in words)
    found = re.fullmatch(rf"([1-9]\d{{0,8}})(?:\.0*)?({'|'.join(_UNITS)})", scale)
    if not found:
        raise TelegramError("has no $timescale that can be read. Export the capture again, as VCD.")
    signals = _signals(sections)
    read = [signal for signal in signals if signal.kind != "wide"]
    if not read:
        raise TelegramError("has no signal of one bit. Export each signal as a digital channel.")
    uses = Counter(signal.name for signal in read)
    ticks_a_second = 1000 ** _UNITS.index(found[2]) / int(found[1])
    return Export(
        tuple(Channel(f"{s.scope}.{s.name}", s.name) if uses[s.name] > 1 else Channel(s.name) for s in read),
        partial(_pieces, rest, count, ticks_a_second, read, {signal.code for signal in signals}),
        tuple(signal.name for signal in signals if signal.kind == "wide"),
        (RATE_UNUSED,) * bool(rate_hz),
        " ".join(word for name, words in sections if name == "version" for word in words),
    )


def _heading(line_blocks: Iterator[list[str]]) -> tuple[str, int, Iterator[list[str]]]:
    """Returns the text before $enddefinitions, the count of whole lines in it, and the lines from there on."""
    lines: list[str] = []
    size = 0
    for block in line_blocks:
        for place, line in enumerate(block):
            before, found, after = line.partition("$enddefinitions")
            if found:
                return "\n".join([*lines, before]), len(lines), chain([[after, *block[place + 1 :]]], line_blocks)
            lines.append(line)
            size += len(line) + 1
            if size > _LONGEST_HEADING:
                raise TelegramError("has over 1 MB of declarations, which is the limit. Export fewer signals.")
    raise TelegramError(f"is not VCD (it has no $enddefinitions). {_AGAIN}")


def _signals(sections: list[tuple[str, list[str]]]) -> list[_Signal]:
    scopes: list[str] = []
    signals: dict[tuple[str, str], _Signal] = {}  # a signal may be declared again in each scope that it passes
    for section, words in sections:
        if section == "scope":
            scopes.append("_".join(words[1:]))
        elif section == "upscope":
            del scopes[-1:]
        elif section == "var":
            if len(words) < 4 or not words[1].isdecimal() or "$var" in words:
                raise TelegramError(f"is not VCD (at $var {' '.join(words)[:60]}). {_AGAIN}")
            name = "_".join(words[3:]).replace("_[", "[")
            kind = "real" if words[0] == "real" else "logic" if words[1] == "1" else "wide"
            signals.setdefault((words[2], name), _Signal(words[2], name, ".".join(scopes[-8:]), kind))
    return list(signals.values())


def _pieces(
    line_blocks: Iterator[list[str]],
    count: int,
    ticks_a_second: float,
    signals: list[_Signal],
    codes: set[str],
    wanted: Collection[int],
) -> Iterator[Piece]:
    changes = _Changes(codes, ticks_a_second)
    last: dict[int, float] = {}
    for block in line_blocks:
        changes.read(block, count)
        count += len(block)
        for place in wanted:
            times, values = changes.of[signals[place].code]
            if times:
                last[place] = values[-1]
                yield Piece(place, times[:], values[:], signals[place].kind == "logic")
        changes.clear()
    for place, value in last.items():  # so that the end shows
        yield Piece(place, [changes.ticks / ticks_a_second], [value], signals[place].kind == "logic")


class _Changes:
    """The changes of each signal in a block of lines."""

    def __init__(self, codes: set[str], ticks_a_second: float) -> None:
        self.of: dict[str, tuple[list[float], list[float]]] = {code: ([], []) for code in codes}
        self.scalars: dict[str, tuple[list[float], list[float], float]] = {}  # by the word, once it has been seen
        self.ticks, self.ticks_a_second = 0, ticks_a_second
        self.pending = ""  # a value whose signal is the next word, or an open $comment

    def clear(self) -> None:
        for times, values in self.of.values():
            del times[:], values[:]

    def read(self, block: list[str], count: int) -> None:
        ticks, per_second, scalar = self.ticks, self.ticks_a_second, self.scalars.get
        time, pending = ticks / per_second, self.pending
        text = " ".join(block)
        if ": " in text or "META" in text:
            text = " ".join(block := ["" if _REMARK.match(line) else line for line in block])
        words = iter(text.split())
        for word in words:
            try:
                if pending:
                    pending = self.follow(pending, word, time)
                elif known := scalar(word):
                    known[0].append(time)
                    known[1].append(known[2])
                elif word[0] == "#":
                    if not ticks <= (ticks := int(word[1:])) < 10**30:
                        raise TelegramError(
                            f"line {count + _line(block, words)}: the time is out of order: it goes back. {_AGAIN}"
                        )
                    time = ticks / per_second
                elif word[0] in "bBrRsS" or word == "$comment":
                    pending = word
                elif word not in _MARKERS:
                    self.scalars[word] = (*self.of[word[1:]], _LEVELS[word[0]])
                    self.follow(f"b{word[0]}", word[1:], time)
            except TelegramError:
                raise
            except (KeyError, ValueError):
                raise TelegramError(
                    f"line {count + _line(block, words)}: is not VCD (at {word[:30]!r}). {_AGAIN}"
                ) from None
        self.ticks, self.pending = ticks, pending

    def follow(self, pending: str, word: str, time: float) -> str:
        if pending == "$comment":
            return "" if word == "$end" else pending
        times, values = self.of[word]
        value = float(pending[1:]) if pending[0] in "rR" else _LEVELS.get(pending[-1], math.nan)
        times.append(time)
        values.append(value if math.isfinite(value) else math.nan)
        return ""


def _line(block: list[str], words_after: Iterator[str]) -> int:
    """Finds the line of a word, from how many follow it."""
    left, number = sum(1 for _ in words_after), len(block)
    while (left := left - len(block[number - 1].split())) >= 0:
        number -= 1
    return number
