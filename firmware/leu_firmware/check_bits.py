"""Checks a telegram's 85 check bits. Ref: SUBSET-036, clause 4.3.2.4."""

from array import array

from .compat import TYPE_CHECKING
from .image_format import LONG_BITS

if TYPE_CHECKING:
    from collections.abc import Generator

# The exponents of f(x) and g(x).
_LONG = (
    (10, 9, 7, 6, 4, 3, 2, 1, 0),
    (75, 73, 72, 71, 67, 62, 61, 60, 57, 56, 55, 52, 51, 49, 46, 45, 44, 43, 41, 37, 35, 34, 33, 31, 30, 28, 26, 24,
     21, 17, 16, 15, 13, 12, 11, 9, 4, 1, 0),
)  # fmt: skip
_SHORT = (
    (10, 8, 7, 5, 3, 1, 0),
    (75, 72, 71, 70, 69, 68, 66, 65, 64, 63, 60, 55, 54, 49, 47, 46, 45, 44, 43, 42, 41, 39, 38, 37, 36, 34, 33, 32,
     31, 30, 27, 25, 22, 19, 17, 13, 12, 11, 10, 6, 3, 1, 0),
)  # fmt: skip


def _limbs(value: int) -> tuple[int, int, int]:
    """Splits 85 bits into 29, 28 and 28, which are small integers on any MicroPython."""
    return value >> 56, value >> 28 & 0xFFFFFFF, value & 0xFFFFFFF


class CheckBits:
    """A sound telegram, divided by f(x)g(x), leaves g(x)."""

    def __init__(self, bits: int) -> None:
        f_exponents, g_exponents = _LONG if bits == LONG_BITS else _SHORT
        g = sum(1 << exponent for exponent in g_exponents)
        divisor = 0
        for exponent in f_exponents:
            divisor ^= g << exponent
        self._size = (bits + 7) // 8
        self._expected = _limbs(g << (-bits % 8))  # the padding shifts the remainder too
        self._table = table = array("i", bytes(4 * 3 * 16))  # what four bits leave as they move past x**85
        power = divisor ^ 1 << 85
        for bit in range(4):
            limbs = _limbs(power)
            for at in range(3 << bit):
                table[(3 << bit) + at] = table[at] ^ limbs[at % 3]
            power <<= 1
            if power >> 85:
                power ^= divisor

    def check(self, telegram: bytes) -> "Generator[None, None, bool]":
        """Returns whether the check bits are right, yielding to the scan on the way."""
        table = self._table
        high = middle = low = 0
        for index in range(2 * self._size):
            bits = telegram[index >> 1] & 15 if index & 1 else telegram[index >> 1] >> 4
            at = 3 * (high >> 25)
            high = ((high & 0x1FFFFFF) << 4 | middle >> 24) ^ table[at]
            middle = ((middle & 0xFFFFFF) << 4 | low >> 24) ^ table[at + 1]
            low = ((low & 0xFFFFFF) << 4 | bits) ^ table[at + 2]
            if index & 31 == 31:
                yield
        return (high, middle, low) == self._expected
