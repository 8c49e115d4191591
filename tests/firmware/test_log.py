"""The event log."""

import random
import struct
import zlib
from datetime import UTC, datetime, timedelta

from leu.device.log import decode_log, read_log
from leu.images.format import pack_image
from tests.firmware.test_loading import NEW, NEWER, OLD, on_littlefs
from tests.puppet import PuppetWire
from tests.tables import bits

TOGGLE = "for count in range(args[0]):\n    rig.show(count % 2 * 32)\n    rig.hurry(args[1])"


def test_it_tells_what_happened(puppet, boot):
    leu = boot(OLD)
    leu.load(pack_image(NEW))
    for lit, fault in ((bits("A4"), 0), (bits("A3", "A4"), 0), (bits("A4"), bits("A1")), (bits("A4"), 0)):
        puppet.do("rig.show(*args); rig.run(2000)", lit, fault)
    assert [(event.event, event.detail) for event in read_log(leu)][-8:] == [
        ("output", "no mask: RH Turnout Speed"),
        ("output", "mask 8 (Clear): Line Speed"),
        ("output", "no mask: RH Turnout Speed"),
        ("unmatched", "no mask for A3 on, A4 on, and the rest off"),
        ("input-fault", "A1 faulty"),
        ("unmatched", "no mask for A1 fault, A4 on, and the rest off"),
        ("input-fault", "A1 sound again"),
        ("output", "mask 8 (Clear): Line Speed"),
    ]


def test_an_earlier_table_is_not_named_with_the_present_ones_words(puppet, boot):
    leu = boot(OLD)
    puppet.do("rig.run(200)")
    leu.load(pack_image(NEW))
    assert "mask 2 (Stop): EBI" in [event.detail for event in read_log(leu)]
    leu.load(pack_image(NEWER))
    assert "mask 2: response 1 by restriction" in [event.detail for event in read_log(leu)]


def test_times_are_known_for_this_boot_and_for_one_that_a_host_dated(puppet, boot):
    boot(OLD)
    leu = boot()
    puppet.do("rig.hurry(90_000)")
    leu.set_clock()
    leu.log_records()
    starts = [event for event in read_log(boot()) if event.event == "boot"]
    assert [event.boot for event in starts] == [1, 2, 3]
    ages = [event.time and round((datetime.now(UTC) - event.time) / timedelta(seconds=30)) for event in starts]
    assert ages == [None, 3, 0]


def test_the_ring_keeps_2000_events_across_power_loss_and_batches_its_writes(puppet, record_property):
    on_littlefs(puppet, OLD)
    puppet.do("rig = Rig(ROOT); flash.erases = 0")
    puppet.do(TOGGLE, 3000, 1000)
    puppet.do("rig.run(10_100)")
    record_property("erases", puppet("flash.erases"))
    assert puppet("flash.erases") < 3000 / 5
    puppet.do("flash.mount(); rig = Rig(ROOT)")
    log = read_log(PuppetWire(puppet).connect())
    times = [event.uptime_ms for event in log if event.boot == 1]
    assert 2200 <= len(times) <= 2400
    assert times[-1] > 2_999_000
    assert {later - earlier for earlier, later in zip(times, times[1:], strict=False)} <= set(range(990, 1011))
    assert len(puppet("[name for name in __import__('os').listdir(ROOT) if name.startswith('log')]")) == 12


def test_a_full_queue_counts_what_it_drops(puppet, boot):
    leu = boot(OLD)
    puppet.do("rig.unit.log.flush()\nfor _ in range(70): rig.unit.events.add(9, 0, 0, 0)")
    assert read_log(leu)[-1].detail.startswith("6 events")


def test_damage_costs_only_the_damaged_record(puppet, boot, root):
    boot(OLD)
    data = bytearray((root / "log0.bin").read_bytes())
    data[30] ^= 1
    (root / "log0.bin").write_bytes(data + b"torn")
    events = [(event.boot, event.event) for event in read_log(boot())]
    assert events[:5] == [(1, "boot"), (1, "damaged"), (1, "output"), (2, "boot"), (2, "in-service")]


def test_any_record_can_be_shown():
    rng, names = random.Random(0), set()
    for _ in range(2000):
        numbers = [rng.choice((0, 1, rng.getrandbits(size))) for size in (8, 16, 32, 16, 32, 32)]
        fields = struct.pack("<BBHIHII", rng.randrange(22), *numbers)
        (event,) = decode_log(fields + struct.pack("<H", zlib.crc32(fields) & 0xFFFF), [NEW])
        assert event.detail
        names.add(event.event)
    assert len(names) == 21
