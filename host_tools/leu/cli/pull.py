"""`leu pull`."""

from pathlib import Path

import click

from leu.cli.connection import port_option
from leu.cli.output import emit, json_option, notice, say
from leu.device.client import connect
from leu.device.saving import check_image_file, pull_image


@click.command()
@port_option
@click.option("-o", "--output", type=click.Path(path_type=Path), help="Default: SITE-rREVISION-DIGEST.leu.")
@click.option("--previous", is_flag=True, help="Read the table that `leu rollback` would return to.")
@json_option
def command(port: str | None, output: Path | None, previous: bool, as_json: bool) -> None:
    """Read the image back from an LEU, byte for byte as it was built."""
    check_image_file(output)
    with connect(port) as leu:
        pulled = pull_image(leu, output, previous)
    site, revision = pulled.image.site, pulled.image.revision
    if pulled.set_aside:
        notice(f"notice: {pulled.path} held another image, which is now {pulled.set_aside}.")
    if as_json:
        emit({"file": str(pulled.path), "site": site, "revision": revision, "digest": pulled.digest})
    else:
        say(f"Wrote {pulled.path}: site {site}, revision {revision}, digest {pulled.digest}")
