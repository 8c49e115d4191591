"""What the commands that speak to an LEU share."""

import os
import stat
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import click

from leu.cli.output import notice
from leu.device.keys import read_key
from leu.device.status_text import table_of as table_of
from leu.errors import CheckFailed
from leu.images.format import digest_of
from leu.text import plain

if TYPE_CHECKING:
    from leu.device.loading import Plan

NO_TRAIN = "No train must be near: the LEU sends its most restrictive responses until its inputs settle."
VERIFY_NEXT = "Verify it next: `leu verify --live`, with the site or image that is now in service."

_MOST_WARNINGS = 20

port_option = click.option(
    "--port",
    metavar="PORT",
    envvar="LEU_PORT",
    help="A port or pyserial URL, as COM3 or socket://127.0.0.1:7000. Default: LEU_PORT, or the one LEU attached.",
)
key_option = click.option(
    "--key",
    metavar="FILE",
    envvar="LEU_KEY",
    type=click.Path(path_type=Path),
    callback=lambda _context, _option, path: path and read_key(path),
    help="The file of the LEU's key, if it has one. Default: LEU_KEY.",
)
yes_option = click.option("--yes", "-y", is_flag=True, help="Go ahead without asking.")


def show_plan(plan: "Plan", show: Callable[[str], None]) -> None:
    """Prints the table to come, what changes, and its warnings."""
    candidate, image = plan.candidate, plan.candidate.image
    show(f"To load: site {image.site}, revision {image.revision}, digest {digest_of(candidate.data)}")
    if plan.same_revision:
        show(
            f"  SAME REVISION, DIFFERENT CONTENT: this LEU holds another table that is also revision {image.revision}, "
            "in service or kept for a rollback. Raise `revision` in site.toml with each change."
        )
    if plan.changes is None:
        show("  There is no sound table to compare it with.")
    else:
        for change in plan.changes or ["Nothing changes."]:
            show(f"  {change}")
    if candidate.warnings and candidate.from_site:
        show("Open warnings, which the site has not accepted:")
    elif candidate.warnings:
        show("Wrong-side warnings. An image does not say which the designer accepted: see the site's papers.")
    for warning in candidate.warnings[:_MOST_WARNINGS]:
        show(f"  WARNING {warning}")
    if len(candidate.warnings) > _MOST_WARNINGS:
        show(f"  And {len(candidate.warnings) - _MOST_WARNINGS} more. `leu check` lists them all.")


def confirm(question: str, yes: bool) -> None:
    """Asks if the input is a terminal, wherever the output goes, and raises CheckFailed unless the answer is yes."""
    if yes:
        return
    if not _typed_input():
        notice(f"notice: nobody was asked, since the input is not a terminal. {question.strip()}")
        return
    prompt = plain(f"{question.strip()}\nGo ahead? [y/N]: ")
    while True:
        _prompt(prompt)
        answer = sys.stdin.readline().strip().lower()
        if answer in ("y", "yes"):
            if not sys.stderr.isatty():
                notice("The answer was yes.")
            return
        if answer in ("", "n", "no"):
            raise CheckFailed("you did not answer yes, so nothing was done. The LEU is unchanged.")
        prompt = "Type y or n: "


def _typed_input() -> bool:
    if not (sys.stdin and sys.stdin.isatty()):
        return False
    if sys.platform == "win32":  # where NUL passes for a terminal too
        import ctypes
        import msvcrt

        handle = ctypes.c_void_p(msvcrt.get_osfhandle(sys.stdin.fileno()))
        return bool(ctypes.windll.kernel32.GetConsoleMode(handle, ctypes.byref(ctypes.c_ulong())))
    return True


def _prompt(text: str) -> None:
    """A pipe, as to `tee`, is taken to end at the screen. A file does not, so the terminal then gets a copy."""
    print(text, end="" if sys.stderr.isatty() else "\n", file=sys.stderr, flush=True)
    with suppress(OSError, ValueError):
        if not sys.stderr.isatty() and not stat.S_ISFIFO(os.fstat(sys.stderr.fileno()).st_mode):
            name = "CONOUT$" if sys.platform == "win32" else os.ttyname(sys.stdin.fileno())
            with open(name, "w", errors="backslashreplace") as terminal:
                terminal.write(text)
