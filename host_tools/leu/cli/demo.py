"""`leu demo`."""

import tempfile
from contextlib import chdir
from pathlib import Path

import click

from leu.cli import cli
from leu.cli.output import notice, say
from leu.device.client import connect
from leu.errors import LeuError
from leu.images.build import build_site
from leu.simulator.process import simulate
from leu.simulator.runtime import FALLBACK_NOTICE, find_runtime


@click.command()
@click.option("--circuit", default="12", show_default=True, help="The standard circuit to start from.")
@click.option("--keep", type=click.Path(path_type=Path), metavar="FOLDER", help="Work in this new folder, and keep it.")
def command(circuit: str, keep: Path | None) -> None:
    """Run the whole job on an example site: start it, prove it, build it, load it over serial, and verify it."""
    if keep and keep.exists():
        raise LeuError(f"{keep}: exists. Name a new folder.")
    if not find_runtime().is_micropython:
        notice(FALLBACK_NOTICE)
    with tempfile.TemporaryDirectory(prefix="leu-demo-") as scratch:
        if keep:
            keep.mkdir(parents=True)
        with chdir(keep or scratch):
            _demonstrate(circuit)


def _step(title: str, *arguments: str) -> None:
    say(f"\n== {title}\n$ leu {' '.join(arguments)}")
    try:
        cli.main(list(arguments), prog_name="leu")
    except SystemExit as end:
        if end.code:
            raise


def _demonstrate(circuit: str) -> None:
    _step(f"Start a site from standard circuit {circuit}", "new", circuit, "signal-1")
    _step("Prove its table", "check", "signal-1")
    _step("Build its image", "build", "signal-1", "-o", "signal-1.leu")
    _step("Read the image back from its telegrams", "show", "signal-1.leu")
    with simulate([build_site(Path("signal-1"))], empty=True) as (simulator,):
        with connect(simulator.port) as leu:
            python = leu.status().python
        say(f"\n== Start an empty LEU: the firmware on {python}, with its serial port at {simulator.port}")
        _step("Load the image over serial", "load", "signal-1.leu", "--port", simulator.port, "--yes")
        _step("Drive the inputs, and decode the line", "verify", "signal-1", "--port", simulator.port)
    say(f"\nEvery aspect sent the right telegram, from the firmware on {python}.")
    say("Next: `leu circuits`, then `leu new CIRCUIT SITE`.")
