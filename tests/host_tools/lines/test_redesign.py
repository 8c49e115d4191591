"""Designing a line again, over a design that people have worked on."""

import os

import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

from leu.cli import cli
from leu.errors import LeuError
from leu.lines.design import design_line
from leu.lines.design.merge import merge
from leu.sites.load import load_site
from tests.host_tools.lines.editing import contents, edit, junction

ACCEPTANCE = '\n[[accept]]\nrule = "short-hold"\nreason = "Reviewed."\n'


@pytest.fixture
def line(tmp_path):
    design_line(junction(tmp_path / "line"), tmp_path / "design")
    return tmp_path / "line"


@pytest.fixture
def design(line):
    return line.with_name("design")


def slow_turnout_51(line):
    edit(line / "turnouts.csv", "straight,,60", "straight,,50")


def test_a_small_edit_changes_only_the_sites_that_see_it(line, design):
    before = contents(design / "sites")
    slow_turnout_51(line)
    changes = design_line(line, design).changes
    after = contents(design / "sites")
    changed = {name.partition("/")[0] for name in before if before[name] != after[name]}
    assert changed == {"signal-3", "signal-5", "signal-7"}
    assert {load_site(design / "sites" / site).revision for site in changed} == {2}
    assert {(each.action, each.site) for each in changes} == {
        ("reprogram", "signal-3"),
        *(("reload", s) for s in changed),
    }


def test_groups_keep_their_numbers_and_none_is_given_twice(line, design):
    def numbers():
        return {group.name: group.nid_bg for group in design_line(line, design).record.groups}

    first = numbers()
    edit(line / "signals.csv", "11.2,current,single,no", "11.2,current,single,yes")
    assert numbers() == first | {"signal 1": 110}
    edit(line / "signals.csv", "11.2,current,single,yes", "11.2,current,single,no")
    assert numbers() == first and not (design / "sites" / "signal-1").exists()
    edit(line / "signals.csv", "11.2,current,single,no", "11.2,current,single,yes")
    assert numbers()["signal 1"] == 111 and load_site(design / "sites" / "signal-1").revision == 2


def test_a_group_that_gains_or_loses_its_leu_is_to_be_recabled(line, design):
    def cabling(old, new):
        edit(line / "signals.csv", old, new)
        changes = design_line(line, design).changes
        return [change.text for change in changes if (change.action, change.group) == ("rewire", "signal 9")]

    (gained,), (lost,) = cabling("50,45", "40,35"), cabling("40,35", "50,45")
    assert gained.startswith("Connect group 104") and "needs a controlled balise" in gained
    assert lost.startswith("Disconnect group 104")


def test_a_report_of_the_earlier_design_is_called_out_of_date(line, design):
    def notices():
        return CliRunner().invoke(cli, ["line", "design", str(line), "-o", str(design)]).stderr

    (design / "report.html").touch()
    assert "out of date" not in notices()
    slow_turnout_51(line)
    assert "out of date" in notices()


def test_hand_edits_and_acceptances_are_kept(line, design):
    path = design / "sites" / "signal-3" / "site.toml"
    edit(path, "revision = 1", "revision = 7")
    edit(path, "\n# Wiring", "\n[timing]\nhold_ms = 3000\n\n# Wiring")
    edit(path, "", ACCEPTANCE)
    path.write_bytes(b"\xef\xbb\xbf" + path.read_bytes().replace(b"\n", b"\r\n"))
    saved = path.read_bytes()
    assert design_line(line, design).changes == () and path.read_bytes() == saved
    slow_turnout_51(line)
    assert ("kept", "signal-3") in {(each.action, each.site) for each in design_line(line, design).changes}
    site = load_site(path.parent)
    assert (site.revision, site.timing.hold_ms, site.acceptances[0].reason) == (8, 3000, "Reviewed.")
    assert site.outputs[0].responses[0].targets[0].speed_kmh == 50


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("sites/signal-3/site.toml", "speed_kmh = 60", "speed_kmh = 55", "was edited by hand"),
        ("design.json", '"km": 14.486', '"km": 14.48', r"\[\[pin\]\], with group = .signal 7. and km = 14.480"),
        ("line/signals.csv", "", "17,Down Main,21.5,,,,,,,\n", "is not as it was copied"),
        ("generated.json", '"format": 1', '"format": 2', "from a newer release"),
        ("../line/line.toml", '"junction"', '"another"', 'is the design of the line "junction"'),
    ],
)
def test_a_design_that_would_lose_something_writes_nothing(line, design, name, old, new, message):
    edit(design / name, old, new)
    slow_turnout_51(line)
    before = contents(design)
    with pytest.raises(LeuError, match=message):
        design_line(line, design)
    assert contents(design) == before


def test_an_edited_site_that_is_no_longer_needed_is_set_aside(line, design):
    edit(design / "sites" / "signal-11" / "site.toml", "", ACCEPTANCE)
    edit(line / "signals.csv", "50,45", ",")
    design_line(line, design)
    assert load_site(design / ".retired" / "signal-11").acceptances


def test_a_file_that_cannot_be_replaced_leaves_the_design_as_it_was(line, design, monkeypatch):
    before, replace = contents(design), os.replace

    def locked(source, target):
        if source == design / "design.json":
            raise PermissionError(13, "in use", str(source))
        replace(source, target)

    slow_turnout_51(line)
    monkeypatch.setattr(os, "replace", locked)
    with pytest.raises(LeuError, match="The design is as it was"):
        design_line(line, design)
    assert contents(design) == before


def test_another_folder_is_not_written_into(line):
    with pytest.raises(LeuError, match="is not a design"):
        design_line(line, line)


@given(st.sets(st.integers(0, 9), max_size=3), st.sets(st.integers(0, 9), max_size=3))
def test_a_merge_has_both_changes_or_is_refused(theirs, ours):
    def text(marks):
        return "".join(f"line {number}{marks.get(number, '')}\n" for number in range(10))

    by_hand, generated = dict.fromkeys(theirs, " edited"), dict.fromkeys(ours, " new")
    assert merge(text({}), text(by_hand), text(generated)) == (None if theirs & ours else text(by_hand | generated))
