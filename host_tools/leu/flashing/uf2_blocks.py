"""The UF2 container: blocks of 512 bytes, each with one page of flash. Ref: github.com/microsoft/uf2."""

import struct
from collections.abc import Mapping

from leu.errors import LeuError

PAGE = 256
BLOCK_SIZE = 512
_BLOCK = struct.Struct("<8sIIIIII476s4s")  # magic, flags, address, size, number, count, family, data, magic
_START = b"UF2\nWQ]\x9e"
_END = b"0o\xb1\n"
_NOT_FOR_FLASH = 0x1
_HAS_FAMILY = 0x2000


def unpack_uf2(data: bytes, where: str) -> dict[int, dict[int, bytes]]:
    """Returns, for each family of chip in the file, its pages by address."""
    remedy = "Download MicroPython's .uf2 file again."
    if not data.startswith(_START):
        raise LeuError(f"{where}: is not a UF2 file. Name MicroPython's .uf2 file for your board.")
    if len(data) % _BLOCK.size:
        raise LeuError(f"{where}: is cut short in block {len(data) // _BLOCK.size + 1}. {remedy}")
    families: dict[int, dict[int, bytes]] = {}
    numbers: dict[int, set[int]] = {}
    count = family = 0
    for place, (start, flags, address, size, number, count, family, payload, end) in enumerate(  # noqa: B007
        _BLOCK.iter_unpack(data), 1
    ):
        family = family if flags & _HAS_FAMILY else 0
        if (start, end) != (_START, _END) or size != PAGE or address % PAGE or number >= count:
            raise LeuError(f"{where}: block {place} is damaged. {remedy}")
        numbers.setdefault(family, set()).add(number)
        if not flags & _NOT_FOR_FLASH:
            families.setdefault(family, {})[address] = payload[:PAGE]
    if len(numbers[family]) != count:  # the last family is the program; an RP2350 file starts with a lone other block
        raise LeuError(f"{where}: holds {len(numbers[family])} of its {count} blocks. {remedy}")
    return families


def pack_uf2(pages: Mapping[int, bytes], family: int) -> bytes:
    """Returns a file with the pages in the order of their addresses."""
    return b"".join(
        _BLOCK.pack(_START, _HAS_FAMILY, address, PAGE, number, len(pages), family, pages[address], _END)
        for number, address in enumerate(sorted(pages))
    )
