"""An LEU on a cable that can be pulled, and a folder with two revisions of its site."""

import shutil
import socket
import threading
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest

import leu.device.client
from leu.images.build import build_site
from tests.panel_page import until

EXAMPLES = Path(__file__).parents[3] / "examples"


@pytest.fixture
def folder(tmp_path):
    """`new` is revision 2 of `old`, and lets a train take the right-hand turnout faster."""
    for name in ("old", "new"):
        shutil.copytree(EXAMPLES / "turnout-12", tmp_path / name)
    settings = tmp_path / "new" / "site.toml"
    settings.write_text(settings.read_text().replace("revision = 1", "revision = 2").replace("kmh = 25", "kmh = 30"))
    for name in ("old", "new"):
        (tmp_path / f"{name}.leu").write_bytes(build_site(tmp_path / name))
    shutil.copytree(EXAMPLES / "6B" / "signal-1", tmp_path / "other")
    return tmp_path


@pytest.fixture
def as_a_board(monkeypatch):
    """Makes the simulator pass for a real board in this process, so that the guards for balises apply."""
    parse = leu.device.client.parse_status

    def disguised(body):
        status, nonce = parse(body)
        return replace(status, board="pico"), nonce

    monkeypatch.setattr(leu.device.client, "parse_status", disguised)


class Cable:
    """Leads to a simulator's port. Pulled, it breaks as USB does; muted, it falls silent as a UART does."""

    def __init__(self, port):
        self.leads_to, self.muted, self._ends = port, False, []
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = f"socket://127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while near := self._listener.accept()[0]:
                if not (port := self.leads_to):
                    near.close()
                    continue
                far = socket.create_connection(("127.0.0.1", int(port.rsplit(":", 1)[1])))
                self._ends += [near, far]
                for ends in ((near, far), (far, near)):
                    threading.Thread(target=self._carry, args=ends, daemon=True).start()

    def _carry(self, source, sink):
        with suppress(OSError):
            while data := source.recv(4096):
                if not self.muted:
                    sink.sendall(data)
        with suppress(OSError):
            sink.shutdown(socket.SHUT_RDWR)

    def pull(self):
        self.leads_to = None
        while self._ends:
            with suppress(OSError), self._ends.pop() as end:
                end.shutdown(socket.SHUT_RDWR)

    def close(self):
        self.pull()
        self._listener.close()


@pytest.fixture
def cable():
    """Makes cables."""
    made = []
    yield lambda port: made.append(Cable(port)) or made[-1]
    for each in made:
        each.close()


@pytest.fixture
def status_of():
    """Asks an LEU itself, once the panel has let go of its port."""

    def ask(port):
        def attempt():
            with suppress(leu.errors.LeuError), leu.device.client.connect(port) as device:
                return device.status()

        return until(attempt)

    return ask
