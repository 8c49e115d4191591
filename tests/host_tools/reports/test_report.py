import json
from dataclasses import replace

import pytest
from hypothesis import given

from leu.images.build import build_image
from leu.proof import check_site
from leu.reports import plot
from leu.reports.lamps import lamp_kind
from leu.reports.papers import report_html
from leu.reports.sheet import steps_to_test, wiring
from leu.responses import output_telegrams
from leu.responses.meaning import read_meaning
from leu.sites.circuits import circuits
from leu.sites.load import load_site
from leu.sites.model import LookAhead, Mask, Reader, Source, Table
from tests.host_tools.images.folders import edit, standard_site
from tests.host_tools.responses.designs import authorities, output, site


def test_the_papers_are_written_into_the_site_and_are_the_same_from_anywhere(leu, tmp_path):
    folder = standard_site(tmp_path / "S12")
    assert leu("report", "S12", cwd=tmp_path).returncode == 0
    done = leu("report", folder, "-o", tmp_path, "--json")
    assert json.loads(done.stdout)["report"] == str(tmp_path / "S12.html")
    assert (folder / "report.html").read_bytes() == (tmp_path / "S12.html").read_bytes()


def test_a_site_with_an_error_gets_marked_papers_without_a_digest(leu, tmp_path):
    folder = standard_site(tmp_path / "S12")
    edit(folder / "masks.csv", "XX,XX,RH Turnout Speed", "XX,XX,Line Speed")
    done = leu("report", folder)
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert (done.returncode, page.count("Not for commissioning")) == (1, 2)
    assert json.loads(leu("show", folder, "--json").stdout.splitlines()[0])["digest"][:16] not in page


def test_nothing_is_written_without_telegrams_or_over_an_input(leu, tmp_path):
    folder = standard_site(tmp_path / "S12")
    assert leu("report", folder, "-o", folder / "masks.csv").returncode == 2
    edit(folder / "site.toml", "line_speed_kmh = 100", "line_speed_kmh = 700")
    done = leu("report", folder)
    assert (done.returncode, "track.line_speed_kmh" in done.stderr) == (1, True)
    assert sorted(path.name for path in folder.iterdir()) == ["masks.csv", "site.toml"]


def test_every_standard_circuit_has_papers_with_each_of_its_telegrams(tmp_path):
    for circuit in circuits():
        loaded = load_site(standard_site(tmp_path / circuit, circuit))
        page, made = report_html(loaded, check_site(loaded)), output_telegrams(loaded.outputs[0])
        assert all(telegram in page for telegram in (*made.responses.values(), made.fixed, made.default)), circuit


def test_the_test_sheet_expects_what_each_state_selects():
    steps = steps_to_test(build_image(site()).outputs[0])
    assert [(step.action, step.state, step.mask, step.response) for step in steps] == [
        ("Stop", "A1 A2 off", 1, "Trip"),
        ("Caution", "A1 Y on; A2 off", 2, "Turnout"),
        ("Clear", "A2 G on", 3, "Clear"),
        ("Every input off", "", 1, "Trip"),
        ("Fault on A1 Y", "from mask 2", None, "Trip"),
        ("Fault on A2 G", "from mask 3, other inputs off", None, "Trip"),
    ]


def test_the_wiring_list_has_every_input_of_every_output_and_link():
    table = Table(site().path, {"A2": "DR", "N1": "JP"}, (Mask(1, "", {"A2": "XX", "N1": "01"}, "Trip"),))
    link = LookAhead((Source("S3", {"N1": "B5"}),), (Reader("S0", ("B1",)),))
    wired = wiring(build_image(site(output(), replace(output(), table=table), look_ahead=link)))
    assert [tuple(vars(one).values()) for one in wired] == [
        ("A1", ["Y"], [1], False, "", []),
        ("A2", ["G", "DR"], [1], False, "", []),
        ("B1", [], [], False, "", ["S0"]),
        ("N1", ["JP"], [2], True, "S3 B5", []),
    ]


@pytest.mark.parametrize(
    ("label", "kind"),
    [("TOP R", "red"), ("BTM Y - Signal 3", "yellow"), ("green", "green"), ("RH JP", "white")]
    + [(label, "contact") for label in ("3(M)A HR", "Revoke TSM", "G relay", "Spare", "")],
)
def test_a_lamp_is_coloured_only_where_its_label_tells(label, kind):
    assert lamp_kind(label) == kind


@given(authorities())
def test_any_profile_stays_in_its_frame(design):
    meaning = read_meaning(output_telegrams(output(design[0], track=design[1])).responses["R"])
    drawn = plot.plot_profile(meaning, plot.Axes.around([meaning]))
    for point in f"{drawn.limit} {drawn.curve}".split():
        x, y = map(float, point.split(","))
        assert plot.LEFT <= x <= plot.RIGHT and plot.TOP <= y <= plot.BOTTOM
    assert (drawn.distance_ticks[-1].x, drawn.speed_ticks[-1].y) == (plot.RIGHT, plot.TOP)
