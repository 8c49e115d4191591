"""Writing the papers of one site, or of many that are checked together."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from leu.errors import LeuError
from leu.files import guard_result, write_atomic
from leu.images.build import refuse_errors
from leu.images.saving import PAPERS, file_stem
from leu.proof import ERROR, Finding
from leu.proof.run import BAD_INPUT
from leu.reports.papers import report_html
from leu.responses import problems
from leu.sites.load import load_site
from leu.sites.model import Site

REPORT_FILE = "report.html"


@dataclass(frozen=True)
class Papers:
    """What came of one site. `path` is None if nothing was written, and `fault` then says why."""

    site: str | None
    revision: int = 0
    path: Path | None = None
    errors: int = 0
    fault: LeuError | None = None


def save_papers(site: Site, findings: Sequence[Finding], path: Path, others: int = 0) -> Papers:
    """Writes a site's papers. Raises LeuError if its telegrams cannot be made, or if `path` would be lost."""
    guard_result(path, PAPERS, site.files)
    if any(map(problems, site.outputs)):
        refuse_errors(findings)
    write_atomic(path, report_html(site, findings, others))
    return Papers(site.id, site.revision, path, sum(finding.severity == ERROR for finding in findings))


def save_network(
    folders: Sequence[Path],
    findings: Iterable[Finding],
    target: Path | None,
    watch: Callable[[Sequence[Path]], Iterable[Path]] = iter,
) -> Iterator[Papers]:
    """Writes each site's papers into `target`, or else into its own folder. One that fails does not stop the others.

    `findings` are those of `check_folders`. `watch` can show the progress.
    """
    by_folder: dict[Path | None, list[Finding]] = defaultdict(list)
    for finding in findings:
        by_folder[finding.folder].append(finding)
    unread = {folder: found[0] for folder, found in by_folder.items() if found[0].rule == BAD_INPUT}
    names: Counter[str] = Counter()
    for folder in watch(folders):
        try:
            if folder in unread:
                raise LeuError(unread[folder].message)
            site = load_site(folder)
            stem = file_stem(site.id)
            names[stem.casefold()] += 1
            if (count := names[stem.casefold()]) > 1:  # no stem has a space, so this is no other site's name
                stem += f" ({count})"
            path = target / f"{stem}.html" if target else folder / REPORT_FILE
            found = sorted(by_folder[folder], key=lambda finding: finding.severity != ERROR)
            yield save_papers(site, found, path, len(folders) - len(unread) - 1)
        except LeuError as error:
            yield Papers(None, fault=error)
