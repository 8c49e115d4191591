"""A decoded telegram in a designer's words."""

from collections.abc import Sequence

from leu.responses.meaning import Meaning, Pairs, read_meaning
from leu.sites.response import Gradient, Link, Target

_REACTIONS = {"trip": "trip", "service-brake": "service brake", "none": "no reaction"}


def describe(shaped: str) -> str:
    """Returns one line that says what a telegram tells a train, such as `100 km/h, 25 km/h from 600 m; ...`."""
    return summary(read_meaning(shaped))


def summary(meaning: Meaning) -> str:
    parts = ["default telegram"] if meaning.default else []
    if meaning.trip:
        parts.append("trip (emergency brake)")
    elif meaning.direction:
        parts += [speeds_text(meaning.limits[:-1]), f"authority {metres(meaning.authority_m)}"]
    parts += [f"packet {nid}" for nid, _ in meaning.others]
    return "; ".join(parts) or "no orders"


def details(meaning: Meaning) -> dict[str, str]:
    """Returns each part of a telegram's content, by its name. A part that is absent is left out."""
    parts = {}
    if meaning.default:
        parts["Default"] = "tells the driver of a trackside fault"
    if meaning.trip:
        parts["Order"] = "trip (emergency brake)"
    elif meaning.direction:
        parts["Speeds"] = speeds_text(meaning.limits[:-1])
        parts["Authority"] = f"{metres(meaning.authority_m)} in {meaning.mode}"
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
    return (
        f"balise {header['N_PIG'] + 1} of {header['N_TOTAL'] + 1} in group {meaning.group}, "
        f"system version {meaning.system_version}{trains}"
    )


def metres(distance_m: float) -> str:
    return f"{distance_m:g} m"


def speeds_text(steps: Sequence[Target]) -> str:
    return ", ".join(f"{step.speed_kmh:g} km/h{_from(step.at_m)}" for step in steps) or "0 km/h"


def fields_text(fields: Pairs) -> str:
    return ", ".join(f"{name} {value}" for name, value in fields if name not in ("NID_PACKET", "L_PACKET"))


def _from(at_m: float) -> str:
    return f" from {metres(at_m)}" if at_m else ""


def _gradient_text(step: Gradient) -> str:
    slope = f"{abs(step.permille):g} per mille {'up' if step.permille > 0 else 'down'}" if step.permille else "level"
    return slope + _from(step.at_m)


def _link_text(link: Link) -> str:
    return (
        f"group {link.nid_c}/{link.nid_bg} at {metres(link.at_m)} within {metres(link.accuracy_m)}, {link.direction}, "
        f"{_REACTIONS.get(link.reaction, link.reaction)} if missed"
    )
