"""A row of the turnout register, and its verdict."""

from dataclasses import dataclass
from typing import NamedTuple

from leu.assess import numbers
from leu.assess.columns import column
from leu.assess.numbers import DISTANCE, RADIUS, SECONDS, SHORT_DISTANCE, SPEED, SWITCH_LENGTH
from leu.assess.several import several
from leu.assess.speed_signs.model import CROSSING, Crossing, Platform
from leu.assess.text_cells import ABSENT, ALIGNMENT, TEXT, YES_NO, Choice, Text
from leu.assess.turnouts.geometry import GEOMETRY, Geometry
from leu.assess.working import Number

DIAMOND = Choice(ALIGNMENT.choices, {**ALIGNMENT.also, **ABSENT}, suffix="diamond")
REPOSITIONING_M = 200


class Hazard(NamedTuple):
    """A hazard or target on the exit line, with the meanings of its columns."""

    name: str | None
    at_m: Number | None
    speed: Number | None
    start_m: Number | None = None


@dataclass(frozen=True, slots=True)
class Turnout:
    """A turnout or a crossover. Each field is a column, or holds the items of numbered columns."""

    id: str | None = column(TEXT, "The turnout's name.")
    turnout: Geometry | None = column(GEOMETRY, "Tangential, as 500:12, or conventional, as 1 in 9.")
    crossing: str | None = column(ALIGNMENT, "The turnout's crossing.")
    switch_m: Number | None = column(SWITCH_LENGTH, "The switch length of a conventional turnout.")
    second_turnout: Geometry | None = column(GEOMETRY, "A crossover's other turnout. Blank for a single turnout.")
    second_crossing: str | None = column(ALIGNMENT, "The second turnout's crossing.")
    second_switch_m: Number | None = column(SWITCH_LENGTH, "The second turnout's switch length.")
    straight_between_m: Number | None = column(SHORT_DISTANCE, "The straight track between a crossover's turnouts.")
    main_line: str | None = column(ALIGNMENT, "The main line; for a crossover, curved if either line is.")
    design_speed: Number | None = column(numbers.DESIGN_SPEED, "From ESC-250, or calculated, where no table gives it.")
    posted_speed: Number | None = column(SPEED, "The turnout's posted or unposted speed.")
    sign1_high: Number | None = column(SPEED, "The sign in rear of the first warning signal, high profile.")
    sign1_medium: Number | None = column(SPEED, "That sign's medium profile.")
    sign2_id: str | None = column(
        Text(no_is_blank=True),
        "The last sign in advance of that signal that is at least 157 m from the toe. Blank is none.",
    )
    sign2_high: Number | None = column(SPEED, "Sign 2's high profile.")
    sign2_medium: Number | None = column(SPEED, "Sign 2's medium profile.")
    sign2_to_toe_m: Number | None = column(DISTANCE, "From sign 2 to the toe of the points.")
    diamond: str | None = column(DIAMOND, "A diamond after the turnout. Blank is none.")
    diamond_m: Number | None = column(SHORT_DISTANCE, "From the turnout to the diamond.")
    diamond_radius_m: Number | None = column(RADIUS, "The radius of a curved diamond.")
    slip: bool | None = column(YES_NO, "Whether the turnout has a slip. Blank is no.")
    consecutive_turnouts: Number | None = column(
        numbers.COUNT, "How many turnouts lie 13 m or less apart, this one included. Blank is no more than two."
    )
    operational_process: bool | None = column(
        YES_NO, "Whether a process holds trains to the posted speed. Blank is no."
    )
    passenger_moves: bool | None = column(YES_NO, "Whether passenger trains use it. Blank is yes, and is flagged.")
    in_overlap: bool | None = column(YES_NO, "Whether it lies in a signal overlap. Needed with no passenger moves.")
    exit_high: Number | None = column(
        SPEED, "The exit line's speed, high profile. Blank leaves it untested, and flagged."
    )
    exit_medium: Number | None = column(SPEED, "The exit line's speed, medium profile.")
    exit_radius_m: Number | None = column(RADIUS, "The exit line's tightest radius within the limit of track ahead.")
    exit_gradient: Number | None = column(numbers.GRADIENT, "The exit line's gradient, uphill positive.")
    repositioning_m: Number | None = column(DISTANCE, "From the exit to the repositioning balise group. Blank is 200.")
    hazard: str | None = column(Text(no_is_blank=True), "A hazard or target on the exit line. Blank is none.")
    hazard_m: Number | None = column(DISTANCE, "From the exit to the hazard itself.")
    hazard_speed: Number | None = column(numbers.SPEED_OR_STOP, "The supervised speed at the hazard.")
    exit_platform_m: Number | None = column(DISTANCE, "From the exit to the next platform. Blank is none.")
    exit_crossing: str | None = column(CROSSING, "How a level crossing on the exit line is protected. Blank is none.")
    exit_crossing_m: Number | None = column(DISTANCE, "From the exit to that crossing.")
    exit_crossing_high_risk: bool | None = column(YES_NO, "Whether a signal or manual crossing is listed as high risk.")
    exit_warning_required_s: Number | None = column(SECONDS, "The plan's warning time, at the exit line's speed.")
    exit_warning_actual_s: Number | None = column(SECONDS, "The real warning time, at that speed.")
    exit_protects_overlap: bool | None = column(YES_NO, "Whether an overlap relies on the exit speed. Blank is no.")
    hazard_start_m: Number | None = column(
        numbers.DISTANCE_EITHER_WAY, "From the exit to the group that announces the hazard, if that is placed."
    )
    exit_crossing_speed: Number | None = column(
        numbers.SPEED_OR_STOP, "The supervised speed at that crossing, if it has one."
    )
    more_hazards: tuple[Hazard, ...] = several(Hazard, "hazard", "hazard_m", "hazard_speed", "hazard_start_m")
    more_exit_crossings: tuple[Crossing, ...] = several(
        Crossing,
        *("exit_crossing", "exit_crossing_m", "exit_crossing_high_risk"),
        *("exit_warning_required_s", "exit_warning_actual_s", "exit_crossing_speed"),
    )
    more_exit_platforms: tuple[Platform, ...] = several(Platform, "exit_platform_m")


def exit_speed(row: Turnout) -> Number | None:
    """The lower profile, since one supervised speed serves every train."""
    return min(filter(None, (row.exit_high, row.exit_medium)), default=None)


def repositioning_m(row: Turnout) -> Number:
    return REPOSITIONING_M if row.repositioning_m is None else row.repositioning_m


class Sign(NamedTuple):
    """Sign 1 or sign 2 on the approach."""

    number: int
    high: Number
    medium: Number | None

    @property
    def speed(self) -> Number:
        return max(self.high, self.medium or 0)


@dataclass(frozen=True, slots=True)
class TurnoutVerdict:
    risk: str  # non-risk, low or high
    design_speed_used: Number | None = None
    allowance: Number | None = None
    pmas: Number | None = None
    approach_speed: Number | None = None
    protect_sign: str | None = None
    high_risk_reduction: bool | None = None  # None when it was not tested
    area_of_concern_m: float | None = None
    hazard_in_area: bool | None = None
    supervised: bool = False
    supervised_speed: Number | None = None
    lowest_hazard_speed: Number | None = None  # of the hazards and crossings that count
