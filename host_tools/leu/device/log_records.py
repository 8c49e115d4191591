"""The records of an LEU's log, as numbers. See docs/developers/formats.md."""

import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass

from leu_firmware import events, protocol

_MOST_MINUTES = 1 << 26  # over a century


@dataclass(frozen=True)
class Record:
    """`leu_firmware.events` says what the byte and the two numbers mean for each kind."""

    kind: int
    byte: int
    boot: int
    uptime_ms: int
    first: int
    second: int


def records_in(data: bytes) -> Iterator[Record | None]:
    """Yields each record, or None for one that is damaged."""
    for end in range(events.RECORD_SIZE, len(data) + 1, events.RECORD_SIZE):
        fields, check = data[end - events.RECORD_SIZE : end - 2], data[end - 2 : end]
        kind, byte, boot, minutes, ms, first, second = struct.unpack(events.RECORD, fields)
        datable = minutes < _MOST_MINUTES and (kind != events.CLOCK or first < protocol.MAX_DAY)
        sound = datable and struct.pack("<H", zlib.crc32(fields) & 0xFFFF) == check
        yield Record(kind, byte, boot, 60_000 * minutes + ms, first, second) if sound else None
