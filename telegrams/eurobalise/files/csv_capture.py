"""Captures as CSV: a row for each change or each sample, with or without a time column, as levels or as volts."""

import math
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from eurobalise.errors import TelegramError
from eurobalise.files.captures import Change

Row = tuple[int, list[float]]

_ROWS_TO_JUDGE_BY = 20_000
_MOST_HEADING_LINES = 100
_MOST_COLUMNS = 65
_TIME_UNITS = {
    r"\b(ps|picoseconds?)\b": 1e-12,
    r"\b(ns|nanoseconds?)\b": 1e-9,
    "(\\b|\ufffd)([u\xb5\u03bc\ufffd]s|microseconds?)\\b": 1e-6,
    r"\b(ms|milliseconds?)\b": 1e-3,
}
_RATE = re.compile(r"sample ?rate\W+([0-9]{1,12}(?:\.[0-9]+)?) ?([kmg]?)", re.IGNORECASE)


def read_csv(
    lines: Iterable[tuple[int, str]], rate_hz: float | None, threshold: float | None
) -> tuple[list[str], Iterator[Change]]:
    """Returns the names of the channels, and their changes."""
    rest = iter(lines)
    above, number, text = _find_start(rest)
    separator = _separator(text)
    count = len(_cells(text, separator))
    if count > _MOST_COLUMNS:
        raise TelegramError(f"line {number}: has over {_MOST_COLUMNS} columns. Export only the line's channel.")
    headings = (_cells(line, separator) for line in above if line[0] not in ";#")
    heading = next((cells for cells in reversed(list(headings)) if len(cells) == count), None)
    names = heading or [str(column) for column in range(1, count + 1)]
    rows = _rows(chain([(number, text)], rest), separator, count)
    first = list(islice(rows, _ROWS_TO_JUDGE_BY))
    columns = list(zip(*(values for _, values in first), strict=True))

    timed = count > 1 and len(set(columns[0])) > 2 and columns[0][0] < columns[0][-1] and _mostly_rises(columns[0])
    title = names[0].lower().replace("_", " ")
    if timed and not re.search(r"sample|index", title):
        tick_s = next((seconds for pattern, seconds in _TIME_UNITS.items() if re.search(pattern, title)), 1.0)
    else:
        tick_s = 1 / (rate_hz or _stated_rate(above))
    bands = [_band(column, threshold) for column in columns[timed:]]
    return names[timed:], _changes(chain(first, rows), timed, tick_s, bands)


def _mostly_rises(column: tuple[float, ...]) -> bool:
    return sum(later < earlier for earlier, later in zip(column, column[1:], strict=False)) <= len(column) // 100


def _separator(text: str) -> str:
    return next((separator for separator in ";\t," if separator in text), " ")


def _cells(text: str, separator: str) -> list[str]:
    cells = text.split() if separator == " " else text.strip(f"{separator} \t").split(separator)
    return [cell.strip().strip('"') for cell in cells]


def _numbers(text: str, separator: str) -> list[float]:
    try:
        return list(map(float, text.split(separator)))
    except ValueError:
        return [float(cell.replace(",", ".").replace("\u2212", "-")) for cell in _cells(text, separator)]


def _find_start(lines: Iterator[tuple[int, str]]) -> tuple[list[str], int, str]:
    """Returns the lines above the first row of numbers, and that row."""
    above: list[str] = []
    for number, text in islice(lines, _MOST_HEADING_LINES):
        if text.strip(';, \t"'):
            try:
                _numbers(text, _separator(text))
                return above, number, text
            except ValueError:
                above.append(text.strip())
    raise TelegramError("has no rows of numbers. Export the capture as VCD, or as CSV with the time in seconds.")


def _stated_rate(lines: list[str]) -> float:
    for line in lines:
        if (found := _RATE.search(line)) and float(found[1]):
            return float(found[1]) * {"": 1, "k": 1e3, "m": 1e6, "g": 1e9}[found[2].lower()]
    raise TelegramError("has neither a time column nor a sample rate. Give the samples a second with --rate.")


def _rows(lines: Iterable[tuple[int, str]], separator: str, count: int) -> Iterator[Row]:
    for number, text in lines:
        try:
            values = _numbers(text, separator)
        except ValueError:
            if not text.strip(';, \t"') or text.lstrip()[0] in ";#":
                continue
            values = []
        if len(values) != count or not math.isfinite(sum(values)):
            if not text.strip():
                continue
            raise TelegramError(f"line {number}: is not a row of {count} numbers. Correct it, or export again.")
        yield number, values


def _band(column: tuple[float, ...], threshold: float | None) -> tuple[float, float]:
    """Returns the values below which a channel turns low and above which it turns high."""
    if threshold is not None:
        return threshold, threshold
    low, high = (0, 1) if set(column) <= {0, 1} else (min(column), max(column))
    return 0.6 * low + 0.4 * high, 0.4 * low + 0.6 * high


def _changes(rows: Iterable[Row], timed: bool, tick_s: float, bands: list[tuple[float, float]]) -> Iterator[Change]:
    levels = [-1] * len(bands)
    ticks, before = -math.inf, None
    for sample, (number, values) in enumerate(rows):
        now = values.pop(0) if timed else sample
        if now < ticks:
            raise TelegramError(f"line {number}: the time runs backwards. Sort the rows by time, or export again.")
        ticks = now
        if values != before:
            before = values
            for channel, (low, high) in enumerate(bands):
                level = 1 if values[channel] > high else 0 if values[channel] <= low else levels[channel]
                if level != levels[channel]:
                    levels[channel] = level
                    yield ticks * tick_s, channel, level
    for channel, level in enumerate(levels):  # so that silence at the end shows
        yield ticks * tick_s, channel, level
