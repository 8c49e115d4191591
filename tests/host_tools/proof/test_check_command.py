from leu.cli import progress
from leu.images.build import build_site
from leu.sites.model import INPUTS
from tests.host_tools.sites.making import edit, findings, make, objects

OVERLAPPING = "Mask,Signal Aspect,A3 Y,A4 G,AMS Response\n1,Stop,10,XX,EBI\n2,Clear,XX,11,No EBI\n"


def test_an_error_is_shown_with_an_example_and_exits_1(leu, tmp_path):
    make(tmp_path, "1", table=OVERLAPPING)
    done = leu("check", ".", cwd=tmp_path)
    assert (done.returncode, done.stderr) == (1, "")
    assert done.stdout == (
        'error [overlap] masks.csv: rows 2 and 3: mask 1 (Stop) sends "EBI" and mask 2 (Clear) sends "No EBI", but '
        "they overlap. Both match: A4 G on; A3 Y off. Make them test one input for different codes.\n"
        "Checked 1 site: 1 error, 0 warnings.\n"
    )


def test_a_malformed_site_is_one_message_and_exits_2(leu, tmp_path):
    edit(make(tmp_path, "1") / "masks.csv", ",11,", ",\x1b[31m,")
    done = leu("check", tmp_path)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert 'row 2, column "A6 Inhibit EBI": unknown code "\\x1b[31m"' in done.stderr


def test_the_other_sites_are_still_checked(leu, tmp_path):
    make(tmp_path / "a", "1", more="colour = 1\n")
    make(tmp_path / "b", "1", table=OVERLAPPING)
    done = leu("check", "absent", ".", "b", "--json", cwd=tmp_path)
    assert (done.returncode, done.stderr.count("\n")) == (2, 2)
    assert [(f["folder"], f["rule"], f["severity"]) for f in objects(done)] == [
        ("absent", "bad-input", "error"),
        ("a", "bad-input", "error"),
        ("b", "overlap", "error"),
    ]


def test_printed_acceptances_work_once_they_have_reasons(leu, tmp_path):
    make(tmp_path, edits=[("hold_ms = 3500", "hold_ms = 3000")])
    entries = leu("check", tmp_path, "--acceptances").stdout
    with (tmp_path / "site.toml").open("a", encoding="utf-8") as file:
        file.write(entries.replace('reason = ""', 'reason = "Reviewed."'))
    assert [finding.accepted for finding in findings(tmp_path)] == ["Reviewed."] * 5


def test_a_new_site_builds_with_the_largest_table_in_place_of_its_own(tmp_path):
    rows = [
        [
            str(number + 1),
            "Aspect",
            *(("10", "11")[number >> at % 6 & 1] for at in range(24)),
            ("LH Turnout Speed", "Line Speed")[number % 2],
        ]
        for number in range(1, 64)
    ]
    rows += [["1", "Dark", *["10"] * 24, "RH Turnout Speed"]]
    make(tmp_path, table="\n".join(map(",".join, [["Mask", "Signal Aspect", *INPUTS, "AMS Response"], *rows])))
    assert build_site(tmp_path).startswith(b"OLEU")


def test_only_a_long_run_shows_progress_and_no_item_is_lost(monkeypatch, capsys):
    assert list(progress.progress([], 0, "Checking")) == []
    monkeypatch.setattr(progress, "_QUIET_S", 1e9)
    assert list(progress.progress(range(3), 3, "Checking")) == [0, 1, 2]
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(progress, "_QUIET_S", 0)
    assert list(progress.progress(range(3), 3, "Checking")) == [0, 1, 2]
    assert capsys.readouterr().err.startswith("Checking: 1 of 3\n")
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    assert list(progress.progress(range(3), 3, "Checking")) == [0, 1, 2]
