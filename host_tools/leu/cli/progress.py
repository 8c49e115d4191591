"""Progress through a long job, on stderr."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TypeVar

from leu.cli.output import notice

_T = TypeVar("_T")
_QUIET_S = 0.5  # a job that is over by then shows nothing
_LINE_EVERY_S = 2.0


def progress(items: Iterable[_T], total: int, label: str) -> Iterator[_T]:
    """Yields the items, with a bar on a terminal and a line now and then elsewhere."""
    with meter(total, label) as reached:
        for done, item in enumerate(items, 1):
            yield item
            reached(done)


@contextmanager
def meter(total: int, label: str, quiet_s: float | None = None) -> Iterator[Callable[[int], None]]:
    """Gives a function to call with how much is done, which shows that as `progress` does."""
    due = time.monotonic() + (quiet_s or _QUIET_S)
    bar: Callable[[int], None] | None = None

    def reached(done: int) -> None:
        nonlocal due, bar
        if bar:
            bar(done)
        elif done < total and time.monotonic() >= due:
            if sys.stderr.isatty():
                bar = stack.enter_context(_bar(done, total, label))
            else:
                notice(f"{label}: {done:,} of {total:,}")
                due = time.monotonic() + _LINE_EVERY_S

    with ExitStack() as stack:
        yield reached


@contextmanager
def _bar(done: int, total: int, label: str) -> Iterator[Callable[[int], None]]:
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    console = Console(stderr=True, soft_wrap=True)
    # A result on the same terminal is printed above the bar.
    with Progress(*columns, console=console, transient=True, redirect_stdout=sys.stdout.isatty()) as bar:
        task = bar.add_task(label, total=total, completed=done)
        yield lambda done: bar.update(task, completed=done)
