"""The layout and limits of an image, shared by the firmware and the host. See docs/developers/formats.md.

header | wiring (from version 2) | sources | readers | outputs | notes (JSON, for the host alone) | SHA-256 | CRC-32
"""

from .compat import const

MAGIC = b"OLEU"
VERSION = const(2)  # the newest; an image with the usual wiring is written as version 1

# magic, version, outputs, sources, readers, length, start of the notes, revision, site,
# the eight timing settings, then this LEU's address, netmask, gateway and port
HEADER = "<4sHBBB3sIII32s8H4s4s4sH2s"
HEADER_SIZE = const(88)
WIRING = "<4sBB"  # each output's C4 input or NOT_FED, the ms of a block, and 1 if output 4 is on its spare pin
USUAL_WIRING = (b"\xff\xff\xff\xff", 0, 0)
SOURCE = "<32s4sH12s"  # site, address, port, and for each N input the source's input or NOT_FED
SOURCE_SIZE = const(50)
READER = "<32sH"  # site, and a bit for each input that it may read
READER_SIZE = const(34)
OUTPUT = "<BB"  # masks, telegrams; both follow, the telegrams from the most restrictive to the least
OUTPUT_SIZE = const(2)
MASK = "<IIIH2B"  # inputs tested, first digit of each code, second digit, number, telegram, zero
MASK_SIZE = const(16)
TELEGRAM = "<H128s"  # bits, and the shaped telegram padded with zeros
TELEGRAM_SIZE = const(130)
DIGEST_SIZE = const(32)
TRAILER_SIZE = const(36)

NOT_FED = const(255)
LONG_BITS = const(1023)
SHORT_BITS = const(341)

MAX_OUTPUTS = const(4)
MAX_MASKS = const(64)
MAX_TELEGRAMS = const(64)
MAX_SITE_TELEGRAMS = const(64)  # of all outputs together
MAX_SOURCES = const(4)
MAX_READERS = const(4)
MAX_SITE_ID = const(32)
MAX_REVISION = const(999_999_999)
MAX_MASK_NUMBER = const(65_535)
MAX_IMAGE_SIZE = const(163_840)
MIN_C4_MS = const(10)  # SUBSET-036
MAX_C4_MS = const(250)  # what the limit of 5 s on an upset leaves

# The least and the greatest value of each timing setting, in the header's order.
TIMING_LIMITS = (
    ("scan_ms", 1, 5),
    ("debounce_ms", 1, 30),
    ("skew_ms", 0, 500),
    ("lit_min_ms", 50, 2000),
    ("lit_max_ms", 50, 2000),
    ("dark_min_ms", 50, 2000),
    ("dark_max_ms", 50, 2000),
    ("hold_ms", 100, 10_000),
)
