"""`leu line new`."""

from pathlib import Path

import click

from leu.cli.output import say
from leu.lines.new import new_line


@click.command()
@click.argument("line", type=click.Path(path_type=Path))
@click.option("--xlsx", is_flag=True, help="Write the tables as one workbook, with drop-down lists and hints.")
def command(line: Path, xlsx: bool) -> None:
    """Write an example line to edit, in the new folder LINE."""
    new_line(line, xlsx=xlsx)
    say(f"Wrote an invented line in {line}. Replace its {'sheets' if xlsx else 'tables'} and line.toml with your own.")
    say(f"Next: leu line design {line} -o {line / 'design'}")
