"""The files of an LEU's flash, as a host writes them for a new board."""

import struct
import zlib

from leu.images.format import digest_of, unpack_image
from leu_firmware import storage_format as layout


def _record(shape: str, *fields: object) -> bytes:
    content = struct.pack(shape, *fields)
    return content + struct.pack("<I", zlib.crc32(content))


def initial_files(image: bytes) -> dict[str, bytes]:
    """Returns, by name, the files with which a new board boots into `image`."""
    content = unpack_image(image)
    table = (content.revision, content.site.encode(), bytes.fromhex(digest_of(image)))
    state = _record(layout.STATE, layout.STATE_MAGIC, layout.STATE_VERSION, 0, 0, *table, b"")
    return {layout.SLOTS[0]: image, layout.STATE_FILE: state}


def keys_file(command_key: bytes | None, link_key: bytes | None) -> bytes:
    """Returns the content of the file that holds an LEU's keys."""
    return _record(layout.KEYS, layout.KEYS_MAGIC, layout.KEYS_VERSION, b"", command_key or b"", link_key or b"")
