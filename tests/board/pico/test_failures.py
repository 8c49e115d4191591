"""When the program fails, the line falls silent, and the prompt stays shut without the jumper."""

from pathlib import Path

import pytest

from leu.device.frames import frame
from leu_firmware import protocol
from tests.board.pico.kit import assert_unbroken, board_name, telegram_for
from tests.board.pico.rig import C1

MAIN = (Path(__file__).parents[3] / "board" / "pico" / "main.py").read_text()
PROBE = b"\x03\x03\x02\r\nprint(6 * 7)\r\n"


def failing(statement):
    """main.py, with a timer that runs `statement` once B1 is high."""
    if board_name().startswith("pico2"):
        pytest.skip("in rp2350js, machine.Timer stops firing once machine.idle is used")
    timer = f"""
    def fail(_):
        if mem32[0xD0000004] & 0x40:
            {statement}
    timer = machine.Timer(period=5, callback=fail)
    run(board)
"""
    assert MAIN.count("\n    run(board)\n") == 1
    return {"main.py": MAIN.replace("\n    run(board)\n", timer).encode()}


def in_service(add, turnout, **options):
    pico = add(turnout, A4="on", **options)
    pico.wait_for_telegram(telegram_for(turnout, A4="11"), 4000)
    return pico


def probe(pico, ms):
    """Keeps trying to get at the prompt, and returns all that the board says."""
    heard = b""
    for _ in range(ms // 10):
        heard += pico.serial(PROBE)
        pico.rig.run(10)
    return heard


@pytest.mark.parametrize(
    "statement",
    ["while True: pass", "machine.disable_irq(); sum(range(1 << 29))", "mem32[PIO1] = 0"],
    ids=["a loop", "interrupts off", "no samples"],
)
def test_a_hang_silences_the_line_within_500_ms(rig, add, turnout, statement):
    pico = in_service(add, turnout, changes=failing(statement))
    pico.set(B1="fault")
    rig.run(495)
    pico.set(B1="off")
    assert pico.edges(C1, 100) == [] and pico.resets == ["watchdog"]
    pico.wait_for_telegram(telegram_for(turnout, A4="00"), 2000)
    assert "watchdog" in rig.leu("log", "--port", pico.port).stdout


def test_a_line_that_is_not_fed_runs_for_480_ms(rig, bare):
    bare.python("board.send(0, bytearray(200), 0, 1023)")
    rig.run(460)
    assert bare.edges(C1, 1)
    rig.run(25)
    assert bare.edges(C1, 1) == [] and bare.resets == ["watchdog"]


CRASH = "board.rest = None"  # the firmware calls it outside every guard


def test_a_crash_without_the_jumper_resets_and_shows_no_prompt(rig, add, turnout):
    pico = in_service(add, turnout, changes=failing(CRASH))
    pico.set(B1="fault")
    heard = probe(pico, 50)
    pico.set(B1="off")
    assert pico.edges(C1, 20) == [] and pico.resets == ["software"]
    assert heard + probe(pico, 1900) == b""  # nor at any moment of the start that follows
    assert pico.telegram() == telegram_for(turnout, A4="00") and pico.resets == ["software"]


def test_a_crash_with_the_jumper_stops_at_the_prompt_with_the_hardware_still(rig, add, turnout):
    pico = in_service(add, turnout, changes=failing(CRASH), jumper=True)
    pico.set(B1="fault")
    assert b"TypeError" in pico.wait_for(b">>> ", 200)
    pico.set(B1="off")
    rig.run(9000)
    assert pico.edges(C1, 20) == [] and pico.resets == []
    assert [pico.ask("peek", address=0x50000010 + 0x40 * channel) & 0x5000001 for channel in range(12)] == [0] * 12
    pico.serial(b"\x04")  # a soft reset starts the LEU again
    pico.wait_for_telegram(telegram_for(turnout, A4="11"), 4000)


@pytest.mark.parametrize(
    ("damage", "cause"), [(None, "software"), (b"M\x06\0\x1f", "watchdog")], ids=["missing", "hangs the loader"]
)
def test_a_damaged_module_gives_no_prompt_until_the_jumper_is_fitted(rig, add, turnout, damage, cause):
    impatient = MAIN.replace("START_MS = 8000", "START_MS = 400").encode()
    pico = add(turnout, {"leu_firmware/unit.mpy": damage, "main.py": impatient})
    assert probe(pico, 600) == b"" and pico.resets[0] == cause
    pico.jumper(True)
    assert b"42" in probe(pico, 700)


@pytest.mark.parametrize("trouble", ["usb_reading", "usb_suspend"])
def test_a_host_that_stops_reading_or_sleeps_does_not_hold_up_the_scan(rig, add, turnout, trouble):
    pico = in_service(add, turnout)
    pico.ask("usb_reading", on=False)
    start = pico.ms
    with pico.recording(C1) as (edges,):
        pico.serial(frame(bytes([protocol.VERSION, 1, protocol.STATUS])))
        rig.run(100)
        if trouble == "usb_suspend":
            pico.ask(trouble)
        rig.run(600)
    assert_unbroken(edges, start, pico.ms)
    assert pico.resets == []
    if trouble == "usb_reading":
        pico.ask("usb_reading", on=True)
        assert pico.status().worst_delay_ms < 200
