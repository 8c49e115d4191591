"""The electrical judge, on waveforms whose every figure is known. None comes from the simulated circuit."""

import json
import math
import random
from bisect import bisect
from itertools import accumulate, cycle, islice, pairwise
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

from eurobalise import TelegramError, shape
from eurobalise.electrical import judge_c1, judge_c6, judge_silence
from eurobalise.electrical.drawing import draw_eye
from eurobalise.electrical.excerpts import LONGEST_S, Excerpt
from eurobalise.recordings import Piece
from leu.cli import cli

SHORT = shape("A001".ljust(52, "F") + "C0")


def line(
    c1=16,
    c6=19,
    edge_ns=200,
    jitter_ns=0,
    ppm=0,
    hz=8820,
    harmonics=(),
    noise=0,
    offset=0,
    step_ns=25,
    ms=0.5,
    seed=1,
    shaped=None,
):
    """Random bits, or a short telegram, with straight edges, of which 10 to 90% takes `edge_ns`, on a sine."""
    rng = random.Random(seed)
    half, ramp = 0.5 / 564_480 / (1 + ppm / 1e6), edge_ns * 1e-9 / 0.8
    bits = cycle(f"{int(shaped, 16):0344b}"[:341]) if shaped else iter(lambda: rng.choice("01"), None)
    cells = accumulate(islice(bits, int(600 * ms)), lambda cell, bit: cell if bit == "1" else -cell, initial=1)
    levels = [level for cell in cells for level in (cell, -cell)]
    edges = [
        ((at - 5) * half + rng.choice([-0.5e-9, 0.5e-9]) * jitter_ns, after)
        for at, (before, after) in enumerate(pairwise(levels))
        if before != after
    ]
    starts, phase = [time - ramp / 2 for time, _ in edges], rng.uniform(0, math.tau)
    times, volts = [at * step_ns * 1e-9 for at in range(int(1e6 * ms / step_ns))], []
    for time in times:
        middle, level = edges[bisect(starts, time) - 1]
        angle = math.tau * hz * time + phase
        sine = math.sin(angle) + sum(10 ** (dbc / 20) * math.sin(n * angle) for n, dbc in harmonics)
        volts.append(c1 / 2 * level * min(1, 2 * (time - middle) / ramp) + c6 / 2 * sine + offset + rng.gauss(0, noise))
    return [time - 1e-3 for time in times], volts


def values(judgement):
    return {measure.limit.name: measure.value for measure in judgement.measures}


def broken(judgement):
    return {measure.limit.name for measure in judgement.measures if not measure.holds}


@pytest.mark.parametrize("seed", range(5))
def test_each_figure_is_measured(seed):
    rng = random.Random(seed)
    c1, c6, edge, jitter = rng.uniform(12, 20), rng.uniform(15, 25), rng.uniform(80, 350), rng.uniform(0, 80)
    ppm, hz = rng.uniform(-400, 400), rng.uniform(8600, 9000)
    found = values(judge_c1(*line(c1, c6, edge, jitter, ppm, hz, offset=rng.uniform(-5, 5), seed=seed)))
    assert found["c1-level"] == pytest.approx(c1, abs=0.4)
    assert found["c6-present"] == pytest.approx(c6, abs=0.15)
    assert found["c1-edges"] == pytest.approx(edge, abs=5)
    assert found["c1-jitter"] == pytest.approx(jitter, abs=12)
    assert found["c1-rate"] == pytest.approx(ppm, abs=30)
    assert found["c6-frequency"] == pytest.approx(hz, abs=5)


@pytest.mark.parametrize(
    ("figures", "limits"),
    [
        ({}, set()),
        ({"noise": 0.1, "step_ns": 40}, set()),
        ({"c1": 13.7}, {"c1-level"}),
        ({"c1": 18.1}, {"c1-level"}),
        ({"c1": 0}, {"c1-level"}),
        ({"c1": 1.6, "c6": 1.9}, {"c1-level", "c6-present"}),
        ({"edge_ns": 90}, {"c1-edges"}),
        ({"edge_ns": 95, "step_ns": 50}, {"c1-edges"}),
        ({"edge_ns": 105, "step_ns": 50}, set()),
        ({"jitter_ns": 66}, {"c1-jitter", "c1-eye"}),
        ({"ppm": -230}, {"c1-rate"}),
        ({"hz": 8940}, {"c6-frequency"}),
        ({"c6": 0}, {"c6-present", "c6-frequency"}),
    ],
)
def test_a_fault_breaks_its_own_limit(figures, limits):
    assert broken(judge_c1(*line(**figures))) == limits


@pytest.mark.parametrize(("share", "height", "holds"), [(0.6, 0.7, False), (0.6, 0.78, True), (0.85, 0.3, True)])
def test_one_sample_counts_only_inside_the_diamond(share, height, holds):
    times, volts = line(c6=0, step_ns=10)
    at = round((200 + share) * 0.5 / 564_480 / 10e-9)
    volts[at] *= height
    assert ("c1-eye" not in broken(judge_c1(times, volts))) == holds


def test_a_pause_in_c1_closes_the_eye():
    times, volts = line(c6=0)
    volts[9000:9200] = [0] * 200
    assert "c1-eye" in broken(judge_c1(times, volts))


@pytest.mark.parametrize("c1", [0, 16])
@pytest.mark.parametrize("dbc", [-19, -21, -35])
def test_the_second_harmonic_is_measured_with_or_without_c1(c1, dbc):
    found = values(judge_c6(*line(c1, 21, harmonics=[(2, dbc)], step_ns=100, ms=1)))
    assert 10 ** (found["c6-second-harmonic"] / 20) == pytest.approx(10 ** (dbc / 20), abs=0.005)


@pytest.mark.parametrize(("c6", "limits"), [(19.8, {"c6-level"}), (20.2, set()), (22.8, set()), (23.2, {"c6-level"})])
def test_the_level_of_c6(c6, limits):
    assert broken(judge_c6(*line(c6=c6, step_ns=100, ms=1))) == limits


def test_high_harmonics_add_as_power_and_only_within_the_band():
    harmonics = [(3, -25), (13, -42), (101, -42), (131, -38)]
    judgement = judge_silence(*line(0, harmonics=harmonics, noise=0.1, step_ns=100, ms=2))
    assert values(judgement)["c6-high-harmonics"] == pytest.approx(-39, abs=0.4)
    assert broken(judgement) == {"c6-high-harmonics"}


def test_a_line_is_silent_only_with_c6_and_no_c1():
    assert judge_silence(*line(0, noise=0.1, step_ns=100, ms=3)).holds
    assert "c1-silent" in broken(judge_silence(*line(1, step_ns=100)))
    assert "c6-present" in broken(judge_silence(*line(0, 0, step_ns=100)))


@pytest.mark.parametrize(
    ("figures", "message"), [({"ms": 0.2}, "too short"), ({"step_ns": 100}, "20 MHz"), ({"c1": 16e3}, "in volts")]
)
def test_a_recording_that_cannot_be_judged_is_refused(figures, message):
    with pytest.raises(TelegramError, match=message):
        judge_c1(*line(**figures))


def test_a_name_stays_text_in_the_picture():
    judgement = judge_c1(*line())
    picture = ElementTree.fromstring(draw_eye(judgement.eye, judgement.measures, "<b>&\x01.csv"))
    assert "<b>&.csv" in picture.itertext()


def test_an_excerpt_ends_at_a_gap_or_at_its_length():
    gapped, long = Excerpt(), Excerpt()
    gapped.add(Piece(0, [0, 1e-6, 2e-6, 3e-6, 4e-6], [math.nan, 1, 2, math.nan, 3], False))
    gapped.add(Piece(0, [5e-6], [4], False))
    long.add(Piece(0, [1, 1 + LONGEST_S / 2, 1 + 2 * LONGEST_S], [1, 2, 3], False))
    assert list(gapped.volts) == list(long.volts) == [1, 2] and gapped.is_cut and long.is_cut


def capture(folder, waveform, *options, name="line.csv"):
    rows = "".join(f"{time:.9f},{volts:.3f}\n" for time, volts in zip(*waveform, strict=True))
    (folder / name).write_text("Time (s),CH1\n" + rows)
    return CliRunner().invoke(cli, ["telegram", "capture", str(folder / name), "--electrical", *map(str, options)])


def sending(**figures):
    return line(ms=1.1, step_ns=40, shaped=SHORT, **figures)


@pytest.mark.parametrize(("c1", "failed"), [(16, []), (13, ["c1-level"])])
def test_the_command_reads_judges_and_draws(tmp_path, c1, failed):
    done = capture(tmp_path, sending(c1=c1), "--json")
    records = [json.loads(text) for text in done.stdout.splitlines()]
    assert [record["shaped"] for record in records if record["kind"] == "telegram"] == [SHORT]
    assert [record["limit"] for record in records if record["kind"] == "limit" and not record["holds"]] == failed
    assert done.exit_code == len(failed) and records[-1]["holds"] == (not failed)
    assert ("FAILS" in (tmp_path / "line.eye.svg").read_text()) == bool(failed)


def test_a_line_without_a_telegram_fails_but_is_still_drawn(tmp_path):
    done = capture(tmp_path, line())
    assert done.exit_code == 1 and "no telegram" in done.stderr and (tmp_path / "line.eye.svg").exists()


@pytest.mark.parametrize(("test", "status"), [("c1", 1), ("c6", 0), ("silent", 0)])
def test_c6_alone_passes_only_the_tests_that_ask_for_no_c1(tmp_path, test, status):
    assert capture(tmp_path, line(c1=0, c6=21), "--test", test).exit_code == status


def test_the_eye_replaces_only_an_earlier_eye(tmp_path):
    (tmp_path / "mine.svg").write_text("<svg/>")
    assert capture(tmp_path, line(), "--eye", tmp_path / "mine.svg").exit_code == 2
    assert (tmp_path / "mine.svg").read_text() == "<svg/>"
    assert [capture(tmp_path, line()).exit_code for _ in range(2)] == [1, 1]


def test_logic_levels_are_refused(tmp_path):
    (tmp_path / "pin.csv").write_text("Time (s),D0\n" + "".join(f"{at}e-6,{at % 2}\n" for at in range(999)))
    done = CliRunner().invoke(cli, ["telegram", "capture", str(tmp_path / "pin.csv"), "--electrical"])
    assert done.exit_code == 2 and "needs volts" in done.stderr
