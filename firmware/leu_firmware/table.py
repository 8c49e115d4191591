"""The table in memory, read from an image that `image.check_image` has passed."""

import binascii
import struct

from . import image_format as layout
from .compat import TYPE_CHECKING, const, new_words, ptr32
from .protocol import DAMAGED, Refusal
from .selftest import SelfTest
from .timing import Timing

if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any, BinaryIO

    from .image import Summary

_ROW = const(5)
_MASK_ROOM = const(516)  # more than the masks need, so that a row at any 9-bit place lies within it


class Memory:
    """Room for the largest table. It is taken once, at boot, as a heap in use soon has no room in one piece."""

    def __init__(self) -> None:
        self.store = bytearray(layout.MAX_SITE_TELEGRAMS * layout.TELEGRAM_SIZE)
        self.masks = [new_words(_MASK_ROOM) for _ in range(layout.MAX_OUTPUTS)]


class OutputTable:
    """One output's masks, which fill `masks` up to `size` with five numbers a row, and its telegrams in `store`."""

    def __init__(self, masks: ptr32, store: bytearray, telegrams_at: int) -> None:
        self.masks = masks
        self.store = store
        self.telegrams_at = telegrams_at
        self.bits: list[int] = []  # the length of each rank's telegram
        self.size = self.used = self.can_pulsate = 0

    def add(self, row: tuple[int, ...]) -> None:
        """Adds a mask: inputs tested, first digits, second digits, number, and the rank of its telegram."""
        self.used |= row[0]
        self.can_pulsate |= row[2] & ~row[1]
        for column in range(_ROW):
            self.masks[self.size + column] = row[column]
        self.size += _ROW

    def add_telegram(self, at: int, record: bytes) -> None:
        """Stores the telegram of the next rank."""
        self.store[at : at + layout.TELEGRAM_SIZE] = record
        self.bits.append(record[0] | record[1] << 8)


class Table:
    """It is empty until `read` has run, which overwrites any earlier table in the same memory."""

    def __init__(self, summary: "Summary", memory: Memory) -> None:
        self.summary = summary
        self._memory = memory
        self.outputs: list[OutputTable] = []
        self.used = self.can_pulsate = self._crc = 0
        self.wiring: tuple[Any, ...] = layout.USUAL_WIRING
        self.self_test = SelfTest()

    def read(self, path: str) -> "Generator[None, None, None]":
        """Reads the table. The self-test learns it from the same bytes that the CRC covers."""
        with open(path, "rb") as file:
            header = self._take(file, layout.HEADER)
            self.settings = header[10:18]
            self.timing = Timing(self.settings)
            self.network = header[18:22]
            if header[1] > 1:
                self.wiring = self._take(file, layout.WIRING)
            self.sources = [self._take(file, layout.SOURCE) for _ in range(header[3])]
            self.readers = [self._take(file, layout.READER) for _ in range(header[4])]
            store, at = self._memory.store, 0
            for masks in self._memory.masks[: header[2]]:
                output = OutputTable(masks, store, at)
                mask_count, telegram_count = self._take(file, layout.OUTPUT)
                for _ in range(mask_count):
                    row = self._take(file, layout.MASK)[:_ROW]
                    self.self_test.learn(masks, output.size, row)
                    output.add(row)
                    yield
                for _ in range(telegram_count):
                    record = self._take(file, "%ds" % layout.TELEGRAM_SIZE)[0]
                    self.self_test.learn(store, at, record)
                    output.add_telegram(at, record)
                    at += layout.TELEGRAM_SIZE
                    yield
                self.outputs.append(output)
                self.used |= output.used
                self.can_pulsate |= output.can_pulsate
        if self._crc != self.summary.table_crc:
            raise Refusal(DAMAGED)

    def _take(self, file: "BinaryIO", shape: str) -> "tuple[Any, ...]":
        data = file.read(struct.calcsize(shape))
        self._crc = binascii.crc32(data, self._crc)
        return struct.unpack(shape, data)
