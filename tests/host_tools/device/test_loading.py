"""Plans to load, and files saved from an LEU, through the library."""

from functools import cache

import openpyxl
import pytest

from leu.device.client import connect
from leu.device.loading import carry_out, open_candidate, plan_load, plan_rollback
from leu.device.log import read_log
from leu.device.saving import pull_image, save_log
from leu.errors import CheckFailed, LeuError
from leu.simulator.process import simulate
from leu.sites.new import new_site
from leu.tables import write_csv, write_xlsx
from leu.verify import Verification
from tests.host_tools.sites.making import EXAMPLES, make


@pytest.fixture
def table(tmp_path):
    @cache
    def candidate(revision=1, speed=40):
        edits = [("revision = 1", f"revision = {revision}"), ("speed_kmh = 40", f"speed_kmh = {speed}")]
        return open_candidate(make(tmp_path / f"{revision}-{speed}" / "site", edits=edits))

    return candidate


@pytest.fixture
def unit(table):
    with simulate([table().data]) as (sim,), connect(sim.port) as leu:
        yield leu


def wrong_side(path):
    return [warning for warning in open_candidate(path).warnings if warning.startswith("[wrong-side-failure]")]


def test_a_site_shows_its_open_warnings_and_an_image_all_that_are_wrong_side(tmp_path):
    new_site("12", tmp_path / "new")
    (tmp_path / "a.leu").write_bytes(open_candidate(EXAMPLES / "turnout-12").data)
    assert len(wrong_side(tmp_path / "new")) == 2 and not wrong_side(EXAMPLES / "turnout-12")
    left, right = wrong_side(tmp_path / "a.leu")
    assert "B5 LH JP fails (dark)" in left and 'sends "Line Speed" for "RH Turnout Speed"' in right


def test_other_content_under_one_revision_is_marked_in_the_plan_and_the_log(unit, table):
    assert not plan_load(unit, table()).same_revision
    plan = plan_load(unit, table(1, 50))
    assert plan.same_revision and "LESS RESTRICTIVE changes: 1." in plan.cautions()
    carry_out(unit, plan)
    assert plan_rollback(unit).same_revision
    carry_out(unit, plan_load(unit, table(2, 30)))
    carry_out(unit, plan_rollback(unit))
    assert plan_load(unit, table(2, 35)).same_revision  # as that of the previous table
    assert ["SAME REVISION" in event.detail for event in read_log(unit) if event.event == "load"] == [True, False]


def test_a_plan_is_void_once_the_table_has_changed(unit, table):
    plan, status = plan_load(unit, table(3)), unit.load(table(2, 30).data)
    with pytest.raises(CheckFailed, match="has changed since"):
        carry_out(unit, plan)
    assert unit.status().digest == status.digest


def test_the_log_marks_a_bench_test_and_nothing_else(unit, table):
    assert all(result.result == "pass" for result in Verification(unit, table().image, table().data).run())
    unit.load(table(2).data)
    log = read_log(unit)
    start, end = (place for place, event in enumerate(log) if event.event == "bench")
    assert all(event.inputs == "forced" and event.detail.startswith("BENCH TEST: ") for event in log[start + 1 : end])
    real = [event for event in log[:start] + log[end + 1 :] if event.event != "input-fault"]
    assert end - start > 50 and all(event.inputs == "real" and "BENCH" not in event.detail for event in real)


@pytest.mark.parametrize(("name", "write"), [("log.csv", write_csv), ("log.xlsx", write_xlsx)])
def test_a_saved_log_replaces_only_a_log_and_loses_no_event(unit, tmp_path, name, write):
    path, log = tmp_path / name, read_log(unit)
    assert save_log(log[:2], path) is None and save_log(log, path) is None
    whole = path.read_bytes()
    assert save_log(log[1:], path).read_bytes() == whole
    write(path, ["id", "speed"], [["T1", 40]])
    with pytest.raises(LeuError, match="would be lost"):
        save_log(log, path)


def test_a_sheet_added_to_a_saved_log_is_kept(unit, tmp_path):
    path, log = tmp_path / "log.xlsx", read_log(unit)
    save_log(log, path)
    book = openpyxl.load_workbook(path)
    book.create_sheet("Notes").append(["The lamp was changed."])
    book.save(path)
    assert "Notes" in openpyxl.load_workbook(save_log(log, path)).sheetnames


def test_a_pull_sets_another_image_aside(unit, table, tmp_path):
    path = tmp_path / "a.leu"
    path.write_bytes(table(2).data)
    assert pull_image(unit, path).set_aside.read_bytes() == table(2).data
    assert pull_image(unit, path).set_aside is None and path.read_bytes() == table().data
