"""A line as its designer describes it. Each field made by `column` is a column of a table."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from leu.assess import numbers
from leu.assess.columns import column, columns_of
from leu.assess.numbers import GRADIENT, RADIUS, SECONDS, SHORT_DISTANCE, SPEED, Quantity
from leu.assess.speed_signs.model import CROSSING, IN_SCOPE, KIND
from leu.assess.text_cells import TEXT, YES_NO, one_of
from leu.assess.turnouts import model as turnout_register
from leu.assess.turnouts.geometry import Geometry
from leu.assess.working import Number
from leu.lines.kilometrage import KM
from leu.lines.settings import Settings
from leu.train import Train

_SPEED = Quantity(SPEED.units, 5, 400, prefix="x")  # ETCS has no speed between 0 and 5 km/h
_END = one_of("open", "buffer-stop", also={"buffer": "buffer-stop", "buffers": "buffer-stop", "turnout": None})
_SENSING = one_of("contact", "current", also={"contacts": "contact", "lamp": "current", "lamps": "current"})
_FEATURE = one_of("platform", "crossing", also={"level crossing": "crossing"})


def _as_in_the_register(name: str) -> Any:
    """Declares a column that is read and explained as the turnout register's column of that name is."""
    declared = columns_of(turnout_register.Turnout)[name]
    return column(declared.kind, declared.meaning)


@dataclass(frozen=True, slots=True)
class Track:
    """One direction of travel."""

    id: str = column(TEXT, "The track's name.")
    from_km: float = column(KM, "Where trains enter it.")
    to_km: float = column(KM, "Where it ends. It may be the lower kilometrage.")
    high: Number = column(_SPEED, "The speed from from_km, high profile.")
    medium: Number = column(_SPEED, "The speed from from_km, medium profile.")
    end: str | None = column(_END, "How it ends. Blank where a turnout ends it.")
    row: int = 0

    @property
    def length_m(self) -> float:
        return self.at_m(self.to_km)

    def at_m(self, km: float) -> float:
        """Metres from the track's start in the direction of travel: negative before it."""
        return round((km - self.from_km) * (1000 if self.to_km > self.from_km else -1000), 3) + 0.0

    def km(self, at_m: float) -> float:
        return round(self.from_km + at_m / (1000 if self.to_km > self.from_km else -1000), 6)


@dataclass(frozen=True, slots=True)
class Signal:
    id: str = column(TEXT, "The signal's name.")
    track: str = column(TEXT, "Its track.")
    km: float = column(KM, "Its place.")
    sensing: str | None = column(_SENSING, "Whether an LEU would read relay contacts or lamp currents.")
    light: str | None = column(one_of("single", "double", suffix="light"), "Needed for current sensing.")
    trainstop: bool | None = column(YES_NO, "Whether it has an ETCS trainstop. Blank is no.")
    overlap_high: Number | None = column(_SPEED, "The trip speed of a high risk overlap, high profile. Blank is none.")
    overlap_medium: Number | None = column(_SPEED, "That trip speed, medium profile.")
    warning_signals: int | None = column(Quantity({}, 1, 2), "How many signals in rear warn of it. Blank is 1.")
    repeaters: bool | None = column(YES_NO, "Whether it has turnout repeaters for the next signal. Blank is no.")
    cable_access_km: float | None = column(KM, "A cable access point in rear, for an approach group. Blank is none.")
    all_stop_platform: bool | None = column(YES_NO, "Whether all trains stop at a platform here. Blank is no.")
    row: int = 0


@dataclass(frozen=True, slots=True)
class Turnout:
    """A way from one track to another. The columns after `length_m` are those of the turnout register."""

    id: str = column(TEXT, "The turnout's name.")
    track: str = column(TEXT, "The track that a train leaves.")
    km: float = column(KM, "Where it leaves it.")
    to_track: str = column(TEXT, "The track that it joins.")
    to_km: float = column(KM, "Where it joins it.")
    length_m: Number | None = column(SHORT_DISTANCE, "Its length. Blank is the difference of km and to_km.")
    turnout: Geometry | None = _as_in_the_register("turnout")
    crossing: str | None = _as_in_the_register("crossing")
    switch_m: Number | None = _as_in_the_register("switch_m")
    second_turnout: Geometry | None = _as_in_the_register("second_turnout")
    second_crossing: str | None = _as_in_the_register("second_crossing")
    second_switch_m: Number | None = _as_in_the_register("second_switch_m")
    straight_between_m: Number | None = _as_in_the_register("straight_between_m")
    main_line: str | None = _as_in_the_register("main_line")
    design_speed: Number | None = _as_in_the_register("design_speed")
    posted_speed: Number | None = column(_SPEED, "The turnout's posted or unposted speed.")
    diamond: str | None = _as_in_the_register("diamond")
    diamond_m: Number | None = _as_in_the_register("diamond_m")
    diamond_radius_m: Number | None = _as_in_the_register("diamond_radius_m")
    slip: bool | None = _as_in_the_register("slip")
    consecutive_turnouts: Number | None = column(numbers.COUNT, "How many lie 13 m or less apart. Blank is counted.")
    operational_process: bool | None = column(YES_NO, "Whether a process holds trains to the posted speed.")
    passenger_moves: bool | None = column(YES_NO, "Whether passenger trains use it. Blank is yes.")
    in_overlap: bool | None = _as_in_the_register("in_overlap")
    exit_protects_overlap: bool | None = _as_in_the_register("exit_protects_overlap")
    row: int = 0

    @property
    def run_m(self) -> float:
        """How far a train runs from `km` to `to_km`."""
        return round(abs(self.to_km - self.km) * 1000, 3) if self.length_m is None else float(self.length_m)


@dataclass(frozen=True, slots=True)
class SpeedSign:
    id: str = column(TEXT, "The sign's name.")
    track: str = column(TEXT, "Its track.")
    km: float = column(KM, "Its place.")
    kind: str | None = column(KIND, "The kind of sign. Blank is permanent.")
    high: Number = column(_SPEED, "Its speed, high profile.")
    medium: Number = column(_SPEED, "Its speed, medium profile.")
    protects_overlap: bool | None = column(YES_NO, "Whether a signal overlap relies on this speed. Blank is no.")
    row: int = 0

    @property
    def sets_line_speed(self) -> bool:
        """An advisory, temporary, special, freight or yard sign does not."""
        return self.kind is None or self.kind in IN_SCOPE


@dataclass(frozen=True, slots=True)
class Gradient:
    track: str = column(TEXT, "The track.")
    km: float = column(KM, "Where the gradient starts, in the direction of travel.")
    permille: Number = column(GRADIENT, "Uphill in the direction of travel is positive.")
    row: int = 0


@dataclass(frozen=True, slots=True)
class Curve:
    track: str = column(TEXT, "The track.")
    km: float = column(KM, "Where the radius starts, in the direction of travel.")
    radius_m: Number = column(RADIUS, "The radius, or straight.")
    row: int = 0


@dataclass(frozen=True, slots=True)
class Feature:
    """A platform or a level crossing."""

    id: str = column(TEXT, "Its name.")
    track: str = column(TEXT, "Its track.")
    km: float = column(KM, "Its place, or one end of it.")
    to_km: float | None = column(KM, "A platform's other end.")
    kind: str = column(_FEATURE, "What it is.")
    crossing: str | None = column(CROSSING, "How a level crossing is protected.")
    high_risk: bool | None = column(YES_NO, "Whether a signal or manual crossing is listed as high risk.")
    warning_required_s: Number | None = column(SECONDS, "The warning time on the signalling plan.")
    warning_actual_s: Number | None = column(SECONDS, "The warning time from the real strike-in point.")
    row: int = 0


@dataclass(frozen=True)
class Line:
    """Each table is in the order of its rows. A row's `track` is spelt as its key in `tracks`."""

    folder: Path
    settings: Settings
    trains: tuple[Train, ...]  # those of `settings.assumptions.trains`
    tracks: Mapping[str, Track]
    signals: tuple[Signal, ...] = ()
    turnouts: tuple[Turnout, ...] = ()
    speed_signs: tuple[SpeedSign, ...] = ()
    gradients: tuple[Gradient, ...] = ()
    curves: tuple[Curve, ...] = ()
    features: tuple[Feature, ...] = ()
    sources: Mapping[str, str] = field(default_factory=dict)  # each table's file and sheet, for messages
    files: tuple[Path, ...] = ()  # all that were read
    notices: tuple[str, ...] = ()

    def where(self, item: "Item") -> str:
        """The file, sheet and row of an item, to start a message."""
        name = next(name for name, table in TABLES.items() if isinstance(item, table.kind))
        return f"{self.sources.get(name, name)}: row {item.row}"


Item = Track | Signal | Turnout | SpeedSign | Gradient | Curve | Feature


@dataclass(frozen=True)
class Table:
    kind: type[Item]
    required: tuple[str, ...]  # the columns that no row may leave blank


TABLES = {
    "tracks": Table(Track, ("id", "from_km", "to_km", "high", "medium")),
    "signals": Table(Signal, ("id", "track", "km")),
    "turnouts": Table(Turnout, ("id", "track", "km", "to_track", "to_km")),
    "speed-signs": Table(SpeedSign, ("id", "track", "km", "high", "medium")),
    "gradients": Table(Gradient, ("track", "km", "permille")),
    "curves": Table(Curve, ("track", "km", "radius_m")),
    "features": Table(Feature, ("id", "track", "km", "kind")),
}
