import json
from dataclasses import replace
from itertools import product

import pytest
from hypothesis import given

from leu.images.build import build_image
from leu.proof import check_site
from leu.proof.run import check_folders
from leu.reports import plot
from leu.reports.lamps import lamp_kind
from leu.reports.papers import report_html
from leu.reports.saving import save_network
from leu.reports.sheet import steps_to_test, wiring
from leu.responses import output_telegrams
from leu.responses.meaning import read_meaning
from leu.sites.circuits import circuits
from leu.sites.load import load_site
from leu.sites.model import LookAhead, Mask, Reader, Source, Table
from leu.sites.response import Gradient
from leu.train import Braking, load_train
from tests.host_tools.images.folders import edit, standard_site
from tests.host_tools.proof.lines import slow
from tests.host_tools.responses.designs import TRACK, authorities, output, site
from tests.host_tools.sites.making import make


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


def test_a_folder_of_sites_gets_papers_for_each_that_can_be_read(leu, tmp_path):
    for name in ("a", "b", "c", "d"):
        standard_site(tmp_path / name, "1")
    edit(tmp_path / "b/site.toml", "revision", "revison")
    (tmp_path / "c/report.html").write_text("<p>My notes")
    done = leu("report", ".", cwd=tmp_path)
    assert (done.returncode, done.stdout.splitlines()[-1]) == (2, "Wrote the papers of 2 of 4 sites.")
    assert "revison" in done.stderr and "would be lost" in done.stderr
    assert [
        path.parent.name for path in sorted(tmp_path.glob("*/report.html")) if "Approver" in path.read_text("utf-8")
    ] == ["a", "d"]
    assert leu("report", ".", "-o", "all.html", cwd=tmp_path).returncode == 2


def test_two_sites_of_one_name_do_not_share_a_file(tmp_path):
    folders = [standard_site(tmp_path / place / "S1", "1") for place in ("north", "south")]
    written = save_network(folders, check_folders(folders, print), tmp_path)
    assert [(papers.path.name, papers.errors) for papers in written] == [("S1.html", 2), ("S1 (2).html", 2)]


def test_the_papers_say_what_is_made_up_and_what_is_no_longer_standard(tmp_path):
    def page(folder):
        loaded = load_site(folder)
        return report_html(loaded, check_site(loaded))

    new, own = page(standard_site(tmp_path / "new")), page(make(tmp_path / "own"))
    assert "Still marked EXAMPLE" in new and "EXAMPLE" not in own and "Standard circuit 12" in own
    edit(tmp_path / "own/masks.csv", "11,10,LH Turnout Speed", "11,10,RH Turnout Speed")
    assert "standard circuit" not in (changed := page(tmp_path / "own")).lower()
    assert "Modified from circuit 12: turnout" in changed


@pytest.mark.parametrize(("length_m", "text"), [(60, "-10 ‰"), (25, "-10"), (10, "↓")])
def test_a_short_gradient_is_still_labelled(length_m, text):
    track = replace(TRACK, gradients=(Gradient(0, -10), Gradient(length_m, 0)))
    meaning = read_meaning(output_telegrams(output(slow((1500, 25)), track=track)).responses["Slow"])
    bands = plot.plot_profile(meaning, plot.Axes(plot.RIGHT - plot.LEFT, 100)).gradients  # a unit is a metre
    assert [label for _, _, label in bands] == [text, "level"]


def test_the_curve_is_the_trains_on_the_real_gradient():
    def leaves_line_speed_m(train, permille):
        track = replace(TRACK, gradients=(Gradient(0, permille),))
        meaning = read_meaning(output_telegrams(output(slow((1500, 25)), track=track)).responses["Slow"])
        axes = plot.Axes(plot.RIGHT - plot.LEFT, 100)  # a unit is a metre
        points = [
            tuple(map(float, point.split(","))) for point in plot.plot_profile(meaning, axes, train).curve.split()
        ]
        return max(x for x, y in points if y <= plot.TOP + 0.1) - plot.LEFT

    for train, permille in product(map(load_train, ("emu", "passenger")), (0, -15)):
        due_m = Braking(train, [(0, permille)]).target(1500, 25, train.doubt()).place_m("permitted", 100)
        assert leaves_line_speed_m(train, permille) == pytest.approx(due_m, abs=2)
