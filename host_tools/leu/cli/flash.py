"""`leu flash`."""

from pathlib import Path

import click

from leu.cli.connection import confirm, key_option, port_option, show_plan, table_of, yes_option
from leu.cli.output import emit, json_option, notice, say
from leu.device.client import Leu
from leu.device.loading import open_candidate, plan_load
from leu.flashing.boards import choices
from leu.flashing.install import flash


@click.command()
@click.argument("path", metavar="[SITE]", required=False, type=click.Path(path_type=Path))
@port_option
@key_option
@click.option("--board", metavar="NAME", help="The board, as pico or pico2-w. Default: the one that MicroPython names.")
@click.option(
    "--force", is_flag=True, help="Load SITE over another site's table, or a newer revision. The LEU logs it."
)
@yes_option
@json_option
def command(
    path: Path | None, port: str | None, key: bytes | None, board: str | None, force: bool, yes: bool, as_json: bool
) -> None:
    """Install the firmware on a board that has MicroPython, and load SITE, a folder or an image, if given.

    Both are read back. A board that already runs open-leu needs the bench jumper, and its lines are silent meanwhile.
    It keeps its table, keys and log.
    """
    candidate = open_candidate(path, notice) if path else None
    data = candidate.data if candidate else None
    show = notice if as_json else say

    def review(leu: Leu) -> None:
        show(f"Now on {leu.port}: firmware {leu.status().firmware}, {table_of(leu.status())}")
        plan = plan_load(leu, candidate) if candidate else None
        if plan:
            show_plan(plan, show)
        cautions = plan.cautions() if plan else ""
        confirm(f"This flashes the LEU on {leu.port}, whose lines are silent meanwhile. {cautions}", yes)

    quarters = [0]

    def progress(done: int, total: int) -> None:
        if 4 * done // total > quarters[0]:
            quarters[0] = 4 * done // total
            notice(f"Copying the firmware: {25 * quarters[0]} %")

    done = flash(port, data, key=key, force=force, board=board, review=review, progress=progress)
    status = done.status
    for name in done.moved:
        notice(f"notice: the board's {name} is now {name}.old, since it would have run in the firmware's place.")
    target = choices(done.board)[0]
    if target.notice:
        notice(f"notice: this is a {target.title}. {target.notice}")
    if as_json:
        table = {"site": status.site, "revision": status.revision, "digest": status.digest}
        emit({"port": done.port, "board": done.board, "firmware": status.firmware, "python": status.python, **table})
        return
    say(f"Installed firmware {status.firmware} on {done.port} ({status.board}, {status.python}), and read it back.")
    say(f"In service: {table_of(status)}" if status.stored else "It has no table yet. Load one with `leu load SITE`.")
    if status.jumper:
        say("Remove the bench jumper before the LEU goes into service.")
