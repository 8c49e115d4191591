"""`leu report`."""

import os
from pathlib import Path

import click

from leu.cli.output import emit, json_option, notice, say
from leu.errors import CheckFailed, LeuError
from leu.files import write_atomic
from leu.images.build import refuse_errors
from leu.images.saving import file_stem, refuse_overwriting
from leu.proof import ERROR, check_site
from leu.reports.papers import report_html
from leu.responses import problems
from leu.sites.load import load_site


@click.command()
@click.argument("folder", metavar="SITE", type=click.Path(path_type=Path))
@click.option("-o", "--output", metavar="PATH", help="The file to write.  [default: report.html in SITE]")
@json_option
def command(folder: Path, output: str | None, as_json: bool) -> None:
    """Write SITE's commissioning papers, as one HTML file to read in a browser and to print.

    It has the digest, the wiring list, the LEU table, each response's speed profile, the failure analysis and a test
    sheet. For a site with an error, the papers are marked as not for commissioning, and the exit status is 1.
    """
    site = load_site(folder, notice)
    path = Path(output) if output else site.folder / "report.html"
    if output and (path.is_dir() or output.endswith(("/", os.sep))):
        path /= f"{file_stem(site.id)}.html"
    if path.suffix.lower() in (".pdf", ".docx"):
        raise LeuError(f"{path}: the papers are HTML. End the name with .html, and print to PDF from a browser.")
    refuse_overwriting(path, site)
    findings = check_site(site)
    if any(map(problems, site.outputs)):  # there are no telegrams to report on
        refuse_errors(findings)
    write_atomic(path, report_html(site, findings))
    errors = sum(finding.severity == ERROR for finding in findings)
    if as_json:
        emit({"site": site.id, "revision": site.revision, "report": str(path), "errors": errors})
    else:
        say(f"Wrote {path}. Open it in a browser to read or print it.")
    if errors:
        raise CheckFailed(f"{site.folder} fails its check, so the papers are not for commissioning. Mend its errors.")
