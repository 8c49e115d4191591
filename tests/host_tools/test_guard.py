"""The guard that every command calls before it writes a result."""

import os
from pathlib import Path

import pytest

from leu.errors import LeuError
from leu.files import guard_result, opening
from leu.tables import write_xlsx

OWN = r"\Aid[,;]verdict\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_its_own_result_may_be_replaced_however_it_was_saved(tmp_path, encoding):
    path = tmp_path / "results.csv"
    path.write_bytes("id;verdict\r\né;low\r\n".encode(encoding))
    guard_result(path, OWN)
    assert opening(path).startswith("id;verdict\n")
    with pytest.raises(LeuError, match="already exists"):
        guard_result(path, None)


def test_a_workbook_is_known_by_its_first_row(tmp_path):
    write_xlsx(tmp_path / "results.xlsx", ["id", "verdict"], [["1", "low"]])
    write_xlsx(tmp_path / "register.xlsx", ["id", "speed"], [["1", 80]])
    (tmp_path / "broken.xlsx").write_bytes(b"PK\3\4id,verdict\n")
    guard_result(tmp_path / "results.xlsx", OWN)
    for name in ("register.xlsx", "broken.xlsx"):
        with pytest.raises(LeuError, match="not an earlier result"):
            guard_result(tmp_path / name, OWN)


def test_what_holds_nothing_passes_and_an_input_by_any_name_does_not(tmp_path):
    (tmp_path / "empty").touch()
    for path in (None, tmp_path / "new", tmp_path / "empty", Path(os.devnull)):
        guard_result(path, None, [None, tmp_path / "gone"])
    (tmp_path / "a.csv").write_text("id,verdict\n")
    os.link(tmp_path / "a.csv", tmp_path / "b.csv")
    with pytest.raises(LeuError, match="one of the inputs"):
        guard_result(tmp_path / "b.csv", OWN, [tmp_path / "a.csv"])


def test_a_record_or_a_read_only_file_is_kept_whatever_it_resembles(tmp_path):
    (tmp_path / "record").write_text("open-leu verification record, format 1\n")
    (tmp_path / "issued").write_text("id,verdict\n")
    (tmp_path / "issued").chmod(0o444)
    for name, reason in (("record", "record of an earlier test"), ("issued", "read-only")):
        with pytest.raises(LeuError, match=reason):
            guard_result(tmp_path / name, ".")
