"""`leu curves`"""

import math

import click

from leu.cli.output import emit, json_option, notice, say, say_table
from leu.errors import CheckFailed, LeuError
from leu.train import SHIPPED, ceiling_kmh, distances, load_train

train_option = click.option(
    "--train",
    "train_name",
    metavar="FILE",
    default=SHIPPED[0],
    show_default=True,
    help=f"A train's TOML file, or an assumed train: {', '.join(SHIPPED)}.",
)

_LIMITS = {
    "indication_m": ("Indication", "the driver is told to brake"),
    "permitted_m": ("Permitted", "he is over the permitted speed"),
    "warning_m": ("Warning", "the warning sounds"),
    "sbi_m": ("SBI", "the on-board commands the service brake"),
    "ebi_m": ("EBI", "it commands the emergency brake"),
    "ebd_m": ("EBD", "the emergency brake must be fully on"),
}


@click.command()
@click.option("--from", "from_kmh", type=float, required=True, metavar="KMH", help="The train's steady speed.")
@click.option("--to", "to_kmh", type=float, required=True, metavar="KMH", help="The target's speed.")
@click.option("--gradient", type=float, default=0, metavar="PERMILLE", help="Negative for a fall.  [default: 0]")
@train_option
@json_option
def command(from_kmh: float, to_kmh: float, gradient: float, train_name: str, as_json: bool) -> None:
    """Show how far before a speed target a train meets each limit, at a steady speed and without odometer error.

    \b
      leu curves --from 100 --to 40 --gradient -8
    """
    if not 0 <= to_kmh < from_kmh <= 600:
        raise LeuError(f"--from is {from_kmh:g} and --to is {to_kmh:g}. Give 0 to 600 km/h, with --to the lower.")
    if not -254 <= gradient <= 254:
        raise LeuError(f"--gradient is {gradient:g}. Give -254 to 254 per mille.")
    train = load_train(train_name)
    found = distances(train, from_kmh, to_kmh, gradient)._asdict()
    track = f"{gradient:+g} per mille" if gradient else "the level"
    if math.inf in found.values():
        raise CheckFailed(
            f"{train.title} cannot slow from {from_kmh:g} km/h on {track}. Check the gradient and the train."
        )
    if from_kmh > train.max_speed_kmh:
        notice(f"{train.title} runs at no more than {train.max_speed_kmh:g} km/h.")
    if as_json:
        asked = {"train": train.title, "from_kmh": from_kmh, "to_kmh": to_kmh, "gradient_permille": gradient}
        emit(asked | {name: round(metres, 2) for name, metres in found.items()})
        return
    say(f"{train.title}, from {from_kmh:g} to {to_kmh:g} km/h on {track}:")
    rows = [(title, f"{found[name]:,.0f} m", meaning) for name, (title, meaning) in _LIMITS.items()]
    say_table(("Limit", "Before the target", "Where"), rows)
    if from_kmh <= (lowest := ceiling_kmh("sbi", to_kmh)):
        say(f"The on-board brakes for this target only above {lowest:g} km/h.")
