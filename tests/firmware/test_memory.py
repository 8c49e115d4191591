"""Allocation, the size of the heap, and the self-test."""

import random

import pytest

from leu.device.log import read_log
from leu.images.format import pack_image
from leu_firmware.image_format import TELEGRAM_SIZE
from tests.firmware.small_heap import work_in
from tests.tables import bits, largest, standard

LOCKED = """
import micropython
def locked(patterns, scans):
    for lit, fault in patterns:
        rig.show(lit, fault)
        micropython.heap_lock()
        try:
            for _ in range(scans):
                rig.unit.events.count = 0  # writing the log allocates, and is no part of the scan
                rig.step()
        finally:
            micropython.heap_unlock()
        yield rig.selected()
"""


def test_the_whole_loop_allocates_nothing_for_over_a_minute(puppet, boot):
    leu = boot(standard("12"))
    rng = random.Random(0)
    puppet.do(LOCKED + "rig.hurry(61_000)")  # past the nonce's renewal
    patterns = [
        (bits(*rng.sample(["A2", "A3", "A4", "A5"], rng.randint(0, 2))), rng.choice((0, 0, 4))) for _ in range(60)
    ]
    puppet.do("rig.unit.log.flush = lambda: None")
    selected = puppet("list(locked(*args))", patterns, 600)
    assert len({outputs[0][0] for outputs in selected}) >= 4
    assert leu.status().silenced is None
    puppet.do("del rig.unit.log.flush")
    assert "service-error" not in {event.event for event in read_log(leu)}


def test_an_allocation_in_the_scan_would_be_caught(puppet, boot):
    puppet.do("from rig import RigBoard\nRigBoard.send = lambda a, b, c, d, e: [a]")
    puppet.do("RigBoard.line_intact = lambda a, b, c, d, e: True")
    leu = boot(standard("1"))
    puppet.do(LOCKED + "rig.unit.log.flush = lambda: None")
    puppet("list(locked(*args))", [(bits("A6"), 0)], 100)
    assert leu.status().silenced == "an exception in the scan"


def test_the_largest_table_runs_and_is_replaced_in_a_128_kb_heap(puppet, tmp_path):
    results, _ = work_in(128, tmp_path)
    assert len(results) > 50
    assert {result.result for result in results} == {"pass"}


@pytest.mark.parametrize("area", ["rig.unit.table.outputs[3].masks", "rig.unit.table.outputs[0].store"])
def test_a_flipped_bit_anywhere_in_the_table_silences_every_line(puppet, boot, area):
    rng = random.Random(area)
    size, width = (64 * 5, 24) if "masks" in area else (64 * TELEGRAM_SIZE, 8)
    for place in (0, size - 1, *rng.sample(range(size), 4)):
        leu = boot(largest())
        puppet.do("rig.run(3000)")
        assert leu.status().self_tests >= 3
        puppet.do(f"{area}[args[0]] ^= 1 << args[1]; rig.run(900)", place, rng.randrange(width))
        assert puppet("[rig.line(output) for output in range(4)]") == [""] * 4
        assert leu.status().digest is None
        assert read_log(leu)[-1].event == "silenced"


def test_a_damaged_copy_on_the_line_is_found(puppet, boot):
    leu = boot(standard("1"))
    puppet.do("rig.board.telegrams[0][77] ^= 4; rig.run(200)")
    assert puppet("rig.line()") == ""
    assert leu.status().silenced == "a fault in the line output"


def test_an_exception_in_the_scan_silences_is_logged_and_ends_with_a_load(puppet, boot):
    leu = boot(standard("1"))
    puppet.do("rig.show(args[0]); rig.run(200); rig.unit.service.scanner.state = None; rig.show(0); rig.run(30)", 32)
    assert puppet("rig.line()") == ""
    leu.load(pack_image(standard("1")))
    assert puppet("rig.line()") == standard("1").outputs[0].telegrams["EBI"]
    assert "after an exception in the scan" in [event.detail for event in read_log(boot())]


def test_the_watchdog_is_fed_only_while_samples_come(puppet, boot):
    boot(standard("1"))
    puppet.do("rig.board.feeds = 0; rig.run(100)\nfor _ in range(100): rig.unit.step()")
    assert puppet("rig.board.feeds") == 50
