"""Finding and opening serial ports."""

import re
import threading
from concurrent.futures import Future
from typing import Protocol

import serial

from leu.device.errors import PortError
from leu.device.port_errors import why_not_open

_RASPBERRY_PI, _MICROPYTHON_RP2 = 0x2E8A, 0x0005
_MICROPYTHON = 0xF055
_OPEN_S = 1.5
_OPEN_RFC2217_S = 8.0  # it agrees its settings in eight round trips, and gives up on one after 3 s
_WRITE_S = 4.0
_POLL_S = 0.02


class Wire(Protocol):
    """A stream of bytes to an LEU. A broken one raises OSError."""

    def write(self, data: bytes) -> None:
        """Sends all of `data`."""

    def read(self) -> bytes:
        """Returns what has arrived, after a short wait if nothing has."""

    def close(self) -> None:
        """Frees the port."""


def attached_boards() -> list[str]:
    """Returns the ports of the USB devices that run MicroPython."""
    from serial.tools.list_ports import comports

    return sorted(
        port.device
        for port in comports()
        if (port.vid, port.pid) == (_RASPBERRY_PI, _MICROPYTHON_RP2) or port.vid == _MICROPYTHON
    )


class SerialWire:
    """Any port that pyserial can name, held by this program alone."""

    def __init__(self, name: str) -> None:
        self._port = _open(name)
        self._counts_waiting = not name.lower().startswith("socket://")  # a socket only says whether there are any

    def write(self, data: bytes) -> None:
        self._port.write(data)

    def read(self) -> bytes:
        data = self._port.read(1)
        if not data or self._counts_waiting:
            return data + self._port.read(self._port.in_waiting)
        self._port.timeout = 0
        try:
            return data + self._port.read(4096)
        finally:
            self._port.timeout = _POLL_S

    def close(self) -> None:
        self._port.close()


def _open(name: str) -> serial.Serial:
    """Opens in a thread, since pyserial waits 5 s for a network port, and Windows longer for a Bluetooth one."""
    if re.fullmatch(r"[\w.-]+:\d+", name):
        raise PortError(f"{name}: is no serial port. For the simulator, write socket://{name}.")
    if name.isdecimal():
        raise PortError(
            f"{name}: is no serial port. For the simulator, write socket://127.0.0.1:{name}. "
            "A board's port has a name such as COM3."
        )
    telnet = name.lower().startswith("rfc2217://")  # which refuses a write timeout, and has its socket's instead
    outcome: Future[serial.Serial] = Future()

    def attempt() -> None:
        try:
            write_s = None if telnet else _WRITE_S
            outcome.set_result(
                serial.serial_for_url(name, 115_200, timeout=_POLL_S, write_timeout=write_s, exclusive=True)
            )
        except Exception as error:  # a malformed URL raises all kinds
            outcome.set_exception(error)

    threading.Thread(target=attempt, daemon=True).start()
    try:
        error = outcome.exception(_OPEN_RFC2217_S if telnet else _OPEN_S)
    except TimeoutError:
        outcome.add_done_callback(_close_late)
        raise PortError(f"{name}: the port does not open. Check its name, and the cable or network.") from None
    if error:
        raise PortError(f"{name}: {why_not_open(name, error, attached_boards())}")
    return outcome.result()


def _close_late(outcome: Future[serial.Serial]) -> None:
    """A port that opens after it was given up would otherwise stay busy."""
    if not outcome.exception():
        outcome.result().close()
