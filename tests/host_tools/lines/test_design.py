"""What the designer assesses, places and sends."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from leu.lines.design import design_line, fitting, steps
from leu.lines.prove import prove
from leu.proof import check_site, join_findings, outline
from leu.sites.load import find_sites, load_site
from leu.sites.response import Target
from tests.host_tools.lines.editing import JUNCTION, contents, edit, junction
from tests.host_tools.lines.random_lines import write_random_line

NO_TRAINSTOP = ("signals.csv", "14.5,contact,single,yes", "14.5,contact,single,no")


def findings(folder):
    sites = [load_site(each) for each in find_sites([folder])]
    return join_findings([found for site in sites for found in check_site(site)], [outline(site) for site in sites])


def sound(tmp_path, *edits):
    record = design_line(junction(tmp_path / "line", *edits), tmp_path / "design").record
    assert [found.message for found in findings(tmp_path / "design") if found.severity == "error"] == []
    assert not prove(tmp_path / "design").errors
    return record


def supervised(record):
    return {(each.type, each.id): each.speed_kmh for each in record.hazards if each.supervised}


def responses(folder, site, output=0):
    return {each.name: each for each in load_site(folder / "sites" / site).outputs[output].responses}


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    folder = tmp_path_factory.mktemp("design")
    return folder, design_line(JUNCTION, folder).record


def test_the_hazards_of_the_example(example):
    assert supervised(example[1]) == {
        **{("trainstop", name): 0 for name in ("5", "7", "B1")},
        **{("turnout", "51"): 60, ("turnout", "52"): 25, ("overlap", "13"): 45, ("buffer-stop", "Siding"): 10},
        **{("speed-sign", "V2"): 60, ("speed-sign", "V4"): 70},
    }
    assert all(group.reasons for group in example[1].groups)
    circuits = {leu.signal: leu.circuit for leu in example[1].leus}
    assert circuits == {"3": "generated", "5": "generated", "7": "generated", "11": "23", "13": "32", "B1": "1"}
    assert {found.rule for found in findings(example[0])} == {"wrong-side-failure", "looks-like-flasher"}


def test_only_a_proved_route_has_a_speed_after_its_turnout(example):
    sent = responses(example[0], "signal-3")
    assert sent["Most Restrictive"].steps == (Target(2214, 60), Target(2414, 25))
    assert sent["Clear to B1 over 51"].steps == (Target(2214, 60), Target(2264, 80))
    assert sent["Clear to 9"].steps == ()
    (source,) = load_site(example[0] / "sites" / "signal-3").look_ahead.sources
    assert (source.site, dict(source.inputs)) == ("signal-7", {"N1": "A1", "N2": "A2", "N3": "A3"})


def test_the_order_of_rows_changes_nothing(example, tmp_path):
    line = junction(tmp_path / "line")
    for name in ("signals", "turnouts", "speed-signs", "gradients"):
        header, *rows = (line / f"{name}.csv").read_text().splitlines()
        (line / f"{name}.csv").write_text("\n".join([header, *reversed(rows)]))
    design_line(line, tmp_path / "design")
    assert contents(tmp_path / "design" / "sites") == contents(example[0] / "sites")


def test_a_sign_that_a_turnout_relies_on_is_high_risk(tmp_path):
    slower = ("tracks.csv", "10,22,115,100", "10,22,80,80")
    record = sound(tmp_path, slower, ("speed-signs.csv", "", "V5,Down Main,14.2,permanent,70,70\n"))
    assert supervised(record)["speed-sign", "V5"] == 70 and ("turnout", "51") not in supervised(record)


def test_a_sign_in_the_area_of_concern_lowers_the_turnout(tmp_path):
    record = sound(tmp_path, ("speed-signs.csv", "", "V5,Branch,15.1,permanent,40,40\n"))
    assert supervised(record)["turnout", "51"] == 40


def test_each_route_past_a_signal_with_no_trainstop_is_repositioned(tmp_path):
    groups = [group for group in sound(tmp_path, NO_TRAINSTOP).groups if "repositioning" in group.functions]
    assert [(group.track, group.km) for group in groups] == [("Down Main", 15.03), ("Branch", 14.85), ("Siding", 15.03)]


def test_a_short_siding_does_not_strand_the_trains_of_a_longer_route(tmp_path):
    turnouts = ("turnouts.csv", "14.6,Branch,14.65", "15.6,Branch,15.65")
    branch = [(f"{name}.csv", "Branch,14.65", "Branch,15.65") for name in ("tracks", "gradients", "curves")]
    sound(tmp_path, NO_TRAINSTOP, turnouts, *branch)
    assert responses(tmp_path / "design", "signal-7")["Most Restrictive"].targets[-1].speed_kmh == 10


def test_a_low_risk_sign_may_stand_near_the_start(tmp_path):
    sound(tmp_path, ("speed-signs.csv", "", "V5,Down Main,10.05,permanent,100,90\n"))


def test_a_train_of_ones_own_goes_with_the_design(tmp_path):
    line = junction(tmp_path / "line", ("line.toml", "", '[assumptions]\ntrains = ["ours.toml"]\n'))
    (line / "ours.toml").write_bytes((JUNCTION.parents[1] / "trains" / "intercity.toml").read_bytes())
    design_line(line, tmp_path / "design")
    edit(line / "turnouts.csv", "straight,,60", "straight,,50")
    assert design_line(line, tmp_path / "design").changes
    assert load_site(tmp_path / "design" / "sites" / "signal-7").train_path.name == "ours.toml"


def test_pins_and_odd_names(tmp_path):
    pins = (
        '[[pin]]\ngroup = "signal 7"\nkm = 14.47\nnid_bg = 101\n[[pin]]\ngroup = "buffer stop of Siding"\nkm = 15.1\n'
    )
    names = ("signals.csv", "B1,", '"../Ü ""1"" #",'), ("signals.csv", "\n11,", "\n-13,")
    groups = {group.name: group for group in sound(tmp_path, ("line.toml", "", pins), *names).groups}
    assert (groups["signal 7"].km, groups["signal 7"].nid_bg, groups["buffer stop of Siding"].km) == (14.47, 101, 15.1)
    assert len({group.nid_bg for group in groups.values()}) == len({group.site for group in groups.values()}) == 10


@pytest.mark.parametrize("seed", [4, 16, 36, 43, 64])
def test_a_random_line_passes_the_check_and_designs_the_same_again(tmp_path, seed):
    first = design_line(write_random_line(tmp_path / "line", seed), tmp_path / "design")
    assert [found.message for found in findings(tmp_path / "design") if found.severity == "error"] == []
    again = design_line(tmp_path / "line", tmp_path / "design")
    assert (again.record, again.changes) == (first.record, ())


def test_a_real_line_fits_its_telegrams(shared, tmp_path):
    design_line(shared / "lines" / "st-gallen-wil", tmp_path)
    assert [found.message for found in findings(tmp_path) if found.severity == "error"] == []


PROFILES = st.dictionaries(st.integers(1, 3000).map(lambda tenths: tenths / 10), st.integers(-30, 30), max_size=12)


@given(PROFILES, st.integers(1, 5), st.integers(0, 300))
def test_a_rounded_and_merged_gradient_is_nowhere_higher(changes, most, near_m):
    true = steps.tidy([(0, (0,)), *((at_m, (value,)) for at_m, value in sorted(changes.items()))])
    told = fitting.merged(steps.whole(true), most, near_m / 2, near_m, 400)
    assert len(told) <= most and all(at_m == int(at_m) for at_m, _ in told)
    assert all(steps.within(told, at_m, 0) <= steps.within(true, at_m, 0) for at_m, _ in (*true, *told))
