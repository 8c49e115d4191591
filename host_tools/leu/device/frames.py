"""Frames of the serial protocol, as the host writes and reads them. See docs/developers/protocol.md."""

import re

import crcmod.predefined

from leu_firmware.protocol import FLAG

_crc32 = crcmod.predefined.mkPredefinedCrcFun("crc-32")
_LONGEST = 8192


def _check(content: bytes) -> bytes:
    return int(_crc32(content)).to_bytes(4, "little")


def frame(content: bytes) -> bytes:
    """Returns what goes on the wire."""
    return FLAG + re.sub(b"[\x7d\x7e]", lambda m: bytes([0x7D, m[0][0] ^ 0x20]), content + _check(content)) + FLAG


class FrameReader:
    """Finds the sound frames in a stream that may hold anything else too."""

    def __init__(self) -> None:
        self._partial = b""

    def feed(self, data: bytes) -> list[bytes]:
        """Returns the content of each frame that `data` completes."""
        *complete, partial = (self._partial + data).split(FLAG)
        self._partial = partial[-_LONGEST:]
        frames = (re.sub(b"\x7d([\x5d\x5e])", lambda m: bytes([m[1][0] ^ 0x20]), escaped) for escaped in complete)
        return [whole[:-4] for whole in frames if len(whole) > 4 and _check(whole[:-4]) == whole[-4:]]
