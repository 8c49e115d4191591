"""A row of the approach register, and its verdict."""

import re
from dataclasses import dataclass

from leu.assess.columns import column
from leu.assess.numbers import DISTANCE, PERCENT, RATE, SPEED, SPEED_OR_STOP, BadValue
from leu.assess.text_cells import TEXT, YES_NO, one_of
from leu.assess.working import Number

MAX_ACCESS_POINTS = 200


class Distances:
    """Several distances in one cell: `90 210 400`, `90 m; 210 m`, `90,210,400`."""

    hint = "m, with spaces between"

    def read(self, text: str, decimal_mark: str | None = ".") -> tuple[Number, ...]:
        text = re.sub(r"(?<=[0-9]) (?=[a-z])", "", text.lower().replace(" and ", " "))
        figures: list[str] = []
        for word in filter(None, re.split(r"[;/| ]+|,(?![0-9])|(?<=m),", text)):
            one = re.fullmatch(r"[0-9],[0-9]{3}[^,]*", word) or re.fullmatch(r"[0-9]+,[0-9]{1,2}k?m?", word)
            figures += [word] if one else word.split(",")
        if len(figures) > MAX_ACCESS_POINTS:
            raise BadValue(f"has more than the limit of {MAX_ACCESS_POINTS} distances. Keep those near the signal")
        return tuple(DISTANCE.number(figure, decimal_mark) for figure in figures)


@dataclass(frozen=True, slots=True)
class Signal:
    """A signal on the approach to a hazard. Each field is a column."""

    id: str | None = column(TEXT, "The signal's name.")
    hazard: str | None = column(
        TEXT, "What is protected: turnout, overlap, catch points or crossing in overlap. Others are not candidates."
    )
    position: str | None = column(
        one_of("protecting", "intermediate", suffix="signal"), "The signal that protects the hazard, or one before it."
    )
    line_speed: Number | None = column(SPEED, "The line speed on the approach.")
    target_speed: Number | None = column(SPEED_OR_STOP, "The turnout speed or trip speed, without ETCS margins.")
    signal_to_hazard_m: Number | None = column(DISTANCE, "From the signal to the target, after any shifting of it.")
    release_m: Number | None = column(DISTANCE, "How far past the target its speed is held; 0 if not at all.")
    deceleration: Number | None = column(RATE, "The train's braking rate.")
    acceleration: Number | None = column(RATE, "The train's rate of acceleration.")
    cable_access_m: tuple[Number, ...] | None = column(
        Distances(), "Cable access points, counted back from the hazard."
    )
    all_stop_platform: bool | None = column(YES_NO, "Whether all trains stop at a platform here. Blank is no.")
    reverse_direction: bool | None = column(YES_NO, "Whether the move is in the reverse direction. Blank is no.")
    convergence: bool | None = column(YES_NO, "Whether two electrified main lines converge just ahead. Blank is no.")
    utilised_capacity: Number | None = column(PERCENT, "The line's utilised capacity, for --capacity-threshold.")


@dataclass(frozen=True, slots=True)
class ApproachVerdict:
    verdict: str  # not-candidate, not-needed, not-effective or provide
    distance_m: Number | None = None
    gain_s: float | None = None  # where not effective, the most that a group could gain
