"""HMAC-SHA-256 (RFC 2104), which MicroPython does not bring."""

import hashlib

from .compat import const

KEY_SIZE = const(32)
TAG_SIZE = const(16)
_BLOCK = const(64)


class Mac:
    """Signs with one key of at most 64 bytes."""

    def __init__(self, key: bytes) -> None:
        key += bytes(_BLOCK - len(key))
        self._inner = bytes(byte ^ 0x36 for byte in key)
        self._outer = bytes(byte ^ 0x5C for byte in key)

    def digest(self, message: bytes) -> bytes:
        """Returns all 32 bytes."""
        return hashlib.sha256(self._outer + hashlib.sha256(self._inner + message).digest()).digest()

    def tag(self, message: bytes) -> bytes:
        """Returns the first TAG_SIZE bytes."""
        return self.digest(message)[:TAG_SIZE]

    def matches(self, message: bytes, tag: bytes) -> bool:
        """Checks a tag. Hashing both sides keeps the time taken from telling how much of it was right."""
        return hashlib.sha256(self.tag(message)).digest() == hashlib.sha256(tag).digest()
