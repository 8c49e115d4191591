"""What a build leaves on disk: the image, and beside it the telegrams for programming the balises."""

import re
from collections.abc import Iterable
from pathlib import Path

from leu.errors import LeuError
from leu.files import refuse_replacing, write_atomic
from leu.images.contents import Image
from leu.sites.model import Site

_WINDOWS_DEVICES = re.compile(r"(CON|PRN|AUX|NUL|COM\d|LPT\d)(\.|$)", re.IGNORECASE)


def file_stem(site_id: str) -> str:
    """Returns a site's id as a name that every system takes for a plain file in the folder where it is put."""
    stem = re.sub(r"[^\w.-]|^[.-]", "_", site_id)
    return f"_{stem}" if _WINDOWS_DEVICES.match(stem) else stem


def balise_text(site: Site, image: Image, digest: str) -> str:
    """Returns the default and the fixed telegram of each group, as `leu telegram decode` reads them."""
    lines = [f"# open-leu balise telegrams, format 1: site {image.site}, revision {image.revision}, digest {digest}"]
    for output, built in zip(site.outputs, image.outputs, strict=True):
        group = output.group
        place = f"# Output {output.number}, group {group.nid_c}/{group.nid_bg}, balise"
        lines += [
            f"{place} {group.controlled_position} of 2 (controlled): default telegram",
            built.default_telegram,
            f"{place} {3 - group.controlled_position} of 2: fixed telegram",
            built.fixed_telegram,
        ]
    return "\n".join(lines) + "\n"


def save_build(path: Path, content: bytes, balises: str) -> Path | None:
    """Writes both files, or leaves both as they were. Returns the second, of which a device or a pipe has none."""
    if path.exists() and not path.is_file():
        write_atomic(path, content)
        return None
    beside = path.with_name(f"{path.stem}.balises.txt")
    before = beside.read_bytes() if beside.is_file() else None
    try:
        write_atomic(beside, balises)
    except LeuError as error:
        raise LeuError(f"{path} was not written. {error}") from None
    try:
        write_atomic(path, content)
    except BaseException:
        if before is None:
            beside.unlink()
        else:
            write_atomic(beside, before)
        raise
    return beside


def refuse_overwriting(path: Path, site: Site, others: Iterable[Path] = ()) -> None:
    """Raises LeuError if `path` is a file that the result is made from."""
    for source in (site.path, *(output.table.path for output in site.outputs), *others):
        if path.exists() and source.exists() and path.samefile(source):
            raise LeuError(f"{path}: is one of the inputs, and would be lost. Give -o another name.")
    refuse_replacing(path)
