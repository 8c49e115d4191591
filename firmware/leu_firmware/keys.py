"""The LEU's keys, and the check that a command is signed and is no replay. See docs/security.md."""

import struct

from . import protocol
from .compat import TYPE_CHECKING
from .mac import KEY_SIZE, TAG_SIZE, Mac
from .protocol import Refusal
from .records import read_record, write_record
from .storage_format import KEYS, KEYS_FILE, KEYS_MAGIC, KEYS_VERSION

if TYPE_CHECKING:
    from .board import Board

NO_KEY = bytes(KEY_SIZE)


class Keys:
    """`keys` holds the command key and the link key."""

    def __init__(self, board: "Board") -> None:
        self._board = board
        self._path = board.root + KEYS_FILE
        self.damaged = False
        try:
            stored = read_record(self._path, KEYS, KEYS_MAGIC, KEYS_VERSION)
            self.keys = [NO_KEY, NO_KEY] if stored is None else list(stored[1:])
        except Refusal:  # damage must not unlock the LEU: take keys that nobody has
            self.damaged = True
            self.keys = [board.random(KEY_SIZE), board.random(KEY_SIZE)]
        self._mac = Mac(self.keys[protocol.COMMAND_KEY])
        self._signed_nonce = b""
        self.renew()

    def installed(self, kind: int) -> bool:
        """Says whether there is a key of that kind."""
        return bool(self.keys[kind] != NO_KEY)

    def renew(self) -> None:
        """Makes every signature that has not been used yet worthless."""
        self._session = self._board.random(12)
        self._count = 0

    def nonce(self) -> bytes:
        """Returns what the next signature must cover."""
        return self._session + struct.pack("<I", self._count)

    def open(self, request: bytes) -> bytes:
        """Returns the body of a request that changes something, or refuses it."""
        if not request[2] & protocol.SIGNED:
            if self.installed(protocol.COMMAND_KEY):
                raise Refusal(protocol.KEY_NEEDED)
            return request[3:]
        signed = request[:-TAG_SIZE]
        nonce = self.nonce()
        if len(signed) < 3 or not self._mac.matches(nonce + signed, request[-TAG_SIZE:]):
            raise Refusal(protocol.WRONG_KEY)
        self._signed_nonce = nonce
        self._count += 1
        return signed[3:]

    def install(self, kind: int, key: bytes) -> None:
        """Stores a key; zeros remove it. Once there is a command key, a new key arrives enciphered under it."""
        if self.installed(protocol.COMMAND_KEY):
            pad = self._mac.digest(b"key" + self._signed_nonce)
            key = bytes(byte ^ other for byte, other in zip(key, pad))
        keys = list(self.keys)
        keys[kind] = key
        write_record(self._path, struct.pack(KEYS, KEYS_MAGIC, KEYS_VERSION, b"", *keys))
        self.keys = keys
        self._mac = Mac(keys[protocol.COMMAND_KEY])
