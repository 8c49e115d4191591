"""What format 1 stored, and what protocol 1 said, must be read by every later release. Never remake these samples."""

import shutil
from pathlib import Path

from leu.device.frames import FrameReader
from leu.device.keys import read_key
from leu.device.log import read_log
from leu.images.format import digest_of, read_image
from leu.verify import cases_for, run_cases

SAMPLES = Path(__file__).with_name("format-1")
NEW = "9900169942cc3ad419c1db7a303ecee1942022e521979b32e0dcb3cd201a0c2e"
OLD = "994677145fb949acfc8ed7692cc47248b3d63d0174e6a08ef0e2e5264b6693e4"


def test_an_image():
    image, data = read_image(SAMPLES / "flash" / "slot1.leu")
    assert (image.site, image.revision, digest_of(data)) == ("signal-1", 2, NEW)
    assert image.look_ahead.sources[0].inputs == {"N1": "A1", "N2": "A2", "N3": "A3"}
    assert image.outputs[0].masks[3].codes == {"A1": "10", "A2": "11", "N1": "10", "N2": "11", "N3": "10"}


def test_a_flash_with_its_slots_keys_and_log(boot, root):
    shutil.copytree(SAMPLES / "flash", root, dirs_exist_ok=True)
    leu = boot(key=read_key(SAMPLES / "sample.key"))
    status = leu.status()
    assert (status.digest, status.previous, status.keyed, status.link_keyed, status.boot) == (NEW, OLD, True, True, 2)
    log = read_log(leu)
    assert (log[13].time.isoformat(), log[13].detail) == (
        "2026-12-21T13:08:19.432000+00:00",
        "mask 6 (1: Full Clear): Line Speed",
    )
    assert [event.event for event in log[14:18]] == ["input-fault", "output", "unmatched", "boot"]
    image = leu.image()
    assert {result.result for result in run_cases(leu, image, cases_for(image))} == {"pass"}
    assert leu.rollback().digest == OLD


def test_a_request(puppet, boot):
    boot()
    (reply,) = FrameReader().feed(bytes.fromhex(puppet("rig.request(unhex('7e0107017415c5c67e')).hex()")))
    assert reply.startswith(b"\x01\x07\x81\x00{")
