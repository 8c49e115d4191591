"""`leu report`."""

import os
from pathlib import Path

import click

from leu.cli.output import emit, json_option, notice, say
from leu.cli.progress import progress
from leu.errors import CheckFailed, LeuError
from leu.images.saving import file_stem
from leu.proof.run import check_alone, check_folders
from leu.reports.saving import REPORT_FILE, Papers, save_network, save_papers
from leu.sites.folders import find_sites, site_folder
from leu.sites.load import load_site


@click.command()
@click.argument("paths", metavar="SITE...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option(
    "-o",
    "--output",
    metavar="PATH",
    help="The file to write; for several sites, the folder.  [default: report.html in SITE]",
)
@json_option
def command(paths: tuple[Path, ...], output: str | None, as_json: bool) -> None:
    """Write SITE's commissioning papers, as one HTML file to read in a browser and to print.

    It has the digest, the wiring list, the LEU table, each response's speed profile, the failure analysis, a test
    sheet and blocks to sign. For a site with an error, the papers are marked as not for commissioning, and the exit
    status is 1.

    SITE may be a folder of sites. Each gets its own papers, with the findings between it and the others.
    """
    folders = find_sites(paths)
    if output and Path(output).suffix.lower() in (".pdf", ".docx"):
        raise LeuError(f"{output}: the papers are HTML. End the name with .html, and print to PDF from a browser.")
    if folders == [site_folder(paths[0])]:
        _report_one(folders[0], output, as_json)
    elif output and (Path(output).is_file() or Path(output).suffix.lower() in (".html", ".htm")):
        raise LeuError(f"{paths[0]}: each site of a folder gets its own papers. Give -o FOLDER, or name one site.")
    else:
        _report_network(folders, Path(output) if output else None, as_json)


def _report_one(folder: Path, output: str | None, as_json: bool) -> None:
    site = load_site(folder, notice)
    path = Path(output) if output else site.folder / REPORT_FILE
    if output and (path.is_dir() or output.endswith(("/", os.sep))):
        path /= f"{file_stem(site.id)}.html"
    papers = save_papers(site, check_alone(site)[0], path)
    if as_json:
        emit(_record(papers))
    else:
        say(f"Wrote {path}. Open it in a browser to read or print it.")
    if papers.errors:
        raise CheckFailed(f"{site.folder} fails its check, so the papers are not for commissioning. Mend its errors.")


def _report_network(folders: list[Path], target: Path | None, as_json: bool) -> None:
    findings = check_folders(progress(folders, len(folders), "Checking sites"), notice)
    status = written = 0
    for papers in save_network(folders, findings, target, lambda each: progress(each, len(each), "Writing papers")):
        if papers.fault:
            notice(f"error: {papers.fault}")
        elif as_json:
            emit(_record(papers))
        else:
            say(f"Wrote {papers.path}{': not for commissioning, since the site fails its check' * bool(papers.errors)}")
        written += not papers.fault
        status = max(status, papers.fault.exit_status if papers.fault else int(papers.errors > 0))
    if not as_json:
        say(f"Wrote the papers of {written:,} of {len(folders):,} site{'s' * (len(folders) != 1)}.")
    raise SystemExit(status)


def _record(papers: Papers) -> dict[str, object]:
    return {"site": papers.site, "revision": papers.revision, "report": str(papers.path), "errors": papers.errors}
