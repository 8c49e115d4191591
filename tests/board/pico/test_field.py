"""The host's commands against the emulated Pico, through its USB port as a loopback socket."""

import json
import shutil

from eurobalise import read_line
from leu.device.keys import new_key
from leu.images.build import open_image
from leu.images.format import digest_of
from tests.board.pico import kit
from tests.board.pico.kit import EXAMPLES, assert_unbroken, telegram_for
from tests.board.pico.rig import C1

TURNOUT = EXAMPLES / "turnout-12"


def succeed(done):
    assert done.returncode == 0, done.stderr
    return done.stdout


def revised(tmp_path):
    site = shutil.copytree(TURNOUT, tmp_path / "revised")
    text = (site / "site.toml").read_text()
    assert "revision = 1" in text and "nid_bg = " in text
    (site / "site.toml").write_text(text.replace("revision = 1", "revision = 2").replace("nid_bg = ", "nid_bg = 1"))
    return site


def test_a_load_over_usb_leaves_no_gap_and_loses_no_sample(rig, add, turnout, tmp_path):
    site = revised(tmp_path)
    new, data = open_image(site)
    pico = add(turnout, A2="on")
    pico.wait_for_telegram(telegram_for(turnout, A2="11"), 4000)
    start, erases = pico.ms, len(pico.erases)
    with pico.recording(C1) as (edges,):
        succeed(rig.leu("load", site, "--port", pico.port))
        rig.run(1200)
    assert_unbroken(edges, start, pico.ms)
    line = read_line(edges)
    assert len(pico.erases) - erases >= 3 and pico.resets == []
    assert (line.telegrams[0], line.telegrams[-1]) == (telegram_for(turnout, A2="11"), telegram_for(new, A2="11"))
    assert line.telegrams[0] != line.telegrams[-1] and not any(switch.fault for switch in line.switches)

    pico.ask("power_cycle")
    pico.wait_for_telegram(telegram_for(new, A2="11"), 4000)
    assert pico.status().digest == digest_of(data)
    log = succeed(rig.leu("log", "--port", pico.port))
    assert "revision 2" in log and "lost" not in log


def test_verify_reads_the_pins(rig, add, tmp_path):
    pico = add(kit.standard_image("1", tmp_path / "site"), jumper=True)
    rig.run(1500)
    succeed(rig.leu("verify", tmp_path / "site", "--port", pico.port))
    pico.ask("wire", pins={C1: "low"})
    assert rig.leu("verify", tmp_path / "site", "--port", pico.port).returncode == 1


def test_flash_a_board_that_ran_something_else(rig, turnout):
    pico = rig.add(kit.micropython())
    rig.run(300)
    pico.python("with open('main.py', 'w') as file: file.write('import time\\nwhile True: time.sleep(1)')")
    pico.ask("power_cycle")
    rig.run(300)
    done = rig.leu("flash", TURNOUT, "--port", pico.port, "--json")
    assert json.loads(succeed(done))["digest"] == digest_of(open_image(TURNOUT)[1]) and "main.py.old" in done.stderr
    pico.ask("power_cycle")
    pico.set(A4="on")
    pico.wait_for_telegram(telegram_for(turnout, A4="11"), 4000)


def test_flashing_again_needs_the_jumper_and_the_key_and_keeps_what_the_leu_holds(rig, add, turnout, tmp_path):
    key_file = tmp_path / "site.key"
    key = new_key(key_file)
    pico = add(turnout)
    rig.run(1500)
    pico.connect().set_key(key)
    options = ("--port", pico.port, "--key", key_file)
    assert "jumper is not fitted" in rig.leu("flash", *options).stderr
    pico.jumper(True)
    assert "--key" in rig.leu("flash", "--port", pico.port).stderr
    assert "another site" in rig.leu("flash", EXAMPLES / "cascade", *options).stderr
    before = pico.status()
    assert before.digest and before.boot == 1
    succeed(rig.leu("flash", revised(tmp_path), *options))
    log = succeed(rig.leu("log", "--port", pico.port))
    after = pico.status()
    assert (after.keyed, after.revision, after.previous, after.boot) == (True, 2, before.digest, 2)
    assert "revision 1" in log and "watchdog" not in log
