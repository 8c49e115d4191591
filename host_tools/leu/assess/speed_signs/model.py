"""A row of the speed sign register, and its verdict."""

from dataclasses import dataclass
from typing import NamedTuple

from leu.assess.columns import column
from leu.assess.numbers import DISTANCE, RADIUS, SECONDS, SPEED
from leu.assess.several import several
from leu.assess.text_cells import ABSENT, TEXT, YES_NO, one_of
from leu.assess.working import Number

IN_SCOPE = ("permanent", "level crossing", "conditional level crossing")
OUT_OF_SCOPE = ("advisory", "intermediate trainstop advisory", "temporary", "special", "freight", "yard")

KIND = one_of(
    *IN_SCOPE,
    *OUT_OF_SCOPE,
    also={
        "intermediate trainstop": "intermediate trainstop advisory",
        "tonnage": "special",
        "tonnage related": "special",
        "special (or tonnage related)": "special",
    },
    suffix="(track)?(speed)?(signs?|boards?)",
)
CROSSING = one_of(
    "warning-time",
    "signal",
    "manual",
    also={"signal protected": "signal", "signalled": "signal", "manually operated": "manual", **ABSENT},
)


class Crossing(NamedTuple):
    """A level crossing, with the meanings of its columns."""

    kind: str | None
    at_m: Number | None
    high_risk: bool | None = None
    warning_required_s: Number | None = None
    warning_actual_s: Number | None = None
    speed: Number | None = None  # counts only on a turnout's exit line


class Platform(NamedTuple):
    at_m: Number | None


class Profile(NamedTuple):
    name: str
    previous: Number
    speed: Number


@dataclass(frozen=True, slots=True)
class SpeedSign:
    """The sign under review. Each field is a column, or holds the items of numbered columns."""

    id: str | None = column(TEXT, "The sign's name. It is matched with sign2_id of a turnout register.")
    kind: str | None = column(KIND, "The kind of sign. Blank is assessed as permanent, and flagged.")
    previous_high: Number | None = column(SPEED, "The previous sign's speed, high profile.")
    previous_medium: Number | None = column(SPEED, "The previous sign's speed, medium profile.")
    high: Number | None = column(SPEED, "This sign's speed, high profile.")
    medium: Number | None = column(SPEED, "This sign's speed, medium profile.")
    radius_m: Number | None = column(RADIUS, "The tightest radius within the limit of track ahead (LOTA).")
    platform_m: Number | None = column(DISTANCE, "From the sign to the next platform; 0 if on it. Blank is none.")
    crossing: str | None = column(
        CROSSING,
        "How a level crossing is protected. Give each in the LOTA, and a level crossing sign's own. Blank is none.",
    )
    crossing_m: Number | None = column(DISTANCE, "From the sign to that crossing.")
    crossing_high_risk: bool | None = column(YES_NO, "Whether a signal or manual crossing is listed as high risk.")
    warning_required_s: Number | None = column(
        SECONDS, "The warning time on the signalling plan, at this sign's speed."
    )
    warning_actual_s: Number | None = column(SECONDS, "The warning time from the real strike-in point, at that speed.")
    protects_overlap: bool | None = column(YES_NO, "Whether a signal overlap relies on this speed. Blank is no.")
    protects_turnout: bool | None = column(YES_NO, "Whether a turnout's low risk relies on this sign. Blank is no.")
    more_crossings: tuple[Crossing, ...] = several(
        Crossing, "crossing", "crossing_m", "crossing_high_risk", "warning_required_s", "warning_actual_s"
    )
    more_platforms: tuple[Platform, ...] = several(Platform, "platform_m")


@dataclass(frozen=True, slots=True)
class SignVerdict:
    risk: str  # out-of-scope, low or high
    lota_m: float | None = None
