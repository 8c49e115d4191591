"""`leu monitor`."""

import sys
from contextlib import suppress

import click
from rich.console import Group
from rich.live import Live
from rich.table import Table
from rich.text import Text

from leu.cli.connection import port_option, table_of
from leu.cli.output import emit, json_option, plain, say
from leu.device.client import connect
from leu.device.status import Status
from leu.device.status_text import input_rows, link_lines, output_lines, scan_line, status_record, uptime
from leu.device.watching import watch
from leu.images.contents import Image


@click.command()
@port_option
@click.option("--seconds", type=click.FloatRange(0), help="Stop after this long. Default: at Ctrl-C.")
@json_option
def command(port: str | None, seconds: float | None, as_json: bool) -> None:
    """Watch an LEU's lamps, masks, responses, links and scan time. Without a terminal, print each change."""
    with connect(port) as leu, suppress(KeyboardInterrupt):
        views = watch(leu, seconds)
        if sys.stdout.isatty() and not as_json:
            with Live(auto_refresh=False) as live:
                for status, image in views:
                    live.update(_screen(status, image), refresh=True)
            return
        shown = None
        for status, image in views:
            lamps = " ".join(f"{name}={word}" for name, _, word in input_rows(status, image))
            parts = [f"{name}: {text}" for name, text in output_lines(status, image) + link_lines(status, image)]
            line = " | ".join([lamps, *parts]) if status.digest else table_of(status)
            line += " | THE INPUTS ARE FORCED" * status.bench
            if line != shown and as_json:
                emit(status_record(status, image))
            elif line != shown:
                say(f"{uptime(status.uptime_ms)}  {line} | Scan: {status.scan_us} us")
            shown = line


def _screen(status: Status, image: Image | None) -> Group:
    lamps = Table.grid(padding=(0, 2))
    for name, label, word in input_rows(status, image):
        lit = name in status.lit
        lamp = Text("(!)", "bold red") if word == "fault" else Text("(#)", "bold yellow") if lit else Text("( )", "dim")
        lamps.add_row(lamp, name, Text(plain(label)), word)
    facts = Table.grid(padding=(0, 2))
    facts.add_column(no_wrap=True)
    for name, text in [*output_lines(status, image), *link_lines(status, image), ("Scan", scan_line(status))]:
        facts.add_row(name, Text(plain(text), "bold" if name.startswith("Output") else "red" if "DOWN" in text else ""))
    title = f"Site {status.site}, revision {status.revision}" if status.digest else table_of(status)
    footer = f"Running for {uptime(status.uptime_ms)[:-4]}. {'THE INPUTS ARE FORCED. ' * status.bench}Ctrl-C stops."
    return Group(Text(plain(title), "bold"), "", lamps, "", facts, "", Text(footer, "dim"))
