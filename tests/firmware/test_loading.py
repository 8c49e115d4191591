"""Loading: whatever happens, the LEU runs the whole old table or the whole new one."""

import random
import struct
from dataclasses import replace

import pytest

from leu.device.errors import PortError, Refused
from leu.device.log import read_log
from leu.images.format import digest_of, pack_image, seal
from leu.images.storage import initial_files
from leu_firmware import image_format, protocol
from tests.puppet import PuppetWire
from tests.tables import bits, image_of, output_of, standard, telegram

OLD, NEW, NEWER = (replace(standard(circuit), revision=at) for at, circuit in enumerate(("1", "12", "5"), 2))
OLD, NEW, NEWER = (replace(image, site="site") for image in (OLD, NEW, NEWER))


def digest(image):
    return digest_of(pack_image(image))


def restrictive(image):
    return next(iter(image.outputs[0].telegrams.values()))


def refusal(action, *arguments):
    with pytest.raises(Refused) as caught:
        action(*arguments)
    return caught.value.result


def test_the_old_table_serves_during_the_transfer_and_the_new_one_after_a_restart(puppet, boot):
    leu, lines = boot(OLD), []
    puppet.do("rig.show(args[0]); rig.run(200)", bits("A6"))
    leu.load(pack_image(NEW), progress=lambda done, total: lines.append(puppet("rig.line()")))
    assert len(lines) > 2 and set(lines) == {OLD.outputs[0].telegrams["No EBI"]}
    assert puppet("rig.line()") == restrictive(NEW)
    leu = boot()
    assert (leu.status().digest, leu.status().previous) == (digest(NEW), digest(OLD))
    assert (leu.pull(), leu.pull(previous=True)) == (pack_image(NEW), pack_image(OLD))


def test_an_empty_leu_is_silent_and_takes_any_site(puppet, boot):
    leu = boot()
    assert puppet("rig.run(200), rig.line()")[1] == ""
    assert refusal(leu.pull) == protocol.NO_TABLE
    assert refusal(leu.rollback) == protocol.NO_PREVIOUS
    assert leu.load(pack_image(NEW)).site == "site"


def test_an_output_that_the_new_table_lacks_falls_silent(puppet, boot):
    rows = [({"A1": "11"}, 0)]
    leu = boot(image_of(output_of(rows, 1), output_of(rows, 1, 2, short=True)))
    assert leu.capture(2) == telegram(200, short=True)
    leu.load(pack_image(NEW))
    assert leu.capture(2) is None


def test_rollback_swaps_the_tables_and_survives_a_repeated_load(boot):
    leu = boot(OLD)
    leu.load(pack_image(NEW))
    leu.load(pack_image(NEW))
    assert leu.rollback().digest == digest(OLD)
    leu = boot()
    assert leu.status().digest == digest(OLD)
    assert leu.rollback().digest == digest(NEW)


@pytest.mark.parametrize(
    ("image", "result"),
    [(replace(NEW, site="other"), protocol.OTHER_SITE), (replace(NEW, revision=1), protocol.OLDER_REVISION)],
)
def test_the_binding_yields_only_to_force_which_is_logged(boot, image, result):
    leu = boot(OLD)
    assert refusal(leu.load, pack_image(image)) == result
    assert leu.status().digest == digest(OLD)
    assert leu.load(pack_image(image), force=True).digest == digest(image)
    assert sum("with --force" in event.detail for event in read_log(boot())) == 1


def altered(at, data):
    """Returns the new image with some bytes changed, and a CRC and a digest that fit them."""
    body = bytearray(pack_image(NEW)[: -image_format.TRAILER_SIZE])
    body[at : at + len(data)] = data
    return seal(bytes(body))


MASKS = image_format.HEADER_SIZE + image_format.OUTPUT_SIZE
TELEGRAMS = MASKS + 8 * image_format.MASK_SIZE
UNSOUND = {
    "a flipped bit": (pack_image(NEW)[:700] + b"?" + pack_image(NEW)[701:], protocol.DAMAGED),
    "cut short": (pack_image(NEW)[:-1], protocol.DAMAGED),
    "tiny": (b"OL", protocol.DAMAGED),
    "oversize": (bytes(image_format.MAX_IMAGE_SIZE + 1), protocol.TOO_LARGE),
    "a newer format": (altered(4, bytes([image_format.VERSION + 1])), protocol.NEWER_FORMAT),
    "five outputs": (altered(6, b"\5"), protocol.DAMAGED),
    "a scan period of 0": (altered(56, b"\0"), protocol.DAMAGED),
    "65 masks": (altered(MASKS - 2, b"\x41"), protocol.TOO_LARGE),
    "a mask without a telegram": (altered(MASKS + 14, b"\3"), protocol.DAMAGED),
    "wrong check bits": (altered(TELEGRAMS + 50, bytes([pack_image(NEW)[TELEGRAMS + 50] ^ 1])), protocol.DAMAGED),
}


@pytest.mark.parametrize("name", UNSOUND)
def test_the_firmware_refuses_an_unsound_image_even_with_force(boot, name):
    leu, (data, result) = boot(OLD), UNSOUND[name]
    assert refusal(leu.load, data, True) == result
    assert leu.status().digest == boot().status().digest == digest(OLD)


def test_a_resealed_change_to_any_byte_is_refused_or_runs(puppet, boot):
    leu, rng = boot(OLD), random.Random(0)
    for at in [*range(TELEGRAMS + 2), *rng.sample(range(TELEGRAMS + 2, TELEGRAMS + 390), 20)][::2]:
        try:
            leu.load(altered(at, bytes([pack_image(NEW)[at] ^ 1 << rng.randrange(8)])), force=True)
            assert at < TELEGRAMS
        except Refused as error:
            assert error.result in (protocol.DAMAGED, protocol.NEWER_FORMAT, protocol.TOO_LARGE)
        assert puppet("rig.show(4), rig.run(100), rig.digest()")[2]


@pytest.mark.parametrize("short", [False, True])
def test_any_single_wrong_bit_fails_the_check_bits(puppet, short):
    size = 341 if short else 1023
    puppet.do(
        """
from leu_firmware.check_bits import CheckBits
def passes(checker, data, bit):
    data = bytearray(data)
    data[bit >> 3] ^= 128 >> (bit & 7) if bit >= 0 else 0
    check = checker.check(data)
    try:
        while True:
            next(check)
    except StopIteration as end:
        return end.value
checker = CheckBits(args[0])
""",
        size,
    )
    assert all(puppet("passes(checker, unhex(args[0]), -1)", telegram(seed, short)) for seed in range(20))
    assert not any(puppet("[passes(checker, unhex(args[0]), bit) for bit in range(args[1])]", telegram(0, short), size))


def test_a_damaged_slot_never_brings_back_a_superseded_table(puppet, boot, root):
    boot(OLD).load(pack_image(NEW))
    (root / "slot1.leu").write_bytes(pack_image(NEW)[:-9])
    leu = boot()
    assert (puppet("rig.line()"), leu.status().digest) == ("", None)
    assert read_log(leu)[-1].event == "no-table"
    assert refusal(leu.load, pack_image(replace(NEW, site="other"))) == protocol.OTHER_SITE
    assert leu.load(pack_image(NEW)).previous == digest(OLD)


def test_the_other_slot_is_booted_where_it_holds_the_table_last_in_service(boot, root):
    boot(OLD)
    (root / "slot0.leu").rename(root / "slot1.leu")
    (root / "slot0.leu").write_bytes(b"damaged")
    assert boot().status().digest == digest(OLD)


def test_a_damaged_spare_slot_or_state(puppet, boot, root):
    boot(OLD).load(pack_image(NEW))
    (root / "slot0.leu").write_bytes(pack_image(NEWER))
    leu = boot()
    assert leu.status().digest == digest(NEW)
    assert refusal(leu.rollback) == protocol.NO_PREVIOUS
    (root / "state.bin").write_bytes((root / "state.bin").read_bytes()[:-1] + b"?")
    assert boot().status().digest is None


def frames_of(puppet, boot, *actions):
    """Returns, for each action in turn, the frames that the host sends."""
    boot(OLD)
    wire = PuppetWire(puppet)
    leu, recorded = wire.connect(), []
    for action in actions:
        wire.sent.clear()
        action(leu)
        recorded.append([frame.hex() for frame in dict.fromkeys(wire.sent)])
    return recorded


def on_littlefs(puppet, image):
    files = {name: content.hex() for name, content in initial_files(pack_image(image)).items()}
    puppet.do("from flash import *; flash = new_flash(args[0])", files)


@pytest.mark.parametrize("change", ["first load", "load over the spare slot", "rollback"])
def test_a_power_cut_at_every_flash_operation(puppet, boot, change, record_property):
    loads = [lambda leu, image=image: leu.load(pack_image(image)) for image in (NEW, NEWER)]
    load_new, rollback, load_newer = frames_of(puppet, boot, loads[0], lambda leu: leu.rollback(), loads[1])
    on_littlefs(puppet, OLD)
    earlier, frames, old, new = {
        "first load": ([], load_new, OLD, NEW),
        "load over the spare slot": (load_new, load_newer, NEW, NEWER),
        "rollback": (load_new, rollback, NEW, OLD),
    }[change]
    puppet.do("rig = Rig(ROOT)\nfor frame in args[0]: rig.request(unhex(frame))", earlier)
    logged = puppet("records(rig)")
    outcomes = puppet("cut_power_everywhere(flash, *args)", frames, load_newer)
    tables = [(found, line) for found, line, _, _ in outcomes]
    whole = [(digest(image), restrictive(image)) for image in (old, new)]
    assert set(tables) == set(whole)
    assert (tables[0], tables[-1]) == tuple(whole)
    assert all(count > logged and after == digest(NEWER) for _, _, count, after in outcomes)
    record_property("cuts", len(outcomes))


def test_a_flash_that_fails_refuses_the_load_and_keeps_the_table(puppet):
    on_littlefs(puppet, OLD)
    puppet.do("rig = Rig(ROOT); flash.broken = True")
    leu = PuppetWire(puppet).connect()
    assert refusal(leu.load, pack_image(NEW)) == protocol.STORAGE_FAILED
    puppet.do("rig.run(30_000)")
    assert (leu.status().digest, leu.status().log_failed) == (digest(OLD), True)


def test_the_cable_pulled_at_every_frame(puppet, boot, root, record_property):
    outcomes = []
    while "completed" not in outcomes:
        boot(OLD)
        passed = []

        def pulled(data, passed=passed):
            passed.append(data)
            frames, halfway = divmod(len(outcomes), 2)
            return data if len(passed) <= frames else data[: halfway * len(data) // 2] * (len(passed) == frames + 1)

        try:
            PuppetWire(puppet, pulled).connect().load(pack_image(NEW))
            outcomes.append("completed")
        except PortError:
            outcomes.append(puppet("rig.digest()"))
        assert PuppetWire(puppet).connect().load(pack_image(NEW)).previous == digest(OLD)
    assert set(outcomes) == {digest(OLD), digest(NEW), "completed"}
    record_property("pulls", len(outcomes) - 1)


@pytest.mark.parametrize("key", [None, bytes(range(32))], ids=["open", "keyed"])
def test_noise_and_lost_and_repeated_bytes(puppet, boot, root, key):
    completed = 0
    for seed in range(45):
        rng = random.Random(seed)
        (root / "keys.bin").unlink(missing_ok=True)
        boot(OLD).set_key(key)

        def noisy(data, rng=rng, rate=(0.2, 0.5, 0.97)[seed % 3]):
            at, size = rng.randrange(len(data)), rng.randint(1, 8)
            faults = [data[:at] + data[at + size :], data[: at + size] + data[at:], data * 2, b""]
            faults += [data[:at] + rng.randbytes(size) + data[at:], rng.randbytes(20) + data]
            return rng.choice(faults) if rng.random() < rate else data

        try:
            PuppetWire(puppet, noisy).connect(key).load(pack_image(NEW))
            completed += 1
            assert puppet("rig.digest()") == digest(NEW)
        except (PortError, Refused):
            assert seed % 3, "a little noise must not stop a load"
        status = boot().status()
        assert (status.digest, status.previous) in ((digest(OLD), None), (digest(NEW), digest(OLD)))
    assert 20 <= completed < 45


def test_a_transfer_must_be_whole_and_in_order(puppet, boot):
    leu, data = boot(OLD), pack_image(NEW)
    request = leu._session.request
    assert refusal(request, protocol.DATA, bytes(5)) == protocol.OUT_OF_ORDER
    request(protocol.BEGIN, struct.pack("<I", len(data)))
    assert refusal(request, protocol.DATA, struct.pack("<I", 1) + data[1:9]) == protocol.OUT_OF_ORDER
    assert refusal(request, protocol.COMMIT, bytes.fromhex(digest(NEW)) + b"\0") == protocol.OUT_OF_ORDER
