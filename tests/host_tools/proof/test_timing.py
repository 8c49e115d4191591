import pytest

from leu.proof.mimics import mimics
from leu.proof.timing import needed_hold_ms
from leu.sites.circuits import circuits
from leu.sites.model import Timing
from tests.host_tools.sites.making import findings, make
from tests.search.shapes import shape


def test_the_standard_tables_that_can_be_imitated(tmp_path):
    found = {"looks-like-flasher": {}, "brief-mixture": {}}
    for circuit in circuits():
        for finding in findings(make(tmp_path / circuit, circuit)):
            assert finding.rule not in ("short-hold", "long-hold")
            if finding.rule in found:
                assert (finding.severity, finding.output) == ("warning", 1)
                found[finding.rule].setdefault(circuit, []).append(finding.details["mask"])
    assert found == {
        "looks-like-flasher": {"12": [5, 6], "13": [5, 6], "30-1": [4], "31": [5], "33-2": [5], "34": [6]},
        "brief-mixture": {"6B": [3, 4], "15": [4, 5], "16": [5, 6], "18": [4, 6]},
    }


def test_the_warning_gives_the_sequence(tmp_path):
    assert (
        "row 7: if the signal shows mask 3 (Caution), then mask 1 (Stop), and so on at a flasher's pace, with A1 MK LT "
        "off, A2 R off, B5 LH JP off, B6 RH JP off throughout, its inputs move exactly as for mask 6 (Medium (Straight "
        'Ahead)), and the LEU sends "Line Speed".'
    ) in findings(make(tmp_path / "12"), "looks-like-flasher")[1].message
    table = "Mask,A1,A2,A3,Response\n1,11,10,10,EBI\n2,10,11,10,EBI\n3,11,11,XX,No EBI\n"
    (mixture,) = findings(make(tmp_path / "1", "1", table=table), "brief-mixture")
    assert "goes from mask 1 to mask 2, and back before all its inputs have moved, its inputs move" in mixture.message


@pytest.mark.parametrize(
    ("names", "rows", "shown"),
    [
        ("A1", "0=0 1=0 p=1", [2, 1]),
        ("A1", "0=0 1=1 p=1", None),  # the steady lamp is no more restrictive
        ("A1 A2", "01=0 10=0 p0=1", None),  # the red shows at Stop
        ("A1 A2", "0x=0 10=0 p0=1", [2, 1]),
        ("A1 A2", "10=0 01=0 pp=1", None),  # one flasher lights both together
        ("A1 N1", "10=0 01=0 pp=1", [1, 2]),
        ("A1 A2", "p0=0 1p=0 10=1", [2, 1]),  # each hides for one phase
        ("A1 A2", "p0=0 10=1", None),
        ("A1 A2", "p0=0 11=0 10=1", [2, 1]),  # a lit phase, with the skew at each end
        ("A1 A2", "p0=0 01=0 00=1", None),  # a dark phase is too short for that
        ("A1 N1", "pp=0 p1=1", None),
        ("A1 A2", "10=0 11=0 1f=1", [1]),  # chatter reads as a fault
        ("A1 A2", "10=0 00=0 1f=1", None),
        ("A1 A2", "1p=0 1f=1", [1]),
    ],
)
def test_which_masks_pass_for_the_last(names, rows, shown):
    table = shape(names, rows)
    found = [mimic for mimic in mimics(table.masks, table.ranks, Timing()) if mimic.at_flasher_pace]
    found = [mimic for mimic in found if mimic.mask is table.masks[-1]]
    assert [[mask.number for mask in mimic.shown] for mimic in found] == ([shown] if shown else [])


@pytest.mark.parametrize(("dark_max_ms", "imitated"), [(820, False), (821, True)])
def test_a_dark_phase_that_is_long_enough_passes_for_steady(dark_max_ms, imitated):
    table = shape("A1 A2", "p0=0 01=0 00=1")
    found = mimics(table.masks, table.ranks, Timing(dark_max_ms=dark_max_ms))
    assert any(mimic.at_flasher_pace for mimic in found) == imitated


@pytest.mark.parametrize(
    ("names", "rows", "needed_ms"),
    [
        ("A1", "0=0 1=1", 144),
        ("A1", "0=0 1=1 p=2", 3350),
        ("A1 A2", "p0=0 10=1 p1=1", 3484),  # mask 1 may hide behind mask 2
        ("A1 A2", "p0=0 10=1 0p=1", 3350),  # and a lamp that is dark joins sooner
        ("A1 A2", "p0=0 10=1 p1=0", 3350),
        ("A1 N1", "px=1 0p=1 1x=1", 3488),
        ("A1 N1", "p1=1 1p=1", 3688),
        ("A1 N1", "px=1 0p=1", 3684),
        ("A1 N1", "px=1 1x=1 0p=1 00=0", 3488),
    ],
)
def test_the_hold_that_a_table_needs(names, rows, needed_ms):
    table = shape(names, rows)
    assert needed_hold_ms(table.masks, table.ranks, Timing()) == needed_ms


@pytest.mark.parametrize(
    ("edits", "words"),
    [
        ([("hold_ms = 3500", "hold_ms = 3501")], "for 97 m at 100 km/h. Lower it to 3500"),
        ([("hold_ms = 3500", "hold_ms = 10000")], "for 278 m at 100 km/h. Lower it to 3500"),
        ([("hold_ms = 3500", "hold_ms = 4000"), ("lit_max_ms = 900", "lit_max_ms = 1000")], None),
        ([("hold_ms = 3500", "hold_ms = 5000"), ("lit_max_ms = 900", "lit_max_ms = 1700")], None),
        ([("hold_ms = 3500", "hold_ms = 5200"), ("lit_max_ms = 900", "lit_max_ms = 1800")], "Use a faster flasher"),
    ],
)
def test_a_long_hold_is_given_in_metres(tmp_path, edits, words):
    found = findings(make(tmp_path, edits=edits), "long-hold")
    assert [(finding.severity, words in finding.message) for finding in found] == [("warning", True)] * bool(words)
