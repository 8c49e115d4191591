"""The findings between sites, as `check`, `build` and `report` give them."""

import shutil

import pytest

from leu.errors import CheckFailed
from leu.images.build import build_site
from leu.images.network import build_alone, cross_check
from leu.proof.run import check_alone, check_folders, find_or_refuse
from leu.sites.folders import find_sites
from leu.sites.load import load_site
from tests.host_tools.sites.making import EXAMPLES, edit, make, objects

LINK = ("authority_m = 2000", "authority_m = 2000\nlinking = [{ at_m = 200, nid_bg = 13 }]")
TRAINSTOP = """
[[output]]
table = "stop.csv"
group = { nid_c = 500, nid_bg = 13 }
track = { line_speed_kmh = 100, authority_m = 2000 }
response = [{ name = "EBI", trip = true }, { name = "No EBI" }]
"""


@pytest.fixture
def turnout(tmp_path):
    folder = shutil.copytree(EXAMPLES / "turnout-12", tmp_path / "line/turnout")
    edit(folder / "site.toml", *LINK)
    return folder


@pytest.fixture
def line(turnout):
    stop = turnout.with_name("stop")
    stop.mkdir()
    (stop / "stop.csv").write_text("Mask,A6,Response\n1,11,No EBI\n2,10,EBI\n")
    (stop / "site.toml").write_text(f'format = 1\n[site]\nid = "stop"\nrevision = 1\n{TRAINSTOP}')
    make(turnout.with_name("other"), "1")
    return turnout.parent


def test_a_cancelled_target_refuses_both_images_and_marks_both_papers(leu, line, tmp_path):
    assert [(site.folder.name, bool(site.image)) for site in cross_check([*map(build_alone, find_sites([line]))])] == [
        ("other", True),
        ("stop", False),
        ("turnout", False),
    ]
    done = leu("report", line, "-o", tmp_path / "papers", "--json")
    assert (done.returncode, [(o["site"], o["errors"]) for o in objects(done)]) == (
        1,
        [("other", 0), ("stop", 1), ("turnout-12", 1)],
    )
    page = (tmp_path / "papers/stop.html").read_text(encoding="utf-8")
    assert "cancelled-target" in page and "Not for commissioning" in page and "2 other sites" in page


def test_two_outputs_of_one_site_are_checked_against_each_other(turnout):
    (turnout / "stop.csv").write_text("Mask,A6,Response\n1,11,No EBI\n2,10,EBI\n")
    edit(turnout / "site.toml", "# A dark", TRAINSTOP + "# A dark")
    found, unchecked = check_alone(load_site(turnout))
    assert ([(f.rule, f.output) for f in found[:2]], unchecked) == (
        [("cancelled-target", 1), ("cancelled-target", 2)],
        [],
    )
    with pytest.raises(CheckFailed, match="is cancelled by group 500/13"):
        build_site(turnout)


@pytest.mark.parametrize(("end", "other"), [("signal-1", "signal-3"), ("signal-3", "signal-1")])
def test_building_one_end_alone_says_that_the_link_is_unchecked(leu, tmp_path, end, other):
    done = leu("build", EXAMPLES / "6B" / end, "-o", tmp_path, "--json")
    assert (done.returncode, len(objects(done))) == (0, 1)
    assert f'the look-ahead link with site "{other}" is unchecked' in done.stderr
    assert ("the linking to group 500/103 is unchecked" in done.stderr) == (end == "signal-1")


def test_a_target_that_the_site_in_rear_announces_is_no_warning_once_both_are_seen():
    both = find_sites([EXAMPLES / "6B"])
    assert [site.warnings for site in cross_check([*map(build_alone, both)])] == [0, 0]
    assert [site.warnings for site in cross_check([build_alone(both[1])])] == [3]
    assert [finding.rule for finding in check_alone(load_site(both[1]))[0]] == ["braking-distance"] * 2


@pytest.mark.parametrize(
    ("name", "rule", "severity"),
    [
        ("stop-proceeds", "proceed-at-stop", "error"),
        ("ebi-without-trip", "missing-trip", "warning"),
        ("raw-restriction-last", "restriction-order", "error"),
    ],
)
def test_the_sites_that_once_passed(shared, name, rule, severity):
    found = check_folders(find_or_refuse([shared / "faults/sites" / name])[0], print)
    assert (found[0].rule, found[0].severity) == (rule, severity)
