"""`leu rollback`."""

import click

from leu.cli.connection import confirm, key_option, port_option, table_of, yes_option
from leu.cli.output import emit, json_option, notice, say
from leu.device.client import connect
from leu.images.diff import differences


@click.command()
@port_option
@key_option
@yes_option
@json_option
def command(port: str | None, key: bytes | None, yes: bool, as_json: bool) -> None:
    """Put an LEU's previous table back in service. The present one becomes the previous."""
    show = notice if as_json else say
    with connect(port, key) as leu:
        before, old, new = leu.status(), leu.image(), leu.image(previous=True)
        if new is not None:
            show(f"Now on {leu.port}: {table_of(before)}")
            for change in differences(old, new) if old else ():
                show(f"  {change}")
            confirm(f"This returns the LEU on {leu.port} to revision {new.revision} of {new.site}.", yes)
        after = leu.rollback()
    if as_json:
        emit({"port": leu.port, "site": after.site, "revision": after.revision, "digest": after.digest})
    else:
        say(f"In service: {table_of(after)}")
