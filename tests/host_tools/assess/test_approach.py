import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from leu.assess import assess_approach
from tests.host_tools.assess.rows import SIGNAL, pick


@pytest.fixture
def assess(register):
    return lambda threshold=None, **cells: next(
        assess_approach(register(SIGNAL | cells), capacity_threshold=threshold).records()
    )


@pytest.mark.parametrize(
    ("cells", "verdict"),
    [
        *[({"hazard": hazard}, "provide") for hazard in ["Turnout", "high risk turn-out", "Reduced overlap"]],
        *[({"hazard": hazard}, "not-candidate") for hazard in ["speed sign", "buffer stop", "level crossing"]],
        *[
            ({"hazard": hazard}, "provide")
            for hazard in [
                *["catch points", "High-risk catchpoints", "trap points", "level crossing in overlap"],
                *["high risk level crossing", "insufficient overlap", "overlap not sufficient", "low speed turnout"],
                *["low risk turnout and overlap", "low risk turnout in a deficient overlap"],
            ]
        ],
        *[
            ({"hazard": hazard}, "not-candidate")
            for hazard in [
                *["low risk turnout", "Turnout (low-risk)", "turnout, low risk", "non-risk crossover"],
                *["turnout, not high risk", "sufficient overlap", "level crossing outside the overlap"],
                *["high risk speed sign", "high risk speed sign and low risk turnout"],
            ]
        ],
        *[
            ({"position": position, note: "yes", "signal_to_hazard_m": 900}, verdict)
            for note in ("all_stop_platform", "reverse_direction")
            for position, verdict in [("protecting", "not-needed"), ("intermediate", "provide"), ("", None)]
        ],
        ({"hazard": "turnot"}, None),
        ({"all_stop_platform": "yes", "convergence": "yes"}, "not-needed"),
        ({"reverse_direction": "yes", "line_speed": ""}, "not-needed"),
        ({"utilised_capacity": 5}, "provide"),
        ({"target_speed": 100}, "not-effective"),
        ({"target_speed": 0}, "provide"),
        ({"target_speed": 0, "release_m": 10}, None),
    ],
)
def test_candidates_and_need(assess, cells, verdict):
    assert assess(**cells)["verdict"] == verdict


@pytest.mark.parametrize(
    ("capacity", "verdict"), [(59.9, "not-needed"), ("60%", "provide"), (60.1, "provide"), ("", None), (0.7, None)]
)
def test_the_capacity_threshold_unless_lines_converge(assess, capacity, verdict):
    assert assess(60, utilised_capacity=capacity)["verdict"] == verdict
    assert assess(60, utilised_capacity=capacity, convergence="yes")["verdict"] == "provide"


# From 20 m/s to 10 m/s at 0.5 m/s² each way, a train loses (20 - v)² / 10 s: 10 s in all, from 300 m out.
# Holding 10 m/s over 50 m costs 2.5 s more. At 125 m it has 15 m/s and would lose 2.5 s, so the gain there is 10 s.
ROUND = {"line_speed": 72, "target_speed": 36, "deceleration": 0.5, "acceleration": 0.5}


@pytest.mark.parametrize(("at", "verdict"), [(124.99, "not-effective"), (125, "provide"), (125.01, "provide")])
def test_an_intermediate_signal_must_gain_10_s(assess, at, verdict):
    record = assess(**ROUND, release_m=50, position="intermediate", signal_to_hazard_m=at, cable_access_m=130)
    assert pick(record, "verdict", "distance_m") == (verdict, at if verdict == "provide" else None)


@pytest.mark.parametrize(("target", "distance"), [(35.99, 291), (36, 300), (36.01, None)])
def test_a_protecting_signal_must_gain_10_s(assess, target, distance):
    assert assess(**ROUND | {"target_speed": target})["distance_m"] == distance


@pytest.mark.parametrize(("signal", "distance"), [(124, 125), (124.9, 125), (125, 126), (125.1, 126)])
def test_the_group_is_before_the_protecting_signal(assess, signal, distance):
    assert assess(**ROUND, release_m=50, signal_to_hazard_m=signal)["distance_m"] == distance


@pytest.mark.parametrize(
    ("points", "distance"),
    [
        *[("280.9", 280.9), ("281", 281), ("281.1", 181)],
        *[("180 250", 250), ("180.7", 180.7), ("250; 200", 200)],
        *[("90,210,400", 210), ("90 m, 210 m", 210), ("90,210", 210), ("1,200 210", 210)],
    ],
)
def test_cable_access_within_100_m_that_still_serves(assess, points, distance):
    assert assess(cable_access_m=points)["distance_m"] == distance


def test_cable_access_must_be_before_the_signal(assess):
    assert assess(signal_to_hazard_m=300, cable_access_m="300 350")["distance_m"] == 350


@pytest.mark.parametrize("column", [name for name in SIGNAL if name != "id"])
def test_no_figure_is_invented(assess, column):
    assert pick(assess(**{column: ""}), "verdict", "missing") == (None, [column])


def stepped_gain_s(line, target, release, braking, accelerating, group):
    """The gain found another way: by adding up the time over each metre of both runs."""
    line, target = line / 3.6, target / 3.6

    def held(x):
        squared = target**2 + 2 * braking * max(0, -x) + 2 * accelerating * max(0, x - release)
        return min(line, math.sqrt(squared))

    def released(x):
        return min(line, math.sqrt(held(-group) ** 2 + 2 * accelerating * (x + group)))

    return sum(1 / held(x + 0.5) - 1 / released(x + 0.5) for x in range(-group, 2500))


rates = st.sampled_from([0.4, 0.6, 0.75, 1])


@given(st.integers(60, 130), st.integers(15, 55), st.integers(0, 300), rates, rates)
def test_the_gain_agrees_with_a_stepped_run(assess, line, target, release, braking, accelerating):
    figures = line, target, release, braking, accelerating
    names = "line_speed", "target_speed", "release_m", "deceleration", "acceleration"
    record = assess(**dict(zip(names, figures, strict=True)))
    distance = record["distance_m"] or 2000
    assert record["gain_s"] == pytest.approx(stepped_gain_s(*figures, distance), abs=0.02)
    assert (record["verdict"] == "provide") == (record["gain_s"] >= 10) or record["gain_s"] == 10
    if distance > 21:
        assert stepped_gain_s(*figures, distance - 1) < 10.01
