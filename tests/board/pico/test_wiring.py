"""Output 4's two pins, the USB reset that borrows one of them, and C4."""

from dataclasses import replace

import pytest

from eurobalise import read_line
from leu.images.format import pack_image
from leu.sites.model import OFF, ON, Wiring
from tests.board.pico.kit import assert_unbroken
from tests.board.pico.rig import C1, INPUTS, SPARE_C1
from tests.tables import image_of, output_of

FOUR = image_of(*(output_of([({"A6": OFF}, 0), ({"A6": ON}, 1)], 2, number) for number in range(1, 5)))
STOP, PROCEED = FOUR.outputs[3].telegrams.values()
GP15 = C1 + 3


def gaps(edges):
    return sum(later - earlier > 500e-6 for (earlier, _), (later, _) in zip(edges, edges[1:], strict=False))


@pytest.fixture
def output_4(bare):
    if bare.python("import sys; print('RP2040' in sys.implementation._machine)") != "True":
        pytest.skip("only the RP2040 borrows GP15")
    bare.python("store = bytearray(range(200)); board.send(3, store, 0, 1023)")
    return bare


def test_a_usb_reset_at_any_phase_of_the_check_is_not_taken_for_a_fault(rig, output_4):
    """The check runs without a break, so each loan starts and ends somewhere within one."""
    code = """
failed = checks = 0
while not board.jumper():
    board.alive(); checks += 1; failed += not board.line_intact(3, store, 0, 1023)
"""
    output_4.serial(b"\r\x01" + code.encode() + b"\x04")
    rig.run(30)
    with output_4.recording(GP15) as (edges,):
        for turn in range(100):
            output_4.ask("usb_reset")
            rig.run(3 + turn % 7 / 10)
    output_4.jumper(True)
    rig.run(50)
    output_4.serial()
    failed, checks = map(int, output_4.python("print(failed, checks)").split())
    assert gaps(edges) == 100 and checks > 1000 and failed == 0


def test_a_pin_that_is_never_given_back_is_a_fault(output_4):
    code = "machine.mem32[0x4001407C] = 8; print(sum(board.line_intact(3, store, 0, 1023) for _ in range(60)))"
    assert output_4.python(code) == "40"


def test_usb_resets_silence_no_output_in_service(rig, add):
    pico = add(FOUR, A6="on")
    pico.wait_for_telegram(PROCEED, 3000, 3)
    start = pico.ms
    with pico.recording(C1, GP15) as (first, fourth):
        for _ in range(100):  # so that the monitor's checks fall in and around the loans
            pico.ask("usb_reset")
            rig.run(3.1)
    assert_unbroken(first, start, pico.ms)
    rig.run(50)
    assert gaps(fourth) == 100 and pico.telegram(3) == PROCEED and not pico.status().silenced


def test_on_the_spare_pin_output_4_has_no_gap_and_a_load_moves_it_back(rig, add):
    pico = add(replace(FOUR, wiring=Wiring(output_4_gpio=27)), A6="on")
    pico.wait_for_telegram(PROCEED, 3000, SPARE_C1 - C1)
    start = pico.ms
    with pico.recording(SPARE_C1, GP15) as (spare, usual):
        pico.ask("usb_reset")
        rig.run(50)
    assert_unbroken(spare, start, pico.ms)
    leu = pico.connect()
    assert len(usual) <= 2 and leu.sample_line(4).telegram() == PROCEED
    leu.load(pack_image(replace(FOUR, revision=2)))
    pico.wait_for_telegram(PROCEED, 500, 3)
    assert pico.edges(SPARE_C1, 5) == [] and not leu.status().silenced


def test_a_c4_pulse_of_150_us_holds_a_switch_and_a_stuck_input_does_not(rig, add):
    image = replace(FOUR, outputs=FOUR.outputs[:1], wiring=Wiring(((1, "B6"),), 50))
    pico = add(image, A6="on")
    pico.wait_for_telegram(image.outputs[0].telegrams["response 1"], 3000)
    rig.run(300)

    def reaction_ms(level, pulse_us):
        start = pico.ms
        pico.set(A6=level)
        with pico.recording(C1) as (edges,):
            rig.run(60)
            if pulse_us:
                pico.ask("pulse", pin=INPUTS["B6"], us=pulse_us)
            rig.run(90)
        assert_unbroken(edges, start, pico.ms)
        (_, new) = read_line(edges).transmissions
        return 1000 * new.start_s - start

    assert 110 <= reaction_ms("off", 150) <= 117
    assert 110 <= reaction_ms("on", 10**9) <= 117
    assert reaction_ms("off", 0) < 100
    status = pico.status()
    assert not status.silenced and status.worst_scan_us <= 400
