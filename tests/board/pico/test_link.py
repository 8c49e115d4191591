"""Look-ahead between two emulated Picos: over crossed UARTs, and over two modelled W5500s."""

from itertools import pairwise

import pytest

from tests.board.pico.kit import board_name, example_image, telegram_for

TESTER = "bytes((192, 0, 2, 99))"  # an address that exists only in the emulator's model of a network
NOBODY = "bytes((192, 0, 2, 1))"


@pytest.mark.parametrize("ethernet", [False, True], ids=["UART", "UDP"])
def test_circuit_6b_looks_ahead_and_falls_back_when_the_link_is_cut(rig, add, ethernet):
    outer = example_image("6B/signal-1")
    masks = outer.outputs[0].masks
    mask = next(
        mask
        for mask in reversed(masks)
        if "01" not in mask.codes.values() and any(code == "11" for name, code in mask.codes.items() if name[0] == "N")
        if mask.response != outer.outputs[0].response(0)
    )
    lit = [name for name, code in mask.codes.items() if code == "11"]
    here = add(outer, ethernet=ethernet, **{name: "on" for name in lit if name[0] != "N"})
    add(example_image("6B/signal-3"), ethernet=ethernet, **{f"A{name[1:]}": "on" for name in lit if name[0] == "N"})
    linked = telegram_for(outer, **dict.fromkeys(lit, "11"))
    alone = telegram_for(outer, **dict.fromkeys(lit, "11") | dict.fromkeys(["N1", "N2", "N3"], "00"))
    assert linked != alone

    here.wait_for_telegram(linked, 4000)
    status = here.status()
    assert (status.board, status.links, status.link_rejected) == (board_name() + "-w5500" * ethernet, (True,), 0)
    rig.ask("link", on=False)
    rig.run(505)
    assert here.telegram() == alone
    rig.ask("link", on=True)
    here.wait_for_telegram(linked, 2000)
    assert here.resets == []


def test_the_uart_drops_what_it_cannot_hold_and_never_waits(bare):
    code = """
worst = 0
for _ in range(20):
    began = time.ticks_us(); board.link_send(bytes(range(160)), b"", 0)
    worst = max(worst, time.ticks_diff(time.ticks_us(), began))
time.sleep_ms(60); print(worst)
"""
    assert int(bare.python(code)) < 2000  # one message takes 14,000 on the line
    sent = [part for part in bytes.fromhex(bare.ask("uart", data="")).split(b"\xc0") if part]
    assert 2 <= len(sent) < 20 and set(sent) == {bytes(range(160))}


@pytest.fixture
def udp(rig, add):
    pico = add(changes={"main.py": None}, ethernet=True)
    rig.run(100)
    pico.python("""
import time
from pico_board import PicoBoard
board = PicoBoard()
import gc; gc.threshold(-1); gc.collect()
def timed(call, *arguments):
    began = time.ticks_us(); result = call(*arguments)
    assert time.ticks_diff(time.ticks_us(), began) < 2500
    return result
def listen(ms):
    found = []
    for _ in range(ms):
        found.append(timed(board.link_receive)); time.sleep_ms(1)
    return [message for message in found if message]
timed(board.open_link, bytes((192, 0, 2, 7)), bytes((255, 255, 255, 0)), bytes(4), 7400)
""")
    return pico


@pytest.mark.parametrize("keeps_unsent", [True, False])
def test_a_dead_peer_delays_no_call_and_spoils_no_other_message(udp, keeps_unsent):
    udp.ask("w5500", changes={"keepsUnsent": keeps_unsent})
    udp.python(f"""
for address, message in (({NOBODY}, b"lost"), ({TESTER}, b"one"), ({NOBODY}, b"lost"), ({TESTER}, b"two")):
    timed(board.link_send, message, address, 7401)
listen(45)
""")
    sent = [
        (each["from"], each["port"], each["toPort"], bytes.fromhex(each["data"]))
        for each in udp.ask("datagrams", send=[])
    ]
    assert sent == [("192.0.2.7", 7400, 7401, b"one"), ("192.0.2.7", 7400, 7401, b"two")]


def test_datagrams_of_any_size_pass_through_the_chips_ring_and_are_answered(udp):
    for turn in range(4):
        messages = [bytes([turn]) * size for size in (160, 0, 1, 1472, 161, 48)]
        udp.ask("datagrams", send=[{"port": 5000 + turn, "toPort": 7400, "data": each.hex()} for each in messages])
        assert udp.python("print(listen(10)); board.link_answer(b'ok'); listen(2)") == str(
            messages[0:3:2] + messages[5:]
        )
        assert [(each["toPort"], each["data"]) for each in udp.ask("datagrams", send=[])] == [
            (5000 + turn, b"ok".hex())
        ]


def test_the_link_recovers_from_a_reset_of_the_chip_alone(udp):
    udp.python(f"""
from machine import Pin
Pin(20)(0); Pin(20)(1)
for _ in range(5):
    board.link_send(b"again", {TESTER}, 7401); listen(40)
""")
    assert [each["from"] for each in udp.ask("datagrams", send=[])][-2:] == ["192.0.2.7"] * 2


def test_an_leu_that_only_answers_recovers_too(udp):
    udp.python("from machine import Pin\nPin(20)(0); Pin(20)(1); listen(260)")
    udp.ask("datagrams", send=[{"port": 5000, "toPort": 7400, "data": b"still there?".hex()}])
    assert udp.python("print(listen(3))") == str([b"still there?"])


def test_a_peer_that_is_slow_to_answer_arp_is_reached(udp):
    udp.ask("w5500", changes={"arpNs": 30e6})
    udp.python(f"board.link_send(b'slow', {TESTER}, 7401); listen(35)")
    assert len(udp.ask("datagrams", send=[])) == 1


def test_three_dead_sources_leave_the_fourth_its_link(udp):
    udp.python(f"""
for turn in range(25):
    for address in [bytes((192, 0, 2, last)) for last in (1, 2, 3)] + [{TESTER}]:
        timed(board.link_send, bytes([turn]), address, 7401)
    began = time.ticks_ms()
    while time.ticks_diff(time.ticks_ms(), began) < 40: listen(1)
""")
    turns = [-1] + [int(each["data"], 16) for each in udp.ask("datagrams", send=[])] + [25]
    assert max(later - earlier for earlier, later in pairwise(turns)) * 40 <= 200


def test_a_stuck_send_resets_the_chip_but_not_again_before_its_link_is_up(udp):
    send = f"for _ in range(5):\n    timed(board.link_send, b'again', {TESTER}, 7401); listen(40)"
    before = udp.ask("w5500", changes={"stuck": True})
    udp.python(send)
    assert udp.ask("datagrams", send=[]) and udp.ask("w5500", changes={"stuck": True}) == before + 1
    udp.python(send)
    assert udp.ask("w5500", changes={}) == before + 1


def test_a_pause_of_the_cpu_is_not_taken_for_a_stuck_send(udp):
    before = udp.ask("w5500", changes={})
    udp.python(f"for _ in range(2): board.link_send(b'one', {TESTER}, 7401); time.sleep_ms(150)")
    assert len(udp.ask("datagrams", send=[])) == 2 and udp.ask("w5500", changes={}) == before
