"""`leu assess`: a register goes in, and each row's verdict comes out."""

from pathlib import Path
from typing import Any

import click

from leu.assess import assess_approach, assess_speed_signs, assess_turnouts
from leu.assess.guidelines import APPROACH, SPEED_SIGNS, TURNOUTS
from leu.assess.numbers import PERCENT, BadValue
from leu.cli.assess.run import FILE, register_options, run, say_doubts, sheet_option
from leu.cli.output import say

design_speeds_option = click.option(
    "--design-speeds",
    type=FILE,
    metavar="FILE",
    envvar="LEU_DESIGN_SPEEDS",
    show_envvar=True,
    help="Your copy of the ESC-250 table, with the columns turnout, crossing, switch_m and design_speed.",
)


@click.group()
def command() -> None:
    """Assess what needs protection, by Transport for NSW's AMS guidelines.

    A register is a CSV or xlsx table with a row for each asset. Start one with `leu assess turnouts --template
    turnouts.xlsx`. Exit status is 1 if a row could not be assessed.
    """


@command.command()
@register_options
@design_speeds_option
def turnouts(design_speeds: Path | None, sheet: str | None, **options: Any) -> None:
    """Find the turnouts to supervise, and their speeds."""
    run(TURNOUTS, lambda path: assess_turnouts(path, design_speeds=design_speeds, sheet=sheet), **options)


@command.command("speed-signs")
@register_options
@click.option("--turnouts", type=FILE, metavar="FILE", help="Carry over the high risk signs of this turnout register.")
@click.option("--turnouts-sheet", metavar="NAME", help="The worksheet of that register.")
@design_speeds_option
def speed_signs(
    turnouts: Path | None, turnouts_sheet: str | None, design_speeds: Path | None, sheet: str | None, **options: Any
) -> None:
    """Find the high risk speed sign reductions."""

    def assess(path: Path) -> Any:
        earlier = assess_turnouts(turnouts, design_speeds=design_speeds, sheet=turnouts_sheet) if turnouts else None
        return assess_speed_signs(path, turnouts=earlier, sheet=sheet)

    run(SPEED_SIGNS, assess, **options)


def _percent(context: click.Context, parameter: click.Parameter, text: str | None) -> float | None:
    if text is None:
        return None
    try:
        value = PERCENT.number(text)
    except BadValue as error:
        raise click.BadParameter(f"{text!r} {error}.") from None
    if 0 < value < 1:
        raise click.BadParameter(f"{text!r} looks like a fraction. Write it in per cent, as 65.")
    return float(value)


@command.command()
@register_options
@click.option(
    "--capacity-threshold",
    metavar="PERCENT",
    callback=_percent,
    help="A line whose utilised capacity is under this needs no group.",
)
def approach(capacity_threshold: float | None, sheet: str | None, **options: Any) -> None:
    """Find the signals that gain from an approach balise group."""
    run(APPROACH, lambda path: assess_approach(path, capacity_threshold=capacity_threshold, sheet=sheet), **options)


@command.command()
@click.argument("register", type=FILE)
@click.argument("name", metavar="ID")
@click.argument("site", type=FILE)
@click.option("--circuit", help="A turnout circuit of `leu circuits`. Without it, the table is for one turnout.")
@click.option("--toe-m", type=click.IntRange(1, 30_000), help="Metres from the balise group to the toe of the points.")
@click.option("--xlsx", is_flag=True, help="Write the mask table as a workbook.")
@sheet_option
@design_speeds_option
def start(register: Path, name: str, site: Path, sheet: str | None, design_speeds: Path | None, **options: Any) -> None:
    """Start the site of a supervised turnout, with its speeds.

    REGISTER is a turnout register, ID one of its rows, and SITE a new folder.
    """
    from leu.assess.start import start_site

    assessment = assess_turnouts(register, design_speeds=design_speeds, sheet=sheet)
    say_doubts(assessment)
    for line in start_site(assessment, name, site, **options):
        say(line)
    say(f"Next: replace each value marked EXAMPLE in {site / 'site.toml'}, then run `leu check`.")
