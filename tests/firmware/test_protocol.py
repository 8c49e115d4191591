"""Frames, keys and bench mode."""

import hmac
import random
import struct

import pytest

from leu.device.errors import Refused
from leu.device.frames import FrameReader, frame
from leu.device.log import read_log
from leu.images.format import pack_image
from leu_firmware import protocol
from tests.firmware.test_loading import NEW, OLD, digest, frames_of, refusal
from tests.puppet import PuppetWire

KEY, OTHER_KEY = bytes(range(32)), bytes(range(1, 33))
CHANGING = range(protocol.FIRST_CHANGING, protocol.ENTER_REPL + 1)


def result_of(puppet, sent):
    (reply,) = FrameReader().feed(bytes.fromhex(puppet("rig.request(unhex(args[0])).hex()", sent.hex())))
    return reply[3]


def test_frames_carry_any_byte_both_ways_however_they_are_split(puppet, boot):
    boot()
    rng = random.Random(0)
    contents = [bytes(range(256)), b"\x7d\x5e\x7d\x5d\x7e" * 100, b"\x7e" * 536]
    contents += [bytes(rng.choices(b"\x03\x04\x5d\x5e\x7d\x7e\r\n\0", k=rng.randint(3, 536))) for _ in range(60)]
    puppet.do(
        """
from leu_firmware.frames import Port
port = Port(rig.board)
def echo(data):
    rig.board.incoming += data
    for _ in range(30):
        content = None if port.sending() and port.receive() is None else port.receive()
        if content:
            port.send(content)
    reply, rig.board.outgoing = rig.board.outgoing, b""
    return reply.hex()
"""
    )
    reader = FrameReader()
    for content in contents:
        wire = rng.randbytes(rng.choice((0, 5, 1500))).replace(b"\x7e", b"") + frame(content)
        cut = rng.randrange(len(wire))
        reply = b"".join(bytes.fromhex(puppet("echo(unhex(args[0]))", part.hex())) for part in (wire[:cut], wire[cut:]))
        assert [found for byte in reply for found in reader.feed(bytes([byte]))] == [content]


def test_another_version_and_an_unknown_command_are_named(puppet, boot):
    boot()
    assert result_of(puppet, frame(bytes([2, 0, protocol.STATUS]))) == protocol.WRONG_VERSION
    assert result_of(puppet, frame(bytes([1, 0, 15]))) == protocol.UNKNOWN_COMMAND
    assert result_of(puppet, frame(bytes([1, 0, 63]))) == protocol.UNKNOWN_COMMAND


def test_a_host_that_stops_reading_does_not_stall_the_scan(puppet, boot):
    leu = boot(OLD)
    flood = b"".join(frame(bytes([1, number, protocol.STATUS])) for number in range(200))
    puppet.do("rig.board.deaf = True; rig.board.incoming = unhex(args[0]); rig.show(32); rig.run(100)", flood.hex())
    assert puppet("rig.selected()") == [[1, 1]]
    puppet.do("rig.board.deaf = False")
    assert leu.status().digest == digest(OLD)


@pytest.mark.parametrize("keyed", [False, True])
def test_50_000_random_and_mutated_frames(puppet, boot, keyed):
    (sent,) = frames_of(puppet, boot, lambda leu: leu.load(pack_image(NEW)))
    contents = [FrameReader().feed(bytes.fromhex(wire))[0].hex() for wire in sent]
    leu = boot(OLD)
    if keyed:
        leu.set_key(KEY)
    # Without a key, a sound SET_KEY or bench command is no fault: it is obeyed.
    commands = list(range(64)) if keyed else [command for command in range(26) if command != protocol.SET_KEY]
    puppet.do("from fuzz import fuzz; rig.show(32); rig.run(200); rig.board.jumper_fitted = args[0]", keyed)
    seen = puppet("fuzz(rig, *args)", contents, commands, 50_000, int(keyed))
    assert (seen["missed"], seen["upsets"], seen["same"]) == (0, 0, True)
    assert str(protocol.INTERNAL_ERROR) not in seen["results"]
    assert sum(seen["results"].values()) > 15_000 and len(seen["results"]) >= 6
    assert boot().status().digest == digest(OLD)


def test_hmac_is_rfc_2104(puppet):
    puppet.do("from leu_firmware.mac import Mac")
    for size in range(0, 200, 9):
        key, message = random.Random(size).randbytes(32), random.Random(-size).randbytes(size)
        assert puppet("Mac(unhex(args[0])).digest(unhex(args[1])).hex()", key.hex(), message.hex()) == hmac.digest(
            key, message, "sha256"
        ).hex()  # fmt: skip


def test_with_a_key_no_command_changes_anything_unsigned(puppet, boot):
    boot(OLD).set_key(KEY)
    leu = boot()
    for command in CHANGING:
        assert result_of(puppet, frame(bytes([1, command, command]) + bytes(33))) == protocol.KEY_NEEDED
        assert (
            result_of(puppet, frame(bytes([1, command, command | protocol.SIGNED]) + bytes(33))) == protocol.WRONG_KEY
        )
    assert refusal(leu.load, pack_image(NEW), True) == protocol.KEY_NEEDED
    assert refusal(PuppetWire(puppet).connect(OTHER_KEY).load, pack_image(NEW), True) == protocol.WRONG_KEY
    assert leu.pull() == pack_image(OLD)
    assert [event.event for event in read_log(leu)].count("refused") == 1  # a stranger cannot flood the log
    assert PuppetWire(puppet).connect(KEY).load(pack_image(NEW)).digest == digest(NEW)


@pytest.mark.parametrize("restart", [False, True])
def test_a_recorded_load_cannot_be_replayed(puppet, boot, restart):
    boot(OLD).set_key(KEY)
    boot()
    wire = PuppetWire(puppet)
    leu = wire.connect(KEY)
    leu.load(pack_image(NEW))
    recorded = [sent for sent in wire.sent if FrameReader().feed(sent)[0][2] & protocol.SIGNED]
    leu.rollback()
    if restart:
        boot()
    assert {result_of(puppet, sent) for sent in recorded} == {protocol.WRONG_KEY}
    assert puppet("rig.digest()") == digest(OLD)


def test_a_withheld_command_expires_but_the_host_may_take_its_time(puppet, boot):
    leu = boot(OLD)
    leu.set_key(KEY)
    content = bytes([1, 0, protocol.RELEASE | protocol.SIGNED])
    withheld = frame(content + hmac.digest(KEY, leu._nonce + content, "sha256")[:16])
    puppet.do("rig.hurry(61_000)")
    assert result_of(puppet, withheld) == protocol.WRONG_KEY
    assert leu.load(pack_image(NEW)).digest == digest(NEW)


def test_a_key_is_changed_and_removed_only_with_the_key_and_not_in_clear(puppet, boot):
    boot(OLD).set_key(KEY)
    assert refusal(boot().set_key, None) == protocol.KEY_NEEDED
    wire = PuppetWire(puppet)
    wire.connect(KEY).set_key(OTHER_KEY)
    assert not any(OTHER_KEY in FrameReader().feed(sent)[0] for sent in wire.sent)
    assert refusal(boot(key=KEY).release) == protocol.WRONG_KEY
    boot(key=OTHER_KEY).set_key(None)
    assert not boot().status().keyed


def test_a_damaged_key_file_locks_the_leu_and_leaves_it_in_service(boot, root):
    boot(OLD).set_key(KEY)
    (root / "keys.bin").write_bytes(b"")
    leu = boot()
    assert (leu.status().keys_damaged, leu.status().digest) == (True, digest(OLD))
    assert refusal(leu.load, pack_image(NEW)) == protocol.KEY_NEEDED


def test_without_the_jumper_there_is_no_bench_mode_and_no_prompt(puppet, boot):
    leu = boot(OLD)
    puppet.do("rig.board.jumper_fitted = False")
    assert refusal(leu.force, {"A6": "11"}, OLD.timing) == protocol.JUMPER_NEEDED
    assert refusal(leu.wait, 100) == protocol.JUMPER_NEEDED
    assert refusal(leu.enter_repl) == protocol.JUMPER_NEEDED
    puppet.do("rig.exchange(b'\\x03\\x03\\x01\\x04'); rig.run(1000)")
    assert puppet("rig.unit.running, rig.selected()") == [True, [[2, 0]]]


@pytest.mark.parametrize(
    ("end", "within_ms"), [("pass", protocol.BENCH_TIMEOUT_MS + 100), ("rig.board.jumper_fitted = False", 100)]
)
def test_bench_mode_ends_by_itself_and_holds_no_forced_telegram(puppet, boot, end, within_ms):
    leu = boot(NEW)
    leu.force({"A4": "11"}, NEW.timing)
    leu.wait(1100)
    assert leu.capture(1) == NEW.outputs[0].telegrams["Line Speed"]
    puppet.do(f"{end}\nfor _ in range(args[0] // 2):\n    if rig.unit.service.pattern: rig.step()", within_ms)
    assert puppet("rig.unit.service.pattern is None, rig.selected()") == [True, [[None, 0]]]


def test_leaving_for_the_prompt_silences_the_lines_first(puppet, boot):
    boot(OLD).enter_repl()
    assert puppet("rig.line(), rig.unit.running") == ["", True]
    assert puppet("rig.run(400), rig.unit.running")[1] is False


def test_a_malformed_command_is_refused(boot):
    leu = boot(OLD)
    for command, body in [(protocol.FORCE, struct.pack(protocol.FORCE_BODY, 0, 0, 0, 0, 0)), (protocol.CAPTURE, b"\4")]:
        with pytest.raises(Refused, match="malformed"):
            leu._session.request(command, body)
