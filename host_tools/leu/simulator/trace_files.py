"""Reads a trace of input levels: a table of `time_ms,input,level` rows, or a recording with a channel for each."""

import io
import os
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from eurobalise.recordings import Export, open_export, open_text
from eurobalise.recordings.table import TIME_HEADING
from eurobalise.text_lines import blocks, opening
from leu.errors import LeuError
from leu.files import read_bytes
from leu.images.contents import Image
from leu.simulator.trace import Step
from leu.simulator.trace_channels import role_of
from leu.simulator.trace_recordings import MAX_STEPS as MAX_STEPS
from leu.simulator.trace_recordings import MAX_TIME_MS as MAX_TIME_MS
from leu.simulator.trace_recordings import OVER_THE_LIMIT, naming, recorded_steps
from leu.simulator.trace_rows import is_first_row, is_in_rows, row_steps
from leu.sites.model import INPUTS
from leu.tables import Sheet, read_table

MAX_BYTES = 32 << 20
MAX_RECORDING_BYTES = 256 << 20

_FIRST_LINES = 200
_SESSION_MEMBERS = (b"version", b"metadata", b"logic-", b"analog-")


def read_trace(
    path: Path,
    image: Image,
    notify: Callable[[str], None],
    *,
    channels: Mapping[str, str] | None = None,
    rate_hz: float | None = None,
    threshold: float | None = None,
    on_progress: Callable[[int], None] | None = None,
) -> list[Step]:
    """Returns the steps in order of time. A time between two milliseconds counts as the later.

    The keywords are for a recording: the input of channels that are not named after one, the samples a second, the
    volts above which a lamp is lit, and a function to call with the bytes read so far.
    """
    used = [name for name in INPUTS if any(name in output.labels for output in image.outputs)]

    def tell(text: str) -> None:
        notify(f"notice: {path}: {text}")

    with _open(path) as stream, naming(path):
        source = _source(stream, path, rate_hz)
        if isinstance(source, Export):
            report = on_progress if stream.seekable() else None
            steps = recorded_steps(source, tell, used, channels, threshold, lambda: report and report(stream.tell()))
        elif channels or rate_hz or threshold is not None:
            raise LeuError(f"{path}: has a row for each input's change. Leave out --channel, --rate and --threshold.")
        else:
            steps = sorted(row_steps(source, path), key=lambda step: step.time_ms)
    if not steps:
        raise LeuError(f"{path}: has no rows. Add some, such as 0,A1,on.")
    if steps[-1].time_ms > MAX_TIME_MS:
        raise LeuError(f"{path}: {OVER_THE_LIMIT}")
    named = {step.input for step in steps}
    if unused := [name for name in INPUTS if name in named and name not in used]:
        tell(f"no table of {image.site} has {', '.join(unused)}, so that changes nothing.")
    return steps


def _open(path: Path) -> io.BufferedReader:
    try:
        if os.path.getsize(path) > MAX_RECORDING_BYTES:
            raise LeuError(f"{path}: is larger than the limit of {MAX_RECORDING_BYTES >> 20} MB. Export a part of it.")
        return path.open("rb")
    except OSError:
        read_bytes(path, MAX_BYTES)  # which has the remedy for each cause
        raise


def _source(stream: io.BufferedReader, path: Path, rate_hz: float | None) -> Export | Sheet:
    start = opening(stream)
    is_zip = start.startswith(b"PK\3\4")
    if is_zip and start[30:].startswith(_SESSION_MEMBERS):
        return open_export(stream, rate_hz, start)
    expected = "the columns time_ms, input and level, or a time and a column for each input"
    if is_zip or start.startswith(b"\xd0\xcf\x11\xe0"):  # a workbook
        sheet = read_table(path, _is_any_header, MAX_BYTES, MAX_STEPS, expected=expected)
        return sheet if is_in_rows(["\t".join(sheet.header)]) else open_text([_as_lines(sheet)], rate_hz)
    lines = [line for block in blocks(io.BytesIO(), start) for line in block[:_FIRST_LINES]]
    if is_in_rows(lines) or not "".join(lines).strip():
        return read_table(path, is_first_row, MAX_BYTES, MAX_STEPS, expected=expected)
    return open_export(stream, rate_hz, start)


def _is_any_header(cells: Sequence[str]) -> bool:
    has_channel = any(role_of(cell) or re.match(r"(?i)(ch|channel|d) ?\d", cell) for cell in cells)
    return is_first_row(cells) or (has_channel and any(map(TIME_HEADING.match, cells)))


def _as_lines(sheet: Sheet) -> list[str]:
    """Each line keeps the number of its row."""
    rows = {sheet.header_number: sheet.header} | {row.number: row.cells for row in sheet.rows}
    return ["\t".join(rows.get(number, ())).replace(";", ",") for number in range(1, max(rows) + 1)]
