"""What must hold for any row: the ways in which a risk could be understated."""

from hypothesis import given, settings
from hypothesis import strategies as st

from leu.assess import assess_speed_signs, assess_turnouts
from leu.assess.sketch import layout
from leu.assess.turnouts.tables import TANGENTIAL

speeds = st.integers(4, 28).map(lambda band: band * 5)
metres = st.sampled_from([0, 10, 60, 157, 200, 300, 450, 900])
radii = st.sampled_from(["straight", 300, 500, 700, 950])
yes_no = st.sampled_from(["yes", "no", "no", "no"])
shapes = st.sampled_from([row[0] for row in TANGENTIAL] + ["1 in 9", "1 in 15", "400:11"])


def group(**cells):
    """Columns that are filled together, or not at all."""
    return st.one_of(st.just({}), st.fixed_dictionaries(cells))


def merged(*parts):
    return st.tuples(*parts).map(lambda parts: {name: cell for part in parts for name, cell in part.items()})


turnouts = merged(
    st.fixed_dictionaries(
        {"id": st.just("T"), "turnout": shapes, "main_line": st.sampled_from(["straight", "curved"]), "slip": yes_no}
        | dict.fromkeys(["design_speed", "posted_speed", "sign1_high", "sign1_medium"], speeds)
        | {"exit_high": speeds, "exit_medium": speeds, "exit_radius_m": radii, "exit_gradient": st.integers(-30, 30)}
    ),
    group(second_turnout=shapes, straight_between_m=st.integers(10, 15)),
    group(sign2_id=st.just("S"), sign2_high=speeds, sign2_medium=speeds, sign2_to_toe_m=metres),
    group(diamond=st.just("straight"), diamond_m=metres),
    group(hazard=st.just("overlap"), hazard_m=metres, hazard_speed=speeds),
    group(hazard_m_2=metres, hazard_speed_2=speeds),
    group(exit_crossing=st.just("signal"), exit_crossing_m=metres, exit_crossing_high_risk=yes_no),
)
signs = merged(
    st.fixed_dictionaries(
        {"id": st.just("S"), "kind": st.just("permanent"), "radius_m": radii, "protects_overlap": yes_no}
        | dict.fromkeys(["previous_high", "previous_medium"], st.integers(90, 130))
        | dict.fromkeys(["high", "medium"], st.integers(90, 115))
    ),
    group(platform_m=metres),
    group(
        crossing=st.sampled_from(["warning-time", "signal", "manual"]),
        crossing_m=metres,
        crossing_high_risk=yes_no,
        warning_required_s=st.just(30),
        warning_actual_s=st.integers(28, 40),
    ),
)


def faster(row, *columns):
    """The row, then one with each column raised by each of several amounts."""
    return [row] + [row | {name: row[name] + more} for name in columns if name in row for more in (1, 5, 15, 40)]


@settings(max_examples=150)
@given(turnouts)
def test_a_faster_approach_never_lowers_a_turnouts_risk(register, row):
    rows = faster(row, "sign1_high", "sign1_medium", "sign2_high", "sign2_medium")
    before, *after = assess_turnouts(register(*rows)).records()
    assert before["error"] is None
    for record in after:
        assert record["risk"] in ("high", before["risk"])
        assert record["supervised"] or not before["supervised"]
        assert record["risk"] == "high" or record["protect_sign"] or not before["protect_sign"]


@settings(max_examples=150)
@given(signs)
def test_a_faster_approach_never_lowers_a_signs_risk(register, row):
    before, *after = assess_speed_signs(register(*faster(row, "previous_high", "previous_medium"))).records()
    assert before["error"] is None
    for record in after:
        assert record["risk"] in ("high", before["risk"])
        assert (record["lota_m"] or 0) >= (before["lota_m"] or 0)


def with_one_blank(row, but):
    return [row] + [row | {name: ""} for name in row if name not in but]


@settings(max_examples=100)
@given(turnouts)
def test_a_forgotten_cell_never_lowers_a_turnouts_risk_in_silence(register, row):
    whole, *parts = assess_turnouts(register(*with_one_blank(row, ["id", "slip"]))).records()
    for record in parts:
        lowered = (whole["risk"], record["risk"]) == ("high", "low") or whole["supervised"] > bool(record["supervised"])
        assert not lowered or record["error"] or set(record["review"]) - set(whole["review"]) or _tabled(row, record)


def _tabled(row, record):
    """Without its own lower design speed, a standard turnout rightly takes the table's."""
    return record["design_speed_used"] > row["design_speed"]


@settings(max_examples=100)
@given(signs)
def test_a_forgotten_cell_never_lowers_a_signs_risk(register, row):
    rows = with_one_blank(row, ["platform_m", "protects_overlap"])
    whole, *parts = assess_speed_signs(register(*rows)).records()
    assert {record["risk"] for record in parts} <= {whole["risk"], None}


@given(turnouts, signs)
def test_every_sketch_stays_inside_its_frame(register, turnout, sign):
    for assess, row in (assess_turnouts, turnout), (assess_speed_signs, sign):
        assessment = assess(register(*with_one_blank(row, [])))
        for result in assessment.results:
            drawing = layout(assessment.guideline.sketch(result.asset, result.verdict))
            left, right, top, bottom = drawing["frame"]
            points = [point.split(",") for _, _, line in drawing["lines"] for point in line.split()]
            assert all(left <= float(x) <= right and top <= float(y) <= bottom for x, y in points)
