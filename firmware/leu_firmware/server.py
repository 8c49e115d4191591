"""Takes requests from the serial port, one at a time, and replies to each."""

from . import events, protocol
from .commands import Commands
from .compat import TYPE_CHECKING, const
from .frames import Port
from .protocol import Refusal

if TYPE_CHECKING:
    from collections.abc import Generator

    from .core import Core

_NONCE_LIFE_MS = const(60_000)
_QUIET_AFTER_REFUSAL_MS = const(60_000)


class Server:
    """A long command is a generator, which takes a step between scans."""

    def __init__(self, unit: "Core") -> None:
        self._unit = unit
        self._commands = Commands(unit)
        self._port = Port(unit.board)
        self._task: Generator[None, None, None] | None = None
        self._request = self._reply = b""  # the last that changed something, should the host send it again
        self._last = b""
        self._idle_ms = self._quiet_ms = 0

    def poll(self, elapsed_ms: int) -> bool:
        """Does a little work. Returns whether there is more to do at once."""
        if self._quiet_ms > 0:
            self._quiet_ms -= elapsed_ms
        if self._idle_ms >= 0:
            self._idle_ms += elapsed_ms
            if self._idle_ms >= _NONCE_LIFE_MS:
                self._idle_ms = -1  # until the next request
                self._unit.keys.renew()
        request = self._port.receive()
        if request is not None and not request[2] & protocol.REPLY:
            self._idle_ms = max(self._idle_ms, 0)
            if request != self._last or not self._port.sending():  # else its reply is still on the way out
                self._last = request
                self._take(request)
        elif self._task is not None:
            try:
                next(self._task)
            except StopIteration:
                self._finish(protocol.OK)
            except Exception as error:
                self._finish(self._result_of(error, self._request))
        return self._port.busy or self._task is not None

    def _take(self, request: bytes) -> None:
        command = request[2] & ~protocol.SIGNED
        try:
            if request[0] != protocol.VERSION:
                raise Refusal(protocol.WRONG_VERSION)
            if self._task is not None:
                raise Refusal(protocol.BUSY)
            if request == self._request:
                self._port.send(self._reply)
                return
            self._request = b""
            if command < protocol.FIRST_CHANGING:
                self._port.send(_reply_to(request, protocol.OK) + self._commands.read(command, request[3:]))
                return
            body = self._unit.keys.open(request)
            self._idle_ms = 0
            self._request = request
            self._task = self._commands.change(command, body)
        except Exception as error:
            self._port.send(_reply_to(request, self._result_of(error, request)))

    def _finish(self, result: int) -> None:
        self._task = None
        self._reply = _reply_to(self._request, result)
        self._port.send(self._reply)

    def _result_of(self, error: Exception, request: bytes) -> int:
        result = protocol.STORAGE_FAILED if isinstance(error, OSError) else protocol.INTERNAL_ERROR
        if isinstance(error, Refusal):
            result = error.args[0]
        command = request[2] & ~protocol.SIGNED
        unsigned = result in (protocol.KEY_NEEDED, protocol.WRONG_KEY)
        if unsigned and self._quiet_ms > 0:  # a stranger must not be able to push the history out of the log
            return result
        if unsigned:
            self._quiet_ms = _QUIET_AFTER_REFUSAL_MS
        if command >= protocol.FIRST_CHANGING and result >= protocol.KEY_NEEDED and result != protocol.UNSUPPORTED:
            self._unit.events.add(events.REFUSED, result, command, 0)
        return result


def _reply_to(request: bytes, result: int) -> bytes:
    return bytes((protocol.VERSION, request[1], request[2] | protocol.REPLY, result))
