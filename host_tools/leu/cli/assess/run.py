"""What the three assessments share on the command line."""

import gc
import shutil
import sys
import textwrap
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

import click

from leu.assess.assessment import Assessment, Guideline, Result
from leu.assess.export import check_target, csv_template, explained_columns, write_results, write_template
from leu.cli.output import emit, json_option, notice, say, say_table
from leu.tables import csv_text

FILE = click.Path(path_type=Path)
MAX_ERRORS_SHOWN = 50

_Command = TypeVar("_Command", bound=Callable[..., None])

sheet_option = click.option("--sheet", metavar="NAME", help="The worksheet to read, where several hold a register.")


def register_options(function: _Command) -> _Command:
    options = [
        click.argument("file", type=FILE, required=False),
        click.option(
            "--template", is_flag=True, help="Write FILE as an empty register. Without FILE, print its columns."
        ),
        click.option("--explain", metavar="ID", help="Show the working of one asset, clause by clause."),
        click.option("-o", "--output", type=FILE, metavar="FILE", help="Write the results as .csv, .xlsx or .html."),
        sheet_option,
        json_option,
    ]
    for option in reversed(options):
        function = option(function)
    return function


def run(
    guideline: Guideline,
    assess: Callable[[Path], Assessment],
    *,
    file: Path | None,
    template: bool,
    explain: str | None,
    output: Path | None,
    as_json: bool,
) -> None:
    if template:
        if file and output:
            raise click.UsageError("--template writes one file. Give FILE or -o, not both.")
        _template(guideline, file or output, as_json)
        return
    if file is None:
        raise click.UsageError("Name the register FILE. To start one, add --template.")
    if output:
        check_target(output, [file], guideline)
    if gc.isenabled():  # results hold no cycles, and searching them for some makes the time grow faster than the rows
        gc.disable()
        click.get_current_context().call_on_close(gc.enable)
    assessment = assess(file)
    results = assessment.results if explain is None else assessment.find(explain)
    if output:
        write_results(assessment, output)
    if as_json:
        sys.stdout.writelines(f"{assessment.json_line(result)}\n" for result in results)
        sys.stdout.flush()
    elif explain is None:
        _summary(assessment)
    else:
        for result in results:
            _explain(assessment, result)
    failed = [result for result in (assessment.results if output else results) if result.error]
    say_doubts(assessment)
    for result in failed[:MAX_ERRORS_SHOWN]:
        notice(f"error: {assessment.problem(result)}")
    if len(failed) > MAX_ERRORS_SHOWN:
        notice(f"error: and {len(failed) - MAX_ERRORS_SHOWN:,} more rows. -o and --json give every one.")
    if output and not as_json:
        say(f"Wrote {output}.")
    if failed:
        click.get_current_context().exit(1)


def say_doubts(assessment: Assessment) -> None:
    for text in assessment.notices:
        notice(f"notice: {text}")
    for warning in assessment.warnings:
        notice(f"warning: {warning}")


def _template(guideline: Guideline, path: Path | None, as_json: bool) -> None:
    if path:
        write_template(guideline, path)
    if as_json:
        for name, hint, meaning in explained_columns(guideline):
            emit({"column": name, "write": hint, "meaning": meaning})
    elif path:
        say(f"Wrote {path}. Fill in a row for each asset. Columns of your own are kept.")
    elif sys.stdout.isatty():
        _hanging([(name, f"{meaning} ({hint})") for name, hint, meaning in explained_columns(guideline)])
    else:
        say(csv_text(*csv_template(guideline)).rstrip())


def _summary(assessment: Assessment) -> None:
    def note(result: Result) -> str:
        if result.error:
            return f"needs {', '.join(result.missing)}" if result.missing else "see the error"
        return f"{len(result.review)} to review" if result.review else ""

    rows = [[result.id[:40], *assessment.summary(result), note(result)] for result in assessment.results]
    say_table(["Id", *assessment.guideline.headings.values(), "Note"], rows)
    say()
    say(f"{assessment.counts()}. --explain ID shows a row's working, and what to review.")
    if absent := assessment.absent():
        _hanging([("Absent, so taken as blank:", ", ".join(absent))])


def _explain(assessment: Assessment, result: Result) -> None:
    say(f"{result.id} (row {result.row.number}): {assessment.outcome(result)}")
    say(f"Clauses are those of {assessment.guideline.source}.")
    say()
    given = ", ".join(f"{name}={text}" for name, text in assessment.register.given(result.row).items())
    _hanging([("Given", given), *result.steps, *(("Review", text) for text in result.review)])
    say()


def _hanging(lines: Sequence[tuple[str, str]]) -> None:
    """Prints each text beside its label, wrapped to the terminal."""
    indent = max(len(label) for label, _ in lines) + 2
    width = max(shutil.get_terminal_size((120, 24)).columns - 1, indent + 30)
    for label, text in lines:
        say(textwrap.fill(text, width, initial_indent=label.ljust(indent), subsequent_indent=" " * indent))
