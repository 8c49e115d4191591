"""Other tools' files of telegrams, whole tracks, and what `-o` may replace."""

import io
import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from eurobalise import TelegramError, deshape, encode, shape
from eurobalise.files import keyword_files
from eurobalise.files.telegram_files import read_telegrams
from tests.telegrams import vectors

LONG, SHORT = (
    shape(encode({**dict(vectors.header()), "NID_BG": nid_bg}.items(), short)) for nid_bg, short in ((23, 0), (21, 1))
)
TOML = (Path(__file__).parents[2] / "examples" / "telegrams" / "turnout.toml").read_text()


def spaced(telegram, per_line=16):
    data = bytes.fromhex(telegram)
    return "\n".join(data[at : at + per_line].hex(" ").upper() for at in range(0, len(data), per_line))


TGM = (
    ".FILETYPE ERTMS_Encoded_Telegrams\n.KEYWORD open-leu\n.NROFTGMS 2\n"
    f".TGMID\n.TGML {spaced(LONG)}\n.TGMID\n.TGMS {spaced(SHORT)}\n"
)
UDF = (
    ".FILETYPE ERTMS_User_Data\n.KEYWORD open-leu\n.NROFTGMS 2\n"
    f".DATAL {spaced(deshape(LONG), 200)}\n.DATAS {spaced(deshape(SHORT), 200)}\n"
)


def read(content):
    data = content.encode() if isinstance(content, str) else content
    found = [entry for batch in read_telegrams(io.BytesIO(data)) for entry in batch]
    return [entry.problem or (entry.shaped or entry.unshaped).hex().upper() for entry in found]


def objects(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


def test_tgm_and_udf_are_written_and_read(run):
    assert run("shape", "-", "-o", "a.TGM", stdin=UDF).exit_code == 0
    assert Path("a.TGM").read_bytes() == TGM.replace("\n", "\r\n").encode()
    assert run("deshape", "a.TGM", "-o", "a.udf").exit_code == 0
    assert Path("a.udf").read_bytes() == UDF.replace("\n", "\r\n").encode()
    assert run("check", "a.TGM").stdout == "line 5: valid\nline 14: valid\n"


def test_a_tgm_is_written_whole_or_not_at_all(run):
    done = run("shape", "-", "-o", "a.tgm", stdin=f"{deshape(LONG)}\nslip\n")
    assert done.exit_code == 1 and "is not written" in done.stderr and not list(Path().iterdir())


@pytest.mark.parametrize(
    "content",
    [TGM.lower(), TGM.encode("utf-16"), f"# bench\n\n{TGM}".replace(".TGMID", " .TGMID\tsignal 1")],
    ids=range(3),
)
def test_a_tgm_as_it_was_saved(content):
    assert read(content) == [LONG, SHORT]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (".NROFTGMS 2", ".NROFTGMS 3", "the file has 2"),
        (".TGMS", ".TGML", "takes 128 bytes, not 43"),
        (spaced(LONG).splitlines()[2], "", "224 hex digits"),
        (".TGMS", ".TGMX", "is not a keyword"),
    ],
    ids=range(4),
)
def test_a_damaged_tgm_says_so(old, new, message):
    assert message in " ".join(read(TGM.replace(old, new)))


@given(st.lists(vectors.user_data, min_size=1, max_size=4), st.booleans())
def test_telegrams_survive_either_file(user_data, shaped):
    telegrams = [shape(one) if shaped else one for one in user_data]
    records = [keyword_files.record(bytes.fromhex(one)) for one in telegrams]
    assert read(keyword_files.heading(shaped, len(records)) + "\n".join(records)) == telegrams


@given(st.integers(0, len(TGM)), st.integers(0, 60), st.text(" \n.#0AZ", max_size=4))
def test_a_damaged_tgm_raises_only_our_errors(at, cut, added):
    try:
        assert all(read(TGM[:at] + added + TGM[at + cut :]))
    except TelegramError as error:
        assert str(error).endswith(".")


@given(vectors.user_data)
def test_a_raw_telegram_is_known_by_its_content(unshaped):
    assert read(bytes.fromhex(shape(unshaped))) == [shape(unshaped)]


def test_a_damaged_tlg_gets_a_plain_message(run):
    data = bytes.fromhex(LONG)
    Path("bit.tlg").write_bytes(bytes([data[0] ^ 1]) + data[1:])
    Path("cut.tlg").write_bytes(data[:100])
    assert "check-bits" in run("check", "bit.tlg").stdout
    assert "nor a raw telegram of 128 or 43 bytes" in run("decode", "cut.tlg").stderr


def test_the_shared_files(run, shared):
    for name, groups in (("two.tgm", [23, 21]), ("one.udf", [23]), ("raw.tlg", [34])):
        done = run("decode", shared / "faults" / "telegram-files" / name, "--json")
        assert (done.exit_code, [dict(one["fields"])["NID_BG"] for one in objects(done)]) == (0, groups)


def balise(nid_c, nid_bg, position):
    return encode({**dict(vectors.header()), "NID_C": nid_c, "NID_BG": nid_bg, "N_PIG": position, "N_TOTAL": 3}.items())


def test_a_track_is_checked_group_by_group(run):
    track = [balise(*group, position) for position in range(4) for group in ((1, 5), (1, 6), (2, 5))]
    done = run("group", "-", "--json", stdin="\n".join(track))
    assert done.exit_code == 0
    assert [tuple(one.values()) for one in objects(done)] == [(1, 5, []), (1, 6, []), (2, 5, [])]
    done = run("group", "-", stdin="\n".join(track[:-1]))
    assert done.exit_code == 1 and done.stdout.count("agree") == 2 and "Group 2-5: N_PIG 3 is missing" in done.stdout
    assert "at most 50,000" in run("group", "-", stdin=f"{SHORT}\n" * 50_001).stderr


@pytest.mark.parametrize(
    ("command", "source", "target"),
    [
        ("encode", TOML, None),
        ("encode", TOML, TOML),
        ("shape", deshape(LONG), None),
        ("shape", deshape(LONG), f"{deshape(SHORT)}\n"),
        ("shape", deshape(LONG), f"{SHORT} # signal 1\n"),
        ("shape", deshape(LONG), f"{SHORT}\nnotes"),
        ("shape", deshape(LONG), TGM.replace("open-leu", "bench")),
        ("deshape", f"{deshape(LONG)}\n", None),
        ("check", LONG, f"{SHORT}\n"),
    ],
    ids=range(9),
)
def test_a_result_replaces_neither_its_source_nor_a_users_file(run, command, source, target):
    Path("in").write_text(source)
    name = "./in" if target is None else "out"
    Path(name).write_text(target or source)
    done = run(command, "in", "-o", name)
    assert (done.exit_code, Path(name).read_text()) == (2, target or source) and "would be lost" in done.stderr


@pytest.mark.parametrize("count", [1, 200])
@pytest.mark.parametrize(
    ("command", "telegram"), [("shape", deshape(LONG)), ("deshape", SHORT), ("check", LONG)], ids=range(3)
)
def test_a_result_replaces_an_earlier_one_in_any_form(run, command, telegram, count):
    for options in ([], ["--json"], ["--csv"], ["--csv", "--base64"], ["--base64"], []):
        assert run(command, "-", "-o", "out", *options, stdin=f"{telegram}\n" * count).exit_code == 0
    if command != "check":
        assert [run(command, telegram, "-o", "out.tgm").exit_code for _ in range(2)] == [0, 0]
