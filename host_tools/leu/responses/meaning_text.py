"""A decoded telegram in a designer's words."""

from collections.abc import Sequence

from leu.errors import LeuError
from leu.responses.meaning import Meaning, Pairs, read_meaning
from leu.responses.profile import speed_at
from leu.sites.response import Gradient, Link, Target

_REACTIONS = {"trip": "trip", "service-brake": "service brake", "none": "no reaction"}


def describe(shaped: str) -> str:
    """Returns one line that says what a telegram tells a train, such as `100 km/h, 25 km/h from 600 m; ...`."""
    return summary(read_meaning(shaped))


def speeds_phrase(shaped: str) -> str:
    """Returns a telegram's speeds alone, as `100 km/h, 25 km/h from 900 m`, `trip` or `no speeds`. It never raises."""
    try:
        meaning = read_meaning(shaped)
    except LeuError:
        return "a telegram that cannot be decoded"
    return "trip" if meaning.trip else _speeds(meaning) or "no speeds"


def speed_steps(meaning: Meaning) -> list[Target]:
    """Returns the speeds for Medium trains, each with the speed for High trains where that differs."""
    medium, high = meaning.limits_of("medium")[:-1], meaning.limits_of("high")[:-1]
    places = sorted({step.at_m for step in (*medium, *high)})
    speeds = [(at_m, speed_at(medium, at_m), speed_at(high, at_m)) for at_m in places]
    return [Target(at_m, kmh, None if high_kmh == kmh else high_kmh) for at_m, kmh, high_kmh in speeds]


def _speeds(meaning: Meaning) -> str:
    if meaning.direction:
        return speeds_text(speed_steps(meaning))
    restrictions = meaning.profile().restrictions
    return ", ".join(f"{one.speed_kmh:g} km/h from {one.at_m:g} to {metres(one.end_m)}" for one in restrictions)


def _end(meaning: Meaning) -> str:
    parts = [
        meaning.end_kmh and f"ending at {meaning.end_kmh:g} km/h",
        meaning.release_kmh and f"release speed {meaning.release_kmh:g} km/h",
        meaning.overrun_m and f"danger point {metres(meaning.overrun_m)} beyond",
    ]
    return "".join(f", {part}" for part in parts if part)


def _level(at_m: float) -> str:
    return f"Level 1{_from(at_m) or ' at once'}"


def summary(meaning: Meaning) -> str:
    parts = ["default telegram"] if meaning.default else []
    if meaning.trip:
        parts.append("trip (emergency brake)")
    elif meaning.direction:
        kind = "repositioning to" if meaning.repositioning else "authority"
        parts += [_speeds(meaning), f"{kind} {metres(meaning.authority_m)}{_end(meaning)}"]
    elif speeds := _speeds(meaning):
        parts.append(speeds)
    if meaning.level_1_at_m is not None:
        parts.append(_level(meaning.level_1_at_m))
    parts += [f"packet {nid}" for nid, _ in meaning.others]
    return "; ".join(parts) or "no orders"


def details(meaning: Meaning) -> dict[str, str]:
    """Returns each part of a telegram's content, by its name. A part that is absent is left out."""
    parts = {}
    if meaning.default:
        parts["Default"] = "tells the driver of a trackside fault"
    if meaning.trip:
        parts["Order"] = "trip (emergency brake)"
    elif speeds := _speeds(meaning):
        parts["Speeds"] = speeds
    if meaning.repositioning:
        parts["Authority"] = f"repositioning: the one that the train has now ends at {metres(meaning.authority_m)}"
    elif meaning.direction and not meaning.trip:
        parts["Authority"] = f"{metres(meaning.authority_m)} in {meaning.mode}{_end(meaning)}"
    if meaning.ls_marker:
        parts["LS marker"] = "the driver sees the lowest supervised speed only when packet 180 orders it"
    if meaning.level_1_at_m is not None:
        parts["Level"] = _level(meaning.level_1_at_m)
    if meaning.gradients:
        parts["Gradients"] = ", ".join(map(_gradient_text, meaning.gradients))
    if meaning.linking:
        parts["Linking"] = "; ".join(map(_link_text, meaning.linking))
    for nid, fields in meaning.others:
        name = f"Packet {nid}"
        parts[name] = f"{parts[name]}; {fields_text(fields)}" if name in parts else fields_text(fields)
    return parts


def coding(meaning: Meaning) -> str:
    """Returns the format, the message counter and the packets' numbers."""
    numbers = ", ".join(str(nid) for nid, _ in (*meaning.packets, (255, ())))
    return f"{'long' if meaning.long else 'short'}, M_MCOUNT {meaning.header['M_MCOUNT']}, packets {numbers}"


def group_text(meaning: Meaning) -> str:
    """Returns the group's identity, and the place of this telegram's balise in it."""
    header = meaning.header
    trains = f", for the {meaning.direction} direction" if meaning.direction else ""
    kind = "group" if header["Q_LINK"] else "unlinked group"
    return (
        f"balise {header['N_PIG'] + 1} of {header['N_TOTAL'] + 1} in {kind} {meaning.group}, "
        f"system version {meaning.system_version}{trains}"
    )


def metres(distance_m: float) -> str:
    return f"{distance_m:g} m"


def speeds_text(steps: Sequence[Target]) -> str:
    return ", ".join(map(step_text, steps)) or "0 km/h"


def step_text(step: Target) -> str:
    high = "" if step.speed_high_kmh is None else f" (High {step.speed_high_kmh:g})"
    return f"{step.speed_kmh:g} km/h{high}{_from(step.at_m)}"


def fields_text(fields: Pairs) -> str:
    return ", ".join(f"{name} {value}" for name, value in fields if name not in ("NID_PACKET", "L_PACKET"))


def _from(at_m: float) -> str:
    return f" from {metres(at_m)}" if at_m else ""


def _gradient_text(step: Gradient) -> str:
    slope = f"{abs(step.permille):g} per mille {'up' if step.permille > 0 else 'down'}" if step.permille else "level"
    return slope + _from(step.at_m)


def _link_text(link: Link) -> str:
    group = "a repositioning group by" if link.repositioning else f"group {link.nid_c}/{link.nid_bg} at"
    return (
        f"{group} {metres(link.at_m)} within {metres(link.accuracy_m)}, {link.direction}, "
        f"{_REACTIONS.get(link.reaction, link.reaction)} if missed"
    )
