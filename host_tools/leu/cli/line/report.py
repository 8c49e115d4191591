"""`leu line report`"""

from pathlib import Path

import click

from leu.cli.line.prove import watch
from leu.cli.output import emit, json_option, say
from leu.errors import CheckFailed
from leu.lines.prove import prove
from leu.lines.record import read_design
from leu.lines.report import report_paths, write_report


@click.command()
@click.argument("folder", metavar="DESIGN", type=click.Path(path_type=Path))
@click.option(
    "-o", "--output", type=click.Path(path_type=Path), metavar="FILE.html", help="[default: report.html in DESIGN]"
)
@json_option
def command(folder: Path, output: Path | None, as_json: bool) -> None:
    """Prove DESIGN, and write its report as one HTML file to read in a browser and to print.

    It has the proof's result, a track diagram, speed plots, the hazards with their working, the schedules and the
    assumptions. The schedules also go into a workbook of the same name. If the proof finds an error, the report says
    so, and the exit status is 1.
    """
    design = read_design(folder)
    report_paths(design, output)
    proof = prove(design, watch)
    page, workbook = write_report(proof, output, watch)
    if as_json:
        emit({"report": str(page), "schedules": str(workbook), "errors": len(proof.errors)})
    else:
        say(f"Wrote {page}, and the schedules in {workbook}. Open the report in a browser to read or print it.")
    if proof.errors:
        raise CheckFailed(f"{folder} fails its proof, so the report is marked as not for use. Mend its errors.")
