"""`capture` on each instrument's export, and on what a real cable carries."""

import io
import json
import math
import random
from itertools import accumulate

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eurobalise import TelegramError, decode, read_line, text_lines
from eurobalise.files.captures import find_line
from eurobalise.line.slicing import analogue_edges
from eurobalise.recordings import kept, open_export
from eurobalise.recordings.cutting import cut
from tests.telegrams import vectors
from tests.telegrams.exports import analysers, as_bytes, scopes, session
from tests.telegrams.signals import HALF_S, edges, half_bits, repeated, samples, vcd

S, OTHER = vectors.SHORT[3]["shaped"], vectors.SHORT[4]["shaped"]


def levels(shaped, rate_hz):
    return samples(repeated(shaped, 520, 77), rate_hz)


def volts(shaped):
    return [16 * level - 8 + place % 3 / 4 for place, level in enumerate(levels(shaped, 5e6))]


EXPORTS = scopes(volts(S), volts(OTHER), 5e6) | analysers(levels(S, 24e6), levels(OTHER, 24e6), 24e6)


def capture(content, channel=None, rate_hz=None, threshold=None):
    return find_line(open_export(io.BytesIO(as_bytes(content)), rate_hz), channel, threshold)


def objects(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


@pytest.mark.parametrize("kind", EXPORTS)
def test_each_export_gives_each_channel_by_its_own_number_at_the_true_rate(kind, monkeypatch):
    monkeypatch.setattr(text_lines, "_BLOCK_BYTES", 20_011)
    content, names = EXPORTS[kind]
    for wanted, name, shaped in (("2", names[0], S), (names[1].lower(), names[1], OTHER)):
        found = capture(content, wanted)
        assert (found.channel, found.recording.telegrams) == (name, [shaped])
        assert found.recording.bit_rate_hz == pytest.approx(564_480, rel=250e-6)
    with pytest.raises(TelegramError, match="no single channel 1"):
        capture(content, "1")


@pytest.mark.parametrize("kind", ["Keysight", "Rigol screen", "Saleae analogue"])
def test_a_scopes_channel_has_every_makers_spelling(kind):
    assert capture(EXPORTS[kind][0], "CH2").recording.telegrams == [S]


def test_an_export_with_semicolons_and_decimal_commas():
    assert capture(EXPORTS["Rigol DS1000B"][0].replace(",", ";").replace(".", ","), "2").recording.telegrams == [S]


@pytest.mark.parametrize("kind", ["Rigol DS1000Z", "Rigol DS1000B", "sigrok session", "sigrok, period cut short"])
def test_rate_overrides_the_file(kind):
    true_hz = 24e6 if "sigrok" in kind else 5e6
    found = capture(EXPORTS[kind][0], "2", 1.1 * true_hz)
    assert found.recording.bit_rate_hz == pytest.approx(1.1 * 564_480, rel=250e-6)


def test_an_impossible_bit_rate_is_no_measurement():
    unitless = "time,line\n" + "".join(f"{1e9 * time:.0f},{level}\n" for time, level in edges(repeated(S, 600)))
    with pytest.raises(TelegramError, match="1e.09 times too slowly"):
        capture(unitless)
    with pytest.raises(TelegramError, match="10 times too fast"):
        capture(EXPORTS["Rigol DS1000Z"][0], "2", 50e6)
    counted = "X,CH1\n" + "".join(f"{n},{value}\n" for n, value in enumerate(volts(S)))
    with pytest.raises(TelegramError, match="--rate"):
        capture(counted)
    assert capture(counted, rate_hz=5e6).recording.telegrams == [S]


def test_sigroks_times_without_its_header_tell_the_rate_or_are_in_doubt():
    found = capture(EXPORTS["sigrok, period cut short"][0].split("\n", 3)[3], "1")
    assert "taken as 24 MHz" in found.notes[1] and "counted from 1" in found.notes[0]
    assert found.recording.bit_rate_hz == pytest.approx(564_480, rel=250e-6)
    bare = analysers(levels(S, 48e6), levels(S, 48e6), 48e6)["sigrok, period cut short"][0].split("\n", 3)[3]
    assert "5 % short" in capture(bare, "1").notes[1]
    assert capture(bare, "1", 48e6).recording.bit_rate_hz == pytest.approx(564_480, rel=250e-6)


def test_neither_a_row_of_units_nor_a_bad_first_row_renames_a_channel():
    heading, first, rows = EXPORTS["Saleae"][0].split("\n", 2)
    assert capture(f"{heading}\n(s),(-),(-)\n{first}\n{rows}", "2").channel == "D2"
    with pytest.raises(TelegramError, match="line 2: a number is missing, at 'n/a'"):
        capture(f"{heading}\nn/a,0,0\n{rows}")


@given(
    st.lists(st.lists(st.sampled_from(["0", "1", "", "10", "X", " 1"]), min_size=3, max_size=3), min_size=1, max_size=4)
)
def test_the_quick_ways_to_cut_rows_agree_with_the_plain_one(rows):
    block = cut([",".join(["7", *row]) for row in rows], 1, ",", 4)
    assert [[cell.strip() for cell in column] for column in block.columns[1:4]] == [
        [row[at].strip() for row in rows] for at in range(3)
    ]


def test_what_is_not_shown_is_named(run):
    rows = "".join(f"{time:.9f},1,{level},{1 - level},ok\n" for time, level in edges(repeated(S, 600)))
    done = run("capture", "-", stdin="Time,Idle,P,N,Remark\n" + rows)
    assert done.stdout.startswith("Signal P:")
    assert [line.split(": ", 2)[2] for line in done.stderr.splitlines()] == [
        "no telegram on Idle.",
        "N has the same telegrams, and is not shown.",
        "not read, being neither levels nor volts: Remark.",
    ]


def test_a_line_that_starts_late_is_found_beside_a_busy_clock():
    assert capture(vcd(edges(repeated(S, 600), start_s=0.041))).channel == "C1"


def cable(times, seed, height=16, c6=23, noise=0.3, idle_s=0.0):
    """C1 with edges of 200 ns, on C6."""
    halves, generator = half_bits(repeated(S, 700, seed)), random.Random(seed)

    def c1(time):
        place, into = divmod(time - idle_s, HALF_S)
        if not 1 <= place < len(halves):
            return 0
        old, new = halves[int(place) - 1 : int(place) + 1]
        return height * (old + (new - old) * min(into / 200e-9, 1) - 0.5)

    return [c1(t) + c6 / 2 * math.sin(2 * math.pi * 8820 * t + seed) + generator.gauss(0, noise) for t in times]


@settings(max_examples=15)
@given(st.integers(0, 340), st.sampled_from([4e6, 5e6, 12.5e6]), st.integers(9, 18), st.sampled_from([0, 0.5e-3]))
def test_c1_is_read_on_c6_at_any_phase_and_after_an_idle_start(seed, rate_hz, height, idle_s):
    times = [n / rate_hz for n in range(int((idle_s + 1.2e-3) * rate_hz))]
    values = cable(times, seed, height, idle_s=idle_s)
    found = read_line(
        analogue_edges([(times[at : at + 999], values[at : at + 999]) for at in range(0, len(times), 999)])
    )
    assert found.telegrams == [S]
    assert found.transmissions[0].start_s == pytest.approx(idle_s, abs=20e-6)


def test_c1_is_read_on_c6_when_a_long_cable_has_made_it_low_and_slow():
    slow = accumulate(samples(repeated(S, 900), 1e7), lambda before, level: before + 0.22 * (level - before))
    values = [8 * level + 11.5 * math.sin(2 * math.pi * 8820 * n / 1e7) for n, level in enumerate(slow)]
    assert read_line(analogue_edges([([n / 1e7 for n in range(len(values))], values)])).telegrams == [S]


def test_a_simulators_uneven_steps_are_kept_and_read():
    generator = random.Random(1)
    times = list(accumulate(generator.choice([1e-9, 2e-8, 1e-7, 2e-7]) for _ in range(14_000)))
    values = cable(times, 5, noise=0)
    content = "time,volts\n" + "".join(f"{time!r},{value!r}\n" for time, value in zip(times, values, strict=True))
    assert capture(content).recording.bit_rate_hz == pytest.approx(564_480, rel=50e-6)
    with kept(open_export(io.BytesIO(content.encode())).pieces([0])) as waveforms:
        assert [[one for piece in waveforms[0] for one in piece[side]] for side in (0, 1)] == [times, values]


@pytest.mark.parametrize("title", ["Bench 2 at 5 ms/div", "Timebase 5 ms"])
def test_a_title_lends_the_time_no_unit(title):
    (piece,) = open_export(io.BytesIO(f"{title}\nSecond,Volt\n0.5,8\n1.5,2\n".encode())).pieces([0])
    assert piece.times == [0.5, 1.5]


def test_millivolts_become_volts():
    (piece,) = open_export(io.BytesIO(b"Time,Channel A\n(ms),(mV)\n0.5,8000\n1.5,-250\n")).pieces([0])
    assert (piece.times, piece.values) == ([0.0005, 0.0015], [8, -0.25])


@pytest.mark.parametrize(("silent_s", "status"), [(0, 0), (0.01, 1)])
def test_a_gap_in_the_recording_is_no_fault_of_the_line_but_hides_none(run, silent_s, status):
    before, after = edges(repeated(S, 600)), edges(repeated(OTHER, 600), start_s=0.002 + silent_s)
    rows = [*before, (before[-1][0] + 1e-7, "X"), (0.002, 0), *after]
    done = run("capture", "-", "--json", stdin="Time [s],Channel 0\n" + "".join(f"{t:.9f},{v}\n" for t, v in rows))
    assert [one["kind"] for one in objects(done)] == ["line", "telegram", "switch", "gap", "telegram"]
    assert (done.exit_code, objects(done)[3]["end_s"]) == (status, 0.002)


@pytest.mark.parametrize(
    ("values", "step_s", "advice"),
    [
        (volts(S)[:2000], 2e-7, "active for 0.40 ms"),
        (volts(S)[::5], 1e-6, "samples are 1 us apart"),
        ([3.3] * 500, 2e-7, "hardly changes"),
        ([n // 50 % 2 for n in range(500)], 2e-7, "about 10 us apart"),
    ],
    ids=range(4),
)
def test_the_advice_fits_the_recording(values, step_s, advice):
    assert advice in capture("t,v\n" + "".join(f"{n * step_s:e},{value}\n" for n, value in enumerate(values))).advice


class Endless(io.BufferedIOBase):
    """A file without end, of which no more than 4 MB may be read."""

    def __init__(self, start, unit):
        self.data = io.BytesIO(start + unit * ((4 << 20) // len(unit)))

    def read(self, size):
        assert (data := self.data.read(size))
        return data

    read1 = read


@pytest.mark.parametrize(
    ("start", "unit", "message"),
    [
        (b"t,v\n0,1\n", b"1", "line 3: is over the limit of 65,536"),
        (b"", b"1," * 200 + b"\n", "over 130 columns"),
        (b"", b"words\n", "no rows of numbers"),
        (b"", b"$var wire 1 ! a $end\n", "1 MB of declarations"),
    ],
    ids=range(4),
)
def test_a_limit_is_met_without_reading_on(start, unit, message):
    with pytest.raises(TelegramError, match=message):
        find_line(open_export(Endless(start, unit)))


def test_a_session_that_is_too_large_or_not_whole_is_refused(monkeypatch):
    whole = session(1e3, logic={1: ("D0", [0, 1] * 500)})
    for damaged in (whole[:-30], whole.replace(b"logic-1-7", b"logic-1-0")):
        with pytest.raises(TelegramError, match="damaged sigrok session"):
            capture(damaged)
    monkeypatch.setattr("eurobalise.recordings.sigrok._MOST_LOGIC_BYTES", 1999)
    with pytest.raises(TelegramError, match="over the limit"):
        capture(whole)


SMALL = scopes([3.3, 0.1, 3.2] * 5, [0.2] * 15, 1e3) | analysers([0, 1, 1] * 5, [1] * 15, 1e3)


@pytest.mark.parametrize("kind", SMALL)
@given(st.integers(0, 9999), st.integers(0, 9), st.text(' \n\t,;"#$:=.-019eXb\xe9', max_size=4))
def test_a_damaged_export_raises_only_our_errors(kind, place, removed, inserted):
    content = as_bytes(SMALL[kind][0])
    at = place % len(content)
    try:
        assert capture(content[:at] + inserted.encode() + content[at + removed :]).advice
    except TelegramError as error:
        assert str(error).endswith(".")


@pytest.mark.parametrize(
    ("name", "options", "start_s"),
    [
        ("units-row", ["--channel", "2"], 0),
        ("units-row", ["--channel", "CH2"], 0),
        ("sample-index", [], -0.0005),
        ("sigrok-24MHz", [], 0),
        ("c1-with-c6", [], 0),
        ("idle-first", [], 0.0042),
        ("gap-marks", [], 0),
    ],
)
def test_the_shared_captures(run, shared, name, options, start_s):
    line, *_, sent = objects(run("capture", shared / "faults" / "captures" / f"{name}.csv", "--json", *options))
    assert abs(line["error_ppm"]) < 200 and sent["time_s"] == pytest.approx(start_s, abs=1e-5)
    assert name == "sigrok-24MHz" or decode(sent["shaped"]).header["NID_BG"] == 21
