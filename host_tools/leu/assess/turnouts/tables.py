"""Tables 1 to 6. Speeds are km/h, and None is "to be calculated".

Under each of the four constraining rules, Tables 3 to 6 allow 0 for every turnout.
"""

from fractions import Fraction
from typing import NamedTuple

from leu.assess.turnouts.geometry import Geometry, geometry
from leu.assess.working import Number, shown

CONSTRAINED_ALLOWANCE = 0


class Standard(NamedTuple):
    """A standard turnout."""

    geometry: Geometry
    crossing: str
    switch_m: Number | None
    crossover_speed: int | None
    single_allowance: int
    crossover_allowance: int | None

    def __str__(self) -> str:
        switch = f", {shown(self.switch_m)} m switch" if self.switch_m else ""
        return f"{self.geometry} ({self.crossing} crossing{switch})"


# fmt: off
TANGENTIAL = (
    #             crossing    Table 1  Table 3  Table 4
    ("160:6",     "curved",   30,      10,      0),
    ("160:8.25",  "straight", 30,      10,      0),
    ("190:7",     "curved",   35,      10,      0),
    ("190:9",     "straight", 35,      10,      0),
    ("250:8.25",  "curved",   40,      10,      0),
    ("250:10.5",  "straight", 40,      10,      0),
    ("300:9",     "curved",   40,      10,      0),
    ("300:12",    "straight", 45,      10,      0),
    ("500:12",    "curved",   50,      10,      0),
    ("500:15",    "straight", 60,      10,      0),
    ("800:15",    "curved",   60,      5,       5),
    ("800:18.5",  "straight", 75,      5,       5),
    ("1200:18.5", "curved",   None,    5,       5),
    ("1200:24",   "straight", None,    5,       5),
)
CONVENTIONAL = (
    #             crossing    switch  Table 2  Table 5  Table 6 (None: not listed, so clause 7.4.9 turns to Table 5)
    ("1 in 8.25", "curved",   "6.10", 15,      5,       0),
    ("1 in 9",    "straight", "6.10", 20,      5,       0),
    ("1 in 10.5", "straight", "6.10", 25,      0,       None),
    ("1 in 10.5", "straight", "9.15", None,    0,       None),
    ("1 in 15",   "straight", "9.15", None,    0,       None),
)
# fmt: on

STANDARDS = (
    *(Standard(geometry(row[0]), row[1], None, *row[2:]) for row in TANGENTIAL),
    *(Standard(geometry(row[0]), row[1], Fraction(row[2]), *row[3:]) for row in CONVENTIONAL),
)
_BY_GEOMETRY = {key.geometry: [row for row in STANDARDS if row.geometry == key.geometry] for key in STANDARDS}


def standards(shape: Geometry, crossing: str | None, switch_m: Number | None) -> list[Standard]:
    """The standard turnouts that fit what is given."""
    return [
        row
        for row in _BY_GEOMETRY.get(shape, ())
        if crossing in (None, row.crossing) and (row.switch_m is None or switch_m in (None, row.switch_m))
    ]


ESC_250 = {_BY_GEOMETRY[geometry("160:6")][0]: 30, _BY_GEOMETRY[geometry("500:12")][0]: 60}
"""The only design speeds of single turnouts that the guideline quotes (examples 8.1.2 and 8.2.1)."""
