import csv
import re

import openpyxl
import pytest

from leu.errors import LeuError
from leu.images.build import build_site
from leu.proof import check_site
from leu.responses import output_telegrams, speeds_phrase
from leu.sites import new
from leu.sites.circuits import circuits
from leu.sites.load import load_site
from leu.sites.new import new_site
from leu.sites.starter import example_group
from tests.host_tools.sites.making import objects

WRONG_SIDE = {
    *(("12", 5, "B5", "dark", 6), ("12", 7, "B6", "dark", 6), ("13", 5, "B6", "dark", 6), ("13", 7, "B6", "dark", 6)),
    *(("15", 4, "B5", "dark", 5), ("15", 6, "B6", "dark", 5), ("16", 4, "B5", "dark", 5), ("16", 6, "B5", "dark", 5)),
}


@pytest.fixture(scope="module")
def standard(tmp_path_factory):
    folder = tmp_path_factory.mktemp("standard")
    for name in circuits():
        new_site(name, folder / name)
    return folder


def test_circuits_lists_37_tables_of_213_masks(leu):
    listed = objects(leu("circuits", "--json"))
    assert (len(listed), sum(circuit["masks"] for circuit in listed)) == (37, 213)
    assert [c["circuit"] for c in listed if c["source"] == "reconstructed"] == ["10", "11", "16", "17A", "31"]
    assert "N1 3(M)A HR" in leu("circuits", "circuit-6b").stdout


def test_new_tables_and_their_failures_are_the_reference_ones(standard, shared):
    for name in circuits():
        assert (standard / name / "masks.csv").read_text() == (shared / f"circuits/circuit-{name}.csv").read_text()
    rows = list(csv.reader((shared / "circuits/single-failures.csv").read_text().splitlines()))[1:]
    assert set(map(tuple, rows)) == {tuple(map(str, case)) for case in WRONG_SIDE}


def test_all_standard_sites_check_together_with_only_their_true_warnings(leu, standard):
    done = leu("check", standard, "--json")
    found = objects(done)
    failures = [f for f in found if f["rule"] == "wrong-side-failure"]
    assert done.returncode == 0
    assert sorted((f["site"], f["from_mask"], f["input"], f["failure"], f["to_mask"]) for f in failures) == sorted(
        WRONG_SIDE
    )
    assert {(f["rule"], f["site"]) for f in found if f not in failures} == {
        *(("look-ahead-unfed", name) for name in ("6B", "17B", "31", "34")),
        *(("looks-like-flasher", name) for name in ("12", "13", "30-1", "31", "33-2", "34")),
        *(("brief-mixture", name) for name in ("6B", "15", "16", "18")),
        *(("example-value", name) for name in circuits()),
    }


def test_example_speeds_follow_the_names_and_are_marked(standard):
    for name, circuit in circuits().items():
        (output,) = load_site(standard / name).outputs
        assert tuple(response.name for response in output.responses) == circuit.responses
        assert len(set(output_telegrams(output).responses.values())) == len(circuit.responses)
        for response in output.responses:
            assert response.trip == (response.name == "EBI")
            if speed := re.match(r"X(\d+)", response.name):
                assert [target.speed_kmh for target in response.targets] == [int(speed[1])]
        for line in (standard / name / "site.toml").read_text().splitlines():
            assert "EXAMPLE" in line or not re.match(r"[^#]*(_kmh|_m|nid_\w+) =", line)


def test_a_reconstructed_table_is_announced(leu, tmp_path):
    assert "reconstructed" in leu("new", "16", tmp_path / "a").stderr
    assert "reconstructed" in (tmp_path / "a/site.toml").read_text()
    assert leu("new", "15", tmp_path / "b").stderr == ""


def test_a_workbook_has_text_cells_and_lists_and_builds_the_same_image(tmp_path, standard):
    new_site("12", tmp_path / "12", xlsx=True)
    sheet = openpyxl.load_workbook(tmp_path / "12/masks.xlsx").worksheets[0]
    assert (sheet["E6"].value, sheet["E6"].number_format) == ("01", "@")
    assert [rule.type for rule in sheet.data_validations.dataValidation] == ["list"] * 8
    assert build_site(tmp_path / "12") == build_site(standard / "12")


@pytest.mark.parametrize("name", ["site.toml", "masks.csv", "Masks.XLSX"])
def test_nothing_is_overwritten(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(LeuError, match="already exists"):
        new_site("1", tmp_path)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "mine")]


def test_a_failed_write_leaves_nothing(tmp_path, monkeypatch):
    def full(path, content):
        raise LeuError("the disk is full")

    monkeypatch.setattr(new, "write_atomic", full)
    with pytest.raises(LeuError):
        new_site("1", tmp_path / "site")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(("name", "remedy"), [("19", "leu circuits"), ("33", "33-1, 33-2, 33-3"), ("6", "6A, 6B")])
def test_an_unknown_circuit_is_refused(tmp_path, name, remedy):
    with pytest.raises(LeuError, match=remedy):
        new_site(name, tmp_path / "site")
    assert list(tmp_path.iterdir()) == []


def test_any_name_gives_an_id_of_its_own(tmp_path):
    names = ["Höhe 7", 'a "b" \\ #c', "=1+1", "\x1b[31m", "信号" * 20, "信号" * 20 + "x", "x" * 32, "x" * 33]
    ids = []
    for number, name in enumerate(names):
        new_site("1", tmp_path / str(number), site_id=name)
        ids.append(load_site(tmp_path / str(number)).id)
    assert ids[:3] == names[:3] and ids[6] == names[6]
    assert len(set(ids)) == len(names) and max(len(name.encode()) for name in ids) == 32


@pytest.mark.parametrize("pattern", ["site-{}", "s{:04}", "{}-circuit-12", "line 3 km {}.5"])
def test_a_numbered_series_never_shares_a_balise_identity(pattern):
    groups = {example_group(pattern.format(number)) for number in range(12_000)}
    assert len(groups) == 12_000
    assert all(0 <= group.nid_c <= 1023 and 0 <= group.nid_bg <= 16_382 for group in groups)


@pytest.mark.parametrize("circuit", ["5", "10", "12", "13", "17A"])
@pytest.mark.parametrize("figures", [(115, 60, 1400, 90), (80, 40, 150, 25), (5, 5, 30, None), (30, None, None, None)])
def test_real_figures_replace_the_examples_and_pass(tmp_path, circuit, figures):
    line, turnout, toe, beyond = figures
    new_site(circuit, tmp_path, line_speed_kmh=line, turnout_speed_kmh=turnout, toe_m=toe, exit_speed_kmh=beyond)
    site = load_site(tmp_path)
    assert [finding.message for finding in check_site(site) if finding.severity == "error"] == []
    first = site.outputs[0].responses[0].targets[0]
    assert site.outputs[0].track.line_speed_kmh == line
    assert toe is None or (first.at_m, first.speed_kmh) == (toe, turnout)


@pytest.mark.parametrize(
    ("line_high", "exit_high", "at_stop", "proved"),
    [
        (115, 90, "80 km/h (High 115), 40 km/h from 900 m", "60 km/h (High 90) from 1050 m"),
        (80, 60, "80 km/h, 40 km/h from 900 m", "60 km/h from 1050 m"),
        (70, 30, "80 km/h (High 70), 40 km/h from 900 m, 40 km/h (High 30) from 1050 m", "(High 30) from 1050 m"),
    ],
)
def test_high_trains_get_their_own_figures(tmp_path, line_high, exit_high, at_stop, proved):
    high = {"line_speed_high_kmh": line_high, "exit_speed_high_kmh": exit_high}
    new_site("12", tmp_path, line_speed_kmh=80, turnout_speed_kmh=40, exit_speed_kmh=60, **high)
    site = load_site(tmp_path)
    first, second, _ = map(speeds_phrase, output_telegrams(site.outputs[0]).responses.values())
    assert first == at_stop and second.endswith(proved)
    assert {finding.rule for finding in check_site(site)} == {
        "example-value",
        "wrong-side-failure",
        "looks-like-flasher",
    }


def test_turnout_figures_need_a_turnout(tmp_path):
    with pytest.raises(LeuError, match="no turnout"):
        new_site("21", tmp_path, toe_m=500)
