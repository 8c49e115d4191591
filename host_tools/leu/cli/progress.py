"""Progress through a long job, on stderr."""

import sys
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

from leu.cli.output import notice

_T = TypeVar("_T")
_QUIET_S = 0.5  # a job that is over by then shows nothing
_LINE_EVERY_S = 2.0


def progress(items: Iterable[_T], total: int, label: str) -> Iterator[_T]:
    """Yields the items, with a bar on a terminal and a line now and then elsewhere."""
    due = time.monotonic() + _QUIET_S
    remaining = iter(items)
    for done, item in enumerate(remaining, 1):
        yield item
        if done == total or time.monotonic() < due:
            continue
        if sys.stderr.isatty():
            yield from _bar(remaining, done, total, label)
        else:
            notice(f"{label}: {done:,} of {total:,}")
            due = time.monotonic() + _LINE_EVERY_S


def _bar(items: Iterator[_T], done: int, total: int, label: str) -> Iterator[_T]:
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        yield from bar.track(items, total, completed=done, description=label)
