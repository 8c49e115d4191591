import re

import pytest

from leu.assess import assess_turnouts
from leu.assess.turnouts import tables
from leu.errors import LeuError
from tests.host_tools.assess.rows import TURNOUT, both, pick


@pytest.fixture
def assess(register):
    return lambda design_speeds=None, **cells: next(
        assess_turnouts(register(TURNOUT | cells), design_speeds=design_speeds).records()
    )


def crossover(first, second, between=8):
    return {"turnout": first, "second_turnout": second, "straight_between_m": between}


@pytest.mark.parametrize(
    ("cells", "risk"),
    [
        ({"operational_process": "yes"}, "non-risk"),
        ({"operational_process": "yes", "in_overlap": "yes", "turnout": ""}, "non-risk"),
        ({"passenger_moves": "no", "in_overlap": "no"}, "non-risk"),
        ({"passenger_moves": "no", "in_overlap": "yes"}, "low"),
        ({"passenger_moves": ""}, "low"),
    ],
)
def test_non_risk(assess, cells, risk):
    assert assess(**cells)["risk"] == risk


@pytest.mark.parametrize("profile", ["sign1_high", "sign1_medium"])
@pytest.mark.parametrize(("speed", "verdict"), [(69.9, ("low", None)), (70, ("low", None)), (70.1, ("high", 50))])
def test_high_risk_only_above_the_pmas_on_either_profile(assess, profile, speed, verdict):
    assert pick(assess(**{profile: speed}), "risk", "supervised_speed") == verdict


@pytest.mark.parametrize(("between", "speeds"), [(12.99, (50, 0)), (13, (60, 10)), (13.01, (60, 10))])
def test_turnouts_13_m_apart_are_separate(assess, between, speeds):
    assert pick(assess(**crossover("500:12", "500:12", between)), "design_speed_used", "allowance") == speeds


@pytest.mark.parametrize(
    ("cells", "speeds"),
    [
        (crossover("800:15", "800:18.5"), (60, 5)),
        (crossover("800:18.5", "300:12"), (45, 0)),
        (crossover("1 in 9", "1 in 8.25"), (15, 0)),
        (crossover("800:15", "1 in 9"), (20, 0)),
        (crossover("800:15", "1 in 10.5") | {"second_switch_m": 6.1}, (25, 0)),
        (crossover("1 in 15", "1 in 15") | {"design_speed": 50}, (50, 0)),
        (crossover("1200:24", "1200:18.5") | {"design_speed": 84}, (80, 5)),
        (crossover("1200:24", "800:15") | {"design_speed": 84}, (60, 5)),
        (crossover("500:12", "160:6", 13), (30, 10)),
        (crossover("500:12", "1 in 9", 13) | {"design_speed": 25}, (25, 5)),
        ({"turnout": "1 in 8.25", "design_speed": 20}, (20, 5)),
        ({"turnout": "1 in 10.5", "switch_m": 9.15, "design_speed": 35}, (35, 0)),
        ({"turnout": "1 in 9", "switch_m": 4.5, "design_speed": 20}, (20, 0)),
        ({"turnout": "400:11", "design_speed": 50}, (50, 0)),
        ({"crossing": "straight", "design_speed": 50}, (50, 0)),
        ({"design_speed": 80}, (60, 10)),
        ({"design_speed": 50}, (50, 10)),
        *[({"main_line": "curved", "design_speed": v}, (band, 0)) for v, band in [(74.9, 70), (75, 75), (75.1, 75)]],
    ],
)
def test_design_speed_and_allowance(assess, cells, speeds):
    assert pick(assess(**cells), "design_speed_used", "allowance") == speeds


@pytest.mark.parametrize(
    ("cells", "pmas"),
    [
        *[
            ({"diamond": kind, "diamond_m": at, "diamond_radius_m": radius}, pmas)
            for kind, radius in [("straight", ""), ("curved", 500), ("curved", 2000), ("", "")]
            for at, pmas in [(9.99, 60), (10, 60), (10.01, 70)]
        ],
        ({"diamond": "no"}, 70),
        ({"slip": "Y"}, 60),
        ({"slip": "N"}, 70),
        ({"slip": "Y", "diamond": "straight"}, 60),
        *[({"consecutive_turnouts": count}, pmas) for count, pmas in [(1, 70), (2, 70), (3, 60)]],
    ],
)
def test_constraining_rules(assess, cells, pmas):
    assert assess(**cells)["pmas"] == pmas


@pytest.mark.parametrize(("radius", "flagged"), [(999.9, False), (1000, False), (1000.1, True), ("", True)])
def test_a_gently_curved_diamond_allows_nothing_and_is_flagged(assess, radius, flagged):
    record = assess(diamond="curved", diamond_m=5, diamond_radius_m=radius)
    assert (record["allowance"], "diamond" in " ".join(record["review"])) == (0, flagged)


@pytest.mark.parametrize(
    ("to_toe", "verdict"), [(156.9, (80, "high", None)), (157, (50, "low", "S2")), (157.1, (50, "low", "S2"))]
)
def test_sign_2_counts_from_157_m(assess, to_toe, verdict):
    record = assess(**both("sign1_", 80), **both("sign2_", 50), sign2_id="S2", sign2_to_toe_m=to_toe)
    assert pick(record, "approach_speed", "risk", "protect_sign") == verdict


@pytest.mark.parametrize("profile", ["sign1_high", "sign1_medium"])
@pytest.mark.parametrize(("speed", "sign"), [(69.9, None), (70, None), (70.1, "S2")])
def test_sign_2_is_protected_if_sign_1_is_above_the_pmas(assess, profile, speed, sign):
    assert assess(**{profile: speed}, **both("sign2_", 50), sign2_id="S2", sign2_to_toe_m=200)["protect_sign"] == sign


@pytest.mark.parametrize(
    ("cells", "speed"),
    [
        (both("exit_", 47.9), 47.9),
        (both("exit_", 48), None),
        (both("exit_", 48.1), None),
        ({"exit_high": 60, "exit_medium": 40}, 40),
        (both("exit_", 50) | {"exit_radius_m": 400}, 50),
        (both("exit_", 55) | {"exit_platform_m": 30}, 55),
        (both("exit_", 55) | {"exit_crossing": "manual", "exit_crossing_m": 30, "exit_crossing_high_risk": "y"}, 55),
        (both("exit_", 55) | {"exit_protects_overlap": "y"}, 55),
    ],
)
def test_a_high_risk_reduction_supervises_a_low_risk_turnout(assess, cells, speed):
    assert pick(assess(**{"exit_radius_m": "straight"} | cells), "risk", "supervised_speed") == ("low", speed)


# From a PMAS of 90 km/h (25 m/s) to 72 km/h (20 m/s): 200 + 2 × 25 + (625 - 400) / 1.2 = 437.5 m.
EXIT = {"turnout": "1200:24", "design_speed": 85, "exit_gradient": 0, **both("sign1_", 80), **both("exit_", 72)}
# From there to 45 km/h (12.5 m/s): 2 × 20 + (400 - 156.25) / 1.2 = 243.125 m.
HAZARD = EXIT | {"hazard": "overlap", "hazard_speed": 45}


@pytest.mark.parametrize(("at", "speed"), [(437.5, 45), (680.62, 45), (680.625, 45), (680.63, None)])
def test_a_hazard_counts_if_its_supervision_starts_in_the_area_of_concern(assess, at, speed):
    assert pick(assess(**HAZARD, hazard_m=at), "area_of_concern_m", "supervised_speed") == (437.5, speed)


@pytest.mark.parametrize(
    ("cells", "metres"),
    [
        ({"exit_gradient": -20}, 250 + 225 / (2 * (0.6 - 0.1962))),
        ({"exit_gradient": "2%"}, 250 + 225 / (2 * (0.6 + 0.1962))),
        ({"repositioning_m": 0}, 237.5),
        ({"exit_high": 100}, 437.5),
        (both("exit_", 90), 200),
        (both("exit_", 40), 200),
        (both("sign1_", 95) | {"posted_speed": 90} | both("exit_", 81.36), 250 + (625 - 22.6**2) / 1.2),
    ],
)
def test_area_of_concern(assess, cells, metres):
    assert assess(**EXIT | cells)["area_of_concern_m"] == pytest.approx(metres, abs=0.051)


@pytest.mark.parametrize(("posted", "exit_speed", "hazard"), [(25, 40, 45), (40, 25, 45), (40, 45, 25)])
def test_the_supervised_speed_is_the_lowest_that_applies(assess, posted, exit_speed, hazard):
    cells = both("sign1_", 100) | both("exit_", exit_speed) | {"posted_speed": posted}
    assert assess(**cells, hazard_m=100, hazard_speed=hazard)["supervised_speed"] == 25


@pytest.mark.parametrize(
    ("cells", "missing"),
    [
        ({"turnout": "", "sign1_high": ""}, ["turnout", "sign1_high"]),
        ({"turnout": "800:15"}, ["design_speed"]),
        ({"main_line": "curved"}, ["design_speed"]),
        ({"main_line": ""}, ["main_line"]),
        (crossover("1200:24", "800:15"), ["design_speed"]),
        (crossover("1 in 10.5", "1 in 9"), ["switch_m"]),
        ({"second_turnout": "500:12"}, ["straight_between_m"]),
        ({"straight_between_m": 5}, ["second_turnout"]),
        ({"diamond": "straight"}, ["diamond_m"]),
        (both("sign2_", 90), ["sign2_to_toe_m"]),
        ({"sign2_to_toe_m": 200}, ["sign2_high", "sign2_medium"]),
        (both("sign2_", 50) | {"sign2_to_toe_m": 200, "sign1_high": ""}, ["sign1_high"]),
        ({"sign1_high": 90, "posted_speed": ""}, ["posted_speed"]),
        (both("exit_", 50), ["exit_radius_m"]),
        ({"exit_high": 60}, ["exit_medium"]),
        ({"exit_high": 30}, ["exit_medium"]),
        (both("exit_", 60) | {"sign1_medium": ""}, ["sign1_medium"]),
        ({"exit_platform_m": 20}, ["exit_high", "exit_medium"]),
        ({"hazard_m": 300, "hazard_speed": 40}, ["exit_high", "exit_medium"]),
        (HAZARD, ["hazard_m"]),
        (HAZARD | {"hazard_m": 300, "hazard_speed": ""}, ["hazard_speed"]),
        (HAZARD | {"hazard_m": 700, "exit_gradient": ""}, ["exit_gradient"]),
        (HAZARD | {"hazard_m": 800, "hazard_speed": ""}, ["hazard_speed"]),
        (HAZARD | {"hazard_m": 900, "hazard_3": "signal"}, ["hazard_m_3"]),
        (EXIT | {"exit_crossing_2": "manual", "exit_crossing_m_2": 400}, ["exit_crossing_high_risk_2"]),
        (EXIT | {"exit_crossing_m": 400}, ["exit_crossing"]),
        (
            EXIT | {"exit_crossing": "warning-time", "exit_crossing_m": 400, "exit_warning_actual_s": 30},
            ["exit_warning_required_s"],
        ),
        ({"exit_crossing_m_2": 400}, ["exit_high", "exit_medium"]),
        ({"passenger_moves": "no"}, ["in_overlap"]),
        ({"main_line": "", "design_speed": 60, "sign1_high": 65}, ["main_line"]),
        (EXIT | {"exit_gradient": -62}, ["exit_gradient"]),
        ({"slip": "x", "diamond_m": "near"}, ["slip", "diamond_m"]),
    ],
)
def test_a_value_that_could_change_the_verdict_is_asked_for(assess, cells, missing):
    record = assess(**cells)
    assert pick(record, "risk", "supervised", "missing") == (None, None, missing)
    assert all(name in record["error"] for name in missing)


def test_a_value_that_cannot_change_the_verdict_is_not(assess):
    assert assess(**both("sign1_", 100), **both("exit_", 80))["supervised_speed"] == 50  # with no exit_radius_m
    assert assess(hazard_m=200, hazard_speed=40)["supervised_speed"] == 40  # with no exit speed


def test_the_users_esc_250_table(assess, register, registers):
    speeds = register({"turnout": "800:15", "design_speed": "79 km/h"}, {"turnout": "190:7"}, name="esc.csv")
    assert assess(speeds, turnout="800:15")["pmas"] == 80
    assert assess(speeds, turnout="190:7")["missing"] == ["design_speed"]
    assert assess(registers / "design-speeds.csv")["pmas"] == 70
    for turnout, words in [("500:12", "the guideline gives"), ("1 in 10.5", "no single standard"), ("?", "not a")]:
        with pytest.raises(LeuError, match=f"row 2: .*{words}"):
            assess(register({"turnout": turnout, "design_speed": 65}, name="esc.csv"))


def test_the_tables_agree_with_the_guideline(shared):
    text = (shared / "spec" / "high-risk-turnouts.txt").read_text("utf-8")
    printed = [line.strip().split("\t") for line in re.findall(r"(?m)^(?:\d+:|1 in )[\d.]+\t.*", text)]
    ours = []
    for *name, speed, single, crossed in tables.TANGENTIAL + tables.CONVENTIONAL:
        name[1] = name[1].capitalize()
        ours.append([*name, str(speed)])
        ours += [[*name, str(v), *[str(tables.CONSTRAINED_ALLOWANCE)] * 4] for v in (single, crossed) if v is not None]
    assert sorted(ours) == sorted([cell if "calculated" not in cell else "None" for cell in row] for row in printed)
