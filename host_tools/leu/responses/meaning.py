"""What a telegram tells a train, read from its bits alone. It shares no conversion with the code that makes one."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import eurobalise
from leu.errors import LeuError
from leu.responses.profile import Profile, lowest
from leu.responses.reading import DIRECTIONS, read_packet, restrictions_of
from leu.responses.reading import Pairs as Pairs
from leu.sites.response import Gradient, Link, Target
from leu.train.data import Category

_LATER_NAMES = {"V_LOA": "V_EMA", "T_LOA": "T_EMA"}
_LONG_DIGITS = (256, 208)


@dataclass(frozen=True)
class Meaning:
    """A decoded telegram. `speeds` and `gradients` are steps, each from a place on."""

    header: Mapping[str, int]
    long: bool
    packets: tuple[tuple[int, Pairs], ...]  # all but the end marker, by number
    direction: str = ""  # the trains that the authority, the repositioning or the trip is for; empty with none
    trip: bool = False
    authority_m: float = 0
    signal_kmh: float = 0
    mode: str = "Full Supervision"
    mode_kmh: float | None = None
    speeds: tuple[Target, ...] = ()  # for a train of no category
    gradients: tuple[Gradient, ...] = ()
    linking: tuple[Link, ...] = ()
    default: bool = False
    others: tuple[tuple[int, Pairs], ...] = ()  # the packets that no key of a response makes
    category_speeds: tuple[tuple[Category, tuple[Target, ...]], ...] = ()  # those that differ from `speeds`
    end_kmh: float = 0
    release_kmh: float = 0
    overrun_m: float = 0
    repositioning: bool = False
    ls_marker: bool = False
    level_1_at_m: float | None = None

    @property
    def group(self) -> str:
        return f"{self.header['NID_C']}/{self.header['NID_BG']}"

    @property
    def system_version(self) -> str:
        return "{}.{}".format(*divmod(self.header["M_VERSION"], 16))

    @property
    def limits(self) -> tuple[Target, ...]:
        """The lowest of all its speeds at each place, then the authority's end. Empty without an order."""
        return self.limits_of(None)

    def limits_of(self, category: Category | None) -> tuple[Target, ...]:
        """The same for a train of a category."""
        if not self.direction:
            return ()
        steps = lowest(self.profile(category).spans)
        return (*(step for step in steps if step.at_m < self.authority_m), Target(self.authority_m, self.end_kmh))

    def profile(self, category: Category | None = None, direction: str = "") -> Profile:
        """What a train is supervised to. It runs in `direction`, or else in that of the orders."""
        direction = direction or self.direction
        raw = [(nid, fields) for nid, fields in self.others if direction in ("", *directions(fields))]
        restrictions = tuple(restriction for packet in raw for restriction in restrictions_of(*packet))
        revokes = tuple(dict(fields)["NID_TSR"] for nid, fields in raw if nid == 66)
        if not self.direction or self.direction not in (direction, "both"):
            return Profile(restrictions=restrictions, revokes=revokes)
        ceiling = min(self.signal_kmh, math.inf if self.mode_kmh is None else self.mode_kmh)
        steps = next((own for each, own in self.category_speeds if each == category), self.speeds)
        speeds = tuple(Target(step.at_m, min(step.speed_kmh, ceiling)) for step in steps or [Target(0, ceiling)])
        end = (self.authority_m, self.end_kmh, self.release_kmh, self.overrun_m)
        return Profile(speeds, self.gradients, restrictions, revokes, *end, enters=self.level_1_at_m == 0)


def directions(fields: Pairs) -> tuple[str, ...]:
    """Returns the directions of the trains that a packet is for."""
    direction = DIRECTIONS[dict(fields).get("Q_DIR", 2)]
    return DIRECTIONS[:3] if direction == "both" else (direction,)


@lru_cache(maxsize=1024)
def read_meaning(telegram: str) -> Meaning:
    """Decodes a shaped or an unshaped telegram."""
    try:
        decoded = eurobalise.decode(telegram)
    except eurobalise.TelegramError as error:
        raise LeuError(f"a telegram cannot be decoded: {error}") from None
    packets = tuple((packet.nid, _renamed(packet)) for packet in decoded.packets if packet.nid != 255)
    header = dict(decoded.header)
    orders = (dict(fields)["Q_DIR"] for wanted in (12, 16) for nid, fields in packets if nid == wanted)
    q_dir = next(orders, None)
    parts: dict[str, Any] = {}
    read: set[int] = set()
    others = []
    for nid, fields in packets:
        first = dict(fields[::-1])
        ours = nid not in read and 136 not in read and first.get("Q_DIR") == q_dir  # 136 starts infill
        if nid == 254:
            parts["default"] = True
        elif (ours or (nid, q_dir) == (41, None)) and (found := read_packet(nid, fields, first, header, read)):
            parts |= found
            read.add(nid)
        else:
            others.append((nid, fields))
            read |= {nid} & {136}
    return Meaning(header, len(telegram) in _LONG_DIGITS, packets, others=tuple(others), **parts)


def _renamed(packet: eurobalise.Packet) -> Pairs:
    if packet.nid != 12:
        return tuple(packet.fields)
    return tuple((_LATER_NAMES.get(name, name), value) for name, value in packet.fields)
