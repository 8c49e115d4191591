"""The kinds of event and their record, shared with the host, and the queue that the scan adds them to."""

from .compat import const, micropython, new_words, ptr32

# Each has a byte and two numbers under 2**30. A table is its revision and the first 7 digits of its digest.
BOOT = const(1)  # 1 after a watchdog reset
IN_SERVICE = const(2)  # a table
NO_TABLE = const(3)  # a result code
LOADED = const(4)  # the result code that --force overrode, or 0; a table
REFUSED = const(5)  # a result code; the command
ROLLED_BACK = const(6)  # a table
OUTPUT = const(7)  # the output; the mask or NO_MASK, and the rank of the response
UNMATCHED = const(8)  # the output; the first digits of the codes, and the second
UNSETTLED = const(9)  # the output
INPUT_FAULT = const(10)  # the inputs that became faulty, and those that recovered
LINK_LOST = const(11)  # the source
LINK_UP = const(12)  # the source
SILENCED = const(13)  # a cause, below
BENCH = const(14)  # 1 as it starts, 0 as it ends
KEY = const(15)  # the kind of key; 1 if installed, 0 if removed
CLOCK = const(16)  # days since 1970 in UTC, and ms of that day
DROPPED = const(17)  # the number of events that found the queue full
SAMPLES_LOST = const(18)
SERVICE_ERROR = const(19)  # an exception outside the scan

NO_MASK = const(65_536)

CAUSE_EXCEPTION = const(1)
CAUSE_MEMORY = const(2)
CAUSE_LINE = const(3)
CAUSE_REPL = const(4)
CAUSE_UNJUSTIFIED = const(5)
CAUSE_CHANNEL_STOPPED = const(6)

LOG_MAGIC = b"OLOG"
LOG_VERSION = const(1)
LOG_HEADER = "<4sHH"  # magic, version, record size
LOG_HEADER_SIZE = const(8)
RECORD = "<BBHIHII"  # kind, byte, boot, minutes and ms since that boot, two numbers; then half of their CRC-32
RECORD_SIZE = const(20)

QUEUE_SIZE = const(64)
FIELDS = const(6)


class EventQueue:
    """Events that wait to be written. It keeps the time since boot too."""

    def __init__(self) -> None:
        self.fields = new_words(QUEUE_SIZE * FIELDS)
        self.count = 0
        self.dropped = 0
        self.minutes = 0
        self.now = 0

    @micropython.viper
    def pass_time(self, time_ms: int) -> int:
        """Advances the clock, and returns its ms. The minutes are counted apart, so both stay small integers."""
        now = int(self.now) + time_ms
        while now >= 60_000:
            now -= 60_000
            self.minutes = int(self.minutes) + 1
        self.now = now
        return now

    @micropython.viper
    def add(self, kind: int, byte: int, first: int, second: int) -> bool:
        """Adds an event without allocating. Returns whether there was room."""
        count = int(self.count)
        if count >= QUEUE_SIZE:
            if int(self.dropped) < 1 << 28:
                self.dropped = int(self.dropped) + 1
            return False
        fields = ptr32(self.fields)
        at = count * FIELDS
        fields[at] = kind
        fields[at + 1] = byte
        fields[at + 2] = int(self.minutes)
        fields[at + 3] = int(self.now)
        fields[at + 4] = first
        fields[at + 5] = second
        self.count = count + 1
        return True
