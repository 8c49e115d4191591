"""Any number of hazards, crossings and platforms, from a register and from Python."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from leu.assess import (
    Crossing,
    Hazard,
    Platform,
    Signal,
    SpeedSign,
    Turnout,
    assess_speed_signs,
    assess_turnouts,
    judge_sign,
    judge_signal,
    judge_turnout,
)
from tests.host_tools.assess.rows import SIGN, SIGNAL, TURNOUT, both

# The PMAS is 90 km/h, and the Area of Concern 437.5 m.
CELLS = TURNOUT | {
    "turnout": "1200:24",
    "design_speed": 85,
    "exit_gradient": 0,
    **both("sign1_", 72),
    **both("exit_", 72),
}
LOW = Turnout(**CELLS)


def supervised(**changes):
    return judge_turnout(replace(LOW, **changes)).verdict.supervised_speed


@pytest.mark.parametrize(
    "names",
    [
        ("hazard_m_2", "hazard_speed_2"),
        ("hazard2_m", "hazard2_speed"),
        ("Hazard 12 (m)", "Hazard 12 speed (km/h)"),
        ("second_hazard_m", "2nd hazard speed"),
    ],
)
def test_a_harmless_hazard_does_not_hide_the_next(register, names):
    row = CELLS | {"hazard_m": 100, "hazard_speed": 70} | dict(zip(names, (600, 40), strict=True))
    assessment = assess_turnouts(register(row))
    assert (assessment.unread, assessment.results[0].verdict.supervised_speed) == ([], 40)


def test_a_harmless_crossing_or_platform_does_not_hide_the_next(register):
    first = {"crossing": "signal", "crossing_m": 20, "crossing_high_risk": "no", "platform_m": 900}
    second = {"crossing_2": "manual", "crossing_m_2": 90, "crossing_high_risk_2": "yes"}
    rows = SIGN | first, SIGN | first | second, SIGN | first | {"platform_m_2": 50}
    assert [record["risk"] for record in assess_speed_signs(register(*rows)).records()] == ["low", "high", "high"]


@pytest.mark.parametrize("text", ["20 400", "30,400", "100; 400", "100 m and 400 m"])
def test_two_distances_in_one_cell_are_not_taken_for_one(register, text):
    (record,) = assess_speed_signs(register(SIGN | {"platform_m": text})).records()
    assert (record["risk"], "end in _2" in record["error"]) == (None, True)


@pytest.mark.parametrize(
    ("crossing", "speed"),
    [
        (Crossing("signal", 437.5, True), 72),
        (Crossing("signal", 437.6, True), None),
        (Crossing("manual", 300, False), None),
        (Crossing("manual", 600, True, speed=45), 45),
        (Crossing("warning-time", 300, True, 30, 60), 72),
        (Crossing("warning-time", 300, None, 30, 37.5), None),  # enough up to 90 km/h
        (Crossing("warning-time", 300, None, 30, 37.4), 72),
        (Crossing("warning-time", 1037.5, None, 30, 30), 72),  # its strike-in is 600 m before it
        (Crossing("warning-time", 1037.6, None, 30, 30), None),
    ],
)
@pytest.mark.parametrize("hazards", [(), (Hazard("far", 5000, 20),)])
def test_an_exit_crossing_counts_by_itself(crossing, speed, hazards):
    judged = judge_turnout(replace(LOW, more_exit_crossings=(crossing,), more_hazards=hazards))
    assert judged.verdict.supervised_speed == speed
    assert ("given the exit line's" in " ".join(judged.review)) == (speed == 72)


def test_a_crossing_that_cannot_lower_the_speed_is_not_asked_about():
    assert supervised(sign1_high=100, exit_crossing="signal", exit_crossing_m=50) == 50


def test_a_hazards_supervision_starts_with_the_faster_profile_the_gradient_and_its_group():
    hazard = {"hazard_m": 700, "hazard_speed": 45}
    changes = {}, {"exit_high": 80}, {"exit_gradient": -5}, {"hazard_start_m": 437.5}, {"hazard_start_m": -100}
    assert [supervised(**hazard, **change) for change in changes] == [None, 45, 45, 45, 45]
    assert supervised(hazard_m=600, hazard_speed=45, hazard_start_m=590) == 45


@pytest.mark.parametrize("changes", [{"hazard_m": 10, "hazard_speed": 100}, {"sign1_high": 120, "posted_speed": 95}])
def test_the_supervised_speed_is_never_above_the_pmas(changes):
    assert supervised(**both("exit_", 120), **changes) == 90


places, speeds = st.integers(0, 1200), st.integers(0, 24).map(lambda band: band * 5)
hazards = st.builds(Hazard, st.just("signal"), places, speeds, st.none())
crossings = st.builds(
    Crossing,
    st.sampled_from(["signal", "warning-time"]),
    places,
    st.booleans(),
    st.just(30),
    st.integers(30, 45),
    st.none() | speeds,
)


@given(st.lists(hazards, max_size=4), st.lists(crossings, max_size=3), st.integers(60, 100), st.integers(50, 100))
def test_several_give_the_lowest_speed_of_each_alone(hazards, crossings, approach, exit_speed):
    line = both("sign1_", approach) | both("exit_", exit_speed) | {"exit_radius_m": "straight"}
    alone = [supervised(**line), *(supervised(**line, more_exit_crossings=(one,)) for one in crossings)]
    alone += [supervised(**line, hazard_m=one.at_m, hazard_speed=one.speed) for one in hazards]
    together = supervised(**line, more_hazards=tuple(hazards), more_exit_crossings=tuple(crossings))
    assert together == min((speed for speed in alone if speed is not None), default=None)


@given(st.lists(crossings, max_size=4), st.lists(st.builds(Platform, places), max_size=3))
def test_a_sign_is_high_risk_if_any_one_makes_it_so(crossings, platforms):
    def risk(**changes):
        return judge_sign(SpeedSign(**SIGN | changes)).verdict.risk

    alone = [risk(more_crossings=(one,)) for one in crossings] + [risk(platform_m=one.at_m) for one in platforms]
    assert (risk(more_crossings=tuple(crossings), more_platforms=tuple(platforms)) == "high") == ("high" in alone)


@pytest.mark.parametrize(
    ("changes", "missing"),
    [
        ({"main_line": "bendy"}, "main_line"),
        ({"exit_medium": 0}, "exit_medium"),
        ({"more_hazards": (Hazard("a", 10, 40), Hazard("b", float("nan"), 40))}, "hazard_m_3"),
    ],
)
def test_a_programs_values_are_checked_as_cells_are(changes, missing):
    judged = judge_turnout(replace(LOW, **changes))
    assert (judged.verdict, judged.missing, missing in judged.error) == (None, (missing,), True)


def test_a_programs_floats_are_the_decimals_that_they_print():
    assert judge_sign(SpeedSign(**SIGN | both("previous_", 93.6) | {"radius_m": 400.0})).verdict.risk == "low"
    assert judge_signal(Signal(**SIGNAL, cable_access_m=(90.0, 210.5))).verdict.distance_m == 210.5
