"""Key files."""

import re
import secrets
from contextlib import suppress
from pathlib import Path

from leu.errors import LeuError
from leu.files import decode_text, read_bytes, write_atomic
from leu_firmware.mac import KEY_SIZE

_TITLE = "open-leu key 1"


def new_key(path: Path) -> bytes:
    """Writes a new random key that only its owner may read."""
    if path.exists():
        raise LeuError(f"{path}: exists, and may be the only copy of a key. Choose another name.")
    key = secrets.token_bytes(KEY_SIZE)
    write_atomic(path, f"{_TITLE}\n{key.hex()}\n", mode=0o600)
    return key


def read_key(path: Path) -> bytes:
    """Returns the key in a file."""
    data, text = read_bytes(path, 4096), ""
    with suppress(LeuError):  # such as an image, which must not be saved again as text
        text = decode_text(data, path)
    found = re.fullmatch(rf"{_TITLE} ([0-9a-f]{{{2 * KEY_SIZE}}})", " ".join(text.lower().split()))
    if not found or not int(found[1], 16):
        raise LeuError(f"{path}: is not a key of format 1. Use a file that `leu key new` wrote.")
    return bytes.fromhex(found[1])
