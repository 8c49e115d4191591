"""One decoded packet in metres and km/h. It shares no conversion with the code that makes a packet."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from leu.responses.profile import Restriction
from leu.sites.response import Gradient, Link, Target
from leu.train import CANT_DEFICIENCY_MM

Pairs = tuple[tuple[str, int], ...]

_METRES = {0: 0.1, 1: 1, 2: 10}
DIRECTIONS = ("reverse", "nominal", "both", "no")
_REACTIONS = ("trip", "service-brake", "none", "spare")
_MODES = ("On Sight", "Shunting", "Limited Supervision", "a spare mode")
_CANT_DEFICIENCIES_MM = (80, 100, 130, 150, 165, 180, 210, 225, 245, 275, 300)
_UNKNOWN_GROUP, _NOW, _LEVEL_1 = 16_383, 32_767, 2


def read_packet(
    nid: int, fields: Pairs, first: Mapping[str, int], header: Mapping[str, int], read: set[int]
) -> dict[str, Any]:
    """Returns the fields of a Meaning that a packet gives, if it is one that a response's keys can make."""
    if nid == 181:
        return {"ls_marker": True}
    if not (unit_m := _METRES.get(first.get("Q_SCALE", 3))):
        return {}
    if nid == 12:
        return _authority(fields, first, unit_m)
    if nid == 16 and 12 not in read:
        place = {"direction": DIRECTIONS[first["Q_DIR"]], "authority_m": round(first["L_SECTION"] * unit_m, 1)}
        return {"repositioning": True, "signal_kmh": 600, **place}
    if nid == 41 and (first["M_LEVELTR"], first["N_ITER"]) == (_LEVEL_1, 0):
        return {"level_1_at_m": 0 if first["D_LEVELTR"] == _NOW else round(first["D_LEVELTR"] * unit_m, 1)}
    if nid == 80:
        return {
            "mode": _MODES[first["M_MAMODE"]],
            "mode_kmh": None if first["V_MAMODE"] == 127 else 5 * first["V_MAMODE"],
        }
    if nid == 21:
        steps = [(at_m, dict(step)) for at_m, step in _elements(fields, "D_GRADIENT", unit_m)]
        signed = [(at_m, step["G_A"] if step["Q_GDIR"] else -step["G_A"]) for at_m, step in steps]
        return {"gradients": tuple(Gradient(at_m, permille) for at_m, permille in signed if abs(permille) != 255)}
    if nid == 27:
        return _speeds(_elements(fields, "D_STATIC", unit_m))
    if nid == 5:
        return {"linking": tuple(_links(_elements(fields, "D_LINK", unit_m), header["NID_C"]))}
    return {}


def _authority(fields: Pairs, first: Mapping[str, int], unit_m: float) -> dict[str, Any]:
    orders = {"direction": DIRECTIONS[first["Q_DIR"]], "trip": not first["V_MAIN"], "signal_kmh": 5 * first["V_MAIN"]}
    if orders["trip"]:
        return orders
    release = first.get("V_RELEASEDP", 0)
    return orders | {
        "authority_m": round(sum(value for name, value in fields if name in ("L_SECTION", "L_ENDSECTION")) * unit_m, 1),
        "end_kmh": 5 * first["V_EMA"],
        "release_kmh": 5 * release if release <= 120 else 0,  # above that, the train finds its own
        "overrun_m": round(first.get("D_DP", 0) * unit_m, 1),
    }


def _elements(fields: Pairs, distance: str, unit_m: float) -> list[tuple[float, list[tuple[str, int]]]]:
    """Splits a profile at each of its distances, which it adds up."""
    elements: list[tuple[float, list[tuple[str, int]]]] = []
    total = 0
    for name, value in fields:
        if name == distance:
            total += value
            elements.append((round(total * unit_m, 1), []))
        elif elements:
            elements[-1][1].append((name, value))
    return elements


def _speeds(elements: Iterable[tuple[float, list[tuple[str, int]]]]) -> dict[str, Any]:
    """3.11.3.2.3: a train takes the speed of the highest cant deficiency that is not above its own."""
    steps = []
    for at_m, fields in elements:
        by_mm = {0: fields[0][1]}  # V_STATIC
        for (name, category), (_, speed) in zip(fields, fields[1:], strict=False):
            if name == "NC_CDDIFF" and category < len(_CANT_DEFICIENCIES_MM):
                by_mm[_CANT_DEFICIENCIES_MM[category]] = speed
        if by_mm[0] != 127:
            steps.append((at_m, by_mm))

    def taken(own_mm: int) -> tuple[Target, ...]:
        return tuple(Target(at_m, 5 * by_mm[max(mm for mm in by_mm if mm <= own_mm)]) for at_m, by_mm in steps)

    basic = taken(0)
    if all(len(by_mm) == 1 for _, by_mm in steps):
        return {"speeds": basic}
    own = [(category, taken(mm)) for category, mm in CANT_DEFICIENCY_MM.items()]
    return {"speeds": basic, "category_speeds": tuple(pair for pair in own if pair[1] != basic)}


def _links(elements: Iterable[tuple[float, list[tuple[str, int]]]], country: int) -> Iterator[Link]:
    for at_m, fields in elements:
        link = dict(fields)
        country = link.get("NID_C", country)
        direction, reaction = DIRECTIONS[link["Q_LINKORIENTATION"]], _REACTIONS[link["Q_LINKREACTION"]]
        yield Link(
            at_m, link["NID_BG"], country, direction, reaction, link["Q_LOCACC"], link["NID_BG"] == _UNKNOWN_GROUP
        )


def restrictions_of(nid: int, fields: Pairs) -> Iterator[Restriction]:
    """The speeds of packets 65, 88 and 51. Of an axle load's speeds, the lowest stands for every train."""
    values = dict(fields)
    unit_m = _METRES.get(values.get("Q_SCALE", 3), 0)
    if nid == 65:
        at_m = values["D_TSR"] * unit_m
        yield Restriction(
            at_m, at_m + values["L_TSR"] * unit_m, 5 * values["V_TSR"], not values["Q_FRONT"], values["NID_TSR"]
        )
    elif nid == 88 and "V_LX" in values:
        at_m = values["D_LX"] * unit_m
        yield Restriction(at_m, at_m + values["L_LX"] * unit_m, 5 * values["V_LX"], False)
    elif nid == 51:
        for at_m, area in _elements(fields, "D_AXLELOAD", unit_m):
            if speeds := [value for name, value in area if name == "V_AXLELOAD"]:
                yield Restriction(
                    at_m, at_m + dict(area)["L_AXLELOAD"] * unit_m, 5 * min(speeds), not dict(area)["Q_FRONT"]
                )
