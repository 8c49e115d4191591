"""Each viper function, as machine code, against its twin: the same source as plain Python."""

import re
from dataclasses import replace
from pathlib import Path

import pytest

import leu_firmware
from leu.simulator.runtime import find_runtime
from tests.firmware.wild import wild_image, wild_moves
from tests.puppet import Puppet
from tests.tables import install

# Sums every word of both channels after every scan. Every other run has its N inputs from a link that comes and goes.
TRACE = """
import binascii, struct
from leu_firmware.link import describe
from leu_firmware.scan.classify import classify, new_inputs
from leu_firmware.scan.heard import hear
from upsets import fields
def trace(root, moves, linked):
    rig, sums, crc = Rig(root), [], 0
    service, queue, period = rig.unit.service, rig.unit.events, rig.unit.period
    source, service.monitor.feeds = new_inputs(service.table.timing, 1, 30_000), (bytes(range(12)),)
    arrays = [holder for _, holder, key, _ in fields(service) if key == 0 and not isinstance(holder, list)]
    for (start, lit, fault), (end, _, _) in zip(moves, moves[1:]):
        for time in range(start - start % period, end - end % period, period):
            far = lit >> 12 | fault & 0xFFF000
            rig.board.far = -1 if linked else far
            classify(source, far, period)
            if linked and time % 40 == 0 and time % 9000 < 8000:
                service.scanner.catch_up()
                entries = [describe(source, index) for index in range(12)]
                for index, entry in enumerate(entries):
                    hear(service.scanner.heard, index, *entry, time % 7)
                service.monitor.hear(0, b"".join(struct.pack("<BHH", *entry) for entry in entries))
            if service.scan(lit & 0xFFF | (fault & 0xFFF) << 12):
                assert not service.monitor.judge(), time
            queue.pass_time(period)
            for words in arrays:
                crc = binascii.crc32(words, crc)
        sums.append([crc, list(queue.fields[: 6 * queue.count])])
        queue.count = 0
    return sums
"""
# Only machine code takes a word past an array's end on trust.
PAST_THE_END = """
from array import array
from leu_firmware.scan.match import match
try:
    seen = match(memoryview(array("i", [0] * 9))[:1], 0, 0, 0, 0, 5)
except IndexError:
    seen = None
"""


def test_machine_code_and_plain_python_keep_the_same_words(puppet, root):
    if not find_runtime().has_native:
        pytest.skip("this MicroPython has no viper")
    plain, events = Puppet(runtime=replace(find_runtime(), has_native=False)), 0
    try:
        for each in (puppet, plain):
            each.do(TRACE)
        for each, wanted in ((puppet, 0), (plain, None)):
            each.do(PAST_THE_END)
            assert each("seen") == wanted
        for seed in range(8):
            arguments = install(wild_image(seed), root), wild_moves(wild_image(seed), seed, 70_000), seed % 2
            found = puppet("trace(*args)", *arguments)
            assert found == plain("trace(*args)", *arguments)
            events += sum(len(fields) // 6 for _, fields in found)
    finally:
        plain.close()
    assert events > 300


def test_a_constant_that_is_declared_twice_has_one_value():
    folder, values = Path(leu_firmware.__file__).parent, {}
    shared = [folder / name for name in ("board.py", "events.py", "image_format.py", "timing.py")]
    for path in [*folder.glob("scan/*.py"), *shared]:
        for name, value in re.findall(r"^_?(\w+) = const\((.*?)\)", path.read_text(), re.MULTILINE):
            values.setdefault(name, set()).add(eval(value))
    assert {name: found for name, found in values.items() if len(found) > 1} == {
        "SAMPLES_LOST": {1 << 24, 18}
    }  # a bit, and an event
    assert {"LINES", "FIRST_INPUT", "JOINT", "NO_ROW", "UNMATCHED", "TELEGRAM_SIZE"} <= values.keys()
