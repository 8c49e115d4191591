"""MicroPython's prompt on a board, through mpremote."""

import ast
import io
import struct
import time
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import Any

from leu.device.errors import PortError
from leu.errors import CheckFailed

_TIMEOUT_S = 30  # for one step, which may erase many blocks of flash
_ATTEMPTS = 4


class Prompt:
    """Runs Python on the board."""

    def __init__(self, port: str, transport: Any) -> None:
        self.port = port
        self._transport = transport

    def run(self, code: str) -> str:
        """Returns what `code` printed. Raises CheckFailed if it raised, and PortError if the board has gone."""
        from mpremote.transport import TransportError

        try:
            with redirect_stdout(io.StringIO()):  # mpremote prints whatever it did not expect
                printed, error = self._transport.exec_raw(code, timeout=_TIMEOUT_S)
        except (TransportError, OSError, struct.error):
            raise PortError(
                f"{self.port}: the connection broke. Check the cable, fit the bench jumper, and run `leu flash` again."
            ) from None
        if error:
            reason = error.decode(errors="replace").strip().splitlines()[-1]
            if reason in ("OSError: 28", "OSError: [Errno 28] ENOSPC"):
                raise CheckFailed(f"{self.port}: the board's flash is full. Delete other programs' files from it.")
            raise CheckFailed(f"{self.port}: the board reports {reason}. Restart it, and run `leu flash` again.")
        return str(printed.decode(errors="replace"))

    def value(self, expression: str) -> Any:
        """Returns the value of an expression that has a literal form."""
        printed = self.run(f"print(repr({expression}))")
        try:
            return ast.literal_eval(printed.strip())
        except (ValueError, SyntaxError):
            raise PortError(f"{self.port}: another program on the board is printing. Remove its boot.py.") from None

    def start_main(self) -> None:
        """Runs main.py by a soft reset, which keeps the USB port and its name."""
        with suppress(OSError):  # whoever speaks to the firmware next will find out
            self._transport.exit_raw_repl()
            self._transport.read_until(1, b">>> ", timeout_overall=5)
            self._transport.serial.write(b"\x04")
            self._transport.read_until(1, b"soft reboot\r\n", timeout_overall=5)


@contextmanager
def open_prompt(port: str) -> Iterator[Prompt]:
    """Interrupts whatever runs on the board, and gives a fresh interpreter."""
    transport = _open(port)
    try:
        _interrupt(transport, port)
        yield Prompt(port, transport)
    finally:
        with suppress(OSError):
            transport.serial.close()


def _open(port: str) -> Any:
    from mpremote.transport import TransportError
    from mpremote.transport_serial import SerialTransport

    for _ in range(_ATTEMPTS):  # Windows may still hold a port that was closed a moment ago
        with suppress(TransportError, OSError, ValueError):
            transport = SerialTransport(port, timeout=_TIMEOUT_S)
            transport.serial.write_timeout = _TIMEOUT_S
            return transport
        time.sleep(0.25)
    raise PortError(f"{port}: the port has gone, or is busy. Check the cable, and close other programs.")


def _interrupt(transport: Any, port: str) -> None:
    from mpremote.transport import TransportError

    for _ in range(_ATTEMPTS):  # the firmware takes a moment to leave
        with suppress(TransportError, OSError), redirect_stdout(io.StringIO()):
            transport.serial.write(b"\x03")
            time.sleep(0.1)
            transport.enter_raw_repl(soft_reset=False, timeout_overall=1)
            transport.enter_raw_repl(soft_reset=True)
            return
    raise PortError(
        f"{port}: neither an LEU nor MicroPython answers. A new board needs MicroPython first (see docs/hardware.md); "
        "a board that keeps restarting needs the bench jumper."
    )
