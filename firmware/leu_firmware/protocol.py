"""The serial protocol's numbers, shared by the firmware and the host. See docs/developers/protocol.md."""

from .compat import const

VERSION = const(1)

FLAG = b"\x7e"
ESCAPE = b"\x7d"
ESCAPED_FLAG = b"\x7d\x5e"
ESCAPED_ESCAPE = b"\x7d\x5d"
CHUNK = const(512)  # the most bytes of an image that one frame carries
MAX_REQUEST = const(540)  # before escaping

REPLY = const(0x80)
SIGNED = const(0x40)

# Commands that only read.
STATUS = const(1)
READ_IMAGE = const(2)
READ_LOG = const(3)
CAPTURE = const(4)

# Commands that change something. With a key installed, each must be signed.
FIRST_CHANGING = const(16)
BEGIN = const(16)
DATA = const(17)
COMMIT = const(18)
ROLLBACK = const(19)
SET_CLOCK = const(20)
SET_KEY = const(21)
FORCE = const(22)
RELEASE = const(23)
ADVANCE = const(24)
ENTER_REPL = const(25)

FORCE_BODY = "<IIIHH"  # inputs lit, pulsating and faulty; the flasher's lit and dark ms
MAX_DAY = const(100_000)
MAX_ADVANCE_MS = const(30_000)
BENCH_TIMEOUT_MS = const(60_000)

COMMAND_KEY = const(0)
LINK_KEY = const(1)

# Results.
OK = const(0)
BUSY = const(1)
WRONG_VERSION = const(2)
UNKNOWN_COMMAND = const(3)
MALFORMED = const(4)
KEY_NEEDED = const(5)
WRONG_KEY = const(6)
JUMPER_NEEDED = const(7)
OUT_OF_ORDER = const(8)
TOO_LARGE = const(9)
DAMAGED = const(10)
NEWER_FORMAT = const(11)
OTHER_SITE = const(12)
OLDER_REVISION = const(13)
NO_TABLE = const(14)
NO_PREVIOUS = const(15)
STORAGE_FAILED = const(16)
UNSUPPORTED = const(17)
INTERNAL_ERROR = const(18)


class Refusal(Exception):
    """Ends a command, or the check of an image. The one argument is the result."""
