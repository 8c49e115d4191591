"""`python -m board.circuit.documents` writes the schematics and the parts list from the netlists."""

import csv
import io
import re
from collections.abc import Iterator
from pathlib import Path

from board.circuit import schematics
from board.circuit.desk import desk
from board.circuit.netlist import CIRCUITS, FOLDER, read_netlist
from board.circuit.sheet import shown
from leu.files import write_atomic

PICTURES = FOLDER.parents[1] / "docs" / "circuit"

# The supplies, which the simulation takes as steady.
_SUPPLIES = [
    ("driver", "", 1, "±15 V", "2%", "regulated supply: 0.35 A on each rail for each driver, with peaks of 1.1 A"),
    ("driver", "", 1, "LP2950A-5.0", "1.5%", "regulator, from +15 V to +5 V"),
    ("driver", "", 6, "100 nF", "", "capacitor, at each supply pin of U1, U2 and U3, and at the regulator's input"),
    ("driver", "", 1, "4.7 µF", "", "tantalum capacitor, at the regulator's output"),
    ("driver", "", 2, "220 µF", "", "capacitor, 25 V, low ESR, at each supply pin of U3"),
]


def documents() -> dict[Path, str]:
    """Returns each file that is made from the netlists."""
    pictures = {name: getattr(schematics, name)(read_netlist(name)) for name in CIRCUITS} | {"desk": desk()}
    parts = io.StringIO()
    heading = ("circuit", "parts", "quantity", "value", "tolerance", "description")
    csv.writer(parts, lineterminator="\n").writerows([heading, *_parts(), *_SUPPLIES])
    files = {PICTURES / f"{name}.svg": svg for name, svg in pictures.items()}
    return files | {FOLDER / "parts.csv": "\ufeff" + parts.getvalue()}  # the mark tells Excel that it is UTF-8


def _parts() -> Iterator[tuple[object, ...]]:
    for circuit in CIRCUITS:
        kinds: dict[tuple[str, str, str], set[str]] = {}
        for part in read_netlist(circuit).parts.values():
            tolerance = f"{part.tolerance_percent:g}%" if part.tolerance_percent else ""
            kinds.setdefault((shown(part), tolerance, part.description), set()).add(re.sub("[AB]$", "", part.name))
        for kind, names in sorted(kinds.items(), key=lambda item: (min(item[1])[0], int(min(item[1])[1:]))):
            yield circuit, " ".join(sorted(names)), len(names), *kind


if __name__ == "__main__":
    for path, text in documents().items():
        write_atomic(path, text)
