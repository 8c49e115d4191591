"""The whole LEU in the emulated Pico, from a joined UF2: pins in, C1 out."""

import pytest

from eurobalise import read_line
from tests.board.pico.kit import assert_unbroken, largest_image, standard_image, telegram_for
from tests.board.pico.rig import C1
from tests.board.pico.scan_cost import scan_costs


def change(pico, ms, **inputs):
    """Moves inputs, and returns the unbroken line of the next `ms`, and when it began."""
    start = pico.ms
    pico.set(**inputs)
    edges = pico.edges(C1, ms)
    assert_unbroken(edges, start, pico.ms)
    return read_line(edges), start / 1000


def test_steady_aspects_reach_the_line_within_100_ms(rig, add, tmp_path):
    image = standard_image("10", tmp_path / "site")
    (output,) = image.outputs
    assert not any("01" in mask.codes.values() for mask in output.masks)
    pico = add(image)
    pico.wait_for_telegram(output.telegrams[output.response(0)], 3000)
    rig.run(300)
    sent, switches = pico.telegram(), 0
    for mask in [*output.masks, *reversed(output.masks)]:
        line, start = change(pico, 130, **{name: "on" if code == "11" else "off" for name, code in mask.codes.items()})
        wanted = output.telegrams[mask.response]
        assert line.telegrams == list(dict.fromkeys([sent, wanted]))
        assert line.bit_rate_hz == pytest.approx(564_480, rel=200e-6)
        for switch in line.switches:
            assert switch.fault is None and 75 <= switch.inserted_min <= switch.inserted_max <= 128
            assert line.transmissions[1].start_s - start < 0.1
            switches += 1
        sent = wanted
        rig.run(200)
    assert switches >= 8 and pico.resets == []


def test_a_pulsating_aspect_and_then_a_stuck_input(rig, add, turnout):
    restrictive, medium = telegram_for(turnout, A3="00"), telegram_for(turnout, A3="01")
    assert restrictive != medium
    pico = add(turnout)
    pico.wait_for_telegram(restrictive, 3000)
    for _ in range(3):
        for level in ("on", "off"):
            pico.set(A3=level)
            rig.run(400)
    assert pico.telegram() == medium
    pico.set(A3="fault")
    pico.wait_for_telegram(restrictive, 1100)
    assert pico.status().codes["A3"] == "00"


def test_the_largest_table_runs_on_four_outputs(rig, add, turnout):
    image = largest_image(turnout)
    pico = add(image, A1="on", A4="on", B2="on", B6="on")
    for output in range(4):
        pico.wait_for_telegram(telegram_for(image, output, A1="11", A4="11", B2="11", B6="11"), 10_000, output)
    assert pico.resets == []


def test_the_dearest_tables_keep_to_the_scan_budget(rig, tmp_path):
    images = {circuit: standard_image(circuit, tmp_path / circuit) for circuit in ("12", "33-2", "34")}
    for circuit, idle_us, worst_us, _, allocated in scan_costs(images, tmp_path):
        assert 0 < idle_us <= 150 and idle_us < worst_us <= 400 and not allocated, circuit
