"""`leu pull`."""

from pathlib import Path

import click

from leu.cli.connection import port_option
from leu.cli.output import emit, json_option, say
from leu.device.client import connect
from leu.files import refuse_replacing, write_atomic
from leu.images.format import digest_of, unpack_image
from leu.images.saving import file_stem


@click.command()
@port_option
@click.option("-o", "--output", type=click.Path(path_type=Path), help="Default: SITE-rREVISION-DIGEST.leu.")
@click.option("--previous", is_flag=True, help="Read the table that `leu rollback` would return to.")
@json_option
def command(port: str | None, output: Path | None, previous: bool, as_json: bool) -> None:
    """Read the image back from an LEU, byte for byte as it was built."""
    refuse_replacing(output)
    with connect(port) as leu:
        data = leu.pull(previous)
    image = unpack_image(data, f"the image on {leu.port}")
    output = output or Path(f"{file_stem(image.site)}-r{image.revision}-{digest_of(data)[:8]}.leu")
    write_atomic(output, data)
    if as_json:
        emit({"file": str(output), "site": image.site, "revision": image.revision, "digest": digest_of(data)})
    else:
        say(f"Wrote {output}: site {image.site}, revision {image.revision}, digest {digest_of(data)}")
