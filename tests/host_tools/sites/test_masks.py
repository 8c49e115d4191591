import csv
import io
import random
import re
from dataclasses import replace

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from leu.errors import LeuError
from leu.images.build import build_site
from leu.sites.circuits import circuits
from leu.sites.load import load_site
from leu.sites.masks import read_masks
from leu.sites.model import CODE_WORDS, INPUTS
from tests.host_tools.sites.making import edit, make

TWELVE = circuits()["12"]
CLEAN = [list(TWELVE.header), *map(list, TWELVE.rows)]


def text(rows, separator=","):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=separator).writerows(rows)
    return buffer.getvalue()


def codes(change):
    return [CLEAN[0], *([*row[:2], *map(change, row[2:-1]), row[-1]] for row in CLEAN[1:])]


def read(path, content, notices=None):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    table = read_masks(path, TWELVE.responses, ([] if notices is None else notices).append)
    return list(table.labels.items()), [replace(mask, row=0) for mask in table.masks]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("masks") / "masks.csv"


@given(st.integers(0, 1 << 32))
def test_any_mix_of_habits_reads_as_the_clean_table(path, seed):
    chance = random.Random(seed)
    spellings = [str, CODE_WORDS.get, lambda code: f'="{code}"', lambda code: code.lstrip("0") or "0"]
    header, *rows = codes(lambda code: chance.choice(spellings)(code))
    rows[0][4] = "10"
    chance.shuffle(rows)
    order = chance.sample([*range(len(header)), None, None], len(header) + 2)
    case, pad = chance.choice([str, str.upper, str.lower]), chance.choice(["", " ", "\u00a0"])
    rows = [["" if at is None else pad + case(row[at]) + pad for at in order] for row in [header, *rows]]
    rows.insert(chance.randrange(len(rows)), [])
    separator = chance.choice(",;\t")
    top = chance.choice(["", f"sep={separator}\r\n"]) + chance.choice(["", "Mask table \u2013 signal 1\r\n"])
    encoding = chance.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
    assert read(path, (top + text(rows, separator)).encode(encoding)) == read(path, text(CLEAN))


@given(
    st.lists(st.tuples(st.integers(0, 8), st.integers(0, 9), st.text(max_size=6) | st.sampled_from(INPUTS)), max_size=4)
)
def test_a_damaged_table_is_read_whole_or_refused_by_name(path, damage):
    rows = [list(row) for row in CLEAN]
    for row, column, value in damage:
        rows[row][column] = value
    try:
        labels, masks = read(path, text(rows))
    except LeuError as error:
        assert str(error).startswith(str(path))
    else:
        assert (len(labels), len(masks)) == (7, 8)
        assert all(set(mask.codes.values()) <= set(CODE_WORDS) and mask.response in TWELVE.responses for mask in masks)


def test_shortened_codes_are_read_with_one_notice(path):
    notices = []
    table = "Mask,A1,A2,Response\n1,1,10,Line Speed\n2,0,1,Line Speed\n"
    assert [mask.codes for mask in read(path, table, notices)[1]] == [
        {"A1": "01", "A2": "10"},
        {"A1": "00", "A2": "01"},
    ]
    assert len(notices) == 1 and "Excel" in notices[0] and "row 2, column A1" in notices[0]


@pytest.mark.parametrize("other", ["0", "off", "XX"])
def test_ones_and_zeros_alone_could_be_on_and_off(path, other):
    with pytest.raises(LeuError, match="row 10, column A1: 1 is ambiguous. Excel"):
        read(path, "\n" * 8 + f"Mask,A1,Response\n10,1,Line Speed\n11,{other},Line Speed\n")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3,Caution,10,10,11", "3,Caution,10,10,", 'row 4, column "A3 Y": the cell is empty'),
        ("3,Caution,10,10,11", "3,Caution,10,10,12", 'row 4, column "A3 Y": unknown code "12"'),
        ("3,Caution,10,10,11", "3,Caution,10,10,X", 'unknown code "X"'),
        ("3,Caution,", "3,Caution,late,", 'row 4: "RH Turnout Speed" is under no heading'),
        ("3,Caution", "2,Caution", "row 4: mask 2 is also in row 3"),
        ("3,Caution", "0,Caution", 'row 4: "0" is not a mask number'),
        ("3,Caution", "3," + "x" * 201, "over 200 characters"),
        (",LH Turnout Speed", ",LH Turnout Sped", 'row 6: unknown response .* Did you mean "LH Turnout Speed"'),
        ("A3 Y", "A7 Y", 'row 1: column "A7 Y" is an unknown input'),
        ("A3 Y", "N13 Y", "unknown input"),
        ("A3 Y", "Y", "unknown input"),
        ("A3 Y", "a4 Y", "two columns are headed A4"),
    ],
)
def test_a_fault_is_named_with_its_place(path, old, new, message):
    with pytest.raises(LeuError, match=re.escape(str(path)) + ".*" + message):
        read(path, text(CLEAN).replace(old, new))


def test_only_a_spare_column_may_be_empty(path):
    def widened(*headings):
        return text([CLEAN[0] + list(headings), *CLEAN[1:]])

    assert read(path, widened("A6 Spare", "B1", "Notes")) == read(path, text(CLEAN))
    with pytest.raises(LeuError, match='row 2, column "B3 Shunt": the cell is empty'):
        read(path, widened("B3 Shunt"))


def test_the_largest_table_is_read_and_a_larger_one_is_not(path):
    rows = [["Mask", *INPUTS, "Response"], *([number, *["11"] * 24, "Line Speed"] for number in range(1, 66))]
    assert len(read(path, text(rows[:65]))[1]) == 64
    with pytest.raises(LeuError, match="limit of 64"):
        read(path, text(rows))


def test_a_guessed_code_page_is_announced(path):
    for encoding, count in (("cp1252", 1), ("utf-8", 0), ("utf-16", 0)):
        notices = []
        assert read(path, text(CLEAN).replace("Stop", "Arrêt").encode(encoding), notices)[1][0].aspect == "Arrêt"
        assert len(notices) == count


def test_a_workbook_saved_beside_the_csv_must_agree_with_it_and_may_replace_it(tmp_path):
    image = build_site(make(tmp_path))
    book = openpyxl.Workbook()
    for row in CLEAN:
        book.active.append([int(cell) if cell.isdigit() else cell for cell in row])
    book.save(tmp_path / "masks.xlsx")
    assert build_site(tmp_path) == image
    edit(tmp_path / "masks.csv", "3,Caution,10", "3,Caution,XX")
    with pytest.raises(LeuError, match="differs from masks.xlsx"):
        load_site(tmp_path)
    (tmp_path / "masks.csv").unlink()
    assert build_site(tmp_path) == image


@pytest.mark.parametrize("count", [1, 4, 8])
def test_masks_that_a_sort_has_left_above_the_header_are_refused(tmp_path, count):
    rows = [["Signal 12", "rev", "1"], *CLEAN[1 : 1 + count], CLEAN[0], *CLEAN[1 + count :]]
    with pytest.raises(LeuError, match="row 2: is a mask above the header"):
        read(tmp_path / "masks.csv", text(rows))


def test_a_hidden_row_gets_a_notice_and_a_struck_one_is_refused(tmp_path):
    book, notices = openpyxl.Workbook(), []
    for row in CLEAN:
        book.active.append(row)

    def saved():
        book.save(buffer := io.BytesIO())
        return buffer.getvalue()

    book.active.row_dimensions[9].hidden = True
    assert read(tmp_path / "masks.xlsx", saved(), notices) == read(tmp_path / "masks.csv", text(CLEAN))
    assert len(notices) == 1 and "hidden rows count as masks: 9." in notices[0]
    book.active["B4"].font = openpyxl.styles.Font(strike=True)
    with pytest.raises(LeuError, match="row 4: is struck through"):
        read(tmp_path / "masks.xlsx", saved())
