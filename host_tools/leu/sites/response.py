"""What an output tells a train, in km/h and in metres from the balise group. Fields are named as in `site.toml`."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Target:
    """A speed that applies from a place on."""

    at_m: float
    speed_kmh: float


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


@dataclass(frozen=True)
class Group:
    """A group of one controlled and one fixed balise."""

    nid_c: int
    nid_bg: int
    system_version: str = "2.0"
    format: str = "long"  # or "short", or "mixed": short where that holds the content
    direction: str = "nominal"  # or "reverse": the trains that the responses are for
    controlled_position: int = 1  # or 2, counted in the nominal direction


@dataclass(frozen=True)
class Track:
    """The line beyond the group, as far as all of an output's responses share it."""

    line_speed_kmh: float
    authority_m: float
    gradients: tuple[Gradient, ...] = (Gradient(0, 0),)
    linking: tuple[Link, ...] = ()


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

    def on(self, track: Track) -> Track:
        """Returns the track as this response states it."""
        return Track(
            track.line_speed_kmh if self.line_speed_kmh is None else self.line_speed_kmh,
            track.authority_m if self.authority_m is None else self.authority_m,
            track.gradients if self.gradients is None else self.gradients,
            track.linking if self.linking is None else self.linking,
        )

    @property
    def steps(self) -> tuple[Target, ...]:
        """Each change of speed after the group: the targets, then the post-turnout speed."""
        return (*self.targets, self.post_turnout) if self.post_turnout else self.targets
