"""`leu status`."""

import click

from leu.cli.connection import port_option, table_of
from leu.cli.output import emit, json_option, say
from leu.device.client import connect
from leu.device.status_text import input_rows, link_lines, output_lines, scan_line, status_record, uptime


@click.command()
@port_option
@json_option
def command(port: str | None, as_json: bool) -> None:
    """Show an LEU's identity and state. This is its own word: `leu verify` checks the lines."""
    with connect(port) as leu:
        image = leu.image()
        status = leu.status()
    if as_json:
        emit({"port": leu.port, **status_record(status, image)})
        return
    key = "DAMAGED, so the LEU is locked" if status.keys_damaged else "installed" if status.keyed else "none"
    jumper = "fitted" if status.jumper else "not fitted"
    inputs = [" ".join(f"{name} {label} {word}".split()) for name, label, word in input_rows(status, image)]
    facts = [
        ("Port", leu.port),
        ("Table", table_of(status)),
        ("Previous", status.previous or "none"),
        ("Firmware", f"{status.firmware} on the {status.board} board, {status.python}"),
        ("Running", f"{uptime(status.uptime_ms)} since boot {status.boot}"),
        ("Key", key),
        ("Jumper", jumper + (", and the INPUTS ARE FORCED" if status.bench else "")),
        ("Inputs", ", ".join(inputs) or "none"),
        *output_lines(status, image),
        *link_lines(status, image),
        ("Scan", scan_line(status)),
        (
            "Self-test",
            f"{status.self_tests:,} passes" + (", and the LOG CANNOT BE WRITTEN" if status.log_failed else ""),
        ),
    ]
    for name, value in facts:
        say(f"{name:<10} {value}")
