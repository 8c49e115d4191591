import math
import re

import pytest

from leu.proof.responses import check_responses
from leu.sites.response import Gradient, Link
from leu.train import Braking, default_train, load_train
from tests.host_tools.proof.lines import CLEAR, NOTHING, TRIP, check, site, slow, tsr

EMU = default_train()


def near(*sites):
    return [(f.site, f.details["response"], f.details["at_m"]) for f in check(*sites, rules="braking-distance")]


def short(*sites):
    return [(f.site, f.details["response"], f.details["nid_bg"]) for f in check(*sites, rules="authority-short")]


def figure(design, rule, pattern):
    (found,) = check(design, rules=rule)
    assert found.severity == "warning"
    return int(re.search(pattern, found.message)[1])


@pytest.mark.parametrize("track", [{}, {"gradients": (Gradient(0, 5), Gradient(300, -15))}, {"line_speed_kmh": 64}])
@pytest.mark.parametrize("train", ["emu", "passenger"])
def test_the_distance_that_is_named_is_the_least_that_mends_a_near_target(track, train):
    def design(at_m):
        return site(slow((at_m, 25)), authority_m=3000, site_keys={"train": load_train(train)}, **track)

    needed_m = figure(design(90), "braking-distance", r"25 km/h target is 90 m ahead.* needs (\d+) m")
    assert near(design(needed_m)) == []
    assert near(design(needed_m - 1)) == [("1", "Slow", needed_m - 1)]


def test_the_distance_is_where_the_service_brake_would_be_commanded_at_the_group():
    needed_m = figure(site(slow((90, 25))), "braking-distance", r"from 100 km/h the train, EMU .* needs (\d+) m")
    assert 0 < Braking(EMU).target(needed_m, 25, EMU.doubt()).place_m("sbi", 100) <= 1


@pytest.mark.parametrize(
    ("response", "places"),
    [
        (slow((900, 25)), []),
        (slow((0.9, 25)), [0]),
        (slow((50, 100)), []),
        (slow((50, 95)), [50]),
        (slow((400, 80), (500, 25), (600, 40)), [500]),
        (slow((90, 60), (120, 25)), [90, 120]),
        (slow(line_speed_kmh=60), [0]),
        (slow((700, 25), line_speed_kmh=120), [700]),
        (slow((700, 25), line_speed_high_kmh=120), [700]),
        (slow((500, 80, 25)), [500]),
        (slow(packets=(tsr(90, 25),)), [90]),
        (slow(packets=(tsr(90, 25),), sends="nothing"), [90]),
        (slow(packets=(tsr(2100, 25),)), []),
        (slow(authority_m=2), [2]),
        (slow(authority_m=500, end_speed_kmh=80), []),
        (slow(authority_m=50, end_speed_kmh=100), []),
        (slow(authority_m=50, release_speed_kmh=100), []),
        (slow(authority_m=50, release_speed_kmh=95), [50]),
        (TRIP, []),
        (NOTHING, []),
    ],
)
def test_which_targets_are_too_near(response, places):
    assert [at_m for _, _, at_m in near(site(response))] == places


def test_the_message_names_the_category_that_needs_most_and_the_end_of_authority():
    (found,) = check(site(slow((90, 25)), line_speed_high_kmh=119), rules="braking-distance")
    assert "target for High trains is 90 m ahead, but from 115 km/h" in found.message
    (found,) = check(site(slow((90, 25)), line_speed_high_kmh=80), rules="braking-distance")
    assert "target for Medium trains is 90 m ahead, but from 100 km/h" in found.message
    assert "the end of the authority is 2 m" in check(site(slow(authority_m=2)), rules="braking-distance")[0].message


def test_a_response_that_sends_nothing_brakes_on_the_tracks_gradient():
    response = slow(packets=(tsr(700, 25),), sends="nothing")
    assert near(site(response)) == []
    assert near(site(response, gradients=(Gradient(0, -20),))) == [("1", "Slow", 700)]


def test_a_fall_that_the_brake_cannot_hold():
    design = site(slow((900, 25)), gradients=(Gradient(0, -100),), linking=(Link(500, 2),))
    assert "cannot brake on that gradient" in check(design, rules="braking-distance")[0].message
    assert "Check the gradients" in check(design, rules="authority-short")[0].message


def test_no_train_comes_faster_than_it_can_run():
    design = site(CLEAR, line_speed_kmh=600, authority_m=6000, linking=(Link(1000, 2),))
    assert near(design) == short(design) == []


@pytest.mark.parametrize(
    ("responses", "level_1_at_m", "places"),
    [
        ((slow((0, 60), (50, 100)),), 0, []),
        ((slow((0, 60), (50, 100)),), None, [0]),
        ((slow((0, 60), (50, 100), (90, 25)),), 0, [90]),
        ((slow((0, 60)),), 0, [0]),
        ((slow((0.9, 25), (1.2, 100)),), 0, [0]),
        ((slow((0, 60), (50, 100)), CLEAR), 0, [0]),
    ],
)
def test_level_1_may_start_within_a_lower_speed_that_rises_later(responses, level_1_at_m, places):
    assert [at_m for _, _, at_m in near(site(*responses, group={"level_1_at_m": level_1_at_m}))] == places


def test_an_unused_response_is_left_alone():
    assert near(site(TRIP, slow((90, 25)), unused=["Slow"])) == []
    assert near(site(slow((90, 25)), CLEAR, unused=["Slow"])) == [("1", "Slow", 90)]


JUNCTION = site(slow((200, 25)), CLEAR, number=2)


def outer(*responses, number=1, at_m=700, **keys):
    return site(*responses, number=number, linking=(Link(at_m, 2, **keys),))


@pytest.mark.parametrize(
    ("rear", "sound"),
    [
        ([outer(slow((900, 25)), CLEAR)], True),
        ([outer(slow((700, 40)), CLEAR)], True),
        ([outer(slow((1000, 25)), CLEAR)], False),
        ([outer(slow((900, 25, 80)), CLEAR)], False),
        ([outer(TRIP, CLEAR)], False),
        ([outer(slow((900, 25)), direction="reverse")], False),
        ([outer(slow((900, 25))), outer(slow((900, 25)), number=3)], True),
        ([outer(slow((900, 25))), outer(CLEAR, number=3)], False),
        ([], False),
    ],
)
def test_a_near_target_is_sound_if_every_group_in_rear_slows_the_train_for_it(rear, sound):
    assert near(*rear, JUNCTION) == ([] if sound else [("2", "Slow", 200)])


def test_each_near_target_is_answered_by_itself():
    junction = site(slow((20, 25), (200, 20)), CLEAR, number=2)
    assert near(outer(slow((900, 20)), CLEAR), junction) == [("2", "Slow", 20)]


def test_a_target_that_is_always_sent_must_always_be_announced():
    sign = site(slow((200, 25)), number=2)
    assert near(outer(slow((900, 25))), sign) == []
    assert near(outer(slow((900, 25)), CLEAR), sign) == [("2", "Slow", 200)]


@pytest.mark.parametrize("track", [{}, {"release_speed_kmh": 15, "overrun_m": 50}, {"end_speed_kmh": 40}])
def test_the_authority_that_is_named_is_the_least_that_reaches_the_link(track):
    def design(authority_m):
        return site(CLEAR, authority_m=authority_m, linking=(Link(1900, 2),), **track)

    needed_m = figure(design(2000), "authority-short", r"at 2000 m before it meets group 1/2 at 1900 m.* to (\d+) or")
    assert short(design(needed_m)) == []
    assert short(design(needed_m - 1)) == [("1", "Clear", 2)]


def test_a_link_is_too_far_from_where_the_service_brake_would_be_commanded():
    braked_m = math.ceil(Braking(EMU).end(2000, EMU.doubt()).place_m("sbi", 100))
    assert short(site(CLEAR, linking=(Link(braked_m - 1, 2),))) == []
    assert short(site(CLEAR, linking=(Link(braked_m, 2),))) == [("1", "Clear", 2)]


@pytest.mark.parametrize(
    ("responses", "at_m", "track", "names"),
    [
        ((slow((900, 25)), CLEAR), 1500, {}, ["Clear"]),
        ((slow((900, 25)), CLEAR), 1990, {}, ["Slow", "Clear"]),
        ((slow((900, 25)), CLEAR), 1999, {"release_speed_kmh": 15}, ["Clear"]),
        ((slow((900, 25)), CLEAR), 2000, {"release_speed_kmh": 15}, ["Slow", "Clear"]),
        ((CLEAR,), 1999, {"end_speed_kmh": 100}, []),
        ((CLEAR,), 2000, {"end_speed_kmh": 100}, ["Clear"]),
        ((CLEAR,), 1200, {}, []),
        ((CLEAR,), 1200, {"line_speed_high_kmh": 130}, ["Clear"]),
        ((TRIP, NOTHING), 2500, {}, []),
    ],
)
def test_which_authorities_are_short(responses, at_m, track, names):
    assert [name for _, name, _ in short(site(*responses, linking=(Link(at_m, 2),), **track))] == names


@pytest.mark.parametrize(
    ("between", "expected"),
    [
        (site(TRIP, CLEAR, number=2), []),
        (site(TRIP, NOTHING, number=2), [("1", "Clear", 3)]),
        (site(TRIP, CLEAR, number=2, group={"direction": "reverse"}), [("1", "Clear", 3)]),
        (site(TRIP, NOTHING, number=9), []),
        (site(CLEAR, number=2, line_speed_kmh=0), []),
    ],
)
def test_the_link_that_counts_is_the_first_that_renews(between, expected):
    first = site(CLEAR, linking=(Link(500, 2), Link(1900, 3)))
    assert short(first, between, site(CLEAR, number=3)) == expected
    assert all(found.output == 1 for found in check(first, between, site(CLEAR, number=3), rules="authority-short"))


@pytest.mark.parametrize(
    ("at_m", "lengths", "sound"),
    [(1800, [205], True), (1800, [206], False), (1800, [200, 900], False), (2000, [1], False)],
)
def test_an_authority_that_the_next_group_would_not_extend_is_not_short(at_m, lengths, sound):
    buffer_stop = site(*(slow(name=str(length), authority_m=length) for length in lengths), NOTHING, number=2)
    assert short(outer(CLEAR, at_m=at_m), buffer_stop) == ([] if sound else [("1", "Clear", 2)])


def test_the_end_of_an_authority_in_rear_announces_a_buffer_stop():
    assert near(outer(CLEAR, at_m=1800), site(CLEAR, number=2, authority_m=200)) == []


def test_a_high_line_speed_counts_though_the_response_has_one_speed_for_all():
    assert (
        "for High trains"
        in check(site(slow(line_speed_kmh=100), line_speed_high_kmh=120), rules="braking-distance")[0].message
    )


def test_an_output_alone_is_checked_with_the_assumed_train_and_as_format_1():
    (output,) = site(slow((90, 25)), slow(name="Raw", packets=(tsr(10, 25),))).outputs
    found = list(check_responses(output, "here"))
    assert (found[0].rule, found[0].severity) == ("restriction-order", "warning") and "EMU" in found[1].message
