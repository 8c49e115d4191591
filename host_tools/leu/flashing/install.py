"""Installs the firmware, and perhaps a site, on a board that has MicroPython."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass

from leu.device.client import Leu, Progress, only_leu
from leu.device.errors import PortError, Refused
from leu.device.ports import SerialWire, attached_boards
from leu.device.session import Session
from leu.device.status import Status
from leu.errors import CheckFailed, LeuError
from leu.flashing.boards import BoardFolder, board_for, boards, downloads, with_models
from leu.flashing.bundle import firmware_files
from leu.flashing.prompt import Prompt, open_prompt
from leu.flashing.transfer import replace_firmware
from leu.images.format import unpack_image
from leu_firmware import protocol

__all__ = ["Flashed", "flash"]

_START_S = 45  # the largest table takes some seconds to check


@dataclass(frozen=True)
class Flashed:
    """`moved` are other programs' files that would have run in the firmware's place; each now ends in .old."""

    port: str
    board: str
    files: int
    moved: tuple[str, ...]
    status: Status


def flash(
    port: str | None = None,
    image: bytes | None = None,
    *,
    key: bytes | None = None,
    force: bool = False,
    board: str | None = None,
    review: Callable[[Leu], None] = lambda leu: None,
    progress: Progress = lambda done, total: None,
) -> Flashed:
    """Installs the firmware, reads it back and starts it; then loads `image`, as `Leu.load` does, and reads that back.

    An LEU keeps its table, keys and log. `review` is called once, before the first change to a board that holds a
    table, or as soon as the table can be seen, and may raise to stop.
    """
    candidates = with_models(board)
    port = port or _only_board()
    with _leu_if_any(port, key) as leu:
        if leu:
            _require_fit(leu)
            _require_loadable(leu, image, force)
            review(leu)
            leu.enter_repl()
    reviewed = leu is not None

    with open_prompt(port) as prompt:
        try:
            target = _identify(prompt, candidates)
            files = firmware_files(target)
            moved = replace_firmware(prompt, files, progress)
        except LeuError as error:
            if not isinstance(error, PortError):
                prompt.start_main()  # back to what it ran before
            raise
        prompt.start_main()

    with _started(port, key) as leu:
        if image is not None:
            try:
                _require_loadable(leu, image, force)
                if not reviewed and leu.status().stored:
                    review(leu)
                leu.load(image, force)
            except LeuError as error:
                error.args = (f"{error} The firmware itself is installed.",)
                raise
            if leu.pull() != image:
                raise CheckFailed(
                    f"{port}: the table reads back wrong. Load it again; if this recurs, replace the board."
                )
        return Flashed(port, target.name, len(files), tuple(moved), leu.status())


def _only_board() -> str:
    if attached_boards():
        return only_leu()
    raise PortError(
        "no board with MicroPython is attached by USB. Check the cable, or name its port with --port. An LEU that "
        "keeps restarting needs the bench jumper. On a new board, hold BOOTSEL as you plug it in, and copy "
        f"MicroPython's .uf2 file to the drive that appears:{downloads(boards())}"
    )


@contextmanager
def _leu_if_any(port: str, key: bytes | None) -> Iterator[Leu | None]:
    with closing(SerialWire(port)) as wire:
        try:
            leu = Leu(Session(wire, port), key)
        except PortError:
            leu = None
        yield leu


@contextmanager
def _started(port: str, key: bytes | None) -> Iterator[Leu]:
    deadline = time.monotonic() + _START_S
    while time.monotonic() < deadline:
        with ExitStack() as stack:
            try:
                leu = stack.enter_context(_leu_if_any(port, key))
            except PortError:  # the port comes and goes if the board resets
                time.sleep(0.5)
                continue
            if leu:
                yield leu
                return
    raise CheckFailed(
        f"{port}: the firmware is installed, and does not answer. Fit the bench jumper, open the port in a terminal, "
        "and press Ctrl-D to see why."
    )


def _require_fit(leu: Leu) -> None:
    """Refuses what can be known to fail before the LEU leaves service."""
    status = leu.status()
    if status.board == "sim":
        raise LeuError(f"{leu.port}: is a simulated LEU, which has no firmware to install. Use `leu load`.")
    if not status.jumper:
        raise Refused(leu.port, protocol.JUMPER_NEEDED)
    leu.need_key()


def _require_loadable(leu: Leu, image: bytes | None, force: bool) -> None:
    if image is None or force:
        return
    new, status = unpack_image(image), leu.status()
    if status.site is not None and status.site != new.site:
        raise Refused(leu.port, protocol.OTHER_SITE, f" ({new.site}, and this LEU is {status.site})")
    if status.revision is not None and new.revision < status.revision:
        raise Refused(leu.port, protocol.OLDER_REVISION, f" ({new.revision}, and this LEU has {status.revision})")


def _identify(prompt: Prompt, candidates: tuple[BoardFolder, ...]) -> BoardFolder:
    prompt.run("import sys; it = sys.implementation")
    name, version, machine = prompt.value("(it.name, tuple(it.version[:3]), getattr(it, '_machine', ''))")
    if name != "micropython":
        raise LeuError(
            f"{prompt.port}: runs {name}, not MicroPython. Copy its file to the board:{downloads(candidates)}"
        )
    if not machine:  # before 1.19 it does not say
        candidates[0].require_micropython(version, prompt.port)
    target = board_for(machine, candidates, prompt.port)
    target.require_micropython(version, prompt.port)
    return target
