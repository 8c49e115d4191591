"""A line and its design of format 1, as they were stored. Never regenerate the sample: add another for a new format."""

import shutil
from pathlib import Path

import pytest

from leu.errors import LeuError
from leu.lines.design import design_line
from leu.lines.prove import prove
from leu.lines.read import read_line
from leu.lines.record import read_record
from tests.host_tools.lines.editing import contents, edit


@pytest.fixture
def design(tmp_path):
    shutil.copytree(Path(__file__).with_name("format-1"), tmp_path / "design")
    shutil.copytree(tmp_path / "design" / "line", tmp_path / "line")
    return tmp_path / "design"


def test_the_line_opens_with_its_settings(design):
    settings = read_line(design / "line").settings
    assert (settings.id, settings.revision, settings.assumptions.margin_m) == ("stored", 3, 60)
    assert [(pin.group, pin.km, pin.nid_bg) for pin in settings.pins] == [("signal 3", 1.52, 7)]


def test_the_design_opens_and_proves(design):
    record = read_record(design)
    assert [(group.km, group.nid_bg) for group in record.groups if group.name == "signal 3"] == [(1.52, 7)]
    assert {leu.signal for leu in record.leus} == {"1", "3"}
    assert [hazard.speed_kmh for hazard in record.hazards if hazard.type == "turnout"] == [25]
    assert not prove(design).errors


def test_a_new_design_keeps_its_numbers_and_knows_its_hand_edits(design):
    numbers = {group.name: group.nid_bg for group in read_record(design).groups}
    edit(design / "sites/signal-3/site.toml", "", "# Checked on site\n")
    edit(design.with_name("line") / "turnouts.csv", "25,25", "20,20")
    designed = design_line(design.with_name("line"), design)
    assert {group.name: group.nid_bg for group in designed.record.groups} == numbers
    assert [change.site for change in designed.changes if change.action == "kept"] == ["signal-3"]
    assert (design / "sites/signal-3/site.toml").read_text(encoding="utf-8").endswith("# Checked on site\n")


@pytest.mark.parametrize("name", ["line/line.toml", "design/design.json", "design/generated.json"])
def test_a_newer_format_is_refused_and_left_alone(design, name):
    stated = "format = " if name.endswith("toml") else '"format": '
    edit(design.parent / name, f"{stated}1", f"{stated}2")
    before = contents(design)
    with pytest.raises(LeuError, match="newer"):
        design_line(design.with_name("line"), design)
    assert contents(design) == before
