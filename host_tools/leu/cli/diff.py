"""`leu diff`."""

from dataclasses import asdict
from pathlib import Path

import click

from leu.cli.output import emit, json_option, notice, say
from leu.images.build import inspect_image
from leu.images.diff import differences


@click.command()
@click.argument("old", type=click.Path(path_type=Path))
@click.argument("new", type=click.Path(path_type=Path))
@click.option("--exit-code", is_flag=True, help="Exit with 1 if anything differs.")
@json_option
def command(old: Path, new: Path, exit_code: bool, as_json: bool) -> None:
    """Say what changes from OLD to NEW. Each is a site folder or an image.

    Speeds and distances are decoded from the telegrams. A change that lets a train do more is marked LESS
    RESTRICTIVE, and one that only a person can judge is marked CHECK.
    """
    (before, _), (after, _) = inspect_image(old, notice), inspect_image(new, notice)
    changes = differences(before, after)
    for change in changes:
        if as_json:
            emit(asdict(change))
        else:
            say(str(change))
    if changes and (before.site, before.revision) == (after.site, after.revision):
        notice(f"notice: both are revision {after.revision} of {after.site}. Raise `revision` in site.toml.")
    if not as_json:
        marks = [change.less_restrictive for change in changes]
        count = f"{len(changes)} change{'s' * (len(changes) != 1)}"
        total = f"{count}: {marks.count(True)} less restrictive, {marks.count(None)} to check."
        say(total if changes else "No differences.")
    if changes and exit_code:
        raise click.exceptions.Exit(1)
