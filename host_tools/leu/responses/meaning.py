"""What a telegram tells a train, read from its bits alone. It shares no conversion with the code that makes one."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import eurobalise
from leu.errors import LeuError
from leu.sites.response import Gradient, Link, Target

Pairs = tuple[tuple[str, int], ...]

_METRES = {0: 0.1, 1: 1, 2: 10}
_DIRECTIONS = ("reverse", "nominal", "both", "no")
_REACTIONS = ("trip", "service-brake", "none", "spare")
_MODES = ("On Sight", "Shunting", "Limited Supervision", "a spare mode")
_LATER_NAMES = {"V_LOA": "V_EMA", "T_LOA": "T_EMA"}
_LONG_DIGITS = (256, 208)


@dataclass(frozen=True)
class Meaning:
    """A decoded telegram. `speeds` and `gradients` are steps, each from a place on."""

    header: Mapping[str, int]
    long: bool
    packets: tuple[tuple[int, Pairs], ...]  # all but the end marker, by number
    direction: str = ""  # the trains that the authority or the trip is for; empty with neither
    trip: bool = False
    authority_m: float = 0
    signal_kmh: float = 0
    mode: str = "Full Supervision"
    mode_kmh: float | None = None
    speeds: tuple[Target, ...] = ()
    gradients: tuple[Gradient, ...] = ()
    linking: tuple[Link, ...] = ()
    default: bool = False
    others: tuple[tuple[int, Pairs], ...] = ()  # the packets that the fields above do not cover

    @property
    def group(self) -> str:
        return f"{self.header['NID_C']}/{self.header['NID_BG']}"

    @property
    def system_version(self) -> str:
        return "{}.{}".format(*divmod(self.header["M_VERSION"], 16))

    @property
    def limits(self) -> tuple[Target, ...]:
        """The lowest of all its speeds at each place, with a stop at the authority's end. Empty without an order."""
        if not self.direction:
            return ()
        ceiling = min(self.signal_kmh, self.signal_kmh if self.mode_kmh is None else self.mode_kmh)
        steps = [step for step in self.speeds or [Target(0, ceiling)] if step.at_m < self.authority_m]
        return (*(Target(step.at_m, min(step.speed_kmh, ceiling)) for step in steps), Target(self.authority_m, 0))


@lru_cache(maxsize=1024)
def read_meaning(telegram: str) -> Meaning:
    """Decodes a shaped or an unshaped telegram."""
    try:
        decoded = eurobalise.decode(telegram)
    except eurobalise.TelegramError as error:
        raise LeuError(f"a telegram cannot be decoded: {error}") from None
    packets = tuple((packet.nid, tuple(map(_pair, packet.fields))) for packet in decoded.packets if packet.nid != 255)
    meaning = Meaning(dict(decoded.header), len(telegram) in _LONG_DIGITS, packets)
    q_dir = next((dict(fields)["Q_DIR"] for nid, fields in packets if nid == 12), None)
    read: set[int] = set()
    for nid, fields in packets:
        ours = nid not in read and 136 not in read and dict(fields).get("Q_DIR") == q_dir  # 136 starts infill
        if nid == 254:
            meaning = replace(meaning, default=True)
        elif ours and nid in (12, 80, 21, 27, 5) and dict(fields).get("Q_SCALE") in _METRES:
            meaning = _with_packet(meaning, nid, fields)
            read.add(nid)
        else:
            meaning = replace(meaning, others=(*meaning.others, (nid, fields)))
            read |= {nid} & {136}
    return meaning


def _pair(pair: tuple[str, int]) -> tuple[str, int]:
    return _LATER_NAMES.get(pair[0], pair[0]), pair[1]


def _with_packet(meaning: Meaning, nid: int, fields: Pairs) -> Meaning:
    first = dict(reversed(fields))
    unit_m = _METRES[first["Q_SCALE"]]
    if nid == 12:
        length = sum(value for name, value in fields if name in ("L_SECTION", "L_ENDSECTION"))
        return replace(
            meaning,
            direction=_DIRECTIONS[first["Q_DIR"]],
            trip=first["V_MAIN"] == 0,
            signal_kmh=5 * first["V_MAIN"],
            authority_m=round(length * unit_m, 1) if first["V_MAIN"] else 0,
        )
    if nid == 80:
        mode_kmh = None if first["V_MAMODE"] == 127 else 5 * first["V_MAMODE"]
        return replace(meaning, mode=_MODES[first["M_MAMODE"]], mode_kmh=mode_kmh)
    if nid == 21:
        steps = [(at_m, step) for at_m, step in _elements(fields, "D_GRADIENT", unit_m) if step["G_A"] != 255]
        gradients = (Gradient(at_m, step["G_A"] if step["Q_GDIR"] else -step["G_A"]) for at_m, step in steps)
        return replace(meaning, gradients=tuple(gradients))
    if nid == 27:
        steps = [(at_m, step) for at_m, step in _elements(fields, "D_STATIC", unit_m) if step["V_STATIC"] != 127]
        return replace(meaning, speeds=tuple(Target(at_m, 5 * step["V_STATIC"]) for at_m, step in steps))
    return replace(meaning, linking=tuple(_links(_elements(fields, "D_LINK", unit_m), meaning.header["NID_C"])))


def _elements(fields: Pairs, distance: str, unit_m: float) -> list[tuple[float, dict[str, int]]]:
    """Splits a profile at each of its distances, which it adds up."""
    elements: list[tuple[float, dict[str, int]]] = []
    total = 0
    for name, value in fields:
        if name == distance:
            total += value
            elements.append((round(total * unit_m, 1), {}))
        elif elements:
            elements[-1][1][name] = value
    return elements


def _links(elements: Iterable[tuple[float, Mapping[str, int]]], country: int) -> Iterator[Link]:
    for at_m, link in elements:
        country = link.get("NID_C", country)
        direction, reaction = _DIRECTIONS[link["Q_LINKORIENTATION"]], _REACTIONS[link["Q_LINKREACTION"]]
        yield Link(at_m, link["NID_BG"], country, direction, reaction, link["Q_LOCACC"])
