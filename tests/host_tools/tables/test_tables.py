import csv
import datetime
import io
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from leu.errors import LeuError
from leu.tables import Worksheet, read_table, write_csv, write_workbook, write_xlsx
from leu.tables.cells import clean

TABLE = [["id", "speed", "note"], ["Gare Café", "80", "a, b; c"], ["2", "01", ""]]


def has_id(cells):
    return "id" in cells


def table(path, **options):
    sheet = read_table(path, has_id, **options)
    return [list(sheet.header), *(list(row.cells) for row in sheet.rows)]


def text_of(rows, **dialect):
    buffer = io.StringIO()
    csv.writer(buffer, **dialect).writerows(rows)
    return buffer.getvalue()


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "table"
        if isinstance(content, openpyxl.Workbook):
            content.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


def book_of(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("separator", ",;\t|")
def test_any_encoding_and_separator(saved, encoding, separator):
    assert table(saved(text_of(TABLE, delimiter=separator).encode(encoding))) == TABLE


def test_untidy_text_reads_as_the_clean_table_with_excels_row_numbers(saved):
    path = saved(
        'sep=;\rWest line, 2026\r\r;id ; speed;;note;\r;Gare\u00a0Cafe\u0301;\u200b８０;; "a, b;\nc" ;\r;;;\r'
        ';id;speed;;note;\r;2;="01"'
    )
    assert table(path) == TABLE
    first, second = read_table(path, has_id).rows
    assert (first.number, second.number, first.typed[2]) == (4, 7, "a, b;\nc")


def test_text_in_another_code_page_is_marked(saved):
    for text, encoding, garbled in [("Зима", "cp1251", True), ("Café ÀÉÎ", "utf-8", False), ("Café", "cp1252", False)]:
        assert read_table(saved(f"id\n{text}".encode(encoding)), has_id).garbled == garbled


@pytest.mark.parametrize(
    ("rows", "ragged"),
    [
        ("a,1,\nb,\nc,1,,\n", [False, True, True]),
        ("a,1,x\nb\n", [False, False]),  # no row has the separators of its last empty cells
        ("a,1,x,\nb,1,,\n", [False, False]),  # every row has one more
    ],
)
def test_a_row_with_a_separator_more_or_less_is_marked(saved, rows, ragged):
    assert [row.ragged for row in read_table(saved("id,b,c\n" + rows), has_id).rows] == ragged


def test_values_past_the_header_are_kept_and_marked(saved):
    sheet = read_table(saved("id,switch\na,6,1\nb,6,\n"), has_id)
    assert sheet.header == ("id", "switch", "")
    assert [(row.cells, row.overlong) for row in sheet.rows] == [(("a", "6", "1"), True), (("b", "6", ""), False)]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "is empty"),
        ("a,b\n1,2\n", "no row holds"),
        ('id,note\n1,"open\n2,x\n', "row 2: a cell has a quotation mark"),
        ('id,note\n1,"open\n2,"again\n', "row 2: a cell has a quotation mark"),
        ("id,note\n1," + "x" * 200_000, "row 2: a cell is too long"),
        ("id\n" + "1\n" * 10_001, "limit of 10,000 rows"),
        ("id" + ",x" * 500, "limit of 500 columns"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old xls"),
        (b"PK\x03\x04 cut short", "damaged"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals_name_the_cause(saved, content, words):
    with pytest.raises(LeuError, match=words):
        table(saved(content))


def test_a_workbook_that_unpacks_to_too_much_is_refused(saved):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sheet.xml", " " * 300_000)
    with pytest.raises(LeuError, match="unpacks"):
        table(saved(buffer.getvalue()), max_bytes=10_000)


@pytest.mark.parametrize(
    ("value", "style", "shown"),
    [
        (0.1 + 0.2, "General", "0.3"),
        (80.0, "0.0", "80"),
        (1, "00", "01"),
        (0.85, "0%", "85%"),
        (85, '0"%"', "85"),
        (True, "General", "TRUE"),
        ("#REF!", "General", "#REF!"),
        ("=1+1", "General", "=1+1"),
        (datetime.timedelta(hours=500, minutes=12), "[h]:mm:ss", "500:12:00"),
        (datetime.timedelta(hours=500, minutes=12), "h:mm", "500:12:00"),
        (datetime.timedelta(minutes=160, seconds=8.25), "mm:ss.0", "2:40:08.25"),
        (datetime.time(1, 9), "h:mm", "1:09:00"),
        (datetime.date(2026, 3, 1), "d/m/yy", "2026-03-01"),
    ],
)
def test_workbook_cells_read_as_excel_shows_them(saved, value, style, shown):
    book = book_of([["id", "value"], ["a", value]])
    book.active["B2"].number_format = style
    assert table(saved(book))[1] == ["a", shown]


def test_a_cell_merged_downwards_counts_in_each_row(saved):
    book = book_of([["id", "slip"], ["a", "yes"], ["b"], ["c"]])
    book.active.merge_cells("B2:B3")
    assert table(saved(book))[1:] == [["a", "yes"], ["b", "yes"], ["c", ""]]


def test_the_worksheet_with_the_table_is_found_and_two_are_not_guessed_between(saved):
    book = book_of([["Read me"]])
    for title in ("North", "South"):
        book.create_sheet(title).append(["id", title])
    with pytest.raises(LeuError, match="'North', 'South' each hold a table"):
        table(saved(book))
    assert table(saved(book), worksheet="south") == [["id", "South"]]
    with pytest.raises(LeuError, match="no worksheet 'East'"):
        table(saved(book), worksheet="East")
    book["South"].sheet_state = "hidden"
    assert table(saved(book)) == [["id", "North"]]


def test_written_text_is_never_a_formula(tmp_path):
    rows = [["=1+1", " @x", "-5", 7]]
    write_csv(tmp_path / "t.csv", ["id", "b", "c", "d"], rows)
    assert (tmp_path / "t.csv").read_text() == "id,b,c,d\n'=1+1,' @x,-5,7\n"
    write_xlsx(tmp_path / "t.xlsx", ["id", "b", "c", "d"], rows)
    cells = openpyxl.load_workbook(tmp_path / "t.xlsx").active[2]
    assert [(cell.value, cell.data_type) for cell in cells] == [("=1+1", "s"), (" @x", "s"), ("-5", "s"), (7, "n")]


def test_drop_down_lists_and_hints(tmp_path):
    sheet = Worksheet("T", ["id", "code"], [["a", "01"]], {"code": ["01", "a, b"]}, {"id": "Its name"})
    write_workbook(tmp_path / "t.xlsx", [sheet])
    book = openpyxl.load_workbook(tmp_path / "t.xlsx")
    hint, choice = book["T"].data_validations.dataValidation
    assert (hint.prompt, choice.formula1, "B2" in choice) == ("Its name", "Lists!$A$1:$B$1", True)
    assert list(book["Lists"].values) == [("01", "a, b")]
    assert book["T"]["B2"].number_format == book["T"].column_dimensions["B"].number_format == "@"


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "t.xlsx"
    path.write_text("old")
    with pytest.raises(LeuError, match="32,767"):
        write_xlsx(path, ["id"], [["x" * 40_000]])
    assert path.read_text() == "old"


words = st.text("ab1é=+-@',;\" \n", max_size=6).filter(lambda text: not text.strip("' \n").startswith('="'))


@pytest.mark.parametrize("write", [write_csv, write_xlsx])
@given(rows=st.lists(st.tuples(st.just("r"), words, words), max_size=4))
def test_what_is_written_is_read_back(tmp_path, write, rows):
    write(tmp_path / "t", ["id", "a", "b"], rows)
    read = table(tmp_path / "t")[1:]
    assert [[clean(cell) for cell in row] for row in read] == [[clean(clean(cell)) for cell in row] for row in rows]


@given(st.one_of(st.binary(), st.text('id,;\t"\n =').map(lambda text: ("id," + text).encode())))
def test_any_bytes_give_a_table_or_a_message(saved, data):
    path = saved(data)
    try:
        header, *rows = table(path)
    except LeuError as error:
        assert str(error).startswith(str(path))
    else:
        assert all(len(row) == len(header) and any(row) for row in rows)
