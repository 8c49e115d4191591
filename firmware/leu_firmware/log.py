"""The event log in flash: a ring of numbered files, of which the oldest goes as a new one starts."""

import os
import struct

from . import events
from .compat import const
from .events import FIELDS, LOG_HEADER_SIZE, RECORD_SIZE, EventQueue
from .frames import with_crc

RECORDS_A_FILE = const(200)  # one block of flash
FILES = const(12)  # eleven are always full
BATCH_MS = const(10_000)
_RECORDS_A_READ = const(25)
_HEADER = struct.pack(events.LOG_HEADER, events.LOG_MAGIC, events.LOG_VERSION, RECORD_SIZE)


def _seal(record: bytes) -> bytes:
    return with_crc(record)[:RECORD_SIZE]


class Log:
    """A record's number is its file's number times RECORDS_A_FILE, plus its place there."""

    def __init__(self, root: str, queue: EventQueue) -> None:
        self._root = root
        self._queue = queue
        self._waited_ms = 0
        self.failed = False
        names = [name[3:-4] for name in os.listdir(root) if name.startswith("log") and name.endswith(".bin")]
        numbers = sorted(int(name) for name in names if name.isdigit()) or [0]
        self._oldest, self._newest = numbers[0], numbers[-1]
        self._count = 0
        if self._size(self._newest):
            self._count, odd = divmod(self._size(self._newest) - LOG_HEADER_SIZE, RECORD_SIZE)
            if odd or self._content(self._newest, 0, LOG_HEADER_SIZE) != _HEADER:
                self._count = RECORDS_A_FILE  # never add to a file that is not as expected
        self.boot = (self._last_boot(numbers[-2:]) + 1) & 0xFFFF

    def _last_boot(self, numbers: list[int]) -> int:
        for number in reversed(numbers):
            for place in range(min((self._size(number) - LOG_HEADER_SIZE) // RECORD_SIZE, RECORDS_A_FILE), 0, -1):
                record = self._content(number, LOG_HEADER_SIZE + (place - 1) * RECORD_SIZE, RECORD_SIZE)
                if _seal(record[:-2]) == record:
                    return record[2] | record[3] << 8
        return 0

    def _path(self, number: int) -> str:
        return "%slog%d.bin" % (self._root, number)

    def _size(self, number: int) -> int:
        try:
            return os.stat(self._path(number))[6]
        except OSError:
            return 0

    def _content(self, number: int, at: int, size: int) -> bytes:
        try:
            with open(self._path(number), "rb") as file:
                file.seek(at)
                return file.read(size)
        except OSError:
            return b""

    def poll(self, elapsed_ms: int, quiet: bool) -> None:
        """Writes a batch when it is due. It prefers a `quiet` time, when an erase delays no change of telegram."""
        count = self._queue.count
        if count:
            self._waited_ms += elapsed_ms
            full = count >= events.QUEUE_SIZE // 2 and not self.failed
            if full or self._waited_ms >= (BATCH_MS if quiet else 2 * BATCH_MS):
                self.flush()

    def flush(self) -> None:
        """Writes every event that waits. If the flash fails, they wait on."""
        queue = self._queue
        self._waited_ms = 0
        try:
            while queue.count:
                self._write(queue)
                if queue.dropped:
                    dropped, queue.dropped = queue.dropped, 0
                    queue.add(events.DROPPED, 0, dropped, 0)
            self.failed = False
        except OSError:
            self.failed = True

    def _write(self, queue: EventQueue) -> None:
        if self._count >= RECORDS_A_FILE:
            self._newest += 1
            self._count = 0
        count = min(queue.count, RECORDS_A_FILE - self._count)
        with open(self._path(self._newest), "ab" if self._count else "wb") as file:
            if not self._count:
                file.write(_HEADER)
            for at in range(0, count * FIELDS, FIELDS):
                kind, byte, minutes, ms, first, second = queue.fields[at : at + FIELDS]
                file.write(_seal(struct.pack(events.RECORD, kind, byte, self.boot, minutes, ms, first, second)))
        self._count += count
        queue.count -= count
        for at in range(queue.count * FIELDS):
            queue.fields[at] = queue.fields[at + count * FIELDS]
        while self._oldest <= self._newest - FILES:
            self._oldest += 1
            try:
                os.remove(self._path(self._oldest - 1))
            except OSError:
                pass

    def read(self, number: int) -> bytes:
        """Returns the number to ask for next, and some records from `number` on. At the end there are none."""
        self.flush()
        file, place = divmod(max(number, self._oldest * RECORDS_A_FILE), RECORDS_A_FILE)
        while file <= self._newest:
            records = self._content(file, LOG_HEADER_SIZE + place * RECORD_SIZE, _RECORDS_A_READ * RECORD_SIZE)
            count = len(records) // RECORD_SIZE
            if count:
                return struct.pack("<I", file * RECORDS_A_FILE + place + count) + records[: count * RECORD_SIZE]
            file, place = file + 1, 0
        return struct.pack("<I", number)
