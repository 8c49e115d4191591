"""`line.toml`: the line's identity, our assumptions, and the groups that the designer pins."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from leu.errors import LeuError
from leu.sites.schema import BadKey, build, convert, keys
from leu.toml_file import read_toml

LINE_FORMAT = 1
LAST_NID_BG = 16_382


def _setting(default: float, least: float, most: float, meaning: str) -> Any:
    return field(default=default, metadata={"range": (least, most), "meaning": meaning})


@dataclass(frozen=True)
class Assumptions:
    """What the standards leave to documents that are not published. Each field's metadata has its `meaning`."""

    trains: tuple[str, ...] = field(
        default=("emu", "passenger"), metadata={"meaning": "The trains that the line is designed and proved for"}
    )
    target_shift_m: float = _setting(0, 0, 100, "How far past the toe a turnout's target lies, at most to its exit")
    repositioning_m: float = _setting(200, 20, 1000, "From facing points to the repositioning group, at most")
    buffer_stop_kmh: float = _setting(10, 5, 40, "The speed at a buffer stop")
    margin_m: float = _setting(50, 0, 2000, "How far before a braking point a train must know of the target")
    signal_setback_m: float = _setting(14, 4, 45, "How far before a signal its group stands")
    group_gap_m: float = _setting(2500, 500, 10_000, "The longest gap between groups, where one can stand between")
    approach_deceleration: float = _setting(0.6, 0.1, 2, "The braking rate in the approach assessment, in m/s²")
    approach_acceleration: float = _setting(0.6, 0.1, 2, "The rate of acceleration in that assessment, in m/s²")


@dataclass(frozen=True)
class Pin:
    """Fixes the place or the identity of the group of that name."""

    group: str
    km: float | None = None
    nid_bg: int | None = None


@dataclass(frozen=True)
class Settings:
    id: str
    revision: int
    nid_c: int
    first_nid_bg: int
    description: str = ""
    assumptions: Assumptions = Assumptions()
    pins: tuple[Pin, ...] = ()


def read_settings(path: Path) -> Settings:
    """Raises LeuError, with the key at fault."""
    content = read_toml(path, 512 << 10)
    try:
        if convert(int, content.get("format", LINE_FORMAT), "format") != LINE_FORMAT:
            raise BadKey("format", f"this release reads format {LINE_FORMAT}. Check it, or install a newer open-leu.")
        keys(content, "", ("format", "line", "assumptions", "pin"), ("format", "line"))
        assumed = dict(convert(dict, content.get("assumptions", {}), "assumptions"))
        if isinstance(content["line"], dict) and "trains" in content["line"] and "trains" not in assumed:
            assumed["trains"] = content["line"].pop("trains")
        assumptions = build(Assumptions, assumed, "assumptions")
        pins = convert(tuple[Pin, ...], content.get("pin", []), "pin")
        settings = build(Settings, content["line"], "line", assumptions=assumptions, pins=pins)
        _check(settings)
    except BadKey as error:
        raise LeuError(f"{path}: {error}") from None
    return settings


def _check(settings: Settings) -> None:
    if not 0 < len(settings.id) <= 200:
        raise BadKey("line.id", "must have 1 to 200 characters. Give the line a short name.")
    _within("line.revision", settings.revision, 0, 1_000_000)
    _within("line.nid_c", settings.nid_c, 0, 1023)
    _within("line.first_nid_bg", settings.first_nid_bg, 0, LAST_NID_BG)
    _within("the number of assumptions.trains", len(settings.assumptions.trains), 1, 8)
    for name, spec in Assumptions.__dataclass_fields__.items():
        if "range" in spec.metadata:
            _within(f"assumptions.{name}", getattr(settings.assumptions, name), *spec.metadata["range"])
    seen: set[object] = set()
    for number, pin in enumerate(settings.pins, 1):
        if pin.km is None and pin.nid_bg is None:
            raise BadKey(f"pin[{number}]", "pins nothing. Give km or nid_bg.")
        if pin.nid_bg is not None:
            _within(f"pin[{number}].nid_bg", pin.nid_bg, 0, LAST_NID_BG)
        if {pin.group, pin.nid_bg} & seen:
            raise BadKey(f"pin[{number}]", "has the group or the nid_bg of an earlier pin. Change or remove one.")
        seen |= {pin.group, pin.nid_bg} - {None}


def _within(key: str, value: float, least: float, most: float) -> None:
    if not least <= value <= most:
        raise BadKey(key, f"is {value}. Write {least:,} to {most:,}.")
