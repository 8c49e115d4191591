"""Each message in the first column of docs/symptoms.md is one that the product gives.

Each section has a function here that makes the mistakes, and yields what is printed.
"""

import re
import shutil
import socket
from contextlib import ExitStack
from pathlib import Path

import pytest
from click.testing import CliRunner

from leu.cli import cli
from leu.device.client import connect
from leu.errors import LeuError
from leu.images.build import open_image
from leu.simulator.console import obey
from leu.simulator.process import simulate
from leu.sites.model import FAULT, ON
from tests.running import wait_for_mask
from tests.telegrams.signals import edges, repeated, vcd

REPO = Path(__file__).resolve().parents[2]
EXAMPLES = REPO / "examples"

# These need a board, or a failure inside one. Each is only looked for in the source.
NOT_PROVOKED = {
    "several boards are attached",
    "you may not use this port",
    "the LEU has stopped answering",
    "neither an LEU nor MicroPython answers",
    "and the firmware needs",
    "reads back wrong",
    "the format is newer than its firmware",
    "no valid telegram on the line",
    "a fault in the line output",
    "the second channel found an output that the lamps do not justify",
    "restarted by the watchdog",
    "LOG CANNOT BE WRITTEN",
}


def quoted():
    """The messages of each section."""
    sections = re.split(r"(?m)^## ", (REPO / "docs" / "symptoms.md").read_text(encoding="utf-8"))[1:]
    cells = {text.partition("\n")[0]: re.findall(r"(?m)^\| ([^|]*) \|", text) for text in sections}
    return {title: re.findall(r"`([^`]+)`", " ".join(first)) for title, first in cells.items()}


def missing(messages, text):
    """… in a message stands for any part of one line."""
    return [each for each in messages if not re.search(".*".join(map(re.escape, each.split("…"))), text)]


def run(*arguments, typed=""):
    done = CliRunner().invoke(cli, list(map(str, arguments)), input=typed, catch_exceptions=False)
    return done.output


def written(name, content):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def edited(name, *changes, example="turnout-12"):
    """Copies an example's folder, and replaces some text in whichever of its files has it."""
    shutil.copytree(EXAMPLES / example, name, dirs_exist_ok=True)
    for old, new in changes:
        path = next(path for path in sorted(Path(name).iterdir()) if old in path.read_text("utf-8-sig"))
        written(path, path.read_text("utf-8-sig").replace(old, new))
    return name


def image(site):
    return open_image(Path(site), lambda notice: None)[1]


def assessed(turnout):
    heading, row = (EXAMPLES / "registers" / "turnouts.csv").read_text("utf-8-sig").splitlines()[:2]
    return run("assess", "turnouts", written("turnouts.csv", f"{heading}\n{row.replace('500:12', turnout)}\n"))


def installing():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LEU_MICROPYTHON", "none")
        yield run("sim", EXAMPLES / "turnout-12", "--trace", EXAMPLES / "traces" / "columns.csv")


def editing():
    yield run("check", edited("zeros", (",01,", ",1,")))
    written(Path(edited("digits"), "masks.csv"), "Mask,Signal Aspect,A3 Y,AMS Response\n1,Stop,0,RH Turnout Speed\n")
    yield run("check", "digits")
    yield run("check", edited("empty", ("8,Clear,10,10", "8,Clear,10,")))
    yield run("check", edited("renamed", ("LH Turnout Speed\n", "LH Speed\n")))
    yield run("check", edited("sorted", ("Mask,Signal", "9,Shunt,10,10,10,10,10,10,10,Line Speed\nMask,Signal")))
    run("new", "12", "both", "--xlsx")
    yield run("check", edited("both", ("8,Clear", "8,Green")))
    yield run("check", edited("quotes", ('"turnout-12"', "“turnout-12”")))
    Path(edited("notepad"), "site.toml").rename("notepad/site.toml.txt")
    yield run("check", "notepad")
    written(Path(edited("old"), "masks.csv"), b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600))
    yield run("check", "old")
    yield run("build", EXAMPLES / "turnout-12", "-o", Path(written("no-folder", ""), "x.leu"))
    yield assessed("10:10.5")


def checking():
    yield assessed("250:10.5")
    run("new", "12", "new")
    yield run("check", "new")
    yield run("check", edited("overlap", ("8,Clear,10,10,10,11", "8,Clear,10,10,XX,XX")))
    yield run("check", edited("near", ("at_m = 900", "at_m = 400")))
    yield run("check", edited("order", ("at_m = 920", "at_m = 750")))
    yield run("check", edited("one"), edited("copy"))
    ahead = edited("ahead", ("= 200,", "= 600,"), ("= 220,", "= 620,"), ("= 370,", "= 770,"), example="6B/signal-3")
    yield run("check", EXAMPLES / "6B" / "signal-1", ahead)
    line = edited("line", ("11.2,current,single,no,,", "10.2,current,single,no,50,45"), example="lines/junction")
    yield run("line", "design", line, "-o", "design")
    yield run("build", "one", "-o", written("notes.leu", "my notes"))


def connecting():
    yield run("status")
    yield run("status", "--port", "absent")
    yield run("status", "--port", "127.0.0.1:7000")
    assert "write socket://127.0.0.1:7000." in run("status", "--port", "7000")
    with socket.socket() as mute:
        mute.bind(("127.0.0.1", 0))
        port = f"socket://127.0.0.1:{mute.getsockname()[1]}"
        yield run("status", "--port", port)
        mute.listen()
        yield run("status", "--port", port)
    with ExitStack() as simulating:
        (leu,) = simulating.enter_context(simulate([image(EXAMPLES / "turnout-12")]))
        with connect(leu.port) as client:
            yield run("status", "--port", leu.port)
            simulating.close()
            with pytest.raises(LeuError) as loss:
                client.status()
    yield str(loss.value)


def flashing():
    yield run("flash")
    yield run("build", EXAMPLES / "turnout-12", "--uf2", written("page.uf2", "<html>" * 256), "-o", "out.uf2")
    with simulate([image(EXAMPLES / "turnout-12")], jumper=False) as (leu,):
        yield run("flash", "--port", leu.port)
        yield run("verify", EXAMPLES / "turnout-12", "--port", leu.port)


def loading():
    first, second = EXAMPLES / "turnout-12", edited("second", ("revision = 1", "revision = 2"))
    faster = edited("faster", ("revision = 1", "revision = 2"), ("speed_kmh = 40", "speed_kmh = 50"))
    with simulate([image(second)]) as (leu,):
        port = ("--port", leu.port)
        yield run("rollback", *port)
        for table in (second, first, EXAMPLES / "cascade", faster, written("cut.leu", image(first)[:-9])):
            yield run("load", table, *port)
        yield run("load", written("site.uf2", ""), *port)
        run("key", "new", "right.key")
        run("key", "new", "wrong.key")
        run("key", "install", "right.key", *port)
        yield run("load", second, *port)
        yield run("load", second, "--key", "wrong.key", *port)
        yield run("load", second, "--key", "cut.leu", *port)
        yield run("load", "right.key", *port)
        yield run("load", "absent.leu", *port)


def verifying():
    site = EXAMPLES / "6B" / "signal-3"
    brief = ("[[output]]", "[timing]\nhold_ms = 200\n[[output]]")  # so that a wrong aspect fails soon
    slower = edited("slower", brief, ("speed_kmh = 25", "speed_kmh = 20"), example="6B/signal-3")
    with simulate([image(site)], jumper=False) as (leu,):
        port = ("--port", leu.port)
        yield run("verify", site, *port)
        yield run("verify", site, "--live", *port, typed="q\n")
        yield (wrong_table := run("verify", slower, "--live", *port, typed="\n\n\nq\n"))
        assert "this test cannot pass" in wrong_table and "the cable and the balises were not tested" in wrong_table


def in_service():
    hasty = edited("hasty", ("[[output]]", "[timing]\nhold_ms = 100\n[[output]]"))
    with simulate([image(hasty)], flash=Path("flash")) as (leu,):
        wait_for_mask(leu.port, 1)
        leu.set_inputs({"A3": FAULT, "A4": ON})
        wait_for_mask(leu.port, None)
        yield run("status", "--port", leu.port) + run("log", "--port", leu.port)
        with connect(leu.port) as client:
            client.force({"A4": ON}, leu.image.timing)
        yield run("status", "--port", leu.port)
    for path in [*Path("flash").glob("*/slot*.leu"), *Path("flash").glob("*/keys.bin")]:
        path.write_bytes(path.read_bytes()[:-1] + b"??")
    with simulate([image(hasty)], flash=Path("flash")) as (leu,):
        yield run("status", "--port", leu.port)
    with simulate([image(EXAMPLES / "6B" / "signal-1")]) as (leu,):
        yield run("status", "--port", leu.port)
    with simulate([image(hasty)], empty=True) as (leu,):
        yield run("status", "--port", leu.port)


def simulator():
    site = EXAMPLES / "turnout-12"
    with simulate([image(site), *(image(EXAMPLES / "6B" / name) for name in ("signal-1", "signal-3"))]) as leus:
        with pytest.raises(LeuError) as refusal:
            obey("medium", leus)
        yield str(refusal.value)
        yield from obey("signal-1: N1=on", leus)
        yield run("sim", site, "--listen", leus[0].port.rpartition(":")[2])
    yield run("sim", site, "--trace", written("unended.csv", "time_ms,input,level\n0,A4,on\n"))
    yield run("sim", site, "--trace", written("flash.csv", "time_ms,input,level\n0,A3,pulsating\n"))
    yield run("sim", site, "--trace", written("scope.csv", "Time [s],CH1,CH2\n0,0,1\n2,1,0\n"))
    yield run("sim", site, "--trace", written("volts.csv", "Time [s],A3,A4\n0,0,24\n2,12,0\n"))


def telegrams():
    fields = (EXAMPLES / "telegrams" / "turnout.toml").read_text("utf-8")
    one, other, _, _ = printed = [
        run("telegram", "encode", written("fields.toml", fields.replace('"80 km/h"', speed))).strip()
        for speed in ('"80 km/h"', '"60 km/h"', "80", '"82 km/h"')
    ]
    yield from printed
    yield run("telegram", "decode", written("cut.txt", one[:250]))
    yield run("telegram", "decode", written("slip.txt", one[:20] + "F" + one[21:]))
    yield run("telegram", "capture", written("brief.vcd", vcd(edges(repeated(one, 700)))), "--channel", "C1")
    switch = repeated(one, 2046) + "1" * 20 + repeated(other, 2046)
    yield run("telegram", "capture", written("switch.vcd", vcd(edges(switch))), "--channel", "C1")


MISTAKES = {
    "Installing": installing,
    "Editing in Excel or Notepad": editing,
    "Assessing, checking and building": checking,
    "Connecting": connecting,
    "Flashing": flashing,
    "Loading": loading,
    "Verifying": verifying,
    "An LEU in service": in_service,
    "The simulator": simulator,
    "Telegrams": telegrams,
}


@pytest.mark.parametrize("section", MISTAKES)
def test_the_mistakes_give_the_quoted_messages(section, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("serial.tools.list_ports.comports", list)  # never touch a board on the tester's desk
    for name in ("LEU_PORT", "LEU_KEY"):
        monkeypatch.delenv(name, raising=False)
    printed = "\n".join(MISTAKES[section]())
    messages = [message for message in quoted()[section] if message not in NOT_PROVOKED]
    assert messages
    assert missing(messages, printed) == [], printed


def test_the_other_messages_are_in_the_source():
    source = "".join(path.read_text("utf-8") for path in (REPO / "host_tools").rglob("*.py"))
    assert missing(NOT_PROVOKED, source) == []
    assert NOT_PROVOKED.issubset(message for messages in quoted().values() for message in messages)


def test_every_section_is_tried():
    assert list(quoted()) == list(MISTAKES)


def test_a_reworded_message_is_missed():
    assert missing(
        ["TCP port … is not free", "TCP port … is busy"], "TCP port 7 is not free\nTCP port 8\n is busy"
    ) == ["TCP port … is busy"]
