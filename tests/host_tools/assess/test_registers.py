"""Registers as they are really typed and saved."""

import csv
import datetime
import json
from fractions import Fraction

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from leu.assess import assess_approach, assess_speed_signs, assess_turnouts, numbers
from leu.assess.columns import columns_of
from leu.assess.guidelines import APPROACH, SPEED_SIGNS, TURNOUTS
from leu.assess.numbers import BadValue
from leu.assess.turnouts.geometry import geometry
from leu.assess.turnouts.tables import STANDARDS
from leu.errors import LeuError
from tests.host_tools.assess.rows import SIGN, TURNOUT

KINDS = {"turnouts": assess_turnouts, "speed-signs": assess_speed_signs, "approach": assess_approach}


def results(assessment):
    return [record | {"row": None} for record in assessment.records()]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("place", ["registers", "shared"])
def test_the_worked_examples_give_their_expected_values(request, place, kind):
    registers = request.getfixturevalue(place) / ("assessments" if place == "shared" else "")
    with (registers / f"{kind}.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assessment = KINDS[kind](registers / f"{kind}.csv")
    assert assessment.warnings == []
    for row, record in zip(rows, assessment.records(), strict=True):
        assert record["steps"]
        for key, text in ((name[7:], text) for name, text in row.items() if name.startswith("expect_") and text):
            expected = {"none": None, "yes": True, "no": False}.get(text, text)
            if text[0].isdigit():
                expected = pytest.approx(float(text), abs=0.5 if key[-2:] == "_m" else 0.05)
            assert record[key] == expected, (row["id"], key)


@pytest.mark.parametrize("kind", KINDS)
def test_an_untidy_register_gives_the_same_results(registers, tmp_path, kind):
    with (registers / f"{kind}.csv").open(encoding="utf-8") as file:
        header, *rows = csv.reader(file)

    def retyped(name, text):
        if name in ("id", "hazard", "sign2_id"):
            return text
        unit = " km/h" if name.endswith(("speed", "high", "medium")) else " m" if name.endswith("_m") else ""
        text = {"yes": "Y", "": "-", "500:12": "500:12:00"}.get(text, text.upper().replace(".", ","))
        return text + unit * text[0].isdigit()

    lines = [["Western line – 2026"], [], [name.replace("_", " ").title() for name in header]]
    lines += [list(map(retyped, header, row)) for row in rows]
    with (tmp_path / "r.csv").open("w", encoding="cp1252", newline="") as file:
        csv.writer(file, delimiter=";").writerows(line[::-1] for line in lines)
    assert results(KINDS[kind](tmp_path / "r.csv")) == results(KINDS[kind](registers / f"{kind}.csv"))


@pytest.mark.parametrize(
    ("kind", "text", "mark", "value"),
    [
        *[(numbers.SPEED, text, ".", 40) for text in ["X40", "x 40", "40 km/h", "40KPH", "40.0", "4e1", "40,000"]],
        *[(numbers.DISTANCE, text, ".", 1200) for text in ["1,200", "1 200 m", "1.2 km", "1,200.0", "1.200,0"]],
        (numbers.DISTANCE, "1,200", ",", Fraction("1.2")),
        (numbers.DISTANCE, "1.200", ".", Fraction("1.2")),
        (numbers.SHORT_DISTANCE, "8,500", ".", Fraction("8.5")),
        (numbers.RADIUS, "R1.000", None, 1000),
        (numbers.GRADIENT, "\u22121,5 %", ",", -15),
        (numbers.RATE, "0,600 m/s²", ".", Fraction("0.6")),
    ],
)
def test_figures(kind, text, mark, value):
    assert kind.read(text, mark) == value


@pytest.mark.parametrize("text", ["50 mph", "60/80", "60 80", "~60", ">60", "nan", "inf", "-5", "0", "1e99", "#REF!"])
def test_what_is_not_one_speed_is_refused(text):
    with pytest.raises(BadValue):
        numbers.SPEED.read(text)


def test_a_figure_with_two_readings_is_not_guessed(register):
    (record,) = assess_speed_signs(register(SIGN | {"platform_m": "1.200"}, delimiter=";")).records()
    assert "could be 1.2 or 1200" in record["error"]


@given(st.decimals(0, 999, places=2), st.sampled_from(".,"), st.sampled_from(["", "m", " m", " Metres"]))
def test_any_distance_is_read_exactly(value, mark, unit):
    assert numbers.DISTANCE.read(str(value).replace(".", mark) + unit, None) == Fraction(value)


@given(st.one_of(st.text(min_size=1), st.text("0123456789.,:/ -exmkin%'", min_size=1, max_size=12)))
def test_any_cell_gives_a_value_or_a_message(text):
    for guideline in TURNOUTS, SPEED_SIGNS, APPROACH:
        for spec in columns_of(guideline.asset).values():
            try:
                value = spec.kind.read(text, None)
            except BadValue as error:
                assert ". " in str(error)  # the fault, then the remedy
            else:
                assert not isinstance(value, float)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        *[(text, "1 in 9") for text in ["1:9", "1 IN 9", "1in9", "01:09", "1:09:00", "1:09:00 AM"]],
        *[("500 : 12", "500:12"), ("160:06:00", "160:6"), ("250:10,5", "250:10.5"), ("01:10.5", "1 in 10.5")],
    ],
)
def test_turnout_names(text, name):
    assert str(geometry(text)) == name


@pytest.mark.parametrize("text", ["10:10.5", "40:08.3", "01:08.3", "20:12", "20.84166667", "20/01/1900 20:12"])
def test_a_time_that_has_lost_the_turnout_names_the_cause(text):
    with pytest.raises(BadValue, match="Excel"):
        geometry(text)


def test_every_standard_turnout_is_read_back_from_the_time_that_excel_makes_of_it(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["id", "turnout"])
    for standard in STANDARDS:
        first, second = standard.geometry.radius_m or 1, float(standard.geometry.rate)
        parts = {"hours": first, "minutes": second} if second.is_integer() else {"minutes": first, "seconds": second}
        book.active.append(["T", datetime.timedelta(**parts)])
        book.active.cell(book.active.max_row, 2).number_format = "[h]:mm:ss" if "hours" in parts else "mm:ss.0"
    book.save(tmp_path / "t.xlsx")
    read = [result.asset.turnout for result in assess_turnouts(tmp_path / "t.xlsx").results]
    assert read == [standard.geometry for standard in STANDARDS]


@pytest.mark.parametrize(
    ("heading", "meant"),
    [
        *[(heading, "slip") for heading in ["slp", "Silp", "slips", "slop", "Has slip?", "DoubleSlip"]],
        *[("diamond_dist_m", "diamond_m"), ("exit_gradient (%)", "exit_gradient"), ("hazard km", "hazard_m")],
        *[("consecutive", "consecutive_turnouts"), ("sign1_hihg", "sign1_high")],
        *[("Diamond crossing", "diamond"), ("Exit speed", "exit_high or exit_medium"), ("Exit grade", "exit_gradient")],
        *[("Distance to hazard", "hazard_m"), ("hazzard 2", "hazard_2"), ("Exit line radius", "exit_radius_m")],
    ],
)
def test_a_heading_that_is_nearly_a_column_gets_a_warning(register, heading, meant):
    assessment = assess_turnouts(register(TURNOUT | {heading: "yes"}))
    (warning,) = assessment.warnings
    assert f"{heading!r} is not read. If it means {meant}," in warning
    assert heading in assessment.results[0].review[0]


def test_a_near_miss_beside_the_real_column_gets_one_too(register):
    assert "If it means slip" in assess_turnouts(register(TURNOUT | {"slip": "", "slp": "yes"})).warnings[0]


def test_ordinary_columns_of_the_users_get_none(register):
    own = ["comment", "Notes", "Location", "Line", "km", "Checked by", "Date", "Signal", "Width", "expect_slip", "Ref"]
    assessment = assess_turnouts(register(TURNOUT | dict.fromkeys(own, "x")))
    assert (assessment.warnings, assessment.unread) == ([], own)
    assert all(repr(heading) in assessment.notices[0] for heading in own)


def test_struck_and_hidden_rows_are_assessed_and_named(tmp_path):
    book = openpyxl.Workbook()
    for row in (TURNOUT, *[(TURNOUT | {"id": name}).values() for name in "abc"]):
        book.active.append(list(row))
    book.active["D3"].font = openpyxl.styles.Font(strike=True)
    book.active.row_dimensions[4].hidden = True
    book.save(tmp_path / "t.xlsx")
    assessment = assess_turnouts(tmp_path / "t.xlsx")
    struck, hidden = assessment.warnings
    assert "row 3: The row has text that is struck" in struck
    assert "row 4: The row is hidden" in hidden
    assert ["struck" in " ".join(result.review) for result in assessment.results] == [False, True, False]


def test_units_in_the_header_or_under_it(register):
    row = {name.replace("posted_speed", "Posted speed (km/h)"): cell for name, cell in TURNOUT.items()}
    units = {"sign1_high": "km/h", "sign1_medium": "(kph)"}
    (result,) = assess_turnouts(register(dict.fromkeys(row) | units, row)).results
    assert result.asset.posted_speed == 50


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (TURNOUT | {"Main Line": "curved"}, "two columns are main_line"),
        ({name.replace("turnout", "turnuot"): cell for name, cell in TURNOUT.items()}, "Rename 'turnuot'"),
        (SIGN, "no row holds the column names id and turnout"),
    ],
)
def test_a_header_that_cannot_be_used(register, row, words):
    with pytest.raises(LeuError, match=words):
        assess_turnouts(register(row))


def test_a_lost_or_added_separator_is_not_passed_in_silence(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text("id,turnout,slip,operational_process,passenger_moves,note\na,500:12,,yes,\nb,500:12,,,,yes,x\n")
    assessment = assess_turnouts(path)
    short, long = assessment.results
    assert "row 2: The row has more or fewer separators" in assessment.warnings[0]
    assert "separators" in short.review[0]
    assert "more cells than the header" in long.error


def test_rows_without_an_id_or_with_anothers_are_flagged(register):
    blank, first, _ = assess_turnouts(register(TURNOUT | {"id": ""}, TURNOUT, TURNOUT)).results
    assert (blank.id, blank.review[0], first.review[0]) == (
        "row 2",
        "The row has no id.",
        "Another row has the same id.",
    )


SIGNS = "id,previous_high,previous_medium,high,medium,radius_m,note\nA,100,100,90,90,straight,\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SIGNS + 'B,100,100,90,90,straight,"\nC,100,100,40,40,straight,"\n', "row 3: quotation marks join it"),
        (SIGNS + '"B,100,100,90,90,,\nC,100,100,40,40,,\nD,100,100,40,40,,8"\n', "row 3: quotation marks join it"),
        (SIGNS + "id,high,medium,previous_high,previous_medium\nB,40,40,100,100\n", "row 3: is a second header"),
        ("Z,100,100,40,40,straight,\n" + SIGNS, "row 1: has figures above the header"),
        (SIGNS.replace("\nA", "\n,km/h,km/h,mph,mph,m,\nA"), "row 2: high is in mph. Convert it to km/h"),
    ],
)
def test_a_register_whose_rows_would_be_lost_or_misread_is_refused(tmp_path, text, message):
    (tmp_path / "signs.csv").write_text(text)
    with pytest.raises(LeuError, match=message):
        assess_speed_signs(tmp_path / "signs.csv")


def test_a_note_of_several_lines_and_a_header_in_other_letters_are_no_fault(tmp_path):
    more = SIGNS.upper().replace("STRAIGHT,", 'STRAIGHT,"surveyed, twice\nby day, by night"').replace("A,", "B,")
    (tmp_path / "signs.csv").write_text("1,2,3,4,5,6,7\n" + SIGNS + more)
    assert [(one["id"], one["risk"]) for one in assess_speed_signs(tmp_path / "signs.csv").records()] == [
        ("A", "low"),
        ("B", "low"),
    ]


def test_two_radii_are_not_one():
    assert numbers.RADIUS.read("1 600") == 1600
    with pytest.raises(BadValue, match="not one figure"):
        numbers.RADIUS.read("400 600")


@pytest.mark.parametrize("crossing", ["signal", "manual"])
def test_a_warning_time_counts_at_any_kind_of_crossing(register, crossing):
    row = SIGN | {"crossing": crossing, "crossing_m": 50, "crossing_high_risk": "no", "warning_required_s": 32}
    rows = [row | {"warning_actual_s": 36}, row | {"warning_actual_s": 35.9}, row]
    assert [record["risk"] for record in assess_speed_signs(register(*rows)).records()] == ["low", "high", None]


@pytest.mark.parametrize("kind", KINDS)
def test_a_json_line_is_its_record(registers, kind):
    assessment = KINDS[kind](registers / f"{kind}.csv")
    assert list(map(assessment.json_line, assessment.results)) == list(map(json.dumps, assessment.records()))
