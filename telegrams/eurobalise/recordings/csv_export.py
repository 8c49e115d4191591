"""Recordings as CSV: a row for each change or each sample, as levels or as volts. It is read by whole columns."""

import math
from collections.abc import Collection, Iterator, Sequence
from functools import partial
from itertools import accumulate, compress, cycle, islice
from operator import gt, ne

from eurobalise.recordings import cells
from eurobalise.recordings.clocks import Clock, find_clock
from eurobalise.recordings.columns import Column, find_columns
from eurobalise.recordings.cutting import Block, cut
from eurobalise.recordings.model import Export, Piece
from eurobalise.recordings.table import Table, find_table

_LOGIC = frozenset((0.0, 1.0))


def open_csv(line_blocks: Iterator[list[str]], rate_hz: float | None) -> Export:
    """Reads the heading and the first rows."""
    table = find_table(line_blocks)
    columns = find_columns(table)
    settings = "\n".join([table.settings, *_under_names(table.headings)])
    clocks: dict[int | None, Clock] = {}
    for at in {column.clock for column in columns.channels}:
        title, first = ("", ()) if at is None else (columns.clocks[at], table.head[at])
        clocks[at] = find_clock(at, title, first, settings, table.separator, rate_hz)
    return Export(
        tuple(column.channel for column in columns.channels),
        partial(_pieces, table, columns.channels, clocks),
        tuple(columns.unread),
        (*columns.notes, *{clock.note for clock in clocks.values() if clock.note}),
    )


def _under_names(headings: list[list[str]]) -> list[str]:
    """Rigol writes the values of Start and Increment in the row below those words."""
    pairs = zip(*headings[-2:], strict=False) if len(headings) > 1 else ()
    return [f"{name}={value}" for name, value in pairs if name.lower() in ("start", "increment")]


def _pieces(
    table: Table, columns: list[Column], clocks: dict[int | None, Clock], wanted: Collection[int]
) -> Iterator[Piece]:
    line, count = table.skipped + 1, 0
    ends = dict.fromkeys({columns[place].clock for place in wanted}, -math.inf)
    levels: dict[int, float] = {}
    for lines in table.blocks:
        block = cut(lines, line, table.separator, len(table.head))
        line += len(lines)
        for at in ends:
            rows, times = _times(block, clocks[at], count, ends[at])
            ends[at] = times[-1] if times else ends[at]
            for place in (place for place in wanted if columns[place].clock == at):
                piece = _piece(block, place, columns[place], rows, times)
                if piece.is_logic and piece.values:
                    levels[place] = piece.values[-1]
                elif piece.values:
                    levels.pop(place, None)
                yield piece
        count += len(block.numbers)
    for place, level in levels.items():  # so that the end shows
        yield Piece(place, [ends[columns[place].clock]], [level], True)


def _floats(column: Sequence[str]) -> list[float] | None:
    try:
        values = list(map(float, column))
    except ValueError:
        return None
    return values if math.isfinite(sum(values)) else None


def _times(block: Block, clock: Clock, count: int, before: float) -> tuple[Sequence[int], list[float]]:
    """Returns the rows that have a time, and their seconds."""
    rows: Sequence[int] = range(len(block.numbers))
    if clock.place is None:
        ticks: Sequence[float] = range(count, count + len(rows))
    elif plain := not clock.origin and _floats(block.columns[clock.place]):
        ticks = plain
    else:
        column = block.columns[clock.place]
        rows = [row for row in rows if column[row].strip()]
        ticks = [_tick(block, row, column[row], clock.origin) for row in rows]
    times = [clock.start_s + tick / clock.ticks_a_second for tick in ticks]
    for row in compress(rows, map(gt, [before, *times], times)):
        block.refuse(row, "the time runs backwards. Sort the rows by time, or export again.")
    return rows, times


def _tick(block: Block, row: int, cell: str, origin: tuple[int, float] | None) -> float:
    if origin and (found := cells.moment(cell)):
        return found[0] - origin[0] + found[1] - origin[1]
    tick = None if origin else cells.number(cell)
    return block.missing(row, cell) if tick is None else tick


def _piece(block: Block, place: int, column: Column, rows: Sequence[int], times: list[float]) -> Piece:
    """The digits of an analyser and the volts of an oscilloscope each have a quick way."""
    texts = block.columns[column.place]
    if len(rows) < len(texts):
        for row in sorted(set(range(len(texts))).difference(rows)):
            if texts[row].strip():
                block.missing(row, "")
        texts = [texts[row] for row in rows]
    digits = texts if isinstance(texts, str) else "".join(texts) * all(texts)
    if 0 < len(digits) == len(texts) == digits.count("0") + digits.count("1") and column.volts == 1:
        runs = digits.replace("01", "0 1").replace("10", "1 0").split()
        starts = [times[at] for at in accumulate(map(len, runs[:-1]), initial=0)]
        return Piece(place, starts, list(islice(cycle((0.0, 1.0)), int(digits[0]), int(digits[0]) + len(runs))), True)
    if not _LOGIC.issuperset(_floats(texts[:: len(texts) // 8 + 1]) or ()) and (volts := _floats(texts)):
        return Piece(place, times, volts if column.volts == 1 else [column.volts * v for v in volts], False)
    return _in_words(block, Piece(place, times, (), True), texts, rows, column.volts)


def _in_words(block: Block, timed: Piece, texts: Sequence[str], rows: Sequence[int], volts: float) -> Piece:
    """Reads any cells, each spelling once. An empty cell is no sample, so the level before it holds."""
    times = timed.times
    meanings = {text: text.strip() and _level(text) for text in set(texts)}
    if None in meanings.values():
        at = next(at for at, text in enumerate(texts) if meanings[text] is None)
        block.missing(rows[at], texts[at])
    if "" in meanings.values():
        filled = list(map(str.strip, texts))
        times, texts = list(compress(times, filled)), list(compress(texts, filled))
    values = {text: value * volts for text, value in meanings.items() if isinstance(value, float)}
    is_logic = all(value in (0, 1) or math.isnan(value) for value in values.values())
    if is_logic:
        changed = list(map(ne, texts, ["", *texts]))
        times, texts = list(compress(times, changed)), list(compress(texts, changed))
    return Piece(timed.channel, times, list(map(values.__getitem__, texts)), is_logic)


def _level(text: str) -> float | None:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    return cells.level(text)
