"""Plays a trace of input levels through the firmware, in virtual time."""

import struct
import subprocess
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from leu.errors import LeuError
from leu.images.format import unpack_image
from leu.images.storage import initial_files
from leu.simulator.runtime import find_runtime, sim_script
from leu.sites.model import INPUTS
from leu_firmware.events import NO_MASK


@dataclass(frozen=True, slots=True)
class Step:
    """From `time_ms` on, an input is `on`, `off` or `fault`. With no input, the step only marks the trace's end."""

    time_ms: int
    input: str | None = None
    level: str = "off"


@dataclass(frozen=True, slots=True)
class OutputChange:
    """An output's new mask or telegram."""

    time_ms: int
    output: int
    mask: int | None
    response: str
    telegram: str


@dataclass(frozen=True, slots=True)
class CodeChange:
    """The codes of all of `INPUTS`, as numbers, after any has changed."""

    time_ms: int
    codes: tuple[int, ...]


def play(
    image: bytes, steps: Sequence[Step], codes: bool = False, on_progress: Callable[[int], None] | None = None
) -> Iterator[OutputChange | CodeChange]:
    """Yields what the LEU does from power-up, with every input off, to the last step. The steps are in order.

    `on_progress` is told now and then how many steps have been played.
    """
    outputs = unpack_image(image).outputs
    with tempfile.TemporaryDirectory(prefix="leu-trace-") as folder:
        root = Path(folder)
        for name, content in initial_files(image).items():
            (root / name).write_bytes(content)
        with (root / "trace.bin").open("wb") as file:
            file.writelines(_levels(steps))
        command = find_runtime().command(sim_script("play.py"), [folder, file.name, str(int(codes))], fast=True)
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        with subprocess.Popen(command, text=True, **pipes) as process:  # type: ignore[call-overload]
            try:
                message = ""
                for line in process.stdout:
                    match line.split():
                        case ["output", time_ms, index, mask, rank, telegram]:
                            output, number = outputs[int(index)], None if int(mask) == NO_MASK else int(mask)
                            response = output.response(int(rank))
                            yield OutputChange(int(time_ms), output.number, number, response, telegram.upper())
                        case ["codes", time_ms, digits]:
                            yield CodeChange(int(time_ms), tuple(map(int, digits)))
                        case ["played", count]:
                            if on_progress:
                                on_progress(int(count))
                        case _:
                            message = line.strip() or message
                if process.wait():
                    raise LeuError(f"the firmware stopped during the trace ({message}). Please report this.")
            finally:
                process.kill()


def _levels(steps: Sequence[Step]) -> Iterator[bytes]:
    lit = fault = 0
    for step in steps:
        bit = 1 << INPUTS.index(step.input) if step.input else 0
        lit = lit & ~bit | (bit if step.level == "on" else 0)
        fault = fault & ~bit | (bit if step.level == "fault" else 0)
        yield struct.pack("<qii", step.time_ms, lit, fault)
