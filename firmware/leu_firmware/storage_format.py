"""The files that an LEU keeps, for the firmware and the host. Each ends in a CRC-32. See docs/developers/formats.md."""

from .compat import const

SLOTS = ("slot0.leu", "slot1.leu")
INCOMING = "incoming.tmp"

STATE_FILE = "state.bin"
STATE_MAGIC = b"OLST"
STATE_VERSION = const(1)
# magic, version, slot in service, zero; that table's revision, site and digest; the previous table's digest or zeros
STATE = "<4sHBBI32s32s32s"

KEYS_FILE = "keys.bin"
KEYS_MAGIC = b"OLKY"
KEYS_VERSION = const(1)
KEYS = "<4sH2s32s32s"  # magic, version, zeros, the command key and the link key, each zeros if there is none
