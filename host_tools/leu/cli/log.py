"""`leu log`."""

import csv
import sys
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import click

from leu.cli.connection import port_option
from leu.cli.output import emit, json_option, notice, plain, say_table
from leu.device.client import connect
from leu.device.log import Event, read_log
from leu.device.words import uptime
from leu.errors import LeuError
from leu.files import refuse_replacing
from leu.tables import write_csv, write_xlsx


@click.command()
@port_option
@click.option("--last", type=click.IntRange(1), metavar="N", help="Only the last N events.")
@click.option("--csv", "as_csv", is_flag=True, help="Print CSV.")
@click.option("-o", "--output", type=click.Path(path_type=Path), help="Write a .csv or .xlsx file.")
@json_option
def command(port: str | None, last: int | None, as_csv: bool, output: Path | None, as_json: bool) -> None:
    """Print an LEU's event log, oldest first.

    An LEU has no calendar. Dates are known for the present boot, and for any in which a host changed something.
    """
    if as_csv + as_json + bool(output) > 1:
        raise LeuError("--csv, --json and --output exclude each other. Give one.")
    if output and output.suffix.lower() not in (".csv", ".xlsx"):
        raise LeuError(f"{output}: the name must end in .csv or .xlsx. For JSON, give --json.")
    refuse_replacing(output)
    with connect(port) as leu:
        events = read_log(leu)[-(last or 0) :]
    header, records = [field.name for field in fields(Event)], [_record(event) for event in events]
    if as_json:
        for record in records:
            emit(record)
    elif as_csv:
        rows = [[plain(cell) if isinstance(cell, str) else cell for cell in row.values()] for row in records]
        csv.writer(sys.stdout, lineterminator="\n").writerows([header, *rows])  # no cell starts with a user's text
    elif output:
        write = write_xlsx if output.suffix.lower() == ".xlsx" else write_csv
        write(output, header, [list(record.values()) for record in records])
        notice(f"Wrote {len(events):,} events to {output}.")
    else:
        say_table(["Local time", "Boot", "Since boot", "Event", "Output", "Detail"], map(_row, events))


def _record(event: Event) -> dict[str, Any]:
    return asdict(event) | {"time": event.time and event.time.astimezone().isoformat(timespec="milliseconds")}


def _row(event: Event) -> list[object]:
    time = f"{event.time.astimezone():%Y-%m-%d %H:%M:%S}" if event.time else "unknown"
    return [time, event.boot, uptime(event.uptime_ms), event.event, event.output or "", event.detail]
