"""From a site to its image."""

from collections.abc import Callable, Iterable
from pathlib import Path

from leu.errors import CheckFailed
from leu.images.contents import Image, ImageOutput
from leu.images.format import pack_image, read_image, unpack_image
from leu.proof import Finding, check_site
from leu.responses import output_telegrams
from leu.sites.load import load_site
from leu.sites.model import Output, Site


def build_image(site: Site) -> Image:
    """Returns a site with its telegrams finished. The tables are not proved: `build_site` does that too."""
    outputs = tuple(map(_build_output, site.outputs))
    return Image(site.id, site.revision, site.description, site.timing, site.look_ahead, outputs)


def _build_output(output: Output) -> ImageOutput:
    made = output_telegrams(output)
    table = output.table
    return ImageOutput(output.number, table.labels, table.masks, dict(made.responses), made.fixed, made.default)


def refuse_errors(site: Site, findings: Iterable[Finding]) -> None:
    """Raises CheckFailed if any of a site's findings is an error."""
    errors = [finding for finding in findings if finding.severity == "error"]
    if errors:
        more = f" `leu check` lists all {len(errors)} errors." if len(errors) > 1 else ""
        raise CheckFailed(f"{errors[0].message}{more}")


def build_site(folder: Path, notify: Callable[[str], None] = lambda notice: None) -> bytes:
    """Loads, checks and packs a site. Raises CheckFailed if the check finds an error."""
    site = load_site(folder, notify)
    refuse_errors(site, check_site(site))
    return pack_image(build_image(site))


def open_image(path: Path, notify: Callable[[str], None] = lambda notice: None) -> tuple[Image, bytes]:
    """Returns the content and the bytes of an image file, or of the image that a site folder builds."""
    if path.is_dir() or path.name.lower() == "site.toml":
        data = build_site(path if path.is_dir() else path.parent, notify)
        return unpack_image(data, str(path)), data
    return read_image(path)
