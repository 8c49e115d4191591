"""`leu line design`."""

from dataclasses import asdict
from pathlib import Path

import click

from leu.cli.output import emit, json_option, notice, say, say_table
from leu.cli.progress import meter
from leu.lines.design import Designed, design_line
from leu.lines.kilometrage import km_text
from leu.lines.record import Hazard, Record

_ALL = 100


@click.command()
@click.argument("line", type=click.Path(path_type=Path))
@click.option(
    "-o",
    "--output",
    "folder",
    required=True,
    metavar="DESIGN",
    type=click.Path(path_type=Path),
    help="A new folder, or the line's earlier design.",
)
@click.option("--explain", metavar="ID", help="Show the working for a turnout, sign or signal, or a group's reasons.")
@json_option
def command(line: Path, folder: Path, explain: str | None, as_json: bool) -> None:
    """Assess a line, place its balise groups and write their sites under DESIGN.

    Run it again after a change to the line. It keeps identities and hand edits, and lists the work in the field.
    """
    with meter(_ALL, "Designing, per cent") as reached:
        designed = design_line(line, folder, lambda part: reached(int(part * _ALL)))
    for text in designed.record.notices:
        notice(f"notice: {text}")
    if designed.changes and (folder / "report.html").exists():
        notice(f"notice: {folder / 'report.html'} and its schedules are now out of date. Run `leu line report` again.")
    if as_json:
        _emit(designed)
        return
    if explain:
        _explain(designed.record, explain)
    else:
        _tables(designed.record)
    _summary(designed, folder)


def _emit(designed: Designed) -> None:
    for hazard in designed.record.hazards:
        emit({"kind": "approach" if hazard.type == "approach" else "hazard", **asdict(hazard)})
    for kind, items in (("group", designed.record.groups), ("leu", designed.record.leus), ("change", designed.changes)):
        for item in items or ():
            emit({"kind": kind, **asdict(item)})


def _speeds(hazard: Hazard) -> str:
    if not hazard.supervised or not hazard.speed_kmh:
        return "trip" if hazard.supervised else "no"
    high = f" (High {hazard.speed_high_kmh:g})" if hazard.speed_high_kmh != hazard.speed_kmh else ""
    return f"{hazard.speed_kmh:g} km/h{high}"


def _tables(record: Record) -> None:
    hazards = [each for each in record.hazards if each.type != "approach"]
    say_table(
        ("Hazard", "Id", "Track", "km", "Risk", "Supervised"),
        ((each.type, each.id, each.track, km_text(each.km), each.verdict, _speeds(each)) for each in hazards),
    )
    say()
    circuits = {leu.site: leu.circuit for leu in record.leus}
    say_table(
        ("Group", "NID_BG", "Track", "km", "Site", "Circuit", "Functions"),
        (
            (g.name, g.nid_bg, g.track, km_text(g.km), g.site, circuits.get(g.site, "no LEU"), ", ".join(g.functions))
            for g in record.groups
        ),
    )


def _explain(record: Record, name: str) -> None:
    wanted = name.casefold().strip()
    hazards = [each for each in record.hazards if each.id.casefold() == wanted]
    groups = [
        g for g in record.groups if wanted in (g.name.casefold(), g.site) or g.name.casefold() == f"signal {wanted}"
    ]
    if not hazards and not groups:
        notice(f"notice: the design has no hazard or group {name!r}. Leave out --explain to list them.")
    for hazard in hazards:
        say(f"{hazard.type} {hazard.id}: {hazard.verdict}. Supervised: {_speeds(hazard)}.")
        for working in hazard.workings:
            say(f"  Assessed {working.route}: " + "; ".join(f"{key} {text}" for key, text in working.given.items()))
            for clause, text in working.steps:
                say(f"    {clause}: {text}")
            for text in working.review:
                say(f"    Review: {text}")
    for group in groups:
        say(f"Group {group.name}, at {km_text(group.km)} km on {group.track}:")
        for reason in group.reasons:
            say(f"  {reason}")


def _summary(designed: Designed, folder: Path) -> None:
    record = designed.record
    say()
    for change in designed.changes or ():
        say(change.text)
    if designed.changes == ():
        say("No site has changed.")
    supervised = sum(hazard.supervised for hazard in record.hazards)
    reviews = sum(any(each.review for each in hazard.workings) for hazard in record.hazards)
    say(f"Supervised hazards: {supervised:,}. Groups: {len(record.groups):,}. LEUs: {len(record.leus):,}.")
    if reviews:
        say(f"Assessments with points to review: {reviews:,}. See them with --explain ID, or in `leu line report`.")
    say(f"Next: leu line prove {folder}")
