"""Each doubt reaches `review`, and only where it applies."""

import pytest

from leu.assess import assess_approach, assess_speed_signs, assess_turnouts
from tests.host_tools.assess.rows import SIGN, SIGNAL, TURNOUT, both

EXIT = both("exit_", 70)
NEAR_SIGN = both("sign2_", 60) | {"sign2_to_toe_m": 100}
TIMED = {"crossing": "warning-time", "crossing_m": 10, "warning_required_s": 30, "warning_actual_s": 30}
TWO_SPEEDS = {"previous_high": 120, "high": 120, "previous_medium": 115, "medium": 95, "radius_m": 500}

# The words of the flag, a row without it, and the change that raises it.
TURNOUT_FLAGS = [
    ("equals the PMAS", {"sign1_high": 69.9}, {"sign1_high": 70}),
    ("not swapped", {}, {"sign1_medium": 60.1}),
    ("sign1_medium is blank", {}, {"sign1_medium": ""}),
    ("passenger_moves is blank", {}, {"passenger_moves": ""}),
    ("above the design speed", {"posted_speed": 60}, {"posted_speed": 60.1}),
    ("The lower was used", {"design_speed": 64}, {"design_speed": 65}),
    ("The lower was used", {"design_speed": 60}, {"design_speed": 59}),
    ("main_line is blank", {"design_speed": 60}, {"main_line": ""}),
    ("curve allows", {"main_line": "curved", "design_speed": 85}, {"design_speed": 90}),
    ("curve allows", {"turnout": "1 in 9", "switch_m": 6.1, "design_speed": 60}, {"design_speed": 65}),
    ("not a standard turnout", {"design_speed": 60}, {"crossing": "straight"}),
    ("raises the speed", NEAR_SIGN, {"sign2_high": 60.1}),
    ("raises the speed", NEAR_SIGN, {"sign2_medium": 60.1}),
    ("may hide another", NEAR_SIGN | {"sign2_to_toe_m": 157}, {"sign2_to_toe_m": 156}),
    ("enter its signal", EXIT | {"exit_protects_overlap": "yes"}, both("exit_", 65)),
    ("its strike-in may", EXIT | {"exit_crossing": "warning-time", "exit_crossing_m": 900}, both("exit_", 65)),
    ("No exit line speed", EXIT, both("exit_", "")),
    ("for level track", both("exit_", 60) | {"exit_gradient": 0}, {"exit_gradient": ""}),
    ("above the posted speed", {"hazard_m": 0, "hazard_speed": 50}, {"hazard_speed": 50.1}),
    ("enter it as the hazard", EXIT | {"exit_platform_m": 200.1, "hazard_m": 9000}, {"exit_platform_m": 200}),
    ("only 9.9 m beyond", EXIT | {"hazard_m": 249, "hazard_speed": 70}, {"hazard_m": 248.8}),
]
SIGN_FLAGS = [
    ("kind is blank", {}, {"kind": ""}),
    ("exactly 25%", {"previous_high": 99.9}, {"previous_high": 100}),
    ("less than its required", TIMED, {"warning_actual_s": 29.9}),
    ("only that time", TIMED, {"crossing_high_risk": "yes"}),
    ("both rules", TIMED | {"crossing_high_risk": "no"}, {"crossing": "signal"}),
    ("step 3 of 5.2", TIMED | {"warning_actual_s": 40}, {"kind": "level crossing"}),
    ("brakes late", TIMED | {"crossing_m": 830}, {"crossing_m": 820}),
    ("faster profile's", TWO_SPEEDS | {"radius_m": 499}, {"radius_m": 500}),
    ("does not supervise", {"kind": "yard"}, {"protects_turnout": "yes"}),
]
SIGNAL_FLAGS = [
    ("was not used", {}, {"utilised_capacity": 50}),
    ("trenching", {"cable_access_m": 281}, {"cable_access_m": 282}),
    ("within an overlap", {"hazard": "buffer stop"}, {"hazard": "level crossing"}),
    ("lessen the benefit", {"position": "intermediate"}, {"reverse_direction": "yes"}),
]


@pytest.mark.parametrize(
    ("assess", "row", "words", "quiet", "change"),
    [(assess_turnouts, TURNOUT, *case) for case in TURNOUT_FLAGS]
    + [(assess_speed_signs, SIGN, *case) for case in SIGN_FLAGS]
    + [(assess_approach, SIGNAL, *case) for case in SIGNAL_FLAGS],
)
def test_flags(register, assess, row, words, quiet, change):
    records = list(assess(register(row | quiet, row | quiet | change)).records())
    assert [record["error"] for record in records] == [None, None]
    assert [words in " ".join(record["review"]) for record in records] == [False, True]
