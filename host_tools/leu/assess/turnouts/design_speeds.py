"""The user's own copy of the ESC-250 table of design speeds."""

from dataclasses import dataclass
from pathlib import Path

from leu.assess.columns import column
from leu.assess.numbers import DESIGN_SPEED, SWITCH_LENGTH
from leu.assess.register import Register
from leu.assess.text_cells import ALIGNMENT
from leu.assess.turnouts.design import SPEED_BAND_KMH
from leu.assess.turnouts.geometry import GEOMETRY, Geometry
from leu.assess.turnouts.tables import ESC_250, Standard, standards
from leu.assess.working import Number
from leu.errors import LeuError


@dataclass(frozen=True)
class _Entry:
    turnout: Geometry | None = column(GEOMETRY, "The standard turnout.")
    crossing: str | None = column(ALIGNMENT, "Its crossing.")
    switch_m: Number | None = column(SWITCH_LENGTH, "Its switch length, if it is conventional.")
    design_speed: Number | None = column(DESIGN_SPEED, "Its design speed as a single turnout.")


def read_design_speeds(path: Path) -> dict[Standard, int]:
    """Returns the built-in speeds with the file's. A row without a speed is passed over."""
    speeds = dict(ESC_250)
    register = Register(path, _Entry, ("turnout", "design_speed"))
    for row, entry, work in register:
        place = f"{path}: row {row.number}"
        if row.number in register.sheet.struck:
            raise LeuError(f"{place}: is struck through. Delete the row, or take the line off.")
        if work.questions:
            raise LeuError(f"{place}: {work.questions[0].text}")
        if entry.design_speed is None:
            continue
        found = standards(entry.turnout, entry.crossing, entry.switch_m) if entry.turnout else []
        if len(found) != 1:
            raise LeuError(f"{place}: names no single standard turnout. Check turnout, crossing and switch_m.")
        speed = entry.design_speed // SPEED_BAND_KMH * SPEED_BAND_KMH
        if speed > speeds.get(found[0], speed) or (speed != speeds.get(found[0], speed) and found[0] not in ESC_250):
            source = "the guideline" if found[0] in ESC_250 else "an earlier row"
            raise LeuError(f"{place}: {source} gives {found[0]} {speeds[found[0]]} km/h. Mend or remove this row.")
        speeds[found[0]] = speed
    return speeds
