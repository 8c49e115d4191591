"""`leu log`."""

import csv
import sys
from pathlib import Path

import click

from leu.cli.connection import port_option
from leu.cli.output import emit, json_option, notice, plain, say_table
from leu.device.client import connect
from leu.device.log import EVENT_HEADINGS, event_row, read_log
from leu.device.saving import LOG_COLUMNS, check_log_file, event_record, save_log
from leu.errors import LeuError


@click.command()
@port_option
@click.option("--last", type=click.IntRange(1), metavar="N", help="Only the last N events.")
@click.option("--csv", "as_csv", is_flag=True, help="Print CSV.")
@click.option("-o", "--output", type=click.Path(path_type=Path), help="Write a .csv or .xlsx file.")
@json_option
def command(port: str | None, last: int | None, as_csv: bool, output: Path | None, as_json: bool) -> None:
    """Print an LEU's event log, oldest first.

    An LEU has no calendar. Dates are known for the present boot, and for any in which a host changed something.
    Events that forced inputs caused are marked BENCH TEST.
    """
    if as_csv + as_json + bool(output) > 1:
        raise LeuError("--csv, --json and --output exclude each other. Give one.")
    if output:
        check_log_file(output)
    with connect(port) as leu:
        events = read_log(leu)[-(last or 0) :]
    records = [event_record(event) for event in events]
    if as_json:
        for record in records:
            emit(record)
    elif as_csv:
        rows = [[plain(cell) if isinstance(cell, str) else cell for cell in row.values()] for row in records]
        csv.writer(sys.stdout, lineterminator="\n").writerows([LOG_COLUMNS, *rows])  # no cell starts with a user's text
    elif output:
        if aside := save_log(events, output):
            notice(f"notice: {output} held events that this log lacks, and is now {aside}.")
        notice(f"Wrote {len(events):,} events to {output}.")
    else:
        say_table(EVENT_HEADINGS, map(event_row, events))
