"""Requests and replies over a wire that may lose or damage either."""

import hmac
import secrets
import time
from collections.abc import Callable

from leu.device.errors import PortError, Refused
from leu.device.frames import FrameReader, frame
from leu.device.pacing import Pacing
from leu.device.port_errors import windows_advice
from leu.device.ports import Wire
from leu_firmware import protocol
from leu_firmware.mac import TAG_SIZE

_FIRST_ANSWER_S = 1.6
_ANSWER_S = 4.0
_LONGEST_COMMAND_S = 120.0


class Session:
    """Sends a request again until it is answered. The LEU carries out a repeated request only once."""

    def __init__(self, wire: Wire, port: str, clock: Callable[[], float] = time.monotonic) -> None:
        self.port = port
        self._wire = wire
        self._clock = clock
        self._reader = FrameReader()
        self._sequence = secrets.randbelow(256)
        self._answered = False
        self._pacing = Pacing()
        self._last_echo = b""

    def request(self, command: int, body: bytes = b"", key: bytes | None = None, nonce: bytes = b"") -> bytes:
        """Returns the body of the reply, or raises Refused or PortError. With `key`, it signs."""
        self._sequence = (self._sequence + 1) % 256
        content = bytes([protocol.VERSION, self._sequence, command | (protocol.SIGNED if key else 0)]) + body
        if key:
            content += hmac.digest(key, nonce + content, "sha256")[:TAG_SIZE]
        try:
            reply = self._exchange(content)
        except OSError as error:
            if not self._answered:
                why = windows_advice(error) or "the port is busy, or closed. Close the program that is using it."
                raise PortError(f"{self.port}: {why}") from None
            raise PortError(f"{self.port}: the connection broke. Check the cable, then run `leu status`.") from None
        if reply[0] != protocol.VERSION:
            raise Refused(self.port, protocol.WRONG_VERSION, f", {reply[0]} and not {protocol.VERSION}")
        if reply[3] != protocol.OK:
            raise Refused(self.port, reply[3])
        return reply[4:]

    def _exchange(self, content: bytes) -> bytes:
        echo = bytes([content[1], content[2] | protocol.REPLY])
        earlier, self._last_echo = self._last_echo, echo
        pacing = self._pacing
        began = heard = resend_at = self._clock()
        allowed_s = max(_ANSWER_S, 2 * pacing.wait_s) if self._answered else _FIRST_ANSWER_S
        while (now := self._clock()) < heard + allowed_s:
            if now >= resend_at:
                self._wire.write(frame(content))
                pacing.sent()
                resend_at = now + pacing.wait_s
            for reply in self._reader.feed(self._wire.read()):
                if len(reply) < 4 or reply[1:3] not in (echo, earlier):
                    continue
                self._answered, now = True, self._clock()
                if reply[1:3] == echo and reply[3] != protocol.BUSY:
                    pacing.answered(now - began)
                    return reply
                pacing.heard_again()  # the LEU is still at work on this request, or on copies of the last
                heard, resend_at = min(now, began + _LONGEST_COMMAND_S), now + pacing.wait_s
                allowed_s = max(_ANSWER_S, 2 * pacing.wait_s)
        if self._answered:
            raise PortError(f"{self.port}: the LEU has stopped answering. Check the cable, then run `leu status`.")
        raise PortError(
            f"{self.port}: no LEU answers. Check the port and the cable; a new board needs `leu flash` first."
        )
