"""Reading a train from a TOML file, and the trains that are shipped."""

import re
from collections.abc import Iterable
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

from leu.errors import LeuError
from leu.toml_file import read_toml
from leu.train import conversion
from leu.train.data import Gamma, Lambda, National, Steps, Train

TRAIN_FORMAT = 1
MAX_TRAIN_BYTES = 64 << 10
SHIPPED = ("emu", "passenger", "freight")

_GAMMA = ("emergency_m_s2", "service_m_s2", "emergency_build_up_s", "service_build_up_s")
_POSITIONS = {"passengerp": "passenger-p", "freightp": "freight-p", "freightg": "freight-g"}
_POSITIONS |= {"passenger": "passenger-p", "p": "passenger-p", "g": "freight-g"}

# Each key, with its type, its choices, or the range of its number.
_KEYS: dict[str, Any] = {
    "format": (1, 1),
    "name": str,
    "assumed": bool,
    "length_m": (1, 4095),
    "category": {"high": "high", "medium": "medium"},
    "max_speed_kmh": (5, 600),
    "emergency_m_s2": (0.05, 2.55),
    "service_m_s2": (0.05, 2.55),
    "emergency_build_up_s": (0, 120),
    "service_build_up_s": (0, 120),
    "brake_percent": conversion.BRAKE_PERCENT,
    "brake_position": _POSITIONS,
    "traction_cut_off_s": (0, 60),
    "traction_cut_off_command": bool,
    "service_brake_command": bool,
    "rotating_mass_percent": (0, 100),
    "antenna_m": (0, 50),
    "odometer_m": (0, 100),
    "odometer_percent": (0, 30),
    "speed_error_kmh": (0, 30),
    "national": dict,
}
_NATIONAL_KEYS: dict[str, Any] = {
    **dict.fromkeys(("staff_responsible_kmh", "on_sight_kmh", "limited_supervision_kmh", "unfitted_kmh"), (5, 600)),
    "staff_responsible_m": (0, 327_660),
    "release_kmh": (0, 600),
    "location_accuracy_m": (0, 63),
    **dict.fromkeys(("service_brake_to_targets", "release_emergency_brake", "ignore_speed_error"), bool),
    "kv_int": (0.1, 2.54),
    "kr_int": (0.1, 1.55),
    "kt_int": (0, 1.55),
}
_BY_SPEED = {"emergency_m_s2": "m_s2", "service_m_s2": "m_s2", "kv_int": "factor"}
_WANTED = {str: "text in quotation marks", bool: "true or false, without quotation marks", dict: "a [heading]"}


def default_train() -> Train:
    """The assumed train that is used where none is named."""
    return _shipped(SHIPPED[0])


def load_train(name: str | Path, folder: Path | None = None) -> Train:
    """Reads a shipped train by its name, or else the file of that name, from `folder`. Raises LeuError."""
    if isinstance(name, str) and name.lower() in SHIPPED:
        return _shipped(name.lower())
    path = (folder or Path()) / (name.replace("\\", "/") if isinstance(name, str) else name)
    if not path.suffix and not path.exists():
        raise LeuError(f"{path}: no such train. Name a TOML file, or one of {', '.join(SHIPPED)}.")
    document = read_toml(path, MAX_TRAIN_BYTES)
    try:
        return _train(document, path.stem)
    except LeuError as error:
        raise LeuError(f"{path}: {error}") from None


@cache
def _shipped(name: str) -> Train:
    return load_train(Path(__file__).with_name("assumed") / f"{name}.toml")


def _train(document: dict[str, Any], name: str) -> Train:
    if type(stated := document.get("format", TRAIN_FORMAT)) is int and TRAIN_FORMAT < stated < 1000:
        raise LeuError(f"format: is {stated}, which this release does not read. Upgrade open-leu.")
    values = {"name": name, **_values(document, _KEYS, "")}
    values.pop("format", None)
    values["name"] = values["name"] or name
    values["national"] = National(**_values(values.get("national", {}), _NATIONAL_KEYS, "national."))
    _require(values, ["length_m"], "Add it.")
    if "brake_percent" not in values:
        _require(values, _GAMMA, "Add it, or give brake_percent and brake_position instead of decelerations and times.")
        return Train(brakes=Gamma(*(values.pop(key) for key in _GAMMA)), **values)
    if both := next((key for key in _GAMMA if key in values), None):
        raise LeuError(f"{both}: does not go with brake_percent. Give the percentage, or the decelerations and times.")
    _require(values, ["brake_position"], 'Add it, as "passenger-p", "freight-p" or "freight-g".')
    train = Train(brakes=Lambda(values.pop("brake_percent")), **values)
    valid = {"length_m": conversion.MAX_LENGTH_M[train.brake_position], "max_speed_kmh": conversion.MAX_SPEED_KMH}
    for key, most in valid.items():
        if getattr(train, key) > most:
            raise LeuError(f"{key}: is over {most}, where brake_percent is not valid. Give decelerations and times.")
    return train


def _require(values: dict[str, Any], keys: Iterable[str], remedy: str) -> None:
    for key in keys:
        if key not in values:
            raise LeuError(f"{key}: is missing. {remedy}")


def _values(table: dict[str, Any], kinds: dict[str, Any], prefix: str) -> dict[str, Any]:
    values = {}
    for key, value in table.items():
        if key not in kinds:
            from difflib import get_close_matches

            hint = "".join(f"Did you mean {close}? " for close in get_close_matches(key[:80].lower(), kinds, n=1))
            raise LeuError(f"{prefix}{key[:80]}: unknown key. {hint}Use one of {', '.join(kinds)}.")
        read = _steps if key in _BY_SPEED else _value
        values[key] = read(value, kinds[key], prefix + key)
    return values


def _value(value: Any, kind: Any, key: str) -> Any:
    shown = _shown(value)
    if isinstance(kind, tuple):
        if type(value) not in (int, float) or not kind[0] <= value <= kind[1]:
            wanted = f"a number from {kind[0]:g} to {kind[1]:g}" if kind[0] < kind[1] else f"{kind[0]}"
            raise LeuError(f"{key}: is {shown}. Write {wanted}, without quotation marks or a unit.")
    elif isinstance(kind, dict):
        chosen = kind.get(re.sub(r"train|in(?=.$)", "", re.sub("[^a-z]", "", shown.lower())))
        if chosen is None or not isinstance(value, str):
            raise LeuError(f"{key}: is {shown}. Use one of {', '.join(dict.fromkeys(kind.values()))}.")
        return chosen
    elif type(value) is not kind:
        raise LeuError(f"{key}: is {shown}. Write {_WANTED[kind]}.")
    return " ".join(value.split())[:200] if kind is str else value


def _shown(value: object) -> str:
    if isinstance(value, list | dict):
        return "a list or a table"
    if isinstance(value, int) and abs(value) > 10**12:
        return "out of all range"
    return f'"{value[:80]}"' if isinstance(value, str) else str(value).lower()


def _steps(value: Any, bounds: tuple[float, float], key: str) -> Steps:
    """One number, or a list of steps by speed."""
    if not isinstance(value, list):
        return ((0, _value(value, bounds, key)),)
    unit, steps = _BY_SPEED[key.rpartition(".")[2]], []
    for number, step in enumerate(value, 1):
        if not isinstance(step, dict) or set(step) != {"from_kmh", unit}:
            raise LeuError(f"{key}[{number}]: is not a step. Write {{ from_kmh = 0, {unit} = 0.7 }}.")
        read = _values(step, {"from_kmh": (0, 600), unit: bounds}, f"{key}[{number}].")
        steps.append((read["from_kmh"], read[unit]))
    if not 0 < len(steps) <= 7 or steps[0][0] or any(low[0] >= high[0] for low, high in pairwise(steps)):
        raise LeuError(f"{key}: give 1 to 7 steps, the first with from_kmh = 0 and each other at a higher speed.")
    return tuple(steps)
