"""Small files that are read and replaced whole."""

import errno
import os
import struct

from .compat import TYPE_CHECKING
from .frames import with_crc
from .protocol import DAMAGED, NEWER_FORMAT, Refusal

if TYPE_CHECKING:
    from typing import Any

replace = getattr(os, "replace", os.rename)  # atomic on littlefs; on Windows only `replace` overwrites


def read_record(path: str, shape: str, magic: bytes, version: int) -> "tuple[Any, ...] | None":
    """Returns the fields after the magic and the version, or None if there is no such file."""
    try:
        with open(path, "rb") as file:
            data = file.read(256)
    except OSError as error:
        if error.errno == errno.ENOENT:
            return None
        raise Refusal(DAMAGED)
    if len(data) < 10 or data[:4] != magic or with_crc(data[:-4]) != data:
        raise Refusal(DAMAGED)
    if struct.unpack_from("<H", data, 4)[0] > version:
        raise Refusal(NEWER_FORMAT)
    if len(data) != struct.calcsize(shape) + 4:
        raise Refusal(DAMAGED)
    return struct.unpack_from(shape, data)[2:]


def write_record(path: str, content: bytes) -> None:
    """Replaces the file, so that a power cut leaves the whole old one or the whole new one."""
    with open(path + ".tmp", "wb") as file:
        file.write(with_crc(content))
    replace(path + ".tmp", path)
