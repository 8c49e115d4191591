"""Traces as VCD, for PulseView or GTKWave."""

import heapq
import io
import re
from collections.abc import Sequence
from pathlib import Path

from vcd import VCDWriter

from leu.files import write_atomic
from leu.images.contents import Image
from leu.simulator.trace import CodeChange, OutputChange, Step
from leu.sites.model import INPUTS


def _identifier(*parts: object) -> str:
    return "_".join(re.findall("[A-Za-z0-9]+", " ".join(map(str, parts))))


def write_vcd(path: Path, image: Image, steps: Sequence[Step], changes: Sequence[OutputChange | CodeChange]) -> None:
    """Writes each input's level, fault and code, and each output's mask and a wire for each of its responses."""
    labels = {name: label for output in reversed(image.outputs) for name, label in output.labels.items()}
    names = [name for name in INPUTS if name in labels]
    text = io.StringIO()
    writer = VCDWriter(text, timescale="1 ms", date="", version="open-leu")
    lit = {name: writer.register_var("inputs", _identifier(name, labels[name]), "wire", 1, 0) for name in names}
    fault = {name: writer.register_var("faults", f"fault_{name}", "wire", 1, 0) for name in names}
    codes = {name: writer.register_var("codes", f"code_{name}", "wire", 2, 2) for name in names}
    masks, matched, responses = {}, {}, {}
    for output in image.outputs:
        scope = f"output{output.number}"
        masks[output.number] = writer.register_var(scope, f"{scope}_mask", "integer", 32, 0)
        matched[output.number] = writer.register_var(scope, f"{scope}_matched", "wire", 1, 0)
        responses[output.number] = {
            name: writer.register_var(scope, _identifier(scope, "response", place, name), "wire", 1, 0)
            for place, name in enumerate(output.telegrams, 1)
        }
    happenings: tuple[Sequence[Step | OutputChange | CodeChange], ...] = (steps, changes)
    for item in heapq.merge(*happenings, key=lambda item: item.time_ms):
        if isinstance(item, CodeChange):
            values = [(codes[name], item.codes[INPUTS.index(name)]) for name in names]
        elif isinstance(item, OutputChange):
            values = [(wire, name == item.response) for name, wire in responses[item.output].items()]
            values += [(masks[item.output], item.mask or 0), (matched[item.output], item.mask is not None)]
        elif item.input in lit:
            values = [(lit[item.input], item.level == "on"), (fault[item.input], item.level == "fault")]
        else:
            continue
        for wire, value in values:
            writer.change(wire, item.time_ms, int(value))
    writer.close(steps[-1].time_ms)
    write_atomic(path, text.getvalue())
