"""The table in memory, read from an image that `image.check_image` has passed."""

import binascii
import struct
from array import array

from . import image_format as layout
from .compat import TYPE_CHECKING, const
from .protocol import DAMAGED, Refusal
from .selftest import SelfTest
from .timing import Timing

if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any, BinaryIO

    from .image import Summary

_ROW = const(5)


class Memory:
    """Room for the largest table. It is taken once, at boot, as a heap in use soon has no room in one piece."""

    def __init__(self) -> None:
        self.store = bytearray(layout.MAX_SITE_TELEGRAMS * layout.TELEGRAM_SIZE)
        self.masks = [array("i", bytes(4 * _ROW * layout.MAX_MASKS)) for _ in range(layout.MAX_OUTPUTS)]


class OutputTable:
    """One output's masks, which fill `masks` up to `size` with five numbers a row, and its telegrams in `store`."""

    def __init__(self, masks: "array[int]", store: bytearray, telegrams_at: int) -> None:
        self.masks = masks
        self.store = store
        self._telegrams_at = telegrams_at
        self.pulsating_rows = bytearray()
        self.size = self.used = self.can_pulsate = 0

    def add(self, row: tuple[int, ...]) -> None:
        """Adds a mask: inputs tested, first digits, second digits, number, and the rank of its telegram."""
        self.used |= row[0]
        if row[2] & ~row[1]:
            self.can_pulsate |= row[2] & ~row[1]
            self.pulsating_rows.append(self.size // _ROW)
        for column in range(_ROW):
            self.masks[self.size + column] = row[column]
        self.size += _ROW

    def offset(self, rank: int) -> int:
        """Returns where a telegram's bits start in `store`."""
        return self._telegrams_at + rank * layout.TELEGRAM_SIZE + 2

    def bits(self, offset: int) -> int:
        """Returns the length of the telegram at `offset`."""
        store = self.store
        return store[offset - 2] | store[offset - 1] << 8


class Table:
    """It is empty until `read` has run, which overwrites any earlier table in the same memory."""

    def __init__(self, summary: "Summary", memory: Memory) -> None:
        self.summary = summary
        self._memory = memory
        self.outputs: list[OutputTable] = []
        self.used = self.can_pulsate = self._crc = 0
        self.self_test = SelfTest()

    def read(self, path: str) -> "Generator[None, None, None]":
        """Reads the table. The self-test learns it from the same bytes that the CRC covers."""
        with open(path, "rb") as file:
            header = self._take(file, layout.HEADER)
            self.timing = Timing(header[10:18])
            self.network = header[18:22]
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
                    store[at : at + layout.TELEGRAM_SIZE] = record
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
