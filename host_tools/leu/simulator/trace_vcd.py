"""Reads a trace from the text of a VCD."""

from pathlib import Path

from eurobalise.recordings import open_text
from leu.simulator.trace import Step
from leu.simulator.trace_recordings import naming, recorded_steps


def read_vcd(text: str, path: Path) -> list[Step]:
    """Reads as `read_trace` does a file, but without the notices. `path` names it in an error."""
    with naming(path):
        return recorded_steps(open_text([text.split("\n")]), lambda notice: None)
