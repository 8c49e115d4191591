"""The schematics and the parts list say what the netlists say."""

from dataclasses import replace

import pytest

from board.circuit import schematics
from board.circuit.documents import documents
from board.circuit.netlist import CircuitError, read_netlist


def test_the_pictures_and_the_parts_list_are_current():
    stale = [path.name for path, text in documents().items() if path.read_text("utf-8") != text]
    assert not stale, "run `python -m board.circuit.documents`"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("D5 plus minus", "D5 minus plus"),
        ("R4 pin 0", "R4 pulse 0"),
        ("R2 field_a", "R9 field_a"),
        (".ends", "R9 pin 0 1k ; 1% resistor\n.ends"),
    ],
)
def test_a_schematic_that_differs_from_its_netlist_is_refused(old, new):
    netlist = read_netlist("lamp")
    with pytest.raises(CircuitError, match="differs from lamp.cir"):
        schematics.lamp(replace(netlist, text=netlist.text.replace(old, new)))
