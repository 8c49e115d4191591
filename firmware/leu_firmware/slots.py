"""Two slots, and the record that names the table in service. Replacing that record is the switch."""

import struct

from . import protocol
from .compat import TYPE_CHECKING
from .image import Summary, check_image
from .image_format import DIGEST_SIZE, MAX_IMAGE_SIZE
from .protocol import Refusal
from .records import read_record, replace, write_record
from .storage_format import INCOMING, SLOTS, STATE, STATE_FILE, STATE_MAGIC, STATE_VERSION

if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import BinaryIO

_NONE = bytes(DIGEST_SIZE)


class Slots:
    """`bound` is the table last put in service. It outlives damage to that table, and so does the binding to a site."""

    def __init__(self, root: str) -> None:
        self._root = root
        self._slot = 1
        self.bound: Summary | None = None
        self.previous: bytes | None = None
        self._incoming: BinaryIO | None = None
        self._expected = self._written = 0

    def path(self, other: bool = False) -> str:
        """Returns the file of the table last put in service, or the other slot's."""
        return self._root + SLOTS[self._slot ^ bool(other)]

    def boot(self) -> "Generator[None, None, Summary]":
        """Finds the table last put in service, in either slot. No other table will do."""
        state = read_record(self._root + STATE_FILE, STATE, STATE_MAGIC, STATE_VERSION)
        if state is None:
            raise Refusal(protocol.NO_TABLE)
        slot, _, revision, site, digest, previous = state
        self._slot = slot & 1
        self.bound = Summary(site, revision, digest)
        self.previous = None if previous == _NONE else previous
        for candidate in (self._slot, 1 - self._slot):
            summary = yield from self._find(candidate, digest)
            if summary is not None:
                self._slot = candidate
                return summary
        raise Refusal(protocol.DAMAGED)

    def _find(self, slot: int, digest: "bytes | None") -> "Generator[None, None, Summary | None]":
        try:
            summary = yield from check_image(self._root + SLOTS[slot])
        except (Refusal, OSError):
            return None
        return summary if summary.digest == digest else None

    def begin(self, size: int) -> None:
        """Starts a transfer, beside both slots, and abandons any other."""
        self._close()
        if size > MAX_IMAGE_SIZE:
            raise Refusal(protocol.TOO_LARGE)
        self._incoming = open(self._root + INCOMING, "wb")
        self._expected, self._written = size, 0

    def write(self, offset: int, data: bytes) -> None:
        """Takes the next part of the transfer."""
        if self._incoming is None or offset != self._written or offset + len(data) > self._expected:
            raise Refusal(protocol.OUT_OF_ORDER)
        self._incoming.write(data)
        self._written += len(data)

    def _close(self) -> None:
        incoming, self._incoming = self._incoming, None
        if incoming is not None:
            incoming.close()

    def finish(self, digest: bytes) -> "Generator[None, None, Summary]":
        """Ends the transfer, and checks what the flash now holds."""
        if self._incoming is None or self._written != self._expected:
            raise Refusal(protocol.OUT_OF_ORDER)
        self._close()
        yield
        summary = yield from check_image(self._root + INCOMING)
        if summary.digest != digest:
            raise Refusal(protocol.DAMAGED)
        return summary

    def objection(self, summary: Summary) -> int:
        """Returns the result that refuses a table unless it is forced, or OK."""
        if self.bound is not None and summary.site != self.bound.site:
            return protocol.OTHER_SITE
        if self.bound is not None and summary.revision < self.bound.revision:
            return protocol.OLDER_REVISION
        return protocol.OK

    def commit(self, summary: Summary) -> "Generator[None, None, None]":
        """Makes the transferred image the table in service."""
        if self.bound is not None and summary.digest == self.bound.digest:
            replace(self._root + INCOMING, self.path())  # a repair, which must not cost the previous table
            return
        replace(self._root + INCOMING, self.path(True))
        self.previous = None
        yield
        self._switch(summary)

    def roll_back(self) -> "Generator[None, None, Summary]":
        """Makes the previous table the one in service."""
        summary = yield from self._find(1 - self._slot, self.previous)
        if summary is None:
            raise Refusal(protocol.NO_PREVIOUS)
        self._switch(summary)
        return summary

    def _switch(self, summary: Summary) -> None:
        previous = None if self.bound is None else self.bound.digest
        fields = (1 - self._slot, 0, summary.revision, summary.site, summary.digest, previous or _NONE)
        write_record(self._root + STATE_FILE, struct.pack(STATE, STATE_MAGIC, STATE_VERSION, *fields))
        self._slot, self.bound, self.previous = 1 - self._slot, summary, previous
