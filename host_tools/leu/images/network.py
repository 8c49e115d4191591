"""Building many sites. Only each site's image and outline are kept, so time and memory grow in proportion."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from leu.errors import LeuError
from leu.images.build import build_image
from leu.images.format import digest_of, pack_image
from leu.images.saving import balise_text, file_stem
from leu.proof import ERROR, WARNING, Finding, check_site, join_findings, outline
from leu.proof.excuses import EXCUSABLE
from leu.proof.network import Outline
from leu.proof.run import BAD_INPUT
from leu.sites.load import load_site


@dataclass(frozen=True)
class Built:
    """What came of one site. It has an image only if it has no errors."""

    folder: Path
    errors: tuple[Finding, ...] = ()
    warnings: int = 0  # those not accepted
    notices: tuple[str, ...] = ()
    outline: Outline | None = None
    revision: int = 0
    image: bytes = b""
    balises: str = ""
    doubts: tuple[Finding, ...] = ()  # open warnings that other sites may answer, and that `warnings` counts

    def with_findings(self, findings: Sequence[Finding]) -> "Built":
        errors = (*self.errors, *(finding for finding in findings if finding.severity == ERROR))
        warnings = self.warnings + sum(finding.severity == WARNING and not finding.accepted for finding in findings)
        return replace(self, errors=errors, warnings=warnings, image=b"" if errors else self.image)


def build_alone(folder: Path) -> Built:
    """Checks and builds one site of a network, and writes nothing. `cross_check` must follow."""
    notices: list[str] = []
    try:
        site = load_site(folder, notices.append)
        built = Built(folder, notices=tuple(notices), outline=outline(site), revision=site.revision)
        findings = check_site(site)
        doubts = tuple(each for each in findings if each.rule in EXCUSABLE and not each.accepted)
        built = replace(built.with_findings(findings), doubts=doubts)
        if built.errors:
            return built
        image = build_image(site)
        data = pack_image(image)
        return replace(built, image=data, balises=balise_text(site, image, digest_of(data)))
    except LeuError as error:
        return Built(folder, (Finding(BAD_INPUT, ERROR, str(error), folder=folder),), notices=tuple(notices))


def cross_check(sites: Sequence[Built]) -> list[Built]:
    """Adds the findings between the sites, and takes the image from each site that has an error among them."""
    outlines = [site.outline for site in sites if site.outline]
    by_folder: dict[Path | None, list[Finding]] = {}
    doubts = [finding for site in sites for finding in site.doubts]
    for finding in (*join_findings(doubts, outlines), *_file_clashes(outlines)):
        by_folder.setdefault(finding.folder, []).append(finding)
    settled = (replace(site, warnings=site.warnings - len(site.doubts), doubts=()) for site in sites)
    return [site.with_findings(by_folder.get(site.folder, [])) for site in settled]


def _file_clashes(outlines: Sequence[Outline]) -> Iterator[Finding]:
    """Images are named by their sites, and Windows ignores letter case in a name."""
    spellings = Counter(file_stem(name).casefold() for name in {site.id for site in outlines})
    for site in outlines:
        if spellings[file_stem(site.id).casefold()] > 1:
            message = (
                f'{site.path}: site.id: "{site.id}" gives the same file name as another id. Make them differ more.'
            )
            yield Finding("duplicate-site", ERROR, message, folder=site.folder)
