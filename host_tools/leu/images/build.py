"""From a site to its image."""

from collections.abc import Callable, Iterable
from pathlib import Path

from leu.errors import CheckFailed, LeuError
from leu.images.contents import Image, ImageOutput
from leu.images.format import pack_image, read_image, unpack_image
from leu.proof import ERROR, Finding
from leu.proof.run import check_alone
from leu.responses import output_telegrams
from leu.sites.folders import site_folder
from leu.sites.load import load_site
from leu.sites.model import Output, Site


class NoLeu(LeuError):
    """The site's groups are fixed, so there is nothing to load, simulate or verify."""


def _ignore(notice: str) -> None:
    """Drops a notice."""


def build_image(site: Site) -> Image:
    """Returns a site with its telegrams finished. The tables are not proved: `build_site` does that too."""
    outputs = tuple(map(_build_output, site.outputs))
    return Image(site.id, site.revision, site.description, site.timing, site.look_ahead, outputs, site.wiring)


def _build_output(output: Output) -> ImageOutput:
    made = output_telegrams(output)
    table = output.table
    return ImageOutput(output.number, table.labels, table.masks, dict(made.responses), made.fixed, made.default)


def refuse_errors(findings: Iterable[Finding]) -> None:
    """Raises CheckFailed with the first error among the findings, if there is one."""
    errors = [finding for finding in findings if finding.severity == ERROR]
    if errors:
        more = f" `leu check` lists all {len(errors)} errors." if len(errors) > 1 else ""
        raise CheckFailed(f"{errors[0].message}{more}")


def build_site(folder: Path, notify: Callable[[str], None] = _ignore) -> bytes:
    """Loads, checks and packs a site. Raises CheckFailed if the check finds an error."""
    site = load_site(folder, notify)
    refuse_errors(check_alone(site)[0])
    return pack_image(build_image(site))


def open_image(path: Path, notify: Callable[[str], None] = _ignore) -> tuple[Image, bytes]:
    """Returns the content and the bytes of an LEU's image file, or of the image that a site folder builds."""
    if site_folder(path).is_dir():
        data = build_site(path, notify)
        image = unpack_image(data, str(path))
    else:
        image, data = read_image(path)
    need_leu(image, str(path))
    return image, data


def need_leu(image: Image, origin: str) -> None:
    """Raises NoLeu if the image's groups are fixed."""
    if not image.has_leu:
        raise NoLeu(f"{origin}: has no LEU. Program its balises from the .balises.txt file that `leu build` writes.")


def inspect_image(path: Path, notify: Callable[[str], None] = _ignore) -> tuple[Image, bytes]:
    """Like `open_image`, but for reading only: a site that fails its proof gets a notice and is not refused."""
    if not site_folder(path).is_dir():
        return read_image(path)
    site = load_site(path, notify)
    data = pack_image(build_image(site))
    if any(finding.severity == ERROR for finding in check_alone(site)[0]):
        notify(f"warning: {site.folder} has errors, and will not build. `leu check` lists them.")
    return unpack_image(data, str(path)), data
