"""The checker and the deshaper in Python. c/checker.c gives the same results.

Ref: SUBSET-036 clauses 4.3.2.4, 4.3.2.5 and 4.3.4.1. This is written apart from the shaper, on strings of bits and
with its own copy of the polynomials, so that one mistake cannot hide in both. Only the list of words is common.
"""

from eurobalise.coding.alphabet import WORDS

CONDITIONS = ("control-bits", "check-bits", "alphabet", "off-synch", "aperiodicity", "under-sampling")
"""The names of the conditions. A verdict has bit k set where CONDITIONS[k] is broken."""

UNREADABLE = 0b111
"""The conditions that a receiver checks."""

F = {1023: 0x6DF, 341: 0x5AB}
G = {1023: 0xB88739A7A2ED523BA13, 341: 0x9F790C2FEF7CA4A3C4B}

_BLOCKS = {f"{word:011b}": block for block, word in enumerate(WORDS)}


def remainder(dividend: int, divisor: int) -> int:
    """Divides one binary polynomial by another."""
    while (excess := dividend.bit_length() - divisor.bit_length()) >= 0:
        dividend ^= divisor << excess
    return dividend


def verdict(shaped: bytes) -> int:
    """Returns the broken conditions, one a bit."""
    bits = _bits(shaped)
    n, number = len(bits), int(bits, 2)
    marks = _valid_marks(bits)
    limits = {offset: 2 if offset in (1, 10) else 10 if n == 1023 else 6 for offset in range(1, 11)}
    ascending = bits[::-1]
    broken = (
        bits[-110:-107] != "001",
        # f and g have no common factor, so this is division by their product.
        any(remainder(number ^ G[n], divisor) for divisor in (F[n], G[n])),
        "-" in marks[::11],
        any(_exceeds(marks, offset, limit) for offset, limit in limits.items()),
        n == 1023 and _resembles_short(bits),
        any(_mostly_valid((ascending * factor)[::factor][::-1]) for factor in (2, 4, 8, 16)),
    )
    return sum(found << place for place, found in enumerate(broken))


def user_data(shaped: bytes) -> bytes:
    """Undoes the substitution and the scrambling. The result has a meaning only if the alphabet condition holds."""
    bits = _bits(shaped)
    register = int(bits[-107:-95], 2) * 69069**3 % 2**32
    blocks = []
    for start in range(0, len(bits) - 110, 11):
        scrambled, block = _BLOCKS.get(bits[start : start + 11], 0), 0
        for place in range(9, -1, -1):
            bit = scrambled >> place & 1
            block = 2 * block + (bit ^ register >> 31)
            register = 2 * register % 2**32 ^ bit * 0xEA000001
        blocks.append(block)
    blocks[0] = (blocks[0] - sum(blocks[1:])) % 1024
    text = "".join(f"{block:010b}" for block in blocks)
    text += "0" * (-len(text) % 8)
    return int(text, 2).to_bytes(len(text) // 8)


def _bits(shaped: bytes) -> str:
    return f"{int.from_bytes(shaped):0{8 * len(shaped)}b}"[: 1023 if len(shaped) == 128 else 341]


def _valid_marks(bits: str) -> str:
    """Marks each bit at which a valid word starts, wrapping around."""
    ring = bits + bits[:10]
    return "".join(["V" if ring[start : start + 11] in _BLOCKS else "-" for start in range(len(bits))])


def _exceeds(marks: str, offset: int, limit: int) -> bool:
    return "V" * (limit + 1) in marks[offset::11] * 2


def _mostly_valid(bits: str) -> bool:
    marks = _valid_marks(bits)
    return any(_exceeds(marks, offset, 30) for offset in range(11))


def _resembles_short(bits: str) -> bool:
    ring = bits * 2
    for gap in range(338, 345):
        differences = f"{int(bits, 2) ^ int(ring[gap : gap + 1023], 2):01023b}" * 2
        least = 3 if gap == 341 else 2
        if any(differences.count("1", start, start + 22) < least for start in range(0, 1023, 11)):
            return True
    return False
