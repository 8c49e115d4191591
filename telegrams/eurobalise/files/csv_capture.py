"""Captures as CSV: a row for each change or each sample, with or without a time column, as levels or as volts."""

import math
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice, pairwise

from eurobalise.errors import TelegramError
from eurobalise.files.captures import Change
from eurobalise.files.numeric_table import Row, read_numbers

_ROWS_TO_JUDGE_BY = 20_000
_TIME_UNITS = {
    r"\b(ps|picoseconds?)\b": 1e-12,
    r"\b(ns|nanoseconds?)\b": 1e-9,
    r"\b([u\xb5\u03bc]s|microseconds?)\b": 1e-6,
    r"\b(ms|milliseconds?)\b": 1e-3,
}
_RATE = re.compile(r"sample ?rate\W+([0-9]{1,12}(?:\.[0-9]+)?(?:e\+?[0-9]{1,2})?) ?([kmg]?)", re.IGNORECASE)


def read_csv(
    lines: Iterable[tuple[int, str]], rate_hz: float | None, threshold: float | None
) -> tuple[list[str], Iterator[Change]]:
    """Returns the names of the channels, and their changes."""
    above, names, rows = read_numbers(lines)
    first = list(islice(rows, _ROWS_TO_JUDGE_BY))
    columns = list(zip(*(values for _, values in first), strict=True))
    titles = [name.lower().replace("_", " ") for name in names]
    clocks = [index for index, column in enumerate(columns) if _rises(column)]
    channels = [index for index in range(len(columns)) if index not in clocks]
    if not channels:
        raise TelegramError("has times but no levels. Export the line's channel too.")
    in_seconds = [index for index in clocks if not re.search("sample|index", titles[index])]
    if in_seconds:
        units = (seconds for pattern, seconds in _TIME_UNITS.items() if re.search(pattern, titles[in_seconds[0]]))
        tick_s = next(units, 1.0)
    else:
        tick_s = 1 / (rate_hz or _stated_rate(above))
    bands = [(index, *_band(columns[index], threshold)) for index in channels]
    changes = _changes(chain(first, rows), next(iter(in_seconds + clocks), None), tick_s, bands)
    return _distinct([names[index] for index in channels], above), changes


def _rises(column: tuple[float, ...]) -> bool:
    """Tells time from levels. A few rows out of order must not hide it: they are refused by their line."""
    falls = sum(later < earlier for earlier, later in pairwise(column))
    return len(set(column)) > 2 and falls <= len(column) // 100


def _distinct(names: list[str], above: list[str]) -> list[str]:
    """sigrok heads every column `logic`, and lists the names in a comment. Failing that, channels count from 1."""
    listed = [re.split(", *", line.partition(":")[2].strip()) for line in above if line.startswith("; Channels")]
    for choice in (names, *listed):
        if all(choice) and len(set(choice)) == len(choice) == len(names):
            return choice
    return [str(channel) for channel in range(1, len(names) + 1)]


def _stated_rate(lines: list[str]) -> float:
    for line in lines:
        if (found := _RATE.search(line)) and float(found[1]):
            return float(found[1]) * {"": 1, "k": 1e3, "m": 1e6, "g": 1e9}[found[2].lower()]
    raise TelegramError("has neither a rising time column nor a sample rate. Give the samples a second with --rate.")


def _band(column: tuple[float, ...], threshold: float | None) -> tuple[float, float]:
    """Returns the values below which a channel turns low and above which it turns high."""
    if threshold is not None:
        return threshold, threshold
    low, high = (0, 1) if set(column) <= {0, 1} else (min(column), max(column))
    return 0.6 * low + 0.4 * high, 0.4 * low + 0.6 * high


def _changes(
    rows: Iterable[Row], clock: int | None, tick_s: float, bands: list[tuple[int, float, float]]
) -> Iterator[Change]:
    levels = [-1] * len(bands)
    ticks, before = -math.inf, None
    for sample, (number, values) in enumerate(rows):
        now: float = sample
        if clock is not None:
            now, values[clock] = values[clock], 0
        if now < ticks:
            raise TelegramError(f"line {number}: the time runs backwards. Sort the rows by time, or export again.")
        ticks = now
        if values != before:
            before = values
            for channel, (column, low, high) in enumerate(bands):
                level = 1 if values[column] > high else 0 if values[column] <= low else levels[channel]
                if level != levels[channel]:
                    levels[channel] = level
                    yield ticks * tick_s, channel, level
    for channel, level in enumerate(levels):  # so that silence at the end shows
        yield ticks * tick_s, channel, level
