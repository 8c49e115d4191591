"""The board's methods, called from the prompt of the emulated Pico."""

import pytest

from eurobalise import read_line, receive_samples
from tests.board.pico.kit import assert_unbroken, board_name, some_telegram
from tests.board.pico.rig import C1, C6, INPUTS, LED

TELEGRAMS = [some_telegram(0), some_telegram(1, short=True), some_telegram(2), some_telegram(3)]
STORE = b"".join(b"\xff\xff\xff" + bytes.fromhex(shaped).ljust(128, b"\0") for shaped in TELEGRAMS)


@pytest.fixture
def lines(bare):
    """`send(output, n)` sends TELEGRAMS[n], and `intact` checks the whole of it. A timer feeds the watchdog."""
    bare.python(f"""
store = bytearray({STORE!r})
def send(output, n):
    board.send(output, store, 3 + 131 * n, 341 if n == 1 else 1023)
def intact(output, n):
    return all([board.line_intact(output, store, 3 + 131 * n, 341 if n == 1 else 1023) for _ in range(3)])
timer = machine.Timer(period=50, callback=lambda _: board.alive())
""")
    return bare


def test_four_outputs_repeat_at_the_bit_rate_and_capture_themselves(lines):
    assert lines.telegram() is None
    lines.python("for n in range(4): send(n, n)")
    for output, shaped in enumerate(TELEGRAMS):
        start, edges = lines.ms, lines.edges(C1 + output, 10)
        assert_unbroken(edges, start, lines.ms)
        line = read_line(edges)
        assert line.telegrams == [shaped] and not line.transmissions[0].inverted
        assert line.bit_rate_hz == pytest.approx(564_480, rel=30e-6)
        rate_hz, levels = lines.python(f"rate, levels = board.capture({output}); print(rate, levels.hex())").split()
        assert receive_samples(bytes.fromhex(levels), int(rate_hz)) == shaped
    assert lines.python("print([intact(n, n) for n in range(4)])") == str([True] * 4)


def test_switches_faster_than_a_telegram_never_mix_two(lines):
    lines.python("send(0, 0)")
    start = lines.ms
    with lines.recording(C1) as (edges,):
        lines.python("for i in range(1, 60): send(0, i % 4); time.sleep_us(i * 397 % 2500)\ntime.sleep_ms(9)")
    assert_unbroken(edges, start, lines.ms)
    halves = []
    for (earlier, level), (later, _) in zip(edges, edges[1:], strict=False):
        halves += [level] * round((later - earlier) * 1_128_960)
    halves = halves[next(at for at in range(9, 99) if halves[at] == halves[at + 1]) + 1 :: 2]
    bits = "".join("1" if cell == last else "0" for last, cell in zip(halves, halves[1:], strict=False))
    whole = [f"{int(t, 16):0{4 * len(t)}b}"[: 341 if len(t) < 99 else 1023] for t in TELEGRAMS]
    whole[1] *= 3
    at, switches = bits.index(whole[0]), 0
    while at + 1023 + 96 < len(bits):  # nothing but whole telegrams, with 96 ones wherever they differ
        last, at = bits[at : at + 1023], at + 1023
        assert last in whole
        if bits.startswith("1" * 96, at):
            at, switches = at + 96, switches + 1
        else:
            assert last.startswith(bits[at : at + 1023])
    assert switches > 20 and last == whole[3]


def test_after_a_silence_nothing_of_the_old_telegram_is_sent(lines):
    lines.python("send(0, 0); send(1, 2); time.sleep_us(700); board.silence(0)")
    assert lines.edges(C1, 5) == [] and lines.telegram(1) == TELEGRAMS[2]
    with lines.recording(C1) as (edges,):
        lines.python("send(0, 3); time.sleep_ms(5)")
    (found,) = read_line(edges).transmissions
    assert found.shaped == TELEGRAMS[3] and found.start_s - edges[0][0] < 98 / 564_480


@pytest.mark.parametrize(
    "damage",
    [
        "store[3 + 127] ^= 2",
        "machine.mem16[machine.mem32[machine.mem32[0x50000000 + 0x40 * 3]] + 100] ^= 0x800",  # a tag in the buffer
        "machine.mem32[0x50203000] = 1",  # the state machine stops
        "machine.mem32[0x502000C8] = 28 << 16",  # its divider
        "machine.mem32[0x50003090] = 1; time.sleep_ms(1); machine.mem32[0x50002090] = 1",  # DMA pauses
        "machine.Pin(12, machine.Pin.IN)",
        None,  # the pin is shorted
    ],
)
def test_a_damaged_line_is_noticed(lines, damage):
    assert lines.python("send(0, 0); print(intact(0, 0))") == "True"
    lines.python(damage) if damage else lines.ask("wire", pins={C1: "low"})
    assert lines.python("print(intact(0, 0))") == "False"


def test_each_input_reads_lit_dark_or_faulty(bare):
    for bit, name in enumerate(INPUTS):
        for level, wanted in (("on", 1 << bit), ("fault", 1 << bit + 12), ("off", 0)):
            bare.set(**{name: level})
            assert int(bare.python("board.start_sampling(1); time.sleep_ms(2); print(board.sample())")) == wanted


DRAIN = "samples = []\nwhile (sample := board.sample()) >= 0: samples.append(sample)\n"


def test_samples_wait_through_the_longest_erase(bare):
    bare.ask("erase_time", ms=400)
    bare.serial(
        b"\r\x01import rp2; board.start_sampling(1); began = time.ticks_us(); rp2.Flash().ioctl(6, 200)\n"
        + DRAIN.encode()
        + b"print(time.ticks_diff(time.ticks_us(), began) // 1000, len(samples), samples.count(1), max(samples))\x04"
    )
    bare.rig.run(200)
    bare.set(A1="on")
    bare.rig.run(30)
    bare.set(A1="off")
    elapsed_ms, count, lit, highest = map(int, bare.wait_for(b"\x04>").split(b"OK")[1].split(b"\x04")[0].split())
    assert elapsed_ms > 400 and abs(count - elapsed_ms) <= 1 and abs(lit - 30) <= 1 and highest == 1


def test_a_gap_in_the_samples_is_flagged(bare):
    code = f"board.start_sampling(1); time.sleep_ms(520)\n{DRAIN}print(samples[0] >> 24, sum(samples[1:]))"
    assert bare.python(code) == "1 0"


def test_the_sample_count_keeps_time_as_dma_restarts(bare):
    code = """
board.start_sampling(1); began = time.ticks_us(); count = flags = 0
while count < 9000:
    time.sleep_ms(300); board.alive()
    while (sample := board.sample()) >= 0: count += 1; flags |= sample
print(time.ticks_diff(time.ticks_us(), began) // 1000 - count, flags)
"""
    assert bare.python(code, 12_000) in ("0 0", "-1 0")


def test_the_scan_methods_allocate_nothing(lines):
    code = """
timer.deinit(); buffer = bytearray(8)
def scan():
    for output in range(4):
        board.send(output, store, 3, 1023); board.line_intact(output, store, 3, 1023); board.silence(output)
    board.sample(); board.rest(); board.ticks_us(); board.alive(); board.read(buffer); board.jumper(); board.led(1)
    board.link_receive(); board.pulses(True)
scan()
import micropython
micropython.heap_lock()
scan()
micropython.heap_unlock()
print("done")
"""
    assert lines.python(code) == "done"


def test_c6_the_led_and_random_bytes(bare):
    edges = bare.edges(C6, 50)
    assert (len(edges) - 1) / 2 / (edges[-1][0] - edges[0][0]) == pytest.approx(8820, abs=5)
    changes = []
    for state in range(4):
        bare.python(f"board.led({state})")
        with bare.recording(LED) as (edges,):
            bare.python(f"for _ in range(20): board.led({state})")
        changes.append(len(edges))
    assert changes == ([0] * 4 if board_name().endswith("-w") else [2, 4, 0, 20])
    assert bare.python("print(len({board.random(8) for _ in range(9)}), len(board.random(70)))") == "9 70"


def test_the_emulators_bursts_change_no_result_and_no_time(rig, add):
    slow, fast = (add(changes={"main.py": None}) for _ in range(2))
    slow.ask("bursts", on=False)
    code = "from time import *; at = ticks_us(); print(sum(hash(str(-7**n)) for n in range(99)), ticks_us() - at)"
    rig.run(100)
    (first, first_us), (second, second_us) = (map(int, pico.python(code).split()) for pico in (slow, fast))
    assert first == second and first_us == pytest.approx(second_us, rel=0.001)
