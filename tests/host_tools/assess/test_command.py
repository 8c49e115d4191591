import csv
import json
import re

import openpyxl
import pytest
from click.testing import CliRunner

from leu.cli import cli
from tests.host_tools.assess.rows import SIGN, SIGNAL, TURNOUT, both


def assess(*arguments):
    return CliRunner().invoke(cli, ["assess", *map(str, arguments)], catch_exceptions=False)


def records(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_row_that_cannot_be_assessed_does_not_stop_the_others(leu, register):
    path = register(TURNOUT | {"turnout": "800:15"}, TURNOUT | {"id": "T2"})
    done = leu("assess", "turnouts", path, "--json")
    assert done.returncode == 1
    assert [(record["risk"], record["missing"]) for record in records(done)] == [(None, ["design_speed"]), ("low", [])]
    assert done.stderr == (
        f"error: {path}: row 2 (T1): Give design_speed: that of 800:15 (curved crossing) is in ESC-250, "
        "which --design-speeds can supply.\n"
    )


def test_the_summary(register):
    done = assess("speed-signs", register(SIGN, SIGN | {"id": "S\x1b[2J", "high": 40}, SIGN | {"id": "S3", "high": ""}))
    assert done.stdout.splitlines()[:6] == [
        "Id        Risk          LOTA (m)  Note",
        "S1        low           159.3",
        "S\\x1b[2J  high          468",
        "S3        not assessed            needs high",
        "",
        "3 rows: 1 high, 1 low, 1 not assessed. --explain ID shows a row's working, and what to review.",
    ]


def test_explain(registers):
    done = assess("turnouts", registers / "turnouts.csv", "--explain", "8.1.3")
    assert re.search(r"(?m)^7\.5 +Sign 1's 80 km/h is above the PMAS, so No\.2 is a high risk speed sign", done.stdout)
    assert "8.2.1" not in done.stdout
    unknown = assess("turnouts", registers / "turnouts.csv", "--explain", "9")
    assert (unknown.exit_code, "no row has the id '9'" in unknown.stderr) == (2, True)


def test_options_reach_the_rules(register, registers, monkeypatch):
    signs = register(SIGN | {"id": "No.2"})
    assert (
        records(assess("speed-signs", signs, "--turnouts", registers / "turnouts.csv", "--json"))[0]["risk"] == "high"
    )
    signals = register(SIGNAL | {"utilised_capacity": 40})
    assert records(assess("approach", signals, "--capacity-threshold", "50%", "--json"))[0]["verdict"] == "not-needed"
    assert assess("approach", signals, "--capacity-threshold", "0.5").exit_code == 2
    monkeypatch.setenv("LEU_DESIGN_SPEEDS", str(register({"turnout": "800:15", "design_speed": 75}, name="esc.csv")))
    assert records(assess("turnouts", register(TURNOUT | {"turnout": "800:15"}), "--json"))[0]["pmas"] == 80


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize(("kind", "row"), [("turnouts", TURNOUT), ("speed-signs", SIGN), ("approach", SIGNAL)])
def test_a_filled_template_is_a_register(tmp_path, register, kind, row, suffix):
    path = tmp_path / f"new{suffix}"
    assert assess(kind, "--template", path).exit_code == 0
    if suffix == ".csv":
        (notes,) = read_csv(path)
        header = list(notes)
        assert all(note.startswith("# ") and len(note) > 20 for note in notes.values())
        assert assess(kind, "--template").stdout == path.read_text("utf-8-sig")
        with path.open("a") as file:
            file.write(",".join(str(row.get(name, "")) for name in header))
    else:
        book = openpyxl.load_workbook(path)
        header = next(book.active.values)
        assert [line[0] for line in book["Columns"].values][1:] == list(header)
        book.active.append([row.get(name) for name in header])
        book.save(path)
    filled = path.read_bytes()
    done = assess(kind, path, "--json")
    assert (done.exit_code, done.stderr) == (0, "")
    assert records(done)[0]["steps"] == records(assess(kind, register(row), "--json"))[0]["steps"]
    assert (assess(kind, "--template", path).exit_code, path.read_bytes()) == (2, filled)


def test_one_workbook_can_hold_every_register(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "all.xlsx"
    for title, row in {"North": TURNOUT, "South": TURNOUT | {"id": "T2"}, "Signs": SIGN, "Signals": SIGNAL}.items():
        sheet = book.create_sheet(title)
        sheet.append(list(row))
        sheet.append(list(row.values()))
    book.save(path)
    assert "--sheet" in assess("turnouts", path).stderr
    runs = (
        ["turnouts", "--sheet", "south"],
        ["speed-signs", "--turnouts", path, "--turnouts-sheet", "North"],
        ["approach"],
    )
    assert [records(assess(*run, path, "--json"))[0]["id"] for run in runs] == ["T2", "S1", "A1"]


OWN = {"Asset no": "007", "risk": "mine", "Notes": "=1+1\ncafé"}


def test_csv_results_keep_the_users_columns_and_can_be_assessed_again(register, tmp_path):
    assess("turnouts", register(TURNOUT | OWN | {"sign1_high": "80 km/h"}), "-o", tmp_path / "once.csv")
    (row,) = read_csv(tmp_path / "once.csv")
    assert [row[name] for name in [*OWN, "sign1_high"]] == ["007", "mine", "'=1+1\ncafé", "80 km/h"]
    assert (row["risk (assessed)"], row["supervised"], row["supervised_speed"]) == ("high", "yes", "50")
    again = assess("turnouts", tmp_path / "once.csv", "-o", tmp_path / "twice.csv")
    assert (
        again.stderr == f"notice: {tmp_path / 'once.csv'}: these columns are not read: 'Asset no', 'risk', 'Notes'.\n"
    )
    assert read_csv(tmp_path / "twice.csv") == [row]


def test_xlsx_results_keep_text_as_text(register, tmp_path):
    assess("turnouts", register(TURNOUT | OWN), "-o", tmp_path / "out.xlsx")
    header, cells = openpyxl.load_workbook(tmp_path / "out.xlsx").active.rows
    row = {name.value: (cell.value, cell.data_type) for name, cell in zip(header, cells, strict=True)}
    assert [row[name] for name in ["turnout", *OWN]] == [(text, "s") for text in ["500:12", *OWN.values()]]
    assert (row["posted_speed"], row["pmas"]) == ((50, "n"), (70, "n"))


def test_the_results_workbook_has_the_verdict_beside_the_id_and_keeps_the_lists(register, tmp_path):
    assess("turnouts", register({"Line": "Up", **TURNOUT, "Slip?": "no", "sign1_high": 80}), "-o", tmp_path / "a.xlsx")
    assess("turnouts", tmp_path / "a.xlsx", "-o", tmp_path / "b.xlsx")
    first, second = (openpyxl.load_workbook(tmp_path / name).active for name in ("a.xlsx", "b.xlsx"))
    header, row = first.values
    assert (header[:5], row[:5]) == (
        ("id", "risk", "supervised", "supervised_speed", "Line"),
        ("T1", "high", "yes", 50, "Up"),
    )
    assert list(second.values) == [header, row]
    lists = [rule for rule in second.data_validations.dataValidation if rule.type == "list"]
    assert [header[next(iter(rule.sqref.ranges)).min_col - 1] for rule in lists] == [
        "main_line",
        "passenger_moves",
        "Slip?",
    ]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".html"])
def test_results_replace_only_their_own_kind(register, tmp_path, suffix):
    source, target = register(TURNOUT | OWN | {"Say": ' "a"\t\x07 1.50'}), tmp_path / f"out{suffix}"
    assert [assess("turnouts", source, "-o", target).exit_code for _ in range(2)] == [0, 0]
    others = [target, tmp_path / f"other{suffix}"]
    if suffix == ".html":
        others[1].write_text("<h1>Turnouts</h1>")
    else:
        assess("speed-signs", "--template", others[1])
    for other in others:
        before = other.read_bytes()
        done = assess("speed-signs", register(SIGN), "-o", other)
        assert (done.exit_code, "would be lost" in done.stderr, other.read_bytes()) == (2, True, before)


@pytest.mark.parametrize(("old", "new"), [("T1,500:12", "T1,160:6"), ("checksum\n", "checksum\nT2,160:6\n")])
def test_results_that_were_edited_are_a_register(register, tmp_path, old, new):
    source, target = register(TURNOUT), tmp_path / "out.csv"
    assess("turnouts", source, "-o", target)
    target.write_text(edited := target.read_text("utf-8").replace(old, new), "utf-8")
    done = assess("turnouts", source, "-o", target)
    assert (done.exit_code, "row 2: was edited" in done.stderr, target.read_text("utf-8")) == (2, True, edited)


def test_results_without_a_checksum_are_read_and_replaced(register, tmp_path):
    figures = "design_speed_used allowance pmas approach_speed protect_sign high_risk_reduction area_of_concern_m"
    names = ["risk", *figures.split(), "hazard_in_area", "supervised", "supervised_speed", "error", "review", "steps"]
    earlier = register(TURNOUT | dict.fromkeys(names, "low"), name="earlier.csv")
    assert assess("turnouts", earlier, "-o", tmp_path / "new.csv").stderr == ""
    assert assess("turnouts", register(TURNOUT), "-o", earlier).exit_code == 0
    assert read_csv(earlier) == read_csv(tmp_path / "new.csv")


def test_results_never_replace_what_they_come_from(register):
    signs, turnouts = register(SIGN), register(TURNOUT, name="turnouts.csv")
    before = signs.read_bytes(), turnouts.read_bytes()
    for target in signs, turnouts, signs.with_suffix(".pdf"):
        assert assess("speed-signs", signs, "--turnouts", turnouts, "-o", target).exit_code == 2
    assert (signs.read_bytes(), turnouts.read_bytes()) == before


@pytest.mark.parametrize("kind", ["turnouts", "speed-signs", "approach"])
def test_the_report_has_a_sketch_for_each_asset_and_fetches_nothing(registers, tmp_path, kind):
    assess(kind, registers / f"{kind}.csv", "-o", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert page.count("<figure>") == page.count("<section") == len(read_csv(registers / f"{kind}.csv"))
    assert not re.search(r'<script|<link|src=|url\(|href="[^#]', page)


def test_users_text_stays_text_in_the_report(register, tmp_path):
    markup = '"><img src=x>{{ 7*7 }}'
    cells = {"id": markup, "hazard": markup, "hazard_m": 5, "hazard_speed": 25, f"slip {markup}": "y"}
    assess("turnouts", register(TURNOUT | cells, TURNOUT | {"turnout": markup}), "-o", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "<img" not in page
    assert "&lt;img src=x&gt;{{ 7*7 }}" in page


def sent_speeds(site):
    """Each response's steps of speed, decoded from the telegram that the site builds."""
    import eurobalise
    from leu.responses import output_telegrams
    from leu.sites.load import load_site

    telegrams = output_telegrams(load_site(site).outputs[0]).responses
    fields = {name: eurobalise.decode(shaped).fields for name, shaped in telegrams.items()}
    return {name: [5 * v for key, v in pairs if key == "V_STATIC" and v != 127] for name, pairs in fields.items()}


@pytest.mark.parametrize(
    ("cells", "steps"),
    [
        (both("sign1_", 115) | both("exit_", 100), [115, 50, 100]),
        (both("exit_", 43), [60, 40]),
        (both("sign1_", 40) | both("sign2_", 100) | {"sign2_to_toe_m": 300}, [40]),
        (both("sign1_", 100) | both("sign2_", 40) | {"sign2_to_toe_m": 100}, [40]),
        (both("sign1_", 40) | both("sign2_", 100) | {"sign2_to_toe_m": 800}, [100, 50]),
        (both("sign1_", 100) | {"hazard_m": 10, "hazard_speed": 90}, [100, 50]),
        (both("sign1_", 100) | both("exit_", 90) | {"hazard_m_2": 210, "hazard_speed_2": 60}, [100, 50, 60]),
        (both("sign1_", 100), [100, 50]),
        (both("exit_", 60) | {"hazard_m": 190, "hazard_speed": 25}, [60, 25]),
    ],
)
@pytest.mark.parametrize("options", [[], ["--circuit", "12", "--xlsx"]])
def test_a_started_site_builds_with_the_assessed_speeds(register, tmp_path, cells, steps, options):
    site = tmp_path / "site"
    assert assess("start", register(TURNOUT | cells), "t1", site, "--toe-m", 800, *options).exit_code == 0
    assert CliRunner().invoke(cli, ["build", str(site), "-o", str(tmp_path / "site.leu")]).exit_code == 0
    at_stop, over_the_turnout, straight_on = (list(dict.fromkeys(speeds)) for speeds in sent_speeds(site).values())
    assert (at_stop, over_the_turnout, straight_on) == (steps[:2], steps, steps[:1])


@pytest.mark.parametrize(
    ("cells", "options", "status", "words"),
    [
        ({}, [], 2, "needs no supervision"),
        ({"turnout": ""}, [], 1, "Give turnout"),
        ({"hazard_m": 0, "hazard_speed": 0}, [], 2, "under 5 km/h"),
        ({"sign1_high": 90}, ["--circuit", "3"], 2, "protects no turnout"),
    ],
)
def test_no_site_is_started_without_a_supervised_turnout(register, tmp_path, cells, options, status, words):
    done = assess("start", register(TURNOUT | cells), "T1", tmp_path / "site", *options)
    assert (done.exit_code, words in done.stderr, (tmp_path / "site").exists()) == (status, True, False)


@pytest.mark.parametrize("circuit", ["5", "9"])
def test_a_site_started_on_a_circuit_of_several_turnouts_passes_its_check(register, tmp_path, circuit):
    site = tmp_path / "site"
    assert assess("start", register(TURNOUT | {"sign1_high": 90}), "T1", site, "--circuit", circuit).exit_code == 0
    assert CliRunner().invoke(cli, ["check", str(site)]).exit_code == 0


@pytest.mark.parametrize("options", [[], ["--circuit", "12"]])
def test_a_started_site_gives_each_category_its_own_speeds(register, tmp_path, options):
    from leu.sites.load import load_site

    cells = {"sign1_high": 115, "sign1_medium": 80, "exit_high": 100, "exit_medium": 70}
    assert assess("start", register(TURNOUT | cells), "T1", tmp_path / "site", *options).exit_code == 0
    assert list(sent_speeds(tmp_path / "site").values()) == [[80, 50], [80, 50, 70], [80]]
    output = load_site(tmp_path / "site").outputs[0]
    assert (output.track.line_speed_high_kmh, output.responses[1].post_turnout.speed_high_kmh) == (115, 100)
