"""Reading a line, and refusing a bad one."""

import json

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from leu.assess.numbers import BadValue
from leu.errors import LeuError
from leu.lines.design import design_line
from leu.lines.kilometrage import KM, km_text
from leu.lines.new import new_line
from leu.lines.read import read_line
from tests.host_tools.lines.editing import JUNCTION, contents, junction

TABLES = ("tracks", "signals", "turnouts", "speed_signs", "gradients", "curves", "features")


@pytest.mark.parametrize(
    "text", ["12.345", "12,345", "12,345 km", "12km345", "12+345", "km 12.345", "12345 m", "1.2345E+01"]
)
def test_a_kilometrage_is_one_place_however_it_is_typed(text):
    assert KM.read(text) == 12.345


@pytest.mark.parametrize("text", ["12km5", "12 345", "1,234.5", "12.3.4", "twelve", "12345", "nan"])
def test_a_doubtful_kilometrage_is_refused(text):
    with pytest.raises(BadValue):
        KM.read(text)


@given(st.integers(-9_999_000_000, 9_999_000_000))
def test_a_kilometrage_reads_back_as_it_is_printed(millimetres):
    assert KM.read(km_text(millimetres / 1e6)) == millimetres / 1e6


@given(st.text("0123456789.,+- km", max_size=12))
def test_any_text_is_a_kilometrage_or_a_bad_value(text):
    try:
        assert abs(KM.read(text)) <= 9999
    except BadValue:
        return


@pytest.mark.parametrize("xlsx", [False, True])
def test_a_new_line_is_the_example(tmp_path, xlsx):
    new_line(tmp_path / "new", xlsx=xlsx)
    new, example = read_line(tmp_path / "new"), read_line(JUNCTION)
    assert [getattr(new, name) for name in TABLES] == [getattr(example, name) for name in TABLES]
    assert (new.settings.assumptions, new.notices) == (example.settings.assumptions, ())
    before = contents(tmp_path)
    with pytest.raises(LeuError, match="already exists"):
        new_line(tmp_path / "new")
    assert contents(tmp_path) == before


def test_a_workbook_names_its_sheet_and_may_not_hide_one(tmp_path):
    new_line(tmp_path / "new", xlsx=True)
    path = tmp_path / "new" / "line.xlsx"
    book = openpyxl.load_workbook(path)
    book["signals"]["C3"] = 99.5
    book.save(path)
    with pytest.raises(LeuError, match=r"line\.xlsx: sheet signals: row 3: km 99\.500 is off Down Main"):
        read_line(path.parent)
    book["signals"].sheet_state = "hidden"
    book.save(path)
    with pytest.raises(LeuError, match="sheet signals: is hidden"):
        read_line(path.parent)


BAD = [
    ("signals.csv", "9,Down Main,16,", "9,Down Main,26,", "signals.csv: row 6: km 26.000 is off Down Main"),
    ("signals.csv", "9,Down Main,16,", "7,Down Main,16,", "signals.csv: row 6: the id 7 is also in row 5"),
    ("signals.csv", "9,Down Main,16,", "9,Down Main,,", "signals.csv: row 6: give km"),
    ("signals.csv", "9,Down Main,16,", "9,Down Main,17.19,", "signals.csv: row 7: signal 11 is only 10 m past"),
    ("signals.csv", "14.5,contact", "14.5,", "signals.csv: row 5: give sensing"),
    ("signals.csv", "13.6,current,single", "13.6,current,", "signals.csv: row 4: give light"),
    ("signals.csv", "50,45", "50,", "signals.csv: row 8: give both overlap_high and overlap_medium"),
    ("signals.csv", "trainstop", "trainstp", "signals.csv: row 1: the column 'trainstp' is not read"),
    ("turnouts.csv", "Branch,14.65", "Nowhere,14.65", 'turnouts.csv: row 2: to_track "Nowhere" is not among'),
    ("turnouts.csv", "straight,,60", "straight,,", "turnouts.csv: row 2: turnout 51 cannot be assessed. Give posted"),
    ("turnouts.csv", "", "53,Branch,14.7,Down Main,14.55,500:12,curved,,straight,,60\n", "row 4: turnouts 51 and 53 m"),
    ("tracks.csv", "80,80,open", "80,80,", "tracks.csv: row 3: Branch leads nowhere"),
    ("speed-signs.csv", "", "V5,Down Main,10.2,permanent,40,40\n", "speed-signs.csv: row 6: sign V5 is too near the"),
    ("features.csv", ",30,31", ",30,", "features.csv: row 3: give warning_actual_s: Mill Road decides"),
    ("features.csv", "Branch,17.5", "Branch,15.5", "speed-signs.csv: row 5: V4 is a level crossing sign, but no"),
    ("gradients.csv", "Down Main,10,0\n", "", "gradients.csv: row 2: the gradients of Down Main start only here"),
    ("gradients.csv", "19,-6", "19,-90", "gradients.csv: row 5: the train EMU (assumed) cannot brake"),
    ("line.toml", "format = 1", "format = 2", "line.toml: format: this release reads format 1"),
    ("line.toml", "first_nid_bg = 100", "first_nid_bg = 16380", "line.first_nid_bg: the line has 10 groups"),
    ("line.toml", "", "[assumptions]\nmargin_m = -1\n", "assumptions.margin_m: is -1"),
    ("line.toml", "", '[[pin]]\ngroup = "signal 77"\nkm = 1\n', 'pin[1]: the group "signal 77" is not in the design'),
    ("line.toml", "", '[[pin]]\ngroup = "signal 7"\nkm = 14.55\n', "must stand at its signal"),
]


@pytest.mark.parametrize(("name", "old", "new", "message"), BAD)
def test_a_bad_line_gets_its_place_and_nothing_is_written(tmp_path, name, old, new, message):
    with pytest.raises(LeuError) as caught:
        design_line(junction(tmp_path / "line", (name, old, new)), tmp_path / "design")
    assert message in str(caught.value)
    assert not (tmp_path / "design").exists()


def test_a_message_offers_no_option_that_only_the_assessments_have(tmp_path):
    line = junction(tmp_path / "line", ("turnouts.csv", "straight,25,25", "straight,,25"))
    with pytest.raises(LeuError, match=r"Give design_speed: .* is in ESC-250\.$"):
        design_line(line, tmp_path / "design")
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("Old")):
        sheet.append(["track", "km", "radius_m"])
        sheet.append(["Branch", 14.65, 900])
    (line / "curves.csv").unlink()
    book.save(line / "curves.xlsx")
    with pytest.raises(LeuError, match=r"Hide or remove all but one\.$"):
        read_line(line)


def test_an_unread_column_that_may_hold_hazards_says_so(tmp_path):
    (text,) = read_line(junction(tmp_path / "line", ("signals.csv", "trainstop", "TS"))).notices
    assert "not read: TS. If one means trainstop, rename it" in text


def test_a_misnamed_table_is_not_passed_over(tmp_path):
    line = junction(tmp_path / "line")
    (line / "speed-signs.csv").rename(line / "Speed_Signs.CSV")
    assert len(read_line(line).speed_signs) == 4
    (line / "Speed_Signs.CSV").rename(line / "speed-sign.csv")
    with pytest.raises(LeuError, match="Name it speed-signs"):
        read_line(line)


def test_the_commands(leu, tmp_path):
    assert leu("line", "new", "mine", cwd=tmp_path).returncode == 0
    (tmp_path / "mine" / "curves.csv").unlink()
    done = leu("line", "design", "mine", "-o", "mine/design", "--json", cwd=tmp_path)
    assert "No curves are given for Down Main, Branch and Siding: taken as straight." in done.stderr
    records = [json.loads(line) for line in done.stdout.splitlines()]
    assert {each["id"]: each["speed_kmh"] for each in records if each["kind"] == "hazard"}["52"] == 25
    group = next(each for each in records if each["kind"] == "group" and each["site"] == "signal-7")
    assert (group["track"], group["km"], group["controlled"]) == ("Down Main", 14.486, True)
    again = leu("line", "design", "mine", "-o", "mine/design", "--explain", "51", cwd=tmp_path).stdout
    assert "The turnout is supervised to 60 km/h" in again and "No site has changed." in again
