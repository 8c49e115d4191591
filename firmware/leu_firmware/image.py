"""Checks an image file, a little at a time, while another table may be in service."""

import binascii
import hashlib
import os
import struct

from . import image_format as layout
from .check_bits import CheckBits
from .compat import TYPE_CHECKING
from .protocol import CHUNK, DAMAGED, NEWER_FORMAT, TOO_LARGE, Refusal

if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any, BinaryIO


class Summary:
    """What a sound image says of itself, and the CRC-32 of its table: all that precedes the notes."""

    def __init__(self, site: bytes, revision: int, digest: bytes, table_crc: int = 0) -> None:
        self.site = site
        self.revision = revision
        self.digest = digest
        self.table_crc = table_crc


def _require(condition: object) -> None:
    if not condition:
        raise Refusal(DAMAGED)


def _take(file: "BinaryIO", shape: str) -> "tuple[Any, ...]":
    size = struct.calcsize(shape)
    data = file.read(size)
    _require(len(data) == size)
    return struct.unpack(shape, data)


def check_image(path: str) -> "Generator[None, None, Summary]":
    """Returns the summary of a sound image, or raises Refusal."""
    size = os.stat(path)[6]
    if size > layout.MAX_IMAGE_SIZE:
        raise Refusal(TOO_LARGE)
    with open(path, "rb") as file:
        magic, version = _take(file, "<4sH")
        _require(magic == layout.MAGIC and version)
        if version > layout.VERSION:
            raise Refusal(NEWER_FORMAT)
        file.seek(0)
        header = _take(file, layout.HEADER)
        length, table_size, revision, site = header[6:10]
        _require(length == size and table_size <= size - layout.TRAILER_SIZE)
        _require(revision <= layout.MAX_REVISION)

        file.seek(0)
        sha, crc, table_crc, at = hashlib.sha256(), 0, 0, 0
        for end in (table_size, size - layout.TRAILER_SIZE):
            table_crc = crc
            while at < end:
                data = file.read(min(CHUNK, end - at))
                _require(data)
                sha.update(data)
                crc = binascii.crc32(data, crc)
                at += len(data)
                yield
        digest, stated_crc = _take(file, "<32sI")
        _require(digest == sha.digest() and stated_crc == binascii.crc32(digest, crc))

        file.seek(layout.HEADER_SIZE)
        yield from _check_table(file, header)
        _require(file.tell() == table_size)
    return Summary(site, revision, digest, table_crc)


def _check_table(file: "BinaryIO", header: "tuple[Any, ...]") -> "Generator[None, None, None]":
    outputs, sources, readers = header[2:5]
    _require(1 <= outputs <= layout.MAX_OUTPUTS and sources <= layout.MAX_SOURCES and readers <= layout.MAX_READERS)
    for value, (_, least, greatest) in zip(header[10:18], layout.TIMING_LIMITS):
        _require(least <= value <= greatest)
    if header[1] > 1:
        inputs, block_ms, spare_pin = _take(file, layout.WIRING)
        used = [at for at in inputs if at != layout.NOT_FED]
        _require(spare_pin <= 1 and (not used or (max(used) < 12 and layout.MIN_C4_MS <= block_ms <= layout.MAX_C4_MS)))
    fed = 0
    for _ in range(sources):
        for here, there in enumerate(_take(file, layout.SOURCE)[3]):
            if there != layout.NOT_FED:
                _require(there < 12 and not fed >> here & 1)
                fed |= 1 << here
    for _ in range(readers):
        _require(not _take(file, layout.READER)[1] >> 12)

    checkers: dict[int, CheckBits] = {}
    room = layout.MAX_SITE_TELEGRAMS
    for _ in range(outputs):
        masks, telegrams = _take(file, layout.OUTPUT)
        _require(masks and telegrams)
        room -= telegrams
        if masks > layout.MAX_MASKS or telegrams > layout.MAX_TELEGRAMS or room < 0:
            raise Refusal(TOO_LARGE)
        for _ in range(masks):
            tested, first, second, _, rank, _ = _take(file, layout.MASK)
            _require(not tested >> 24 and (first | second | tested) == tested and rank < telegrams)
            yield
        for _ in range(telegrams):
            bits, telegram = _take(file, layout.TELEGRAM)
            _require(bits in (layout.LONG_BITS, layout.SHORT_BITS))
            if bits not in checkers:
                checkers[bits] = CheckBits(bits)
            _require((yield from checkers[bits].check(telegram)))
