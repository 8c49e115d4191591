"""A design's report: one HTML file that needs no other file and no script, and its schedules as a workbook."""

from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path
from typing import Any

from leu.errors import LeuError
from leu.files import guard_result, write_atomic
from leu.lines.kilometrage import km_text
from leu.lines.prove import Proof
from leu.lines.prove.equipment import Watch, unwatched
from leu.lines.prove.layout import Speeds
from leu.lines.record import Design
from leu.lines.report import drawing, plots
from leu.lines.report.diagram import track_diagram
from leu.lines.report.schedules import MARK, placed_groups, schedules
from leu.pages import page_environment
from leu.reports import TEMPLATES as SITE_TEMPLATES
from leu.tables.write import write_workbook

REPORT_FILE = "report.html"
_MARK = '<meta name="generator" content="open-leu line report'


def report_html(proof: Proof, watch: Watch[Any] = unwatched) -> str:
    environment = page_environment(Path(__file__).with_name("templates"), SITE_TEMPLATES)  # for its style sheet
    environment.filters |= {"km": km_text, "speeds": lambda pair: str(Speeds(*pair))}
    design = proof.design
    listed = {(hazard.type, hazard.id) for hazard in design.record.hazards if hazard.supervised}
    return environment.get_template("line.html").render(
        proof=proof,
        line=design.line,
        record=design.record,
        length_km=sum(track.length_m for track in design.line.tracks.values()) / 1000,
        unlisted=[key for key in proof.hazards if key not in listed],
        panels=track_diagram(proof),
        plots=plots.route_plots(proof, watch),
        groups=placed_groups(proof),
        schedules=schedules(proof),
        assumptions=list(_assumptions(design)),
        frame={"width": drawing.WIDTH, "left": drawing.LEFT, "right": drawing.RIGHT, "bottom": plots.BOTTOM},
    )


def _assumptions(design: Design) -> Iterator[tuple[str, str, str]]:
    assumed = design.line.settings.assumptions
    for field in fields(assumed):
        value = getattr(assumed, field.name)
        yield field.name, ", ".join(value) if isinstance(value, tuple) else f"{value:g}", field.metadata["meaning"]


def report_paths(design: Design, path: Path | None = None) -> tuple[Path, Path]:
    """Where the report and its workbook go. Raises LeuError if either would replace anything but an earlier one."""
    path = path or design.folder
    path = path / REPORT_FILE if path.is_dir() else path
    if path.suffix.lower() not in (".html", ".htm"):
        raise LeuError(f"{path}: the report is HTML. End the name with .html, and print to PDF from a browser.")
    guard_result(path, _MARK, design.line.files)
    guard_result(path.with_suffix(".xlsx"), MARK, design.line.files)
    return path, path.with_suffix(".xlsx")


def write_report(proof: Proof, path: Path | None = None, watch: Watch[Any] = unwatched) -> tuple[Path, Path]:
    """Writes the report, and the workbook beside it. Returns their paths."""
    page, workbook = report_paths(proof.design, path)
    html = report_html(proof, watch)
    write_workbook(workbook, list(schedules(proof).values()))  # first, since Excel may hold it open
    write_atomic(page, html.encode(errors="replace"))
    return page, workbook
