"""A table past a limit is refused before its rows are kept, and one at the limit is read."""

import io
import zipfile

import openpyxl
import pytest
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS

from leu.errors import LeuError
from leu.tables import limits, read, read_table


def has_id(cells):
    return "id" in cells


@pytest.fixture(autouse=True)
def small_scale(monkeypatch):
    monkeypatch.setattr(read, "MEASURED_FROM_BYTES", 0)
    monkeypatch.setattr(read, "MEASURED_FROM_ROWS", 0)
    monkeypatch.setattr(limits, "_CHUNK_BYTES", 97)


def refusal(path, monkeypatch, **options):
    monkeypatch.setattr(read, "_sheet", lambda *_: pytest.fail("the rows were read"))
    with pytest.raises(LeuError) as caught:
        read_table(path, has_id, **options)
    return str(caught.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_text_at_and_past_the_limit_of_rows(tmp_path, monkeypatch, encoding, end):
    rows = ["é;1", '"a";"two\nlines"', "", " ; ", "id;b", "id2;x", ";-", "5"]
    path = tmp_path / "t.csv"
    path.write_bytes(end.join(["sep=;", "A title", "id;b", *rows * 4]).encode(encoding))
    assert len(read_table(path, has_id, max_rows=20).rows) == 20
    assert "limit of 19 rows" in refusal(path, monkeypatch, max_rows=19)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id" + ",x" * 20_000, "500 columns"),
        ("id\n1\n2" + ",x" * 500, "500 columns"),
        ("id\n" + "x" * 1_100_000, "1,000,000 characters"),
    ],
    ids=["header", "row", "line"],
)
def test_text_that_is_too_wide(tmp_path, monkeypatch, text, words):
    (tmp_path / "t.csv").write_text(text)
    assert words in refusal(tmp_path / "t.csv", monkeypatch)


def workbook(path, rows, **sheets):
    book = openpyxl.Workbook()
    for title, content in {"Table": rows, **sheets}.items():
        sheet = book.create_sheet(title)
        for row in content:
            sheet.append(row)
    for number in range(len(rows) + 1, len(rows) + 30):
        book["Table"].cell(number, 1).number_format = "@"  # formatted, but empty
    book.save(path)
    return book


def test_a_workbook_at_and_past_the_limit_of_rows(tmp_path, monkeypatch):
    path = tmp_path / "t.xlsx"
    book = workbook(path, [["A title"], [], ["id", "b"], *[[f"r{at}", at] for at in range(20)]], Other=[[1]] * 300)
    book["Table"].merge_cells("B22:B23")
    book["Table"].row_dimensions[21].hidden = True
    book.save(path)
    sheet = read_table(path, has_id, max_rows=20)
    assert (len(sheet.rows), sheet.rows[-1].cells, sheet.hidden) == (20, ("r19", "18"), {21})
    assert "limit of 19 rows" in refusal(path, monkeypatch, max_rows=19)


def test_a_workbook_that_is_too_wide(tmp_path, monkeypatch):
    workbook(tmp_path / "t.xlsx", [["id"], [1], [1] * 500])
    assert len(read_table(tmp_path / "t.xlsx", has_id).header) == 500
    workbook(tmp_path / "t.xlsx", [["id"], [1], [1] * 501])
    assert "500 columns" in refusal(tmp_path / "t.xlsx", monkeypatch)


def test_a_row_without_an_end_is_not_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROW_BYTES", 2048)
    workbook(tmp_path / "t.xlsx", [["id"], [1] * 200])
    assert "a row over the limit of 2 KB" in refusal(tmp_path / "t.xlsx", monkeypatch)


def test_shared_strings_are_read_whole_and_only_as_far_as_needed(tmp_path):
    """Excel keeps a workbook's text in one list, which openpyxl does not write."""
    path = tmp_path / "t.xlsx"
    workbook(path, [[1], [0]])
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as source, zipfile.ZipFile(path, "w") as target:
        part = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{SHARED_STRINGS}"/></Types>'
        for name in source.namelist():
            target.writestr(name, source.read(name).decode().replace('t="n"', 't="s"').replace("</Types>", part))
        runs = '<r><t>a</t></r><r><rPr><b/></rPr><t>b</t></r><rPh sb="0" eb="1"><t>c</t></rPh>'
        items = f"<si>{runs}</si><si><t>id</t></si>" + "<si><t>more</t></si>" * 5000
        target.writestr("xl/sharedStrings.xml", f'<sst xmlns="{SHEET_MAIN_NS}">{items}<never closed')
    assert read_table(path, has_id).rows[0].cells == ("ab",)
