"""`leu new`"""

from pathlib import Path
from typing import Any

import click

from leu.cli.output import emit, json_option, notice, say
from leu.errors import LeuError
from leu.sites.design import EXTRAS, FUNCTIONS, POSITIONS, SENSINGS, SIGNALS, Design
from leu.sites.new import new_site


def _choice(values: tuple[str, ...]) -> click.Choice[str]:
    return click.Choice(values, case_sensitive=False)


@click.command()
@click.argument("circuit")
@click.argument("folder", metavar="SITE", type=click.Path(path_type=Path))
@click.option("--xlsx", is_flag=True, help="Write the table as a workbook, with text cells and drop-down lists.")
@click.option("--function", "functions", multiple=True, type=_choice(FUNCTIONS), help="Repeat it for a cascade.")
@click.option("--sensing", type=_choice(SENSINGS), help="Relay contacts, or the current of the lamps.")
@click.option("--signal", type=_choice(SIGNALS), help="The kind of signal, for current sensing.")
@click.option(
    "--position",
    type=_choice(POSITIONS),
    help="Whether the signal protects the hazard, or is the one before that.  [default: outer]",
)
@click.option(
    "--route",
    "routes",
    multiple=True,
    metavar="NAME",
    help="A route over a high-risk turnout. Repeat it, the most restrictive first. With current sensing it is "
    "LH or RH at an outer signal, and a route indicator such as D1 at the protecting signal.",
)
@click.option("--with", "extras", multiple=True, type=_choice(EXTRAS), help="Further lamps to sense. Repeatable.")
@json_option
def command(circuit: str, folder: Path, xlsx: bool, as_json: bool, **options: Any) -> None:
    """Start a site in the folder SITE, from a standard CIRCUIT that `leu circuits` lists.

    Where none fits, give `custom` as the circuit and describe the site with the options from --function on.

    \b
      leu new 12 signal-1
      leu new custom signal-3 --sensing contact --function trainstop --function turnout --route 3A
    """
    given = {name: value for name, value in options.items() if value}
    source: str | Design = circuit
    if circuit.lower() == "custom":
        if options["sensing"] == "current":
            given["routes"] = tuple(route.upper() for route in options["routes"])
        source = Design(given.pop("sensing", ""), given.pop("functions", ()), **given)
    elif given:
        raise LeuError("a standard circuit takes no option but --xlsx. To describe a site, run `leu new custom`.")
    new_site(source, folder, xlsx=xlsx, notify=notice)
    files = [folder / "site.toml", folder / ("masks.xlsx" if xlsx else "masks.csv")]
    if as_json:
        emit({"folder": str(folder), "files": [str(path) for path in files]})
    else:
        say(f"Wrote {files[0]} and {files[1]}.")
        say("Replace each value marked EXAMPLE in site.toml, delete its mark, and run `leu check`.")
