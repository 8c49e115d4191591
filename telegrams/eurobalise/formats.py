"""The two telegram formats. Ref: SUBSET-036 clause 4.3.1.2.

shaped data     control   scrambling   extra shaping   check
913 or 231 bits   3 bits     12 bits       10 bits      85 bits
"""

from typing import NamedTuple


class Format(NamedTuple):
    """The sizes of a format. As bytes, a telegram is left-aligned and padded with zero bits."""

    name: str
    bits: int
    user_bits: int
    shaped_bytes: int
    unshaped_bytes: int


LONG = Format("long", 1023, 830, 128, 104)
SHORT = Format("short", 341, 210, 43, 27)

BY_SIZE = {size: form for form in (LONG, SHORT) for size in (form.shaped_bytes, form.unshaped_bytes)}


def is_shaped(data: bytes) -> bool:
    """Tells a shaped telegram from an unshaped one, by its length."""
    return len(data) == BY_SIZE[len(data)].shaped_bytes


def to_number(data: bytes, bits: int) -> int:
    """Returns the first `bits` bits of `data`."""
    return int.from_bytes(data) >> (8 * len(data) - bits)


def to_bytes(number: int, bits: int) -> bytes:
    """Returns a number of `bits` bits, left-aligned."""
    return (number << (-bits % 8)).to_bytes((bits + 7) // 8)


def shaping_bits(shaped: bytes) -> tuple[int, int]:
    """Returns the scrambling bits and the extra shaping bits."""
    number = to_number(shaped, BY_SIZE[len(shaped)].bits)
    return number >> 95 & 0xFFF, number >> 85 & 0x3FF
