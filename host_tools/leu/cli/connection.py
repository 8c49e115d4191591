"""What the commands that speak to an LEU share."""

import sys
from pathlib import Path

import click

from leu.cli.output import notice
from leu.device.keys import read_key
from leu.device.status import Status
from leu.errors import CheckFailed

port_option = click.option(
    "--port",
    metavar="PORT",
    envvar="LEU_PORT",
    help="A port or pyserial URL, as COM3 or socket://127.0.0.1:7000. Default: LEU_PORT, or the one LEU attached.",
)
key_option = click.option(
    "--key",
    metavar="FILE",
    envvar="LEU_KEY",
    type=click.Path(path_type=Path),
    callback=lambda _context, _option, path: path and read_key(path),
    help="The file of the LEU's key, if it has one. Default: LEU_KEY.",
)
yes_option = click.option("--yes", "-y", is_flag=True, help="Go ahead without asking.")


def confirm(question: str, yes: bool) -> None:
    """Asks, if there is a terminal to ask at, and raises CheckFailed unless the answer is yes."""
    if yes or not (sys.stdin and sys.stdin.isatty() and sys.stderr.isatty()):
        return
    notice(question)
    if not click.confirm("Go ahead?", err=True):
        raise CheckFailed("stopped at your word. The LEU is unchanged.")


def table_of(status: Status) -> str:
    """Names the table that an LEU runs, or says why it runs none."""
    if status.digest:
        return f"site {status.site}, revision {status.revision}, digest {status.digest}"
    if status.stored is None:
        return "no table: the lines are silent"
    why = status.silenced or "finding the stored image damaged"
    return f"site {status.site}, OUT OF SERVICE: the lines are silent after {why}"
