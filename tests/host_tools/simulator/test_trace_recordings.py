"""Traces with a channel for each input."""

import json
import math
import random
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

from leu.cli import cli
from leu.errors import LeuError
from leu.simulator import trace_recordings
from leu.simulator.trace import Step
from leu.simulator.trace_files import read_trace
from leu.simulator.trace_vcd import read_vcd
from tests.tables import standard
from tests.telegrams.exports import analysers, as_bytes, scopes

SITE = Path(__file__).parents[3] / "examples" / "turnout-12"
IMAGE = standard("12")
YELLOW, GREEN = [0] * 600 + [1] * 601, [1] * 600 + [0] * 601  # at 300 Hz
STEPS = [Step(0, "A3", "off"), Step(0, "A4", "on"), Step(2000, "A3", "on"), Step(2000, "A4", "off"), Step(4000)]


def volts(levels, lit=12.0):
    generator = random.Random(len(levels))
    return [lit * level + generator.uniform(-0.3, 0.3) for level in levels]


def table(**channels):
    rows = (",".join(map(str, (n / 1000, *row))) for n, row in enumerate(zip(*channels.values(), strict=True)))
    return "\n".join([",".join(["Time (s)", *channels]), *rows])


@pytest.fixture
def read(tmp_path):
    def reading(content, **options):
        (tmp_path / "trace").write_bytes(as_bytes(content))
        return read_trace(tmp_path / "trace", IMAGE, reading.notices.append, **options)

    reading.notices = []
    return reading


def sim(*arguments):
    return CliRunner().invoke(cli, ["sim", str(SITE), *map(str, arguments)], catch_exceptions=False)


ANALYSERS = analysers(YELLOW, GREEN, 300, ("A3Y", "a4 green"))
SCOPES = scopes(volts([0] * 500 + [1] * 501), volts([1] * 500 + [0] * 501), 250)


@pytest.mark.parametrize("kind", ANALYSERS)
def test_an_analysers_channels_are_inputs_by_their_names(read, kind):
    assert (read(ANALYSERS[kind][0]), read.notices) == (STEPS, [])


@pytest.mark.parametrize("kind", SCOPES)
def test_a_scopes_channels_are_given_their_inputs(read, kind):
    steps = read(SCOPES[kind][0], channels={"CH2": "A3", "4": "a4"})
    assert [(step.input, step.level) for step in steps] == [(step.input, step.level) for step in STEPS]
    assert [step.time_ms for step in steps] == pytest.approx([step.time_ms for step in STEPS], abs=8)
    assert "taken as lit above 6.1" in " ".join(read.notices)
    with pytest.raises(LeuError, match="no signal is named after an input.*--channel"):
        read(SCOPES[kind][0])


def test_a_label_on_the_scope_names_the_input(read):
    steps = read(SCOPES["Tektronix MDO"][0].replace("spare", "A4 G"))
    assert {step.input for step in steps} == {"A4", None} and "no input's: CH2" in read.notices[0]


@pytest.mark.parametrize(
    "content",
    [
        "time_ms,A3,A4\n0,off,on\n2000,on,off\n4000\n",
        "Signal 1\n\nA3 Y;A4 G;Time (s)\nOFF;ON;0\n;;1,5\n# a comment\nlit;dark;2\n;;4\n".encode("utf-16"),
        "TimeMs\tA3\tA4\n0\t0\t1\n1000\t\t1\n2000\tTRUE\t0\n4000\t1\t\n",
    ],
)
def test_a_typed_table_with_a_column_for_each_input(read, content):
    assert (read(content), read.notices) == (STEPS, [])


def test_a_workbook_with_a_column_for_each_input(read, tmp_path):
    book = openpyxl.Workbook()
    for row in (["Time of test", "noon"], ["time_ms", "A3", "A4"], [0, "off", "on"], [2000, 1, 0], [4000]):
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    assert read((tmp_path / "book.xlsx").read_bytes()) == STEPS


def test_a_gap_is_a_fault(read):
    assert read("Time [s],A3\n0,1\n0.5,X\n1,fault\n")[:2] == [Step(0, "A3", "on"), Step(500, "A3", "fault")]


def test_every_signal_that_is_not_played_is_named(read):
    read("time_ms,A3,A31,D1,Remark\n0,1,1,1,start\n5,0,1,1,\n")
    assert "no input's: A31, D1, Remark." in read.notices[0] and "stay off: A1, A2, A4" in read.notices[0]
    vcd = ANALYSERS["VCD"][0].replace("$enddef", "$var wire 8 b bus $end $enddef")
    assert read(vcd) == read_vcd(vcd, Path("x")) == STEPS and "no input's: bus." in read.notices[1]


def test_an_empty_column_is_named(read):
    read("time_ms,A3,B5\n0,on,\n5,off,\n")
    assert "no values in B5" in read.notices[0]


def test_times_without_a_unit_are_not_guessed_in_silence(read):
    assert read("time,A3\n0,1\n2000,0\n")[-1] == Step(2_000_000) and "read as seconds" in read.notices[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("time_ms,A3\n0,on\n5,pulsating\n", "line 3: a number is missing, at 'pulsating'"),
        ("time_ms,A3,A4\n0,on,yes\n5,off,no\n", '"A4" holds no levels'),
        ("time_ms,A3\n0,on\n,off\n9,on\n", "line 3: a number is missing"),
        ("time_ms,A3\n0,on\n#REF!,off\n9,on\n", "line 3: a number is missing"),
        ("time_ms,A3\n0,1\n5,1,0\n", "line 3: has more cells"),
        ("time_ms,A3\n0,1\n9,0\n5,1\n", "line 4: the time runs backwards"),
        ("time_ms;A3\n0;1\n1.500;0\n", "thousands separator"),
        ("time_ms,A3,A4\n0,10,11\n5,01,10\n", "a mask's codes"),
        ("time_ms,A3,A3Y\n0,1,1\n", "a second signal is A3"),
        ("time_ms,A3\n0,1\n1e12,0\n", "over the limit"),
        (table(A3=volts([0] * 200)), "does not show at what voltage"),
        (table(A3=volts([1] * 200, 24), A4=volts([1] * 200, 5)), "does not show at what voltage"),
    ],
    ids=range(12),
)
def test_a_doubtful_table_is_refused(read, content, message):
    with pytest.raises(LeuError, match=f"trace: .*{message}"):
        read(content)


def test_noise_lights_no_dark_lamp_and_darkens_no_lit_one(read):
    assert read(table(A3=volts([0] * 300), A4=volts([1] * 300))) == [*STEPS[:2], Step(299)]
    assert read(table(A3=volts([1] * 300, 24), A4=volts([1] * 300, 5)), threshold=3)[1] == Step(0, "A4", "on")


def test_an_ac_lamp_is_lit_and_a_negative_level_is_dark(tmp_path):
    wave = [round(155 * math.sin(math.pi * n / 10), 1) for n in range(2000)]
    (tmp_path / "ac.csv").write_text(table(CH1=wave, CH2=[-150.0] * 2000))
    done = sim("--trace", tmp_path / "ac.csv", "--channel", "CH1=A4", "--channel", "CH2=A2", "--json")
    last = json.loads(done.stdout.splitlines()[-1])
    assert (last["mask"], last["speeds"]) == (8, "100 km/h")


@pytest.mark.parametrize("kind", ["VCD", "Saleae", "sigrok session"])
def test_too_many_changes_are_refused_before_any_is_kept(read, kind, monkeypatch):
    monkeypatch.setattr(trace_recordings, "MAX_STEPS", 100)
    monkeypatch.setattr(trace_recordings, "Step", None)
    with pytest.raises(LeuError, match="over the limit"):
        read(analysers([0, 1] * 100, [0] * 200, 300, ("A3", "A4"))[kind][0])


def test_a_vcd_replaces_only_an_earlier_one_of_ours(tmp_path):
    trace, theirs, ours = (tmp_path / name for name in ("trace.vcd", "analyser.vcd", "out.vcd"))
    for path in (trace, theirs):
        path.write_text(ANALYSERS["VCD"][0])
    assert [sim("--trace", trace, "--vcd", ours).exit_code for _ in range(2)] == [0, 0]
    assert sim("--trace", ours).stderr == ""
    for source, target in ((trace, trace), (trace, theirs), (ours, ours)):
        before, done = target.read_text(), sim("--trace", source, "--vcd", target)
        assert (done.exit_code, done.stdout, target.read_text()) == (2, "", before) and "would be lost" in done.stderr


def test_a_long_trace_shows_its_progress_apart_from_the_result(tmp_path, monkeypatch):
    monkeypatch.setattr("leu.cli.progress._QUIET_S", 0)
    (tmp_path / "ripple.csv").write_text(table(A4=[n // 5 % 2 for n in range(5000)]))
    done = sim("--trace", tmp_path / "ripple.csv", "--json")
    assert done.stderr.startswith("Changes played: 256 of 1,001\n")
    assert [json.loads(line)["mask"] for line in done.stdout.splitlines()] == [None, 8]


def test_the_shared_traces(shared):
    done = sim("--trace", shared / "faults" / "traces" / "joined-names.vcd", "--json")
    assert [json.loads(line)["mask"] for line in done.stdout.splitlines()] == [None, 8, 3]
    assert "D1" in sim("--trace", shared / "faults" / "traces" / "one-unnamed.vcd").stderr
