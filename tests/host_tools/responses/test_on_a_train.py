"""Each kind of response, and the checks that foretell a brake, against the on-board model."""

import random
from dataclasses import replace

import pytest

from leu.journeys import site_balises
from leu.sites.response import Gradient, Link
from leu.train import default_train, drive
from tests.host_tools.proof.lines import CLEAR, NOTHING, TRIP, check, site, slow
from tests.host_tools.sites.making import EXAMPLES

BRANCH = {"1-entry": 100, "2-trainstop": 700, "3-sign": 1600, "4-repositioning": 2200, "5-buffer-stop": 2600}


def run(*placed, category=None, **options):
    """Each group is a place, a site and its response. The train comes at 100 km/h."""
    balises = [balise for at_m, one, name in placed for balise in site_balises(one, name, at_m)]
    options = {"start_kmh": 100, "train": replace(default_train(), category=category), **options}
    return drive(balises, **options)


def branch(aspect, **options):
    placed = [(at_m, EXAMPLES / "branch" / name, aspect) for name, at_m in BRANCH.items()]
    return run(*placed, speed_kmh=130, start_kmh=0, level=0, **options)


@pytest.mark.parametrize(
    ("category", "line_kmh", "sign_kmh"), [("high", 115, 70), ("medium", 100, 60), (None, 100, 60)]
)
def test_each_category_runs_the_branch_at_its_own_speeds_up_to_the_buffer_stop(category, line_kmh, sign_kmh):
    journey = branch("Proceed", category=category)
    assert (journey.interventions, journey.not_modelled) == ([], ())
    assert (journey.top_speed(100, 1600), journey.top_speed(1600, 2100)) == pytest.approx((line_kmh, sign_kmh), abs=1)
    assert 3090 < journey.end.at_m < 3095 and journey.end.mode == "LS"


def test_a_train_stays_in_limited_supervision_along_a_repositioned_authority():
    rear = site(CLEAR, authority_m=1500, linking=(Link(300, 2, repositioning=True),))
    journey = run((10, rear, "Clear"), (250, site(slow(sends="repositioning"), number=2), "Slow"))
    assert journey.interventions == [] and {event.mode for event in journey.events} == {"LS"}
    assert 2150 < journey.end.at_m < 2250


def test_the_unlinked_trainstop_trips_and_at_proceed_keeps_the_target():
    assert branch("Stop").first_intervention[:2] == ("trip", pytest.approx(703, abs=2))
    assert branch("Proceed", driver="ignore").speed_at(1600) < 66


@pytest.mark.parametrize(("category", "kmh"), [("high", 40), ("medium", 60), (None, 40)])
def test_a_train_of_no_category_gets_the_lower_speed_even_if_that_is_the_high_one(category, kmh):
    journey = run((10, site(slow((900, 60, 40))), "Slow"), category=category)
    assert journey.speed_at(1100) == pytest.approx(kmh, abs=1)


@pytest.mark.parametrize("linked", [True, False])
def test_a_trainstop_that_the_linking_leaves_out_acts_only_if_it_is_unlinked(linked):
    groups = (
        (10, site(CLEAR, linking=(Link(1000, 3),)), "Clear"),
        (500, site(TRIP, number=2, group={"linked": linked}), "EBI"),
    )
    assert run(*groups, to_m=900).tripped != linked


@pytest.mark.parametrize(("end", "kmh"), [({}, 0), ({"release_speed_kmh": 15}, 15), ({"end_speed_kmh": 60}, 60)])
def test_a_train_reaches_a_group_just_before_the_end_only_with_a_release_or_an_end_speed(end, kmh):
    journey = run((10, site(CLEAR, **end), "Clear"), (1995, site(CLEAR, number=2), "Clear"), to_m=2500)
    assert journey.interventions == [] and journey.stopped == (not kmh)
    assert journey.speed_at(1995) <= kmh + 0.1 and (journey.speed_at(1995) > 50) == (kmh == 60)


@pytest.mark.parametrize(("marker", "shown_kmh"), [(False, 0), (True, None)])
def test_the_marker_hides_the_lowest_supervised_speed(marker, shown_kmh):
    journey = run((10, site(CLEAR, group={"ls_marker": marker}), "Clear"))
    assert next(event for event in journey.events if event.event == "group").lssma_kmh == shown_kmh


@pytest.mark.parametrize(
    ("at_m", "response", "mode"),
    [(None, TRIP, "UN"), (0, TRIP, "TR"), (0, CLEAR, "LS"), (200, CLEAR, "LS"), (0, NOTHING, "TR")],
)
def test_a_level_0_train_takes_orders_only_after_the_transition(at_m, response, mode):
    journey = run((300, site(response, group={"level_1_at_m": at_m}), response.name), level=0, start_kmh=0, to_m=800)
    assert journey.end.mode == mode
    if at_m:
        assert [event.at_m for event in journey.events if event.mode == "LS"][0] == pytest.approx(300 + at_m, abs=25)


def test_the_checks_foretell_what_the_train_does():
    """A train that has no finding against it is never braked while it obeys, and keeps to the turnout's speed."""
    chance, outcomes = random.Random(3), set()
    rules = "braking-distance authority-short sudden-reduction cancelled-target"
    for _ in range(60):
        toe_m, link_m, kmh = chance.randrange(300, 1500, 100), chance.randrange(150, 1900, 100), chance.choice([25, 60])
        fall = (Gradient(0, chance.choice([5, 0, -12])),)
        rear = site(
            slow((toe_m, kmh)), gradients=fall, linking=(Link(link_m, 2),), end_speed_kmh=chance.choice([0, 40])
        )
        repeat = [(toe_m - link_m, kmh)] * (toe_m > link_m and chance.random() < 0.6)
        line_kmh = chance.choice([100, 100, kmh])
        ahead = site(slow(*repeat), number=2, gradients=fall, line_speed_kmh=line_kmh, authority_m=3000)
        found = {finding.rule for finding in check(rear, ahead, rules=rules)}
        journey = run((10, rear, "Slow"), (10 + link_m, ahead, "Slow"), to_m=2000)
        too_fast = journey.speed_at(toe_m + 10) > kmh + 1
        assert found or not (too_fast or journey.interventions), (toe_m, link_m, kmh, fall, repeat, line_kmh)
        if found == {"cancelled-target"}:
            assert too_fast
        if found == {"braking-distance"}:
            assert journey.interventions
        outcomes |= found or {"sound"}
    assert outcomes >= {"sound", "braking-distance", "sudden-reduction", "cancelled-target"}
