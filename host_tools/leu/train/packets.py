"""What a packet tells a train, in metres from its group and in km/h. Ref: SUBSET-026 7.4.2 and 7.5."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from eurobalise import Packet

UNKNOWN_GROUP = 16383  # NID_BG of a repositioning group, in linking
NATIONAL_VALUE, CALCULATED = 127, 126  # of V_MAMODE and V_RELEASEDP
ENDLESS = 32767  # of a distance: infinite, or now

_CANT_MM = (80, 100, 130, 150, 165, 180, 210, 225, 245, 275, 300)  # by NC_CDDIFF
_KINDS = ("freight-p", "freight-g", "passenger-p")  # by NC_DIFF
_CATEGORIES_V1: tuple[int | str, ...] = (275, 80, 100, 130, 150, 165, 180, 225, 300, *_KINDS, 245, 210)
_TIMERS = ("T_EMA", "T_SECTIONTIMER", "T_ENDTIMER", "T_OL")


class Authority(NamedTuple):
    """Packet 12. `danger_m` counts from the end, and `v_release` is as sent."""

    main_kmh: float
    section_ends_m: tuple[float, ...]
    end_kmh: float
    danger_m: float
    v_release: int
    timed: bool


class Step(NamedTuple):
    """One step of packet 21 or 27. `value` is None at the end of the profile."""

    at_m: float
    value: float | None
    delayed: bool = False  # it holds until the rear of the train has left it
    by_cant: tuple[tuple[int, float], ...] = ()  # (cant deficiency in mm, speed)
    by_kind: tuple[tuple[str, float, bool], ...] = ()  # (brake position, speed, whether it replaces the others)


class Area(NamedTuple):
    """One area of packet 80. Its speed is None for the national value."""

    from_m: float
    to_m: float
    mode: str
    speed_kmh: float | None
    acknowledge_m: float
    supervised: bool


class Link(NamedTuple):
    """One group of packet 5."""

    at_m: float
    nid_c: int
    nid_bg: int
    nominal: bool
    reaction: str
    accuracy_m: float


class Restriction(NamedTuple):
    """Packet 65."""

    nid_tsr: int
    from_m: float
    to_m: float
    speed_kmh: float
    delayed: bool


class LevelOrder(NamedTuple):
    """Packet 41 or 46. `levels` are in order of priority."""

    at_m: float
    levels: tuple[str, ...]


def metres(packet: Packet, raw: int) -> float:
    return raw * (1, 10, 100)[packet["Q_SCALE"]] / 10


def _elements(packet: Packet, distance: str) -> Iterator[tuple[float, list[tuple[str, int]]]]:
    """Each element that starts with that variable, and its place. A distance counts from the element before."""
    fields = packet.fields
    starts = [index for index, (name, _) in enumerate(fields) if name == distance]
    total = 0
    for start, end in zip(starts, [*starts[1:], len(fields)], strict=True):
        total += fields[start][1]
        yield metres(packet, total), fields[start:end]


def authority(packet: Packet) -> Authority:
    lengths = [*packet.values("L_SECTION"), packet["L_ENDSECTION"]]
    ends = tuple(metres(packet, sum(lengths[: count + 1])) for count in range(len(lengths)))
    danger_m, v_release = 0.0, 0
    for distance, speed in (("D_DP", "V_RELEASEDP"), ("D_OL", "V_RELEASEOL")):  # 3.8.4.5.1: an overlap prevails
        if distance in packet:
            danger_m, v_release = metres(packet, packet[distance]), packet[speed]
    timers = _TIMERS if packet["V_EMA"] else _TIMERS[1:]
    timed = any(value != 1023 for name in timers for value in packet.values(name))
    return Authority(5 * packet["V_MAIN"], ends, 5 * packet["V_EMA"], danger_m, v_release, timed)


def gradients(packet: Packet) -> tuple[Step, ...]:
    elements = [(at_m, dict(fields)) for at_m, fields in _elements(packet, "D_GRADIENT")]
    return tuple(Step(at_m, None if e["G_A"] == 255 else e["G_A"] * (2 * e["Q_GDIR"] - 1)) for at_m, e in elements)


def speeds(packet: Packet) -> tuple[Step, ...]:
    steps = []
    for at_m, fields in _elements(packet, "D_STATIC"):
        seen: dict[str, int] = {}
        by_cant, by_kind = [], []
        for name, value in fields:
            seen[name] = value
            if name == "V_DIFF":
                category, replaces = _category(seen)
                if isinstance(category, int):
                    by_cant.append((category, 5.0 * value))
                else:
                    by_kind.append((category, 5.0 * value, replaces))
        basic = None if seen["V_STATIC"] == 127 else 5 * seen["V_STATIC"]
        steps.append(Step(at_m, basic, seen["Q_FRONT"] == 0, tuple(sorted(by_cant)), tuple(by_kind)))
    return tuple(steps)


def _category(seen: dict[str, int]) -> tuple[int | str, bool]:
    if "Q_DIFF" not in seen:  # version 1, where another category replaces the cant deficiency's
        return _CATEGORIES_V1[seen["NC_DIFF"]], True
    return _KINDS[seen["NC_DIFF"]] if seen["Q_DIFF"] else _CANT_MM[seen["NC_CDDIFF"]], seen["Q_DIFF"] == 1


def areas(packet: Packet) -> tuple[Area, ...]:
    found = []
    for at_m, fields in _elements(packet, "D_MAMODE"):
        area = dict(fields)
        to_m = math.inf if area["L_MAMODE"] == ENDLESS else at_m + metres(packet, area["L_MAMODE"])
        speed_kmh = None if area["V_MAMODE"] == NATIONAL_VALUE else 5 * area["V_MAMODE"]
        mode, acknowledge_m = ("OS", "SH", "LS")[area["M_MAMODE"]], metres(packet, area["L_ACKMAMODE"])
        found.append(Area(at_m, to_m, mode, speed_kmh, acknowledge_m, bool(area.get("Q_MAMODE"))))
    return tuple(found)


def links(packet: Packet, nid_c: int) -> tuple[Link, ...]:
    found = []
    for at_m, fields in _elements(packet, "D_LINK"):
        link = dict(fields)
        nid_c = link.get("NID_C", nid_c)
        reaction = ("trip", "service-brake", "none")[link["Q_LINKREACTION"]]
        found.append(Link(at_m, nid_c, link["NID_BG"], link["Q_LINKORIENTATION"] == 1, reaction, link["Q_LOCACC"]))
    return tuple(found)


def restriction(packet: Packet) -> Restriction:
    from_m, length_m = metres(packet, packet["D_TSR"]), metres(packet, packet["L_TSR"])
    return Restriction(packet["NID_TSR"], from_m, from_m + length_m, 5 * packet["V_TSR"], packet["Q_FRONT"] == 0)


def level_order(packet: Packet) -> LevelOrder:
    now = "D_LEVELTR" not in packet or packet["D_LEVELTR"] == ENDLESS
    levels = tuple(("0", "NTC", "1", "2", "3")[level] for level in packet.values("M_LEVELTR"))
    return LevelOrder(0 if now else metres(packet, packet["D_LEVELTR"]), levels)


def text(packet: Packet) -> str:
    if "Q_TEXT" in packet:
        return "Level crossing not protected" if packet["Q_TEXT"] == 0 else "Acknowledgement"
    return bytes(packet.values("X_TEXT")).decode("latin-1")


# How each packet is read. Packets 3, 5 and 203 need more than the packet itself.
READERS: dict[int, Callable[[Packet], object]] = {
    12: authority,
    16: lambda packet: metres(packet, packet["L_SECTION"]),
    21: gradients,
    27: speeds,
    41: level_order,
    46: level_order,
    65: restriction,
    66: lambda packet: packet["NID_TSR"],
    80: areas,
    137: lambda packet: packet["Q_SRSTOP"] == 0,
    180: lambda packet: packet["Q_LSSMA"] == 1,
    **dict.fromkeys((72, 73, 74, 76), text),
    **dict.fromkeys((145, 181, 254), lambda packet: True),
    **dict.fromkeys((3, 203), lambda packet: packet),
}
