"""Traces as VCD, for PulseView or GTKWave."""

import heapq
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from vcd import VCDWriter

from leu.files import guard_result, write_atomic
from leu.images.contents import Image
from leu.simulator.trace import CodeChange, OutputChange, Step
from leu.sites.model import INPUTS


def _identifier(*parts: object) -> str:
    return "_".join(re.findall("[A-Za-z0-9]+", " ".join(map(str, parts))))


def guard_vcd(path: Path | None, inputs: Iterable[Path] = ()) -> None:
    """Raises LeuError if writing at `path` would lose anything but a VCD that `write_vcd` made."""
    guard_result(path, r"\$version open-leu \$end", inputs)


def write_vcd(path: Path, image: Image, steps: Sequence[Step], changes: Sequence[OutputChange | CodeChange]) -> None:
    """Writes each input's level, fault and code, and each output's mask and response.

    PulseView 0.4 stops reading at a signal of several bits, so each digit, mask and response is a wire of its own.
    """
    guard_vcd(path)
    labels = {name: label for output in reversed(image.outputs) for name, label in output.labels.items()}
    names = [name for name in INPUTS if name in labels]
    text = io.StringIO()
    writer = VCDWriter(text, timescale="1 ms", date="", version="open-leu")

    def wire(scope: str, *parts: object) -> Any:
        return writer.register_var(scope, _identifier(*parts), "wire", 1, 0)

    lit = {name: wire("inputs", name, labels[name]) for name in names}
    fault = {name: wire("inputs", "fault", name) for name in names}
    codes = {name: [wire("inputs", "code", name, digit) for digit in ("first", "second")] for name in names}
    masks, responses = {}, {}
    for output in image.outputs:
        scope = f"output{output.number}"
        masks[output.number] = {
            mask.number: wire(scope, scope, "mask", mask.number, mask.aspect) for mask in output.masks
        }
        responses[output.number] = {
            name: wire(scope, scope, "response", place, name) for place, name in enumerate(output.telegrams, 1)
        }
    happenings: tuple[Sequence[Step | OutputChange | CodeChange], ...] = (steps, changes)
    for item in heapq.merge(*happenings, key=lambda item: item.time_ms):
        values: list[tuple[Any, int]] = []
        if isinstance(item, CodeChange):
            for name, wires in codes.items():
                code = item.codes[INPUTS.index(name)]
                values += zip(wires, (code >> 1, code & 1), strict=True)
        elif isinstance(item, OutputChange):
            values += [(signal, name == item.response) for name, signal in responses[item.output].items()]
            values += [(signal, number == item.mask) for number, signal in masks[item.output].items()]
        elif item.input in lit:
            values += [(lit[item.input], item.level == "on"), (fault[item.input], item.level == "fault")]
        for signal, value in values:
            writer.change(signal, item.time_ms, int(value))
    writer.close(steps[-1].time_ms)
    write_atomic(path, text.getvalue())
