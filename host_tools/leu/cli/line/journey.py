"""`leu line journey`"""

from pathlib import Path
from typing import Any

import click

from leu.cli.output import emit, json_option, say
from leu.lines.prove import Plan, journey


@click.command()
@click.argument("design", type=click.Path(path_type=Path))
@click.option("--track", required=True, metavar="ID", help="The track that the train starts on.")
@click.option("--take", multiple=True, metavar="TURNOUT", help="A turnout that it takes.")
@click.option("--stop-at", multiple=True, metavar="SIGNAL", help="A signal on its way that stays at stop.")
@click.option("--silent", multiple=True, metavar="SITE", help="An LEU that sends nothing.")
@click.option("--cut", multiple=True, metavar="GROUP", help="One group that sends its default telegram.")
@click.option(
    "--lose-link", "lost_links", multiple=True, nargs=2, metavar="READER SOURCE", help="A lost look-ahead link."
)
@click.option(
    "--missing",
    multiple=True,
    type=(str, click.IntRange(1, 2)),
    metavar="GROUP 1|2",
    help="A balise that is not there.",
)
@click.option(
    "--when",
    multiple=True,
    nargs=3,
    metavar="GROUP SIGNAL STATE",
    help="As the train passes GROUP, SIGNAL is at `stop`, or cleared `straight` or for turnouts, as `51` or `51+53`.",
)
@json_option
def command(design: Path, as_json: bool, **plan: Any) -> None:
    """Print the balises that a train meets on DESIGN, as at_m,telegram for `leu drive`.

    at_m counts from the start of the track. The signals show the best aspects that the route allows. Each option but
    --track may be repeated.

    \b
      leu line journey DESIGN --track "Down Main" --take 51 | leu drive - --driver ignore --speed 120
    """
    made = journey(design, Plan(**plan))
    if not as_json:
        say("at_m,telegram")
    for met in made.groups:
        for at_m, telegram in met.balises:
            if as_json:
                group = met.built.group
                emit(
                    {
                        "at_m": at_m,
                        "telegram": telegram,
                        "group": group.name,
                        "site": group.site,
                        "response": met.sent.response,
                    }
                )
            else:
                say(f"{at_m:.10g},{telegram}")
