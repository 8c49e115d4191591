import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from leu.errors import LeuError
from leu.images.format import pack_image
from leu.simulator.trace import OutputChange, Step, play
from leu.simulator.trace_files import read_trace
from leu.simulator.waveform import write_vcd
from tests.tables import standard

EXAMPLES = Path(__file__).parents[3] / "examples"
SITE, TRACE = EXAMPLES / "turnout-12", EXAMPLES / "traces" / "clear-medium-caution.csv"
STEPS = [Step(0, "A4", "on"), Step(1501, "A3", "fault"), Step(2000, "A4", "off")]


def read(folder, content, name="trace.csv"):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_trace(folder / name, standard("12"), lambda notice: None)


def test_the_example_prints_each_change(leu):
    assert leu("sim", SITE, "--trace", TRACE).stdout == (
        "       0 ms  output 1  no mask: RH Turnout Speed [100 km/h, 25 km/h from 900 m]\n"
        "     980 ms  output 1  mask 8 (Clear): Line Speed [100 km/h]\n"
        "    4108 ms  output 1  mask 5 (Medium (LH Turnout Ahead)): LH Turnout Speed [100 km/h, "
        "40 km/h from 920 m, 80 km/h from 1070 m]\n"
        "    8182 ms  output 1  mask 3 (Caution): RH Turnout Speed [100 km/h, 25 km/h from 900 m]\n"
        "    9982 ms  output 1  no mask: RH Turnout Speed [100 km/h, 25 km/h from 900 m]\n"
    )


def test_json_has_the_telegram_that_eval_gives_and_the_vcd_plays_the_same(leu, tmp_path):
    done = leu("sim", SITE, "--trace", TRACE, "--json", "--vcd", tmp_path / "out.vcd")
    clear = json.loads(done.stdout.splitlines()[1])
    assert clear["telegram"] == json.loads(leu("eval", SITE, "A4=11", "--json").stdout)["telegram"]
    assert leu("sim", SITE, "--trace", tmp_path / "out.vcd", "--json").stdout == done.stdout
    wires = [line.split() for line in (tmp_path / "out.vcd").read_text().splitlines() if line.startswith("$var")]
    assert {wire[2] for wire in wires} == {"1"}  # PulseView reads nothing wider
    names = [wire[4] for wire in wires]
    assert {"A3_Y", "code_A3_first", "output1_mask_8_Clear", "output1_response_3_Line_Speed"} <= set(names)


def test_cpython_stands_in_for_a_missing_micropython_and_says_so(leu, monkeypatch):
    expected = leu("sim", SITE, "--trace", TRACE).stdout
    monkeypatch.setenv("LEU_MICROPYTHON", "none")
    done = leu("sim", SITE, "--trace", TRACE)
    assert done.stdout == expected and "runs on CPython" in done.stderr
    assert "from the firmware on CPython" in leu("demo", "--circuit", "1").stdout


def test_it_plays_up_to_the_last_row_and_no_further():
    image = pack_image(standard("1"))
    assert [change.mask for change in play(image, [Step(0, "A6", "on"), Step(78)])] == [None]
    assert [change.mask for change in play(image, [Step(0, "A6", "on"), Step(80)])] == [None, 1]


def test_a_lamp_lit_for_two_months_changes_nothing():
    def after(time_ms):
        flashes = [Step(time_ms + 500 * n, "A3", "on" if n % 2 else "off") for n in range(8)]
        changes = play(pack_image(standard("12")), [Step(0, "A3", "on"), *flashes])
        return [(change.time_ms - time_ms * (change.time_ms > 5000), change.mask) for change in changes]

    assert after(61 * 86_400_000) == after(10_000) == [(0, None), (980, 3), (1082, 6)]


def test_look_ahead_inputs_are_levels_too():
    steps = [Step(0, "A2", "on"), Step(0, "N2", "on"), Step(500, "N2", "fault"), Step(700)]
    assert [change.mask for change in play(pack_image(standard("6B")), steps)] == [None, 4, None]


@pytest.mark.parametrize(
    "content",
    [
        "time_ms,input,level\n0,A4,on\n1500.2,A3,fault\n2000,A4,off\n",
        "0,A4,on\n1501,A3,fault\n2000,A4,off",
        "Trace of signal 1\r\n\r\nLevel;Time (ms);Input\r\nON;0;a4\r\nOff;2000;A4 G\r\nfault;1500,2;A3\r\n".encode(
            "utf-16"
        ),
        "\ufefftime_ms\tinput\tlevel\n0\tA4\t1\n# a comment\n1.501E+03\tA3\tfault\n2000 ms\tA4\t0\n",
    ],
)
def test_a_trace_as_it_was_saved(tmp_path, content):
    assert read(tmp_path, content) == STEPS


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("-5,A1,on", "row 2: the time"),
        ("#REF!,A1,on", "row 2: the time"),
        ("soon,A1,on", "row 2: the time"),
        ('"1,500",A1,on', "thousands separator"),
        ("5,C1,on", "unknown input"),
        ("5,A1,pulsating", "a row for each edge"),
        ("5,A1,", "unknown level"),
        ("5,5,A1,on", "more cells"),
        ("99999999999,A1,on", "over the limit"),
        ("", "has no rows"),
    ],
)
def test_a_bad_row_is_named(tmp_path, row, message):
    with pytest.raises(LeuError, match=f"trace.csv: .*{message}"):
        read(tmp_path, f"time_ms,input,level\n{row}\n")


VCD = """$timescale 100 us $end
$scope module analyser $end $var wire 1 ! A4 $end $var wire 1 " a3_yellow $end $var wire 1 # D7 $end $upscope $end
$enddefinitions $end
#0 1! 1#
#15002 x"
#20000 0!
#30000
"""


def test_an_analysers_vcd(tmp_path):
    assert read(tmp_path, VCD, "capture.vcd") == [*STEPS, Step(3000)]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("#20000", "#5", "goes back"), ("D7", "A4_again", "a second signal"), ("$timescale 100 us $end", "", "timescale")],
)
def test_a_bad_vcd(tmp_path, old, new, message):
    with pytest.raises(LeuError, match=message):
        read(tmp_path, VCD.replace(old, new), "capture.vcd")


@given(st.integers(0, len(VCD)), st.integers(0, 9), st.text("01x#$!,.\n eA-", max_size=6), st.booleans())
def test_a_damaged_trace_is_read_or_refused(tmp_path, at, cut, added, is_vcd):
    text = VCD if is_vcd else TRACE.read_text()
    try:
        steps = read(tmp_path, text[:at] + added + text[at + cut :], "trace.vcd" if is_vcd else "trace.csv")
    except LeuError as error:
        assert "trace." in str(error)
    else:
        assert steps == sorted(steps, key=lambda step: step.time_ms)


@given(st.lists(st.tuples(st.sampled_from(["A1", "A3", "B6"]), st.sampled_from(["on", "off", "fault"])), min_size=1))
def test_levels_survive_a_vcd(tmp_path, changes):
    def levels(steps):
        state = dict.fromkeys(standard("12").outputs[0].labels, "off")
        for time_ms in range(0, 7 * len(changes), 7):
            state |= {step.input: step.level for step in steps if step.input and step.time_ms == time_ms}
            yield dict(state)

    steps = [Step(7 * at, *change) for at, change in enumerate(changes)]
    write_vcd(tmp_path / "out.vcd", standard("12"), steps, [OutputChange(0, 1, 3, "Line Speed", "")])
    assert list(levels(read_trace(tmp_path / "out.vcd", standard("12"), print))) == list(levels(steps))


@pytest.mark.parametrize("first", ["time_s,input,level", "time (us),input,level", "O,A2,on"])
def test_a_first_row_that_is_nearly_right_is_not_taken_for_a_title(tmp_path, first):
    with pytest.raises(LeuError, match="row 1: is neither the header"):
        read(tmp_path, f"{first}\n0,A4,on\n5,A4,off\n")
