import json
import subprocess
import sys
from pathlib import Path

import pytest

from eurobalise import TelegramError, decode, encode, packet_fields, shape
from tests.telegrams import vectors
from tests.telegrams.signals import edges, repeated, vcd
from tests.telegrams.vectors import DATA, header, pairs, with_header

U, S = vectors.SHORT[3]["unshaped"], vectors.SHORT[3]["shaped"]
OTHER = vectors.SHORT[4]["shaped"]
EXAMPLES = Path(__file__).parents[2] / "examples" / "telegrams"
AUTHORITY = (
    "NID_PACKET=12 Q_DIR=1 Q_SCALE=1 V_MAIN={} V_LOA=0 T_LOA=1023 L_SECTION=300 Q_SECTIONTIMER=0 L_ENDSECTION=900 "
    "Q_SECTIONTIMER=0 Q_ENDTIMER=0 Q_DANGERPOINT=0 Q_OVERLAP=0"
)
PROCEED, STOP = (encode(header() + pairs(AUTHORITY.format(speed))) for speed in (16, 0))


@pytest.fixture
def telegram(leu):
    return lambda *arguments, **options: leu("telegram", *arguments, **options)


def objects(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


@pytest.mark.parametrize("pure", ["", "1"], ids=["c", "python"])
def test_shape_and_deshape_give_the_reference_pairs(telegram, monkeypatch, pure):
    monkeypatch.setenv("EUROBALISE_PURE_PYTHON", pure)
    expected = [{"line": line, **row} for line, row in enumerate(vectors.SHAPED, 1)]
    shaped = telegram("shape", "-", "--jobs", 2, stdin="\n".join(row["unshaped"] for row in vectors.SHAPED))
    assert shaped.stdout.split() == [row["shaped"] for row in vectors.SHAPED]
    assert objects(telegram("deshape", "-", "--json", stdin=shaped.stdout)) == expected


def test_shaping_does_not_import_the_language():
    command = [sys.executable, "-X", "importtime", "-m", "leu", "telegram", "shape", U]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.stdout == f"{S}\n"
    assert "construct" not in done.stderr


def test_shape_all_starts_with_the_first_candidate(telegram):
    found = objects(telegram("shape", U, "--all", "--json"))
    assert found[0]["shaped"] == S
    order = [(one["sb"], one["esb"]) for one in found]
    assert len(order) > 100
    assert order == sorted(set(order))


def test_check_names_the_broken_conditions(telegram):
    done = telegram("check", DATA / "invalid.csv", "--json")
    assert (done.returncode, done.stderr) == (1, "")
    assert [one["breaks"] for one in objects(done)] == [[row["breaks"]] for row in vectors.INVALID]
    assert telegram("check", DATA / "shaped.csv").returncode == 0


def test_a_bad_line_is_reported_by_number_and_the_rest_go_on(telegram):
    done = telegram("check", "-", stdin=f"# list\n{S}\n{S[:-2]}\n{U};{OTHER}\n{U};{S}\n")
    assert (done.returncode, done.stdout) == (1, "line 2: valid\nline 4: breaks mismatch\nline 5: valid\n")
    assert done.stderr.startswith("error: standard input, line 3: 84 hex digits are not a telegram.")


def test_files_of_balise_codec_are_written_and_read(telegram, tmp_path):
    damaged = vectors.to_hex(vectors.flip(vectors.to_bits(S), 340))
    done = telegram("check", "-", "--csv", "-o", tmp_path / "out.csv", stdin=f"{S}\n{U};{OTHER}\n{damaged}\nzz\n")
    lines = (tmp_path / "out.csv").read_text().splitlines()
    assert (done.returncode, done.stdout) == (1, "")
    assert lines[:3] == ["deshaped;shaped;errorcode", f"{U};{S};0", f"{U};{OTHER};18"]
    assert lines[3] in (f";{damaged};15", f";{damaged};10")
    assert lines[4] == ";;5"
    again = telegram("shape", tmp_path / "out.csv", "--base64")
    assert telegram("deshape", again.stdout.strip()).stdout == f"{U}\n"
    assert "line 3: has error code 18" in again.stderr


def test_a_refused_input_leaves_the_output_file_as_it_was(telegram, tmp_path):
    (tmp_path / "out.txt").write_text("old")
    assert telegram("shape", tmp_path / "none.txt", "-o", tmp_path / "out.txt").returncode == 2
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.txt", "old")]


def test_decode_prints_a_tree_with_meanings(telegram):
    assert telegram("decode", shape(PROCEED)).stdout == (
        "Header\n  Q_UPDOWN 1 = up-link\n  M_VERSION 32 = 2.0\n  Q_MEDIA 0 = balise\n  N_PIG 0 = 1st\n"
        "  N_TOTAL 0 = 1 balise\n  M_DUP 0 = no duplicate\n  M_MCOUNT 255 = fits all\n  NID_C 1\n  NID_BG 42\n"
        "  Q_LINK 1 = linked\n"
        "Packet 12: Level 1 movement authority\n  Q_DIR 1 = nominal\n  L_PACKET 89\n  Q_SCALE 1 = 1 m\n"
        "  V_MAIN 16 = 80 km/h\n  V_LOA 0 = 0 km/h\n  T_LOA 1023 = infinite\n  N_ITER 1\n"
        "  section 1\n    L_SECTION 300 = 300 m\n    Q_SECTIONTIMER 0 = no section timer\n"
        "  L_ENDSECTION 900 = 900 m\n  Q_SECTIONTIMER 0 = no section timer\n  Q_ENDTIMER 0 = no end timer\n"
        "  Q_DANGERPOINT 0 = no danger point\n  Q_OVERLAP 0 = no overlap\n"
        "Packet 255: End of information\n"
    )


def test_a_text_message_cannot_steer_the_terminal(telegram):
    display = "Q_TEXTCLASS=0 Q_TEXTDISPLAY=0 D_TEXTDISPLAY=0 {0} L_TEXTDISPLAY=0 T_TEXTDISPLAY=0 {0} Q_TEXTCONFIRM=0"
    fields = pairs("NID_PACKET=72 Q_DIR=1 Q_SCALE=1 " + display.format("M_MODETEXTDISPLAY=0 M_LEVELTEXTDISPLAY=0"))
    done = telegram("decode", encode(header() + fields + [("X_TEXT", code) for code in b"\x1b[2J\nHi"]))
    assert "  X_TEXT '\\x1b[2J\\nHi'\n" in done.stdout


def test_decode_shows_what_precedes_a_fault_but_not_in_json(telegram):
    lines = f"{with_header(f'{66:08b}01{30:013b}')}\n{STOP}"
    done = telegram("decode", "-", stdin=lines)
    assert done.returncode == 1
    assert "Packet 66" in done.stdout and "V_MAIN 0 = trip" in done.stdout
    assert "line 1: packet 66 at bit 50 is cut short" in done.stderr
    assert [one["line"] for one in objects(telegram("decode", "-", "--json", stdin=lines))] == [2]


def test_encode_takes_what_decode_prints(telegram):
    printed = telegram("decode", "-", "--json", stdin=f"{PROCEED}\n{shape(STOP)}").stdout
    done = telegram("encode", "-", "--json", stdin=printed.replace('"V_MAIN", 16', '"V_MAIN", 200') + printed)
    assert done.returncode == 1
    assert "line 1: packet 12: V_MAIN 200 is out of range" in done.stderr
    assert [(one["unshaped"], one["shaped"]) for one in objects(done)] == [(u, shape(u)) for u in (STOP, PROCEED, STOP)]
    laid_out = json.dumps(json.loads(printed.splitlines()[0]), indent=2)
    as_list = json.dumps([json.loads(line) for line in printed.splitlines()], indent=1)
    assert telegram("encode", "-", "--unshaped", stdin=as_list).stdout.split() == [PROCEED, STOP]
    assert telegram("encode", "-", "--short", "--unshaped", stdin=laid_out).stdout == PROCEED[:52] + "C0\n"


def test_encode_takes_toml_and_spells_out_a_bare_speed(telegram):
    done = telegram("encode", EXAMPLES / "turnout.toml")
    assert (done.returncode, done.stderr) == (0, "")
    assert decode(done.stdout).packet(27).values("V_STATIC") == [16, 8, 127]
    bare = telegram("encode", "-", stdin=(EXAMPLES / "turnout.toml").read_text().replace('"40 km/h"', "40"))
    assert "V_STATIC = 40 is 200 km/h" in bare.stderr


def test_diff_and_group_give_their_verdict_in_the_exit_status(telegram):
    done = telegram("diff", PROCEED, shape(STOP))
    assert (done.returncode, done.stdout) == (1, "packet 12: V_MAIN 16 = 80 km/h -> 0 = trip\n")
    done = telegram("diff", "-", stdin=f"{STOP}\n{shape(STOP)}")
    assert (done.returncode, done.stdout) == (0, "The fields are the same.\n")
    assert telegram("group", STOP).returncode == 0
    done = telegram("group", STOP, PROCEED, "--json")
    assert (done.returncode, objects(done)[0]["problems"]) == (1, ["N_PIG 0 is in 2 telegrams."])


@pytest.mark.parametrize(("inserted", "status"), [(100, 0), (30, 1)])
def test_capture_reports_the_rate_the_telegrams_and_the_switch(telegram, inserted, status):
    line = vcd(edges(repeated(S, 700, 50) + "1" * inserted + repeated(OTHER, 700), polarity=1, ppm=100))
    done = telegram("capture", "-", "--json", stdin=line)
    rate, old, switch, new = objects(done)
    assert done.returncode == status
    assert (rate["channel"], old["shaped"], old["unshaped"], new["shaped"]) == ("C1", S, U, OTHER)
    assert rate["error_ppm"] == pytest.approx(100, abs=2)
    assert switch["inserted_min"] <= inserted <= switch["inserted_max"]
    assert ("FAULT" in telegram("capture", "-", stdin=line).stdout) == bool(status)


@pytest.mark.parametrize(
    ("arguments", "stdin", "status", "message"),
    [
        (["shape", "a/rather/long/path/to/a/missing/list/of/them"], "", 2, "of/them: no such file"),
        (["shape", "."], "", 2, "is a folder"),
        (["shape", U[:40]], "", 2, "the argument is no file, and as a telegram: 40 hex digits"),
        (["check", S[:9] + "O" + S[10:]], "", 2, "'O' (digit 10) is not a hex digit"),
        (["check", "-"], "# nothing\n", 2, "standard input: holds no telegram"),
        (["decode", "-"], "PK\3\4\0\0\0\0", 2, "is not a text file"),
        (["encode", "-"], "[header]\nNID_C = 1\n", 2, "header: NID_BG is missing"),
        (["encode", "-"], "# a\n[header]\nNID_C = 80 km/h\n", 2, "at line 3"),
        (["encode", "-"], "format = 2\n", 2, "this release reads format 1"),
        (["diff", STOP], "", 2, "holds one telegram"),
        (["group", "-"], f"{STOP}\n" * 9, 2, "at most 8 balises"),
        (["capture", "-"], "Time,A\n0,0\n1,1\n2,0\n", 1, "no telegram on channel A"),
    ],
    ids=range(12),
)
def test_bad_input_gets_one_message(telegram, tmp_path, arguments, stdin, status, message):
    done = telegram(*arguments, stdin=stdin, cwd=tmp_path)
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (status, "", 1)
    assert message in done.stderr


def test_the_pytest_example_passes_and_is_the_one_in_the_manual(tmp_path):
    example = EXAMPLES / "test_authority.py"
    assert example.read_text() in (EXAMPLES.parents[1] / "docs" / "eurobalise-api.md").read_text(encoding="utf-8")
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "-p", "no:hypothesispytest", example]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0


def test_bad_lines_never_cost_a_file_its_content(telegram, tmp_path):
    mixed, bad, other = (tmp_path / name for name in ("mixed.txt", "bad.txt", "other.txt"))
    for path, text in ((mixed, f"{U}\n{S}\n"), (bad, f"{S}\n"), (other, f"{OTHER}\n")):
        path.write_text(text)
    done = telegram("shape", bad, "-o", other)
    assert (done.returncode, other.read_text()) == (1, f"{OTHER}\n") and "left as it was" in done.stderr
    assert telegram("shape", mixed, "-o", other).returncode == 1 and other.read_text() == f"{S}\n"
    assert len(list(tmp_path.iterdir())) == 3


def test_capture_reports_gaps_at_either_end_and_a_wrong_bit(telegram):
    sent = repeated(S, 1500)
    line = vcd(edges("0" * 2000 + sent[:750] + "10"[int(sent[750])] + sent[751:] + "0" * 2000))
    found = objects(telegram("capture", "-", "--json", stdin=line))
    assert [one["kind"] for one in found[1:]] == ["no-telegram", "telegram", "interruption", "telegram", "no-telegram"]
    assert found[3]["fault"] == "a bit is wrong"


def test_a_file_for_the_opposite_command_is_named_as_such(telegram):
    assert "`leu telegram encode`" in telegram("decode", EXAMPLES / "turnout.toml").stderr
    assert "`leu telegram decode`" in telegram("encode", "-", stdin=S).stderr


def test_arguments_of_the_wrong_type_raise_our_own_error():
    for call in (lambda: decode(bytes.fromhex(S)), lambda: packet_fields({"NID_PACKET": 254}, "2.0")):
        with pytest.raises(TelegramError):
            call()
