"""What a train does with the telegrams that sites really build."""

import runpy
from dataclasses import replace
from pathlib import Path

import pytest

from leu.journeys import site_balises
from leu.sites.load import load_site
from leu.sites.response import Link, Response, Target
from leu.train import default_train, drive

EXAMPLES = Path(__file__).resolve().parents[3] / "examples"
TURNOUT = load_site(EXAMPLES / "turnout-12")


def group(at_m, nid_bg, response=None, aspect="Only", track=None, **changes):
    """A site like the example, with one response."""
    output = TURNOUT.outputs[0]
    output = replace(
        output,
        group=replace(output.group, nid_bg=nid_bg, **changes),
        track=replace(output.track, **{"end_speed_kmh": 0, "release_speed_kmh": 0, "overrun_m": 0} | (track or {})),
        responses=(Response("Only", **response or {}),),
    )
    return site_balises(replace(TURNOUT, outputs=(output,)), aspect, at_m)


def test_the_shipped_pytest_example_passes():
    example = runpy.run_path(str(EXAMPLES / "journeys/test_turnout.py"))
    assert len(tests := [test for name, test in example.items() if name.startswith("test_")]) == 3
    for test in tests:
        for arguments in test.pytestmark[0].args[1] if hasattr(test, "pytestmark") else [()]:
            test(*arguments)


@pytest.mark.parametrize("direction", ["nominal", "reverse"])
@pytest.mark.parametrize("position", [1, 2])
def test_distances_count_from_the_groups_place_in_either_direction(direction, position):
    run = drive(group(100, 1, {"targets": (Target(900, 25),)}, direction=direction, controlled_position=position))
    assert "25 km/h at 1,000 m" in run.events[0].text


def test_a_silent_leu_leaves_the_most_restrictive_response():
    run = drive(site_balises(TURNOUT, "silent", 100))
    assert "25 km/h at 1,000 m" in run.events[0].text and "Trackside malfunction" in run.events[1].text


@pytest.mark.parametrize(("category", "speeds"), [("high", [115, 40]), ("medium", [100, 50]), (None, [100, 40])])
def test_a_train_of_no_category_gets_the_lower_speed(category, speeds):
    balises = group(0, 1, {"targets": (Target(2000, 50, 40),)}, track={"line_speed_high_kmh": 115, "authority_m": 3000})
    run = drive(balises, speed_kmh=130, train=replace(default_train(), category=category))
    assert [run.top_speed(0, 1000), run.speed_at(2100)] == speeds


def test_an_unlinked_trainstop_trips_a_train_that_does_not_expect_it():
    start = group(0, 1, track={"linking": (Link(1500, 3),)})
    assert [
        drive(start + group(500, 2, {"trip": True}, linked=linked), to_m=900).tripped for linked in (True, False)
    ] == [False, True]


@pytest.mark.parametrize("end", [{"release_speed_kmh": 15, "overrun_m": 50}, {"end_speed_kmh": 40}])
def test_an_obedient_train_reaches_a_group_at_the_end_of_its_authority(end):
    run = drive(group(0, 1, track=end) + group(2000, 2, controlled=False), to_m=3000)
    assert (run.interventions, run.end.at_m) == ([], 3000)


def test_a_train_in_level_0_needs_the_transition():
    assert not drive(group(100, 1, {"trip": True}), level=0).tripped
    assert drive(group(100, 1, {"trip": True}, level_1_at_m=0), level=0).tripped
    assert drive(group(100, 1, level_1_at_m=50), level=0).events[1][:4:3] == ("mode", "LS")


def test_the_marker_hides_the_lowest_supervised_speed():
    assert [drive(group(0, 1, ls_marker=marker)).events[0].lssma_kmh for marker in (False, True)] == [0, None]


def test_a_repositioning_group_gives_the_routes_own_speed():
    start = group(0, 1, {"targets": (Target(900, 25),)}, track={"linking": (Link(1100, 2, repositioning=True),)})
    run = drive(
        start + group(1100, 2, {"sends": "repositioning", "line_speed_kmh": 80, "authority_m": 3000}, controlled=False)
    )
    assert run.interventions == [] and (run.speed_at(1100), run.speed_at(2500)) == (25, 80)
    assert 4000 < run.end.at_m < 4100
    assert "25 km/h; 80 km/h from 1,290 m; stop at 4,100 m" in run.events[2].text
