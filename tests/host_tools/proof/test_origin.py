import shutil

import pytest

from leu.sites.new import new_site
from tests.host_tools.sites.making import EXAMPLES, disown, edit, findings, make

RULE = "departs-from-standard"
LEFT, RIGHT = "11,10,LH Turnout Speed", "10,11,RH Turnout Speed"
SWAPPED = [(LEFT, "11,10,RH Turnout Speed"), (RIGHT, "10,11,LH Turnout Speed")]
OWN_TABLE = "Mask,A6 Relay,Response\n1,11,Line Speed\n"


def edited(folder, circuit, changes):
    make(folder, circuit)
    for old, new in changes:
        edit(folder / "masks.csv", old, new)
    return folder


def masks(folder):
    return [(finding.severity, finding.output, finding.details["masks"]) for finding in findings(folder, RULE)]


@pytest.mark.parametrize(
    ("circuit", "changes", "departing", "words"),
    [
        ("12", SWAPPED, "5 7", 'mask 5 sends "RH Turnout Speed" for "LH Turnout Speed"; mask 7'),
        ("3", [("10,11,10,EBI", "10,11,10,No EBI")], "9", 'mask 9 sends "No EBI" for "EBI". Restore'),
        ("12", [("B5 LH JP,B6 RH JP", "B5 RH JP,B6 LH JP")], "5 7", "mask 5 sends"),
        ("12", [("8,Clear,10,10", "8,Clear,10,XX")], "8", "mask 8 has codes that no row there has"),
        ("12", [("8,Clear,10,10,10,11,10,XX,XX,Line Speed", "")], "8", "its mask 8 (Clear) is missing"),
        ("1", [("2,Stop", "3,Failed,00,EBI\n2,Stop")], "3", "mask 3 has codes"),
        ("30-1", [("A4 G", "B4 Amber")], "1 2 3 4 5 6", "mask 3 has codes that no row there has; and 3 more."),
        ("12", [*SWAPPED, ("8,Clear,10,10", "8,Clear,10,XX")], "5 7 8", "no row there has. Restore"),
        ("17A", [("1,1: Full", "9,1: Full")], None, ""),
        ("12", [("A4 G", "B4 G"), ("A3 Y", "A3 Amber"), ("Caution,", "Warning,")], None, ""),
        ("12", [("A4 G", "A4 Y")], None, ""),
    ],
)
def test_a_table_that_is_no_longer_its_circuits(tmp_path, circuit, changes, departing, words):
    edited(tmp_path, circuit, changes)
    assert masks(tmp_path) == [("warning", 1, departing)] * bool(departing)
    assert all(words in finding.message for finding in findings(tmp_path, RULE))


def test_responses_may_be_renamed_and_are_then_known_by_rank(tmp_path):
    for folder, changes, expected in ((tmp_path / "a", [], []), (tmp_path / "b", SWAPPED, [("warning", 1, "5 7")])):
        for path in edited(folder, "12", changes).iterdir():
            path.write_text(path.read_text().replace("RH Turnout Speed", "X25").replace("LH Turnout Speed", "X40"))
        assert masks(folder) == expected


def test_the_circuit_is_named_by_the_description_or_the_first_line(tmp_path):
    example = shutil.copytree(EXAMPLES / "turnout-12", tmp_path / "example")
    edit(example / "masks.csv", *SWAPPED[0])
    edit(example / "site.toml", "# Standard circuit 12", "# A signal")
    assert masks(example) == [("warning", 1, "5")]
    new = edited(tmp_path / "new", "12", SWAPPED)
    edit(new / "site.toml", '"Standard circuit 12', '"Up main')
    assert len(masks(new)) == 1
    disown(new)
    assert masks(new) == []


@pytest.mark.parametrize(
    ("description", "table", "count"),
    [
        ("Standard circuit 12", OWN_TABLE, 1),
        ("Circuit 12", OWN_TABLE, 0),
        ("Up main", OWN_TABLE, 0),
        ("Standard circuit 99", OWN_TABLE, 0),
        ("Circuit 12", "Mask,A1 MK LT,A2 R,A3 Y,Response\n1,10,10,11,Line Speed\n", 0),
        ("Circuit 12", "Mask,A1 MK LT,A2 R,A3 Y,A4 G,Response\n1,10,10,11,10,Line Speed\n", 1),
        ("Circuit 15", "Mask,A1 BTM R,A2 TOP R,A3 TOP G,A4 BTM G,Response\n1,10,10,11,10,Line Speed\n", 0),
        ("circuit 21", "Mask,A1 Relay,Response\n1,11,Line Speed\n", 1),
    ],
)
def test_a_table_of_ones_own_may_not_be_called_standard(tmp_path, description, table, count):
    make(tmp_path, edits=[('"Standard circuit 12', f'"{description}')])
    (tmp_path / "masks.csv").write_text(table)
    assert len(masks(tmp_path)) == count


def test_a_group_with_no_leu_has_no_table_to_compare(tmp_path):
    folder = shutil.copytree(EXAMPLES / "branch/5-buffer-stop", tmp_path / "site")
    edit(folder / "site.toml", '"The approach', '"Standard circuit 1')
    assert findings(folder) == []


def test_example_values_are_named_until_their_marks_are_gone(tmp_path):
    new_site("1", tmp_path)
    path = tmp_path / "site.toml"
    lines = path.read_text().splitlines()
    marked = [number for number, line in enumerate(lines, 1) if "# EXAMPLE" in line]
    (found,) = findings(tmp_path)
    assert (found.rule, found.severity) == ("example-value", "warning")
    assert f"line {marked[0]} and on: " in found.message and "EXAMPLE: nid_c, nid_bg, line_speed_kmh," in found.message
    for number in marked[:-1]:
        lines[number - 1] = lines[number - 1].partition("#")[0]
    path.write_text("\n".join(lines))
    assert f"line {marked[-1]}: made-up values are still marked EXAMPLE: gradients." in findings(tmp_path)[0].message
    edit(path, "revision = 1", "revision = 1 # EXAMPLE")
    assert " and on: " in findings(tmp_path)[0].message
    edit(path, " # EXAMPLE", "")
    edit(path, "gradients =", "# gradients =")
    assert findings(tmp_path) == []
