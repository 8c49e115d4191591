"""Frames on the serial port: FLAG, the escaped content with its CRC-32, FLAG."""

import binascii
import struct

from .compat import TYPE_CHECKING, const
from .protocol import ESCAPE, ESCAPED_ESCAPE, ESCAPED_FLAG, FLAG, MAX_REQUEST

if TYPE_CHECKING:
    from .board import Board

_READ_SIZE = const(128)
_SHORTEST = const(7)


def with_crc(content: bytes) -> bytes:
    """Appends the CRC-32."""
    return content + struct.pack("<I", binascii.crc32(content))


class Port:
    """Does a bounded amount of work a call, and never waits for the host."""

    def __init__(self, board: "Board") -> None:
        self._board = board
        self._buffer = bytearray(_READ_SIZE)
        self._received = b""
        self._unsent = memoryview(b"")
        self.busy = False  # more may be done at once

    def receive(self) -> "bytes | None":
        """Sends what it can of the last frame, and returns the content of at most one sound frame."""
        self.busy = False
        if self._unsent:
            count = self._board.write(self._unsent)
            self._unsent = self._unsent[count:]
            self.busy = count > 0
        end = self._received.find(FLAG) if self._received else -1
        if end < 0:
            count = self._board.read(self._buffer)
            if not count:
                return None
            # Of a frame that is too long, keep only enough to fail its check.
            self._received = (self._received[-2 * MAX_REQUEST - 2 :] + self._buffer[:count]).lstrip(FLAG)
            self.busy = True
            end = self._received.find(FLAG)
            if end < 0:
                return None
        self.busy = True
        frame = self._received[:end].replace(ESCAPED_FLAG, FLAG).replace(ESCAPED_ESCAPE, ESCAPE)
        self._received = self._received[end:].lstrip(FLAG)
        if _SHORTEST <= len(frame) <= MAX_REQUEST and with_crc(frame[:-4]) == frame:
            return frame[:-4]
        return None

    def sending(self) -> bool:
        """Says whether part of the last frame has yet to go."""
        return bool(self._unsent)

    def send(self, content: bytes) -> None:
        """Queues a frame, in place of any that the host has left unread."""
        escaped = with_crc(content).replace(ESCAPE, ESCAPED_ESCAPE).replace(FLAG, ESCAPED_FLAG)
        self._unsent = memoryview(FLAG + escaped + FLAG)
        self.busy = True
