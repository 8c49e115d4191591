"""The `leu` command. Each sub-command is the `command` of the module of its name, imported only when it runs."""

import gc
import importlib
import io
import os
import sys
from typing import Any

import click

from leu import __version__
from leu.cli.output import notice
from leu.errors import LeuError

SECTIONS = {
    "Start here": {
        "demo": "Run the whole job on an example site.",
        "panel": "Watch, load and verify an LEU or a simulator in the browser.",
    },
    "Design": {
        "assess": "Assess turnouts, speed signs and approach balise groups.",
        "line": "Design a whole line, prove it with trains, and report on it.",
        "circuits": "List the standard circuits.",
        "new": "Start a site.",
        "check": "Prove the tables of one or more sites.",
        "eval": "Show what a state of the inputs selects.",
        "build": "Build a site's image.",
        "show": "Print an image as a table, decoded from its telegrams.",
        "diff": "Say what differs between two sites or images.",
        "report": "Write a site's commissioning papers.",
        "sim": "Run a simulated LEU, or play a trace through it.",
    },
    "Trains": {
        "curves": "Show how far before a target a train must brake.",
        "drive": "Drive a train over balises, and print what happens.",
    },
    "In the field": {
        "flash": "Install the firmware on a board.",
        "load": "Load an image into an LEU.",
        "verify": "Prove that an LEU sends what its site says.",
        "status": "Show an LEU's identity and state.",
        "monitor": "Watch an LEU live.",
        "log": "Print an LEU's event log.",
        "pull": "Read the image back from an LEU.",
        "rollback": "Return an LEU to its previous table.",
        "key": "Make, install or remove a key.",
    },
    "Telegrams": {"telegram": "Encode, decode, shape, check, compare and capture telegrams."},
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [name for section in SECTIONS.values() for name in section]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = importlib.import_module(f"leu.cli.{cmd_name}").command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, section in SECTIONS.items():
            with formatter.section(title):
                formatter.write_dl([(name.ljust(8), summary) for name, summary in section.items()])

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except LeuError as error:
            if ctx.params["debug"]:
                raise
            notice(f"error: {error}")
            ctx.exit(error.exit_status)
        except KeyboardInterrupt:
            ctx.exit(130)
        except BrokenPipeError:  # the reader has gone, as `head` does
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(141)
        except OSError as error:
            if ctx.params["debug"]:
                raise
            notice(f"error: {error.filename or 'system'}: {error.strerror or error}. Run `leu --debug` for the place.")
            ctx.exit(2)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="open-leu")
@click.option("--debug", is_flag=True, help="Show a traceback with an error.")
def cli(debug: bool) -> None:
    """Tools for open-leu, an open Lineside Electronic Unit for ETCS Level 1.

    A reference design: not certified or authorised for use on a railway.

    Exit status is 0 for success, 1 when a check finds a fault, and 2 for bad input.
    """


def main() -> None:
    """The entry point of the `leu` command."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows code page cannot print every name
            stream.reconfigure(errors="backslashreplace")
    gc.set_threshold(50_000)  # at the default, collections are a quarter of the time to read a long table
    cli(prog_name="leu")
