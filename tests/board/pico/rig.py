"""Drives the emulated Picos of emulator/main.js."""

import json
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

from eurobalise import read_line
from leu.device.client import Leu
from leu.device.session import Session

EMULATOR = Path(__file__).with_name("emulator")

# The wiring, as docs/hardware.md gives it.
INPUTS = {f"{bank}{number + 1}": 6 * side + number for side, bank in enumerate("AB") for number in range(6)}
C1, JUMPER, LED, TEST_PULSE, SPARE_C1, C6 = 12, 22, 25, 26, 27, 28
CONTACTS = {"on": TEST_PULSE, "off": None, "fault": "high"}


class Rig:
    """Some boards on one clock, which stands still between calls."""

    def __init__(self):
        self.process = subprocess.Popen(
            ["node", str(EMULATOR / "main.js")], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.communicate()

    def ask(self, command, **arguments):
        print(json.dumps({"command": command, **arguments}), file=self.process.stdin, flush=True)
        return json.loads(self.process.stdout.readline())

    def add(self, uf2, ethernet=False):
        from rp2040py.device.bootrom import BOOTROM_B1

        return Pico(self, **self.ask("add", rom=list(BOOTROM_B1), uf2=str(uf2), ethernet=ethernet))

    def run(self, ms):
        self.ask("run", ms=ms)

    def leu(self, *arguments):
        """Runs the command as a user does, but in the boards' time."""
        command = [sys.executable, Path(__file__).with_name("host.py"), self.ask("clock"), *arguments]
        done = subprocess.run(list(map(str, command)), input="", capture_output=True, encoding="utf-8")
        assert "Traceback" not in done.stderr, done.stderr
        return done


class Pico:
    def __init__(self, rig, index, port):
        self.rig, self.index, self.port = rig, index, f"socket://127.0.0.1:{port}"

    def ask(self, command, **arguments):
        return self.rig.ask(command, board=self.index, **arguments)

    @property
    def ms(self):
        return self.ask("state")["ms"]

    @property
    def resets(self):
        return [reset["cause"] for reset in self.ask("state")["resets"]]

    @property
    def erases(self):
        return self.ask("state")["erases"]

    @property
    def stalls(self):
        """Each time of over 20 ms between two feeds of the watchdog: its start, its length, and the erases in it."""
        state = self.ask("state")
        erases = state["erases"]
        return [(start, end - start, sum(start <= at < end for at in erases)) for start, end in state["stalls"]]

    def set(self, **inputs):
        """Closes a switch to the test pulse ("on"), opens it ("off"), or ties the input high ("fault")."""
        self.ask("wire", pins={INPUTS[name]: CONTACTS[level] for name, level in inputs.items()})

    def jumper(self, fitted):
        self.ask("wire", pins={JUMPER: "low" if fitted else None})

    def serial(self, data=b""):
        """Queues `data` for the board, and returns what it has sent since the last call."""
        return bytes.fromhex(self.ask("serial", data=data.hex()))

    @contextmanager
    def recording(self, *pins):
        """Gives one list a pin, which holds its edges as (seconds, level) once the block ends."""
        traces = [[] for _ in pins]
        self.ask("record", pins=pins)
        yield traces
        for trace, edges in zip(traces, self.ask("edges"), strict=True):
            trace.extend(((edge >> 1) / 1e9, edge & 1) for edge in edges)

    def edges(self, pin, ms):
        with self.recording(pin) as (trace,):
            self.rig.run(ms)
        return trace

    def wait_for(self, ending, limit_ms=5000):
        """Runs until the serial port has sent `ending`, and returns all that it sent."""
        heard = b""
        for _ in range(limit_ms // 5):
            self.rig.run(5)
            heard += self.serial()
            if ending in heard:
                return heard
        raise AssertionError(f"no {ending!r} in {heard!r}")

    def python(self, code, limit_ms=5000):
        """Runs code at MicroPython's prompt, and returns what it printed."""
        self.serial(b"\r\x01" + code.encode() + b"\x04")
        printed, error, _ = self.wait_for(b"\x04>", limit_ms).split(b">OK", 1)[1].split(b"\x04")
        assert not error, error.decode()
        return printed.decode().strip()

    def telegram(self, output=0):
        """Listens to a C1 pin for 5 ms. Returns the last telegram on it, if there is one."""
        return ([None] + read_line(self.edges(C1 + output, 5)).telegrams)[-1]

    def wait_for_telegram(self, telegram, limit_ms, output=0):
        end = self.ms + limit_ms
        while self.telegram(output) != telegram:
            assert self.ms < end, f"the line has {self.telegram(output)}, and not {telegram}"
            self.rig.run(45)

    def session(self):
        """The host's end of the cable, in the board's time, so that a slow computer changes nothing."""
        heard = []

        def read():
            self.rig.run(1)
            heard.append(self.serial())
            return b"".join(heard.pop(0) for _ in range(len(heard)))

        wire = SimpleNamespace(write=lambda data: heard.append(self.serial(data)), read=read)
        return Session(wire, self.port, lambda: self.ms / 1000)

    def connect(self):
        return Leu(self.session())

    def status(self):
        return self.connect().status()
