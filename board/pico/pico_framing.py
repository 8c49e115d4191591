"""Marks off messages on a byte stream, with the escapes of SLIP (RFC 1055). The messages authenticate themselves."""

from leu_firmware.compat import const

MAX_MESSAGE = const(160)
_MAX_FRAME = const(2 * MAX_MESSAGE)


def frame(message: bytes) -> bytes:
    """The leading mark ends whatever noise came before."""
    return b"\xc0" + bytes(message).replace(b"\xdb", b"\xdb\xdd").replace(b"\xc0", b"\xdb\xdc") + b"\xc0"


class Deframer:
    def __init__(self) -> None:
        self.held = b""

    def take(self, arrived: bytes) -> "bytes | None":
        """Adds what has arrived, and returns the oldest whole message. Call again with b"" for the next."""
        held = (self.held + arrived).lstrip(b"\xc0")
        end = held.find(b"\xc0")
        if end < 0:
            self.held = held[: _MAX_FRAME + 1]  # enough to know later that it was too long
            return None
        self.held = held[end:].lstrip(b"\xc0")
        message = held[:end].replace(b"\xdb\xdc", b"\xc0").replace(b"\xdb\xdd", b"\xdb")
        return message if len(message) <= MAX_MESSAGE else None

    def ready(self) -> bool:
        """Says whether `take` has more to give without further bytes."""
        return b"\xc0" in self.held
