"""`leu drive`"""

import sys
from pathlib import Path

import click

from leu.cli.curves import train_option
from leu.cli.output import emit, json_option, notice, say
from leu.journeys import read_journey, story
from leu.train import Driver, drive, load_train

_DRIVERS = {
    "obey": "keeps under the permitted speed",
    "ignore": "never brakes",
    "push": "never brakes, and holds the highest speed that the on-board tolerates",
}


@click.command()
@click.argument("source", metavar="JOURNEY", type=click.Path(path_type=Path, allow_dash=True))
@click.option("--speed", type=float, default=100, metavar="KMH", help="What the driver wants.  [default: 100]")
@click.option("--driver", type=click.Choice(list(_DRIVERS), case_sensitive=False), default="obey", show_default=True)
@click.option("--to", "to_m", type=float, metavar="M", help="Where to end.  [default: 3 km past the last balise]")
@train_option
@click.option("--start", "start_m", type=float, default=0, metavar="M", help="Where to start.  [default: 0]")
@click.option("--start-speed", type=float, default=0, metavar="KMH", help="Start on the move, in Limited Supervision.")
@click.option("--level", type=click.IntRange(0, 1), default=1, show_default=True, help="The level to start in.")
@click.option("-o", "--output", type=click.Path(path_type=Path), metavar="FILE.html", help="Also plot the journey.")
@json_option
def command(
    source: Path,
    speed: float,
    driver: Driver,
    to_m: float | None,
    train_name: str,
    start_m: float,
    start_speed: float,
    level: int,
    output: Path | None,
    as_json: bool,
) -> None:
    """Drive a train over balises, and print what its ETCS on-board does.

    JOURNEY is a table, or - for standard input. A row is one balise, as at_m,telegram, or a whole group, as
    at_m,site,aspect. The train starts at rest, in Staff Responsible. From its first authority on, the driver either
    keeps under the permitted speed (obey) or never brakes (ignore). With push he never brakes either, and holds the
    highest speed that the on-board tolerates, so that he meets each group as fast as a train can.

    \b
      leu drive examples/journeys/turnout.csv --driver ignore --to 2000 -o journey.html
    """
    train = load_train(train_name)
    journey = read_journey(sys.stdin.buffer if str(source) == "-" else source, notice)
    run = drive(
        journey.balises,
        speed_kmh=speed,
        driver=driver,
        to_m=to_m,
        train=train,
        level=level,
        start_m=start_m,
        start_kmh=start_speed,
    )
    conditions = f"Train: {train.title}. The driver wants {speed:g} km/h, and {_DRIVERS[driver]}."
    if output:
        from leu.journeys.plot import write_plot

        write_plot(output, run, Path(journey.name).name, conditions, [*journey.files, Path(train_name)])
        notice(f"Wrote {output}.")
    if as_json:
        for event in run.events:
            emit(story.record(event))
        return
    say(conditions)
    for event in story.told(run):
        say(f"{event.at_m:9,.0f} m {event.speed_kmh:4.0f} km/h  {event.mode}  {event.text}")
    say("\n".join(story.outcome(run)))
