"""`leu load`."""

from pathlib import Path

import click

from leu.cli.connection import NO_TRAIN, VERIFY_NEXT, confirm, key_option, port_option, show_plan, table_of, yes_option
from leu.cli.output import emit, json_option, notice, say
from leu.device.client import connect
from leu.device.loading import carry_out, open_candidate, plan_load


@click.command()
@click.argument("path", metavar="IMAGE", type=click.Path(path_type=Path))
@port_option
@key_option
@click.option("--force", is_flag=True, help="Load another site's image, or an older revision. The LEU logs it.")
@yes_option
@json_option
def command(path: Path, port: str | None, key: bytes | None, force: bool, yes: bool, as_json: bool) -> None:
    """Load IMAGE, or a site folder, into an LEU.

    It shows what changes and any warnings, and asks first if its input is a terminal. The old table stays in service
    until the new one has arrived whole. The LEU then sends its most restrictive responses until the inputs settle.
    """
    candidate = open_candidate(path, notice)
    show = notice if as_json else say
    with connect(port, key) as leu:
        plan = plan_load(leu, candidate)
        leu.need_key()
        show(f"Now on {leu.port}: {table_of(plan.before)}")
        if force or not plan.objection:  # otherwise the LEU is about to refuse it
            show_plan(plan, show)
            if plan.objection:
                notice(f"notice: --force overrides that {path} {plan.objection}.")
            table = f"revision {candidate.image.revision} of {candidate.image.site}"
            confirm(f"This loads {table} into the LEU on {leu.port}. {NO_TRAIN} {plan.cautions()}", yes)
        after = carry_out(leu, plan, force)
    if as_json:
        emit(
            {
                "port": leu.port,
                "site": after.site,
                "revision": after.revision,
                "digest": after.digest,
                "changes": [str(change) for change in plan.changes or ()],
                "warnings": candidate.warnings,
                "same_revision": plan.same_revision,
            }
        )
    else:
        say(f"In service: {table_of(after)}")
        notice(VERIFY_NEXT)
