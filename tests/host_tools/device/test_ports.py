import os
import select
import socket
import threading
from contextlib import suppress
from types import SimpleNamespace

import pytest
import serial
from hypothesis import given
from hypothesis import strategies as st
from serial import rfc2217

from leu.device import client, ports
from leu.device.client import connect
from leu.device.errors import PortError
from leu.device.frames import FrameReader, frame
from leu.device.session import Session
from leu.images.format import pack_image
from leu.simulator.process import simulate
from tests.tables import standard


def message_for(port):
    with pytest.raises(PortError) as caught, connect(port):
        pass
    assert str(caught.value).startswith(port or "")
    return str(caught.value)


def test_a_missing_port(tmp_path):
    assert "no such port" in message_for(str(tmp_path / "ttyACM9"))
    assert "cannot be opened" in message_for("socket://127.0.0.1:seven")
    assert "cannot be opened" in message_for("wire://nothing")
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        assert "nothing listens" in message_for(f"socket://127.0.0.1:{unused.getsockname()[1]}")


def test_a_silent_port_and_one_that_only_echoes():
    with socket.create_server(("127.0.0.1", 0)) as silent:
        assert "no LEU answers" in message_for(f"socket://127.0.0.1:{silent.getsockname()[1]}")
    assert "no LEU answers" in message_for("loop://")


def test_a_silent_port_is_given_up_within_two_seconds_by_the_sessions_clock():
    times = iter(range(1000))
    wire = SimpleNamespace(write=lambda data: None, read=lambda: b"")
    with pytest.raises(PortError):
        Session(wire, "PORT", lambda: next(times) / 10).request(1)
    assert next(times) / 10 < 2


def test_a_busy_simulator():
    with simulate([pack_image(standard("1"))]) as (sim,), connect(sim.port) as first:
        assert "busy" in message_for(sim.port)
        assert first.status().digest


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
def test_a_busy_serial_device():
    ours, theirs = os.openpty()
    held = ports.SerialWire(os.ttyname(theirs))
    assert "busy" in message_for(os.ttyname(theirs))
    held.close(), os.close(ours), os.close(theirs)


def test_the_port_may_be_left_out_only_with_one_board(monkeypatch):
    with simulate([pack_image(standard("1"))]) as (sim,):
        mouse, pico = SimpleNamespace(device="COM1", vid=1, pid=5), SimpleNamespace(device=sim.port, vid=0x2E8A, pid=5)
        monkeypatch.setattr("serial.tools.list_ports.comports", lambda: [mouse, pico])
        with connect() as leu:
            assert leu.port == sim.port
        monkeypatch.setattr(client, "attached_boards", lambda: [sim.port, "wire://nothing"])
        assert f"{sim.port} (site site), wire://nothing (busy, or no LEU)" in message_for(None)
        monkeypatch.setattr(client, "attached_boards", list)
        assert "no LEU is attached" in message_for(None)


@given(st.lists(st.binary(min_size=1, max_size=40)), st.binary(max_size=30), st.integers(1, 50))
def test_frames_survive_noise_between_them_and_any_split(contents, noise, size):
    stream, reader = b"".join(noise + frame(content) for content in contents), FrameReader()
    assert [found for at in range(0, len(stream), size) for found in reader.feed(stream[at : at + size])] == contents


def test_a_frame_worked_out_apart():
    assert frame(b"123456789") == b"\x7e123456789\x26\x39\xf4\xcb\x7e"  # the check value of CRC-32
    assert frame(b"\x7e\x7d")[:5] == b"\x7e\x7d\x5e\x7d\x5d"


@pytest.mark.parametrize(
    ("error", "advice"),
    [
        ("PermissionError(13, 'Access is denied.', None, 5)", "busy"),
        ("PermissionError(13, 'A device attached to the system is not functioning.', None, 31)", "plug it in again"),
        ("PermissionError(13, 'Ein an das System angeschlossenes Gerät funktioniert nicht.', None, 31)", "not working"),
        ("OSError(22, 'The semaphore timeout period has expired.', None, 121)", "Bluetooth"),
        ("OSError(22, 'A device which does not exist was specified.', None, 433)", "no longer attached"),
        ("FileNotFoundError(2, 'The system cannot find the file specified.', None, 2)", "no such port"),
    ],
)
def test_windows_errors_as_pyserial_words_them(monkeypatch, error, advice):
    def fail(*arguments, **options):
        raise serial.SerialException(f"could not open port 'COM5': {error}")

    monkeypatch.setattr(serial, "serial_for_url", fail)
    assert advice in message_for("COM5")


def serve_rfc2217(listener, port):
    """Joins one client to `port` through pyserial's own server."""
    client, _ = listener.accept()
    with client, serial.serial_for_url(port, timeout=0) as far, suppress(OSError):
        manager = rfc2217.PortManager(far, SimpleNamespace(write=client.sendall))
        while True:
            if client in select.select([client, far], [], [], 10)[0]:
                if not (data := client.recv(4096)):
                    return
                far.write(b"".join(manager.filter(data)))
            client.sendall(b"".join(manager.escape(far.read(4096))))


@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # pyserial's, of its own threads
def test_a_load_through_an_rfc2217_server():
    image = pack_image(standard("12"))
    with simulate([pack_image(standard("1"))]) as (sim,), socket.create_server(("127.0.0.1", 0)) as listener:
        server = threading.Thread(target=serve_rfc2217, args=(listener, sim.port), daemon=True)
        server.start()
        with connect(f"rfc2217://127.0.0.1:{listener.getsockname()[1]}") as leu:
            leu.load(image, force=True)
            assert leu.pull() == image and b"\xff" in image  # which Telnet escapes
        server.join(10)
