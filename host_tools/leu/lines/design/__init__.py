"""Designing a line: assessing its hazards, placing its groups, and writing their sites."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from leu.lines.design.changes import Change
from leu.lines.design.generate import generate
from leu.lines.design.saving import read_earlier, save
from leu.lines.read import read_line
from leu.lines.record import Record

__all__ = ["Change", "Designed", "design_line"]


@dataclass(frozen=True)
class Designed:
    """`changes` is None for a first design, and otherwise the work that this one calls for."""

    record: Record
    changes: tuple[Change, ...] | None


def design_line(
    line_folder: Path | str, folder: Path | str, reached: Callable[[float], None] = lambda part: None
) -> Designed:
    """Writes the design, or raises LeuError and changes nothing. `reached` is told what part of the work is done."""
    line, folder = read_line(line_folder), Path(folder)
    earlier = read_earlier(line, folder)
    record, sites = generate(line, earlier[0], lambda part: reached(0.9 * part))
    changes = save(line, folder, record, sites, earlier, lambda part: reached(0.9 + 0.1 * part))
    return Designed(record, tuple(changes) if earlier[0].groups else None)
