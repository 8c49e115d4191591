"""The standard circuits, which ship in the package."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from leu.errors import LeuError
from leu.sites.spelling import fold, quoted

_FOLDER = Path(__file__).with_name("standard")


@dataclass(frozen=True)
class Circuit:
    """One LEU table of the circuit standard. `responses` run from the most restrictive to the least."""

    circuit: str
    function: str  # trainstop, turnout or overlap
    sensing: str  # contact or current
    section: str
    source: str  # printed or reconstructed
    responses: tuple[str, ...]
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]

    @property
    def inputs(self) -> tuple[str, ...]:
        """Each input's id and label."""
        return self.header[2:-1]


@cache
def circuits() -> Mapping[str, Circuit]:
    """Returns the standard circuits by name, in the standard's order."""
    found = {}
    for name, function, sensing, section, source, order in _rows("index.csv")[1:]:
        header, *rows = _rows(f"circuit-{name}.csv")
        found[name] = Circuit(name, function, sensing, section, source, tuple(order.split(" < ")), header, tuple(rows))
    return found


def find_circuit(name: str) -> Circuit:
    """Returns the circuit that a user names, as `6b` or `circuit-6B`."""
    wanted = fold(name).upper().removesuffix(".CSV").removeprefix("CIRCUIT").strip(" -_")
    if wanted in circuits():
        return circuits()[wanted]
    if tables := [other for other in circuits() if other.split("-")[0].rstrip("AB") == wanted]:
        raise LeuError(f"circuit {wanted} has several tables. Name one of {', '.join(tables)}.")
    raise LeuError(f"there is no standard circuit {quoted(name)}. `leu circuits` lists them.")


def standard_spelling(name: str) -> str:
    """Spells a label or an aspect of the standard as the standard does, so that letter case changes no image."""
    return _vocabulary().get(fold(name), name)


@cache
def _vocabulary() -> dict[str, str]:
    labels = [heading.partition(" ")[2] for circuit in circuits().values() for heading in circuit.inputs]
    aspects = [row[1] for circuit in circuits().values() for row in circuit.rows]
    return {fold(name): name for name in labels + aspects}


def _rows(name: str) -> list[tuple[str, ...]]:
    return [tuple(row) for row in csv.reader((_FOLDER / name).read_text(encoding="utf-8").splitlines())]
