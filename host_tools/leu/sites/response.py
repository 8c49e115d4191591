"""What an output tells a train, in km/h and in metres from the balise group. Fields are named as in `site.toml`."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace

AUTHORITY, REPOSITIONING, NOTHING = "authority", "repositioning", "nothing"
_FORMAT_2 = {"format": 2}  # marks a key that a site of format 1 cannot have


@dataclass(frozen=True)
class Target:
    """A speed that applies from a place on. Trains of the High category may have their own."""

    at_m: float
    speed_kmh: float
    speed_high_kmh: float | None = field(default=None, metadata=_FORMAT_2)


@dataclass(frozen=True)
class Gradient:
    """The gradient from a place on, uphill positive."""

    at_m: float
    permille: float


@dataclass(frozen=True)
class Link:
    """A balise group that the train will meet."""

    at_m: float
    nid_bg: int
    nid_c: int | None = None  # this group's own, unless given
    direction: str = "nominal"  # or "reverse"
    reaction: str = "service-brake"  # or "trip", "none"
    accuracy_m: float = 5
    repositioning: bool = field(default=False, metadata=_FORMAT_2)  # any such group will do; this is the farthest


@dataclass(frozen=True)
class Group:
    """A group of two balises. The one at `controlled_position` sends the responses, and the other only a header."""

    nid_c: int
    nid_bg: int
    system_version: str = "2.0"
    format: str = "long"  # or "short", or "mixed": short where that holds the content
    direction: str = "nominal"  # or "reverse": the trains that the responses are for
    controlled_position: int = 1  # or 2, counted in the nominal direction
    controlled: bool = field(default=True, metadata=_FORMAT_2)  # without an LEU, a group has one response
    linked: bool = field(default=True, metadata=_FORMAT_2)
    ls_marker: bool = field(default=False, metadata=_FORMAT_2)  # packet 181, which a file of format 2 has by default
    level_1_at_m: float | None = field(default=None, metadata=_FORMAT_2)


@dataclass(frozen=True)
class Track:
    """The line beyond the group, as far as all of an output's responses share it."""

    line_speed_kmh: float
    authority_m: float
    gradients: tuple[Gradient, ...] = (Gradient(0, 0),)
    linking: tuple[Link, ...] = ()
    line_speed_high_kmh: float | None = field(default=None, metadata=_FORMAT_2)
    end_speed_kmh: float = field(default=0, metadata=_FORMAT_2)  # at the authority's end
    release_speed_kmh: float = field(default=0, metadata=_FORMAT_2)  # up to an end that is a stop
    overrun_m: float = field(default=0, metadata=_FORMAT_2)  # from that stop to the danger point


TRACK_KEYS = tuple(each.name for each in fields(Track))


@dataclass(frozen=True)
class Response:
    """One thing that an output can send. A field that is None takes the value of the output's `Track`."""

    name: str
    trip: bool = False
    targets: tuple[Target, ...] = ()
    post_turnout: Target | None = None
    line_speed_kmh: float | None = None
    authority_m: float | None = None
    gradients: tuple[Gradient, ...] | None = None
    linking: tuple[Link, ...] | None = None
    packets: tuple[Mapping[str, object], ...] = ()  # raw packets, as `leu telegram encode` takes them in TOML
    sends: str = field(default=AUTHORITY, metadata=_FORMAT_2)  # or REPOSITIONING, NOTHING
    line_speed_high_kmh: float | None = field(default=None, metadata=_FORMAT_2)
    end_speed_kmh: float | None = field(default=None, metadata=_FORMAT_2)
    release_speed_kmh: float | None = field(default=None, metadata=_FORMAT_2)
    overrun_m: float | None = field(default=None, metadata=_FORMAT_2)

    def on(self, track: Track) -> Track:
        """Returns the track as this response states it.

        Its own line speed also replaces the track's High one, and its own kind of end replaces the track's kind.
        """
        stated = {key: value for key in TRACK_KEYS if (value := getattr(self, key)) is not None}
        if self.line_speed_kmh is not None:
            stated.setdefault("line_speed_high_kmh", None)
        if self.end_speed_kmh:
            stated = {"release_speed_kmh": 0, "overrun_m": 0, **stated}
        if self.release_speed_kmh or self.overrun_m:
            stated.setdefault("end_speed_kmh", 0)
        return replace(track, **stated) if stated else track

    @property
    def steps(self) -> tuple[Target, ...]:
        """Each change of speed after the group: the targets, then the post-turnout speed."""
        return (*self.targets, self.post_turnout) if self.post_turnout else self.targets
