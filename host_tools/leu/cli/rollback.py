"""`leu rollback`."""

import click

from leu.cli.connection import NO_TRAIN, VERIFY_NEXT, confirm, key_option, port_option, show_plan, table_of, yes_option
from leu.cli.output import emit, json_option, notice, say
from leu.device.client import connect
from leu.device.loading import carry_out, plan_rollback


@click.command()
@port_option
@key_option
@yes_option
@json_option
def command(port: str | None, key: bytes | None, yes: bool, as_json: bool) -> None:
    """Put an LEU's previous table back in service. The present one becomes the previous."""
    show = notice if as_json else say
    with connect(port, key) as leu:
        plan = plan_rollback(leu)
        leu.need_key()
        show(f"Now on {leu.port}: {table_of(plan.before)}")
        show_plan(plan, show)
        table = f"revision {plan.candidate.image.revision} of {plan.candidate.image.site}"
        confirm(f"This returns the LEU on {leu.port} to {table}. {NO_TRAIN} {plan.cautions()}", yes)
        after = carry_out(leu, plan)
    if as_json:
        emit({"port": leu.port, "site": after.site, "revision": after.revision, "digest": after.digest})
    else:
        say(f"In service: {table_of(after)}")
        notice(VERIFY_NEXT)
