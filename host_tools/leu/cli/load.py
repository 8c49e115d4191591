"""`leu load`."""

from pathlib import Path

import click

from leu.cli.connection import confirm, key_option, port_option, table_of, yes_option
from leu.cli.output import emit, json_option, notice, say
from leu.device.client import connect
from leu.device.errors import Refused
from leu.device.status import Status
from leu.images.build import open_image
from leu.images.contents import Image
from leu.images.diff import differences
from leu.images.format import digest_of
from leu_firmware import protocol


@click.command()
@click.argument("path", metavar="IMAGE", type=click.Path(path_type=Path))
@port_option
@key_option
@click.option("--force", is_flag=True, help="Load another site's image, or an older revision. The LEU logs it.")
@yes_option
@json_option
def command(path: Path, port: str | None, key: bytes | None, force: bool, yes: bool, as_json: bool) -> None:
    """Load IMAGE, or a site folder, into an LEU.

    It shows what changes, and asks first if there is a terminal. The old table stays in service until the new one
    has arrived whole. The LEU then sends its most restrictive responses until the inputs have settled.
    """
    image, data = open_image(path, notice)
    show = notice if as_json else say
    with connect(port, key) as leu:
        before, old = leu.status(), leu.image()
        if before.keyed and key is None:
            raise Refused(leu.port, protocol.KEY_NEEDED)
        show(f"Now on {leu.port}: {table_of(before)}")
        show(f"To load: site {image.site}, revision {image.revision}, digest {digest_of(data)}")
        changes = [str(change) for change in differences(old, image)] if old else []
        objection = _objection(before, image)
        if objection and not force:
            try:
                leu.load(data)  # the refusal is the firmware's own, and goes in its log
            except Refused as refusal:
                if refusal.result in (protocol.OTHER_SITE, protocol.OLDER_REVISION):
                    raise Refused(leu.port, refusal.result, f" ({path} {objection})") from None
                raise
        for line in changes or ["Nothing changes." if old else "There is no sound table to compare it with."]:
            show(f"  {line}")
        if changes and (before.site, before.revision) == (image.site, image.revision):
            notice(f"notice: both are revision {image.revision}. Raise `revision` in site.toml with each change.")
        if objection:
            notice(f"notice: --force overrides that {path} {objection}.")
        confirm(f"This loads revision {image.revision} of {image.site} into the LEU on {leu.port}.", yes)
        after = leu.load(data, force)
    if as_json:
        emit(
            {
                "port": leu.port,
                "site": after.site,
                "revision": after.revision,
                "digest": after.digest,
                "changes": changes,
            }
        )
    else:
        say(f"In service: {table_of(after)}")


def _objection(status: Status, image: Image) -> str:
    if status.site is not None and status.site != image.site:
        return f"is for site {image.site}, and this LEU is {status.site}"
    if status.revision is not None and image.revision < status.revision:
        return f"is revision {image.revision}, and this LEU has {status.revision}"
    return ""
