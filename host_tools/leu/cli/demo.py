"""`leu demo`."""

import tempfile
from contextlib import chdir
from pathlib import Path

import click

from leu.cli import build, check, load, new, show, verify
from leu.cli import drive as drive_command
from leu.cli.output import notice, say
from leu.device.client import connect
from leu.errors import CheckFailed, LeuError
from leu.files import write_atomic
from leu.images.build import build_site
from leu.journeys import read_journey
from leu.simulator.process import simulate
from leu.simulator.runtime import FALLBACK_NOTICE, find_runtime
from leu.sites.load import load_site
from leu.sites.model import Site
from leu.train import ceiling_kmh, drive

_GROUP_M = 100
_COMMANDS = {
    module.__name__.rpartition(".")[2]: module.command
    for module in (new, check, build, show, load, verify, drive_command)
}
_ABOUT_WARNINGS = """
Warnings are expected here, and do not stop the build. A new site has made-up values, and a standard circuit may rely on
the interlocking for what its inputs cannot show. On a real site, the designer mends each warning, or accepts it in
site.toml with a reason. The demo accepts none, since that is an engineer's judgement."""


@click.command()
@click.option("--circuit", default="12", show_default=True, help="The standard circuit to start from.")
@click.option("--keep", type=click.Path(path_type=Path), metavar="FOLDER", help="Work in this new folder, and keep it.")
def command(circuit: str, keep: Path | None) -> None:
    """Run the whole job on an example site: start it, prove it, build it, load it over serial, and verify it.

    Then a train whose driver ignores the signal is driven over its telegram.
    """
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
    name, *options = arguments
    try:
        with _COMMANDS[name].make_context(f"leu {name}", options) as context:
            _COMMANDS[name].invoke(context)
    except SystemExit as end:
        if end.code:
            raise


def _demonstrate(circuit: str) -> None:
    _step(f"Start a site from standard circuit {circuit}", "new", circuit, "signal-1")
    _step("Prove its table", "check", "signal-1")
    say(_ABOUT_WARNINGS)
    _step("Build its image", "build", "signal-1", "-o", "signal-1.leu")
    _step("Read the image back from its telegrams", "show", "signal-1.leu")
    with simulate([build_site(Path("signal-1"))], empty=True) as (simulator,):
        with connect(simulator.port) as leu:
            python = leu.status().python
        say(f"\n== Start an empty LEU: the firmware on {python}, with its serial port at {simulator.port}")
        _step("Load the image over serial", "load", "signal-1.leu", "--port", simulator.port, "--yes")
        _step("Drive the inputs, and decode the line", "verify", "signal-1", "--port", simulator.port)
    say(f"\nEvery aspect sent the right telegram, from the firmware on {python}.")
    _ignore_the_signal(load_site(Path("signal-1")))
    say("Next: `leu circuits`, then `leu new CIRCUIT SITE`.")


def _ignore_the_signal(site: Site) -> None:
    """Drives at line speed past the most restrictive response, under a proceed aspect if one sends it."""
    output = site.outputs[0]
    response, line_kmh = output.responses[0], output.track.line_speed_kmh
    masks = [mask for mask in output.table.masks if mask.response == response.name]
    aspect = min((mask.aspect for mask in masks), key=lambda name: "stop" in name.lower(), default=response.name)
    write_atomic(Path("journey.csv"), f'at_m,site,aspect\n{_GROUP_M},{site.folder},"{aspect}"\n')
    target = min(response.targets, key=lambda target: target.speed_kmh, default=None)
    to_m = _GROUP_M + (target.at_m if target else output.track.authority_m)
    options = f"--start-speed {line_kmh:g} --speed {line_kmh:g} --driver ignore --to {to_m:g}"
    _step(f"Drive a train whose driver ignores the signal ({aspect})", "drive", "journey.csv", *options.split())
    balises = read_journey(Path("journey.csv")).balises
    run = drive(balises, speed_kmh=line_kmh, driver="ignore", to_m=to_m, start_kmh=line_kmh)
    if target is None and run.tripped:
        overrun_m = run.end.at_m - _GROUP_M
        say(f"\nThe driver never braked. The train was tripped, and stood {overrun_m:.0f} m past the signal.")
    elif target and run.end.speed_kmh <= (allowed_kmh := ceiling_kmh("sbi", target.speed_kmh)) + 0.01:
        hazard = "overlap" if "overlap" in response.name.lower() else "turnout"
        say(
            f"\nThe driver never braked, and the train was braked in time for the {target.speed_kmh:g} km/h {hazard}: "
            f"it arrived at {run.end.speed_kmh:.1f} km/h, and ETCS tolerates {allowed_kmh:g}."
        )
    else:
        raise CheckFailed(f"{site.path}: the train was not braked in time. Report this fault.")
