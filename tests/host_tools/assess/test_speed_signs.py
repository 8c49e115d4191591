import pytest

from leu.assess import assess_speed_signs, assess_turnouts
from tests.host_tools.assess.rows import SIGN, TURNOUT, both, pick


@pytest.fixture
def assess(register):
    return lambda turnouts=None, **cells: next(assess_speed_signs(register(SIGN | cells), turnouts=turnouts).records())


@pytest.mark.parametrize(
    ("kind", "risk"),
    [
        *[(kind, "high") for kind in ["Permanent", "level-crossing", "Conditional Level Crossing speed sign", ""]],
        *[(kind, "out-of-scope") for kind in ["advisory", "intermediate trainstop advisory", "TEMPORARY"]],
        *[(kind, "out-of-scope") for kind in ["special", "tonnage", "freight", "Yard sign"]],
        ("permanant", None),
    ],
)
def test_scope(assess, kind, risk):
    assert assess(kind=kind, high=40)["risk"] == risk


@pytest.mark.parametrize(("previous", "risk"), [(79.9, "low"), (80, "low"), (80.1, "high")])
@pytest.mark.parametrize("cells", [{"platform_m": 0}, {"protects_overlap": "yes"}])
def test_a_hazard_counts_only_with_a_reduction(assess, cells, previous, risk):
    assert assess(**both("previous_", previous), **cells)["risk"] == risk


@pytest.mark.parametrize("profile", ["previous_high", "previous_medium"])
@pytest.mark.parametrize(("radius", "limit"), [("straight", 100), (400, 93.6)])
@pytest.mark.parametrize(("change", "risk"), [(-0.01, "low"), (0, "low"), (0.01, "high")])
def test_exactly_25_or_17_per_cent_is_low(assess, profile, radius, limit, change, risk):
    assert assess(**{profile: round(limit + change, 2)}, radius_m=radius)["risk"] == risk


@pytest.mark.parametrize(
    ("previous", "radius", "risk"),
    [
        *[(115, radius, risk) for radius, risk in [(499.9, "high"), (500, "low"), (500.1, "low")]],
        *[(116, radius, risk) for radius, risk in [(949.9, "high"), (950, "low"), (950.1, "low")]],
        *[(previous, 700, risk) for previous, risk in [(114.9, "low"), (115, "low"), (115.1, "high")]],
    ],
)
def test_straight_or_curved(assess, previous, radius, risk):
    assert assess(**both("previous_", previous), **both("", 95), radius_m=radius)["risk"] == risk


def test_the_faster_profile_decides_what_is_a_curve(assess):
    record = assess(previous_high=120, high=115, previous_medium=100, medium=80, radius_m=700)
    assert record["risk"] == "high"
    assert "faster profile" in record["review"][0]


def test_the_lota_is_the_longer_profiles(assess):
    assert assess(previous_high=120, high=115, previous_medium=100, medium=80)["lota_m"] == 287.0
    assert assess(previous_high=120, high=100, previous_medium=100, medium=80)["lota_m"] == 349.6


# From 90 km/h (25 m/s) to 79.2 km/h (22 m/s): 2 × 25 + (625 - 484) / 1.2 = 167.5 m.
@pytest.mark.parametrize(("at", "risk"), [(167.49, "high"), (167.5, "high"), (167.51, "low")])
@pytest.mark.parametrize(
    ("column", "cells"),
    [
        ("platform_m", {}),
        ("crossing_m", {"crossing": "signal", "crossing_high_risk": "yes"}),
        ("crossing_m", {"crossing": "manual", "crossing_high_risk": "yes"}),
        ("crossing_m", {"crossing": "warning time", "warning_required_s": 30, "warning_actual_s": 30}),
    ],
)
def test_a_hazard_counts_up_to_the_end_of_the_lota(assess, column, cells, at, risk):
    assert pick(assess(**both("", 79.2), **cells, **{column: at}), "risk", "lota_m") == (risk, 167.5)


def test_a_figure_is_printed_with_enough_places_to_check_the_comparison(assess):
    steps = assess(**both("previous_", 85), platform_m=100.3)["steps"]
    assert "The platform at 100.3 m is beyond the LOTA of 100.27 m." in [step["text"] for step in steps]


@pytest.mark.parametrize("crossing", ["signal", "manual"])
def test_a_crossing_that_is_not_listed_does_not_count(assess, crossing):
    assert assess(crossing=crossing, crossing_m=10, crossing_high_risk="no")["risk"] == "low"


TIMED = {"crossing": "warning-time", "crossing_m": 50, "warning_required_s": 30}


@pytest.mark.parametrize(("actual", "risk"), [(33.74, "high"), (33.75, "low"), (33.76, "low")])
def test_warning_time(assess, actual, risk):
    assert assess(**TIMED, warning_actual_s=actual)["risk"] == risk


@pytest.mark.parametrize("kind", ["level crossing", "conditional level crossing"])
@pytest.mark.parametrize("at", [5000, ""])
def test_a_level_crossing_sign_is_tested_against_its_crossing_at_any_distance(assess, kind, at):
    cells = TIMED | {"kind": kind, "crossing_m": at}
    assert [assess(**cells, warning_actual_s=actual)["risk"] for actual in (33.7, 33.75)] == ["high", "low"]
    assert assess(kind=kind, crossing="manual", crossing_m=at, crossing_high_risk="yes")["risk"] == "high"


def test_enough_warning_time_does_not_waive_the_percentage(assess):
    assert assess(**TIMED, warning_actual_s=90, medium=60)["risk"] == "high"


@pytest.mark.parametrize(
    ("cells", "missing"),
    [
        ({"medium": ""}, ["medium"]),
        ({"previous_high": ""}, ["previous_high"]),
        ({"previous_high": 95, "radius_m": ""}, ["radius_m"]),
        (TIMED, ["warning_actual_s"]),
        ({"crossing": "signal", "crossing_m": 10}, ["crossing_high_risk"]),
        ({"crossing": "signal", "crossing_high_risk": "yes"}, ["crossing_m"]),
        ({"crossing_m": 10}, ["crossing"]),
        ({"kind": "level crossing"}, ["crossing"]),
        (TIMED | {"kind": "", "crossing_m": 900, "warning_actual_s": 30}, ["kind"]),
        ({"crossing_2": "signal", "crossing_m_2": 10}, ["crossing_high_risk_2"]),
    ],
)
def test_a_value_is_asked_for_only_while_it_could_change_the_verdict(assess, cells, missing):
    assert pick(assess(**cells), "risk", "missing") == (None, missing)
    settled = assess(**cells, platform_m=0)
    assert settled["risk"] == "high"
    assert missing[0] in " ".join(settled["review"])


@pytest.mark.parametrize(("previous", "risk"), [(93.6, "low"), (93.7, None), (100, None), (100.1, "high")])
def test_the_radius_is_needed_only_between_the_two_limits(assess, previous, risk):
    assert assess(previous_high=previous, radius_m="")["risk"] == risk


def test_signs_are_carried_over_from_the_turnouts(assess, register):
    relying = TURNOUT | both("sign1_", 90) | both("sign2_", 50) | {"sign2_to_toe_m": 200}
    rows = relying | {"sign2_id": "no. 2"}, relying | {"id": "T2", "sign2_id": "S3", "turnout": "800:15"}
    turnouts = assess_turnouts(register(*rows, name="turnouts.csv"))
    assert assess(turnouts, id="No.2")["risk"] == "high"
    assert assess(turnouts, id="No.2", kind="advisory")["risk"] == "high"
    assert "T2 may rely on this sign" in assess(turnouts, id="S3")["error"]
    assert assess(turnouts, id="S4")["risk"] == "low"
    assert assess(protects_turnout="yes", high="")["risk"] == "high"
    lost, unfinished = assess_speed_signs(register(SIGN), turnouts=turnouts).warnings
    assert "no row has the id 'no. 2'" in lost
    assert "rows without a verdict: 1, from row 3" in unfinished
