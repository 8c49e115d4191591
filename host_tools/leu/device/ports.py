"""Finding and opening serial ports."""

import errno
import queue
import re
import threading
from typing import Protocol

import serial

from leu.device.errors import PortError

_RASPBERRY_PI, _MICROPYTHON_RP2 = 0x2E8A, 0x0005
_MICROPYTHON = 0xF055
_OPEN_S = 1.5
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
    outcome: queue.SimpleQueue[serial.Serial | Exception] = queue.SimpleQueue()

    def attempt() -> None:
        try:
            outcome.put(serial.serial_for_url(name, 115_200, timeout=_POLL_S, write_timeout=1, exclusive=True))
        except Exception as error:  # a malformed URL raises all kinds
            outcome.put(error)

    threading.Thread(target=attempt, daemon=True).start()
    try:
        port = outcome.get(timeout=_OPEN_S)
    except queue.Empty:
        raise PortError(f"{name}: the port does not open. Check its name, and the cable or network.") from None
    if isinstance(port, Exception):
        raise PortError(f"{name}: {_why_not(port)}")
    return port


def _why_not(error: Exception) -> str:
    number, text = getattr(error, "errno", None), str(error)
    if number in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in text:  # which is how Windows says busy
        return "the port is busy. Close the program that is using it."
    if number == errno.EACCES:
        return "you may not use this port. Join the group that owns it, usually `dialout`."
    if isinstance(error.__context__, ConnectionRefusedError):
        return "nothing listens on that port. Start `leu sim`, and use the port that it prints."
    boards = attached_boards()
    hint = (
        f"Attached now: {', '.join(boards)}."
        if boards
        else "Check the cable and the name, such as COM3 or /dev/ttyACM0."
    )
    if number == errno.ENOENT or "FileNotFoundError" in text:
        return f"no such port. {hint}"
    return f"cannot be opened as a serial port. {hint}"
