"""The table in memory, read from an image that `image.check_image` has passed."""

import binascii
import struct
from array import array

from . import image_format as layout
from .compat import TYPE_CHECKING
from .protocol import DAMAGED, Refusal
from .selftest import SelfTest
from .timing import Timing

if TYPE_CHECKING:
    from collections.abc import Generator

    from .image import Summary


class OutputTable:
    """One output's masks, five numbers a row, and the place of its telegrams in `store`."""

    def __init__(self, store: bytearray, at: int) -> None:
        self.store = store
        mask_count, telegram_count = struct.unpack_from(layout.OUTPUT, store, at)
        at += layout.OUTPUT_SIZE
        self.masks = array("i")
        self.pulsating_rows: list[int] = []
        self.used = self.can_pulsate = 0
        for _ in range(mask_count):
            row = struct.unpack_from(layout.MASK, store, at)[:5]
            at += layout.MASK_SIZE
            self.used |= row[0]
            if row[2] & ~row[1]:
                self.can_pulsate |= row[2] & ~row[1]
                self.pulsating_rows.append(len(self.masks))
            for value in row:
                self.masks.append(value)
        self._telegrams_at = at
        self.end: int = at + telegram_count * layout.TELEGRAM_SIZE

    def offset(self, rank: int) -> int:
        """Returns where a telegram's bits start in `store`."""
        return self._telegrams_at + rank * layout.TELEGRAM_SIZE + 2

    def bits(self, rank: int) -> int:
        """Returns a telegram's length."""
        at = self._telegrams_at + rank * layout.TELEGRAM_SIZE
        return self.store[at] | self.store[at + 1] << 8


class Table:
    """Every table in turn uses the one `store`, so that a load cannot fail for want of memory in one piece."""

    def __init__(self, path: str, summary: "Summary", store: bytearray) -> None:
        self.summary = summary
        self.site = summary.site
        self._bytes = memoryview(store)[: summary.table_size]
        with open(path, "rb") as file:
            file.readinto(self._bytes)
        self._check_crc()
        header = struct.unpack_from(layout.HEADER, store)
        self.timing = Timing(header[10:18])
        self.network = header[18:22]
        at = layout.HEADER_SIZE
        self.sources = [struct.unpack_from(layout.SOURCE, store, at + n * layout.SOURCE_SIZE) for n in range(header[3])]
        at += header[3] * layout.SOURCE_SIZE
        self.readers = [struct.unpack_from(layout.READER, store, at + n * layout.READER_SIZE) for n in range(header[4])]
        at += header[4] * layout.READER_SIZE
        self.outputs: list[OutputTable] = []
        self.used = self.can_pulsate = 0
        for _ in range(header[2]):
            output = OutputTable(store, at)
            self.outputs.append(output)
            self.used |= output.used
            self.can_pulsate |= output.can_pulsate
            at = output.end
        self.self_test = SelfTest([self._bytes] + [output.masks for output in self.outputs])

    def learn(self) -> "Generator[None, None, None]":
        """Lets the self-test learn the table, and proves that what it learnt is what the image holds."""
        yield from self.self_test.learn()
        self._check_crc()

    def _check_crc(self) -> None:
        if binascii.crc32(self._bytes) != self.summary.table_crc:
            raise Refusal(DAMAGED)
