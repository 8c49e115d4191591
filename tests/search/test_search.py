"""The searches that are small enough for every run. `make prove` has the larger ones."""

import json
import random
import shutil
import sys
from array import array
from pathlib import Path

import pytest

from leu.cli import main
from leu.simulator import runtime
from tests.search.machine import Machine
from tests.search.report import write_breach
from tests.search.rules import Breach, search_sequences, search_transitions
from tests.search.shapes import EXACT, LEAN, SHORT_HOLD, Link, any_table, shape

SETTLE = Path(runtime._FIRMWARE, "scan", "settle.py")
# Takes one edge that a flasher explains as proof of pulsating, though it may be the first move of the next change.
AN_EDGE_IS_ENOUGH = {
    "if moving and waited >= state[_WINDOW]:": "if moving and (waited >= state[_WINDOW] or not state[_CHANGING]):",
    "if flash and flash == state[_FLASHED] else": "if flash else",
}
STOP_AND_CAUTION = any_table("A1 A2", "01 01p", "10 01", **LEAN)


def changed(path, edits):
    source = path.read_text()
    for old, new in edits.items():
        assert source.count(old) == 1, old
        source = source.replace(old, new)
    return source


def use_settle(monkeypatch, edits):
    names = {"__package__": "leu_firmware.scan"}
    exec(changed(SETTLE, edits), names)
    for name in ("follow", "join"):
        monkeypatch.setattr(sys.modules["leu_firmware.scan.output"], name, names[name])


@pytest.mark.parametrize(
    ("table", "longest_ms"),
    [
        (shape("A1", "0=0 1=1"), {"look back": 10, "hold": 30, "recovery": 95}),
        (any_table("A1", "01p", **LEAN), {"look back": 75, "recovery": 200}),
        (
            shape("A1", "0=0 1=2 p=1", **LEAN | {"hold": True, "timing": SHORT_HOLD}),
            {"look back": 75, "hold": 140, "recovery": 200},
        ),
        (STOP_AND_CAUTION, {"look back": 10, "recovery": 90}),
        (any_table("A1 A2", "01f 01", "10 01 f1", **LEAN), {"look back": 10, "recovery": 30}),
        (any_table("N1", "01", link=Link(2, True, 25), **LEAN), {"look back": 20}),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_any_sequence(table, longest_ms):
    assert search_sequences(table).longest_ms == longest_ms


@pytest.mark.parametrize(
    ("table", "longest_ms"),
    [
        (shape("A1 A2", "10=1 01=2 f1=3"), {"plain": 35}),
        (shape("A1 A2", "p0=2 1p=1 10=0 0p=3 00=4 pp=5"), {"pulsating": 205, "steady": 95, "steady, in doubt": 175}),
        (shape("A1 N1", "p0=2 1p=1 10=0", timing=EXACT), {"pulsating, two flashers": 210, "steady, two flashers": 175}),
        (shape("A1 N1", "pp=1 p1=2 1p=3", timing=EXACT, link=Link()), {"pulsating, two flashers": 255}),
        (shape("A1 N1", "0x=0 11=2 10=1", "00 01 11 10", link=Link(2)), {"plain": 70}),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_any_transition(table, longest_ms):
    assert search_transitions(table).longest_ms == longest_ms


def test_an_edge_taken_as_proof_is_found_and_its_trace_plays(monkeypatch, tmp_path, capsys):
    def masks_sent():
        monkeypatch.setattr(sys, "argv", ["leu", *command, "--json"])
        with pytest.raises(SystemExit) as end:
            main()
        assert not end.value.code
        return [json.loads(line)["mask"] for line in capsys.readouterr().out.splitlines()]

    use_settle(monkeypatch, AN_EDGE_IS_ENOUGH)
    with pytest.raises(Breach, match=r"chose mask 3 \(0p\), which was neither shown nor imitated") as caught:
        search_sequences(STOP_AND_CAUTION)
    command = write_breach(caught.value, tmp_path / "breach")
    assert 3 not in masks_sent()
    if runtime.find_runtime().has_native:
        faulty = shutil.copytree(runtime._FIRMWARE, tmp_path / "leu_firmware")
        (faulty / "scan" / "settle.py").write_text(changed(SETTLE, AN_EDGE_IS_ENOUGH))
        monkeypatch.setattr(runtime, "_FIRMWARE", faulty)
        assert masks_sent()[-1] == 3


@pytest.mark.parametrize(
    ("edits", "table", "message"),
    [
        ({"waited >= state[_WINDOW]": "waited >= 0"}, shape("A1 A2", "10=1 01=2"), "broke the transition rule"),
        ({"state[DOUBT] = can &": "state[DOUBT] = 0 &"}, shape("A1 A2", "p0=0 10=1 1p=0"), "broke the transition rule"),
        ({"needed - waited": "needed - waited + 20"}, shape("A1", "0=1 1=2"), "took over 40 ms to react"),
    ],
)
def test_the_search_of_transitions_can_fail(monkeypatch, edits, table, message):
    use_settle(monkeypatch, edits)
    with pytest.raises(Breach, match=message):
        search_transitions(table)


def test_a_hold_that_is_too_long_is_found(monkeypatch):
    table = shape("A1 A2", "00=0 10=0 11=1", **LEAN | {"hold": True, "timing": SHORT_HOLD})
    assert search_sequences(table).longest_ms["hold"] == 115
    monkeypatch.setattr(sys.modules["leu_firmware.scan.output"], "_hold_ms", lambda *_: 130)
    with pytest.raises(Breach, match="held mask 3"):
        search_sequences(table)


@pytest.mark.parametrize("link", [None, Link()])
def test_a_state_of_the_search_is_all_that_the_scan_keeps(link):
    """Whatever is not among the machine's arrays never changes, but for the rank that the scan only writes."""

    def rest():
        things = [machine.scanner, *machine.scanner.outputs]
        return [
            (name, value.tobytes() if isinstance(value, array) else value)
            for thing in things
            for name, value in vars(thing).items()
            if name != "rank" and not any(value is words for words in machine.arrays)
        ]

    machine, rng, state = Machine(any_table("A1 N1", "01p 01p", link=link)), random.Random(1), 0
    before, lit = rest(), 0
    for _ in range(3000):
        lit = rng.choice((0, 1, 4096, 4097)) if rng.random() < 0.07 else lit
        state = machine.step(state, (lit, 0), machine._far_end.choices()[0] if link else 0)
    assert rest() == before and machine.count > 500
