"""The firmware on real MicroPython, in a process that a test drives a line at a time."""

import json
import subprocess
from pathlib import Path

from leu.device.client import Leu
from leu.device.session import Session
from leu.simulator.runtime import find_runtime, sim_script

SCRIPTS = Path(__file__).with_name("micropython")


class Puppet:
    """In the code that it is given, `args` holds the further arguments."""

    def __init__(self, heap_kb=32_768, runtime=None):
        command = (runtime or find_runtime()).command(SCRIPTS / "puppet.py", [str(sim_script(""))], heap_kb)
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self.do("from rig import Rig, unhex")

    def _send(self, *request):
        print(json.dumps(request), file=self._process.stdin, flush=True)
        outcome, value = json.loads(self._process.stdout.readline())
        assert outcome == "ok", value
        return value

    def do(self, statements, *args):
        self._send("do", statements, args)

    def __call__(self, expression, *args):
        return self._send("eval", expression, args)

    def close(self):
        self._process.kill()
        self._process.communicate()


class PuppetWire:
    """The serial cable to the puppet's `rig`, in the rig's own time. `damage` sees each direction's bytes."""

    def __init__(self, puppet, damage=lambda data: data):
        self._puppet = puppet
        self._damage = damage
        self._unsent = b""
        self.sent = []
        self.time_s = 0.0

    def write(self, data):
        self.sent.append(data)
        self._unsent += self._damage(data)

    def read(self):
        data, self._unsent = self._unsent, b""
        reply = bytes.fromhex(self._puppet("rig.exchange(unhex(args[0])).hex()", data.hex()))
        self.time_s += 0.01 if reply else 0.1
        return reply and self._damage(reply)

    def close(self):
        pass

    def connect(self, key=None):
        """Returns the host's real client, on this cable."""
        return Leu(Session(self, "RIG", lambda: self.time_s), key)
