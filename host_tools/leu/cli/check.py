"""`leu check`"""

from collections.abc import Sequence
from pathlib import Path

import click

from leu.cli.output import emit, json_option, notice, say
from leu.cli.progress import progress
from leu.errors import LeuError
from leu.proof import ERROR, WARNING, Finding
from leu.proof.run import BAD_INPUT, check_folders, find_or_refuse
from leu.sites.template import toml_value


@click.command()
@click.argument("paths", metavar="SITE...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--acceptances", is_flag=True, help="Print an [[accept]] entry for each open warning, for site.toml.")
@json_option
def command(paths: tuple[Path, ...], acceptances: bool, as_json: bool) -> None:
    """Prove each SITE over every state of its inputs, and the sites against each other.

    A SITE may be a folder of sites. Exit status is 1 for an error, and 2 if a site cannot be read. Warnings leave it 0.
    """
    if acceptances and as_json:
        raise LeuError("--acceptances prints TOML. Leave out --json.")
    folders, findings = find_or_refuse(paths)
    sites = len(folders) + len(findings)
    findings += check_folders(progress(folders, len(folders), "Checking sites"), notice)
    for finding in findings:
        if finding.rule == BAD_INPUT:
            notice(f"error: {finding.message}")
        if as_json:
            emit(finding.record())
        elif acceptances and finding.severity == WARNING:
            _say_acceptance(finding)
        elif finding.rule != BAD_INPUT:
            (notice if acceptances else say)(_line(finding))
    unread = sum(finding.rule == BAD_INPUT for finding in findings)
    if not (as_json or acceptances) and (sites > 1 or not unread):
        say(_summary(sites, findings))
    raise SystemExit(2 if unread else int(any(finding.severity == ERROR for finding in findings)))


def _line(finding: Finding) -> str:
    if finding.accepted:
        return f"accepted [{finding.rule}] {finding.message}\n  Accepted because: {finding.accepted}"
    return f"{finding.severity} [{finding.rule}] {finding.message}"


def _say_acceptance(finding: Finding) -> None:
    if finding.accepted or finding.rule == "unused-acceptance":
        return
    say(f"\n# {' '.join(finding.message.split())}\n[[accept]]")
    for key, value in {"rule": finding.rule, "output": finding.output, **finding.details, "reason": ""}.items():
        if value is not None:
            say(f"{key} = {toml_value(value)}")


def _summary(sites: int, findings: Sequence[Finding]) -> str:
    errors = sum(finding.severity == ERROR for finding in findings)
    accepted = sum(bool(finding.accepted) for finding in findings)
    warnings = len(findings) - errors - accepted
    text = f"Checked {_count(sites, 'site')}: {_count(errors, 'error')}, {_count(warnings, 'warning')}"
    text += f", {accepted:,} accepted." if accepted else "."
    return text + (" `leu check --acceptances` shows how to accept a warning." if warnings and not errors else "")


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
