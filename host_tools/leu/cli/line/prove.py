"""`leu line prove`"""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TypeVar

import click

from leu.cli.output import emit, json_option, say
from leu.cli.progress import progress
from leu.lines.prove import prove

_T = TypeVar("_T")


def watch(items: Sequence[_T], label: str) -> Iterable[_T]:
    return progress(items, len(items), label)


@click.command()
@click.argument("design", type=click.Path(path_type=Path))
@json_option
def command(design: Path, as_json: bool) -> None:
    """Drive trains over DESIGN, as its sites now are, and find what it does not protect.

    Each train takes every route through every state of the signals, with each LEU silent, each link lost and each
    balise missing. A finding comes with the command that shows it. Exit status is 1 for an error. Warnings leave it 0.
    """
    proof = prove(design, watch)
    for finding in proof.findings:
        if as_json:
            emit(finding.record(proof.design))
            continue
        say(f"{finding.severity} [{finding.rule}] {finding.message}")
        if finding.plan:
            say("  {} | {}".format(*finding.commands(proof.design)))
    if not as_json:
        say(proof.summary)
    raise SystemExit(int(bool(proof.errors)))
