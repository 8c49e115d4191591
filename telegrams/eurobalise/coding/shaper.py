"""The shaper in Python, for an install without a compiler. c/shaper.c gives the same bits.

Ref: SUBSET-036 clause 4.3.2. A candidate is a list of 11-bit words, the first sent first.
"""

from collections.abc import Iterator
from functools import cache

from eurobalise.coding.alphabet import WORDS
from eurobalise.formats import BY_SIZE, LONG, SHORT, Format, to_bytes, to_number

_VALID = frozenset(WORDS)
_FEEDBACK = sum(1 << tap for tap in (31, 30, 29, 27, 25, 0))
_F = {LONG: "10 9 7 6 4 3 2 1 0", SHORT: "10 8 7 5 3 1 0"}
_G = {
    LONG: "75 73 72 71 67 62 61 60 57 56 55 52 51 49 46 45 44 43 41 37 35 34 33 31 30 28 26 24 21 17 16 15 13 12 11 "
    "9 4 1 0",
    SHORT: "75 72 71 70 69 68 66 65 64 63 60 55 54 49 47 46 45 44 43 42 41 39 38 37 36 34 33 32 31 30 27 25 22 19 17 "
    "13 12 11 10 6 3 1 0",
}


def candidates(unshaped: bytes) -> Iterator[bytes]:
    """Yields every valid shaped telegram, by ascending scrambling bits and then extra shaping bits."""
    form = BY_SIZE[len(unshaped)]
    blocks = _split(to_number(unshaped, form.user_bits), form.user_bits // 10, 10)
    blocks[0] = sum(blocks) % 1024
    g, remainders = _code(form)
    for sb in range(4096):
        control = 0b001 << 8 | sb >> 4
        if control not in _VALID:
            continue
        head = [*_scramble(blocks, sb), control]
        if _off_synch(head, form):
            continue
        base = (sb & 15) << 95 | _remainder(_join(head) << 14 | (sb & 15) << 10, remainders) ^ g
        for esb in range(1024):
            tail = base ^ (esb << 85 | remainders[esb])
            if tail & 2047 in _VALID and tail >> 11 & 2047 in _VALID and tail >> 22 & 2047 in _VALID:
                words = head + _split(tail, 9, 11)
                if _acceptable(words, form):
                    yield to_bytes(_join(words), form.bits)


def _split(number: int, count: int, width: int) -> list[int]:
    return [number >> (width * place) & ((1 << width) - 1) for place in reversed(range(count))]


def _join(words: list[int]) -> int:
    number = 0
    for word in words:
        number = number << 11 | word
    return number


@cache
def _scrambler_steps() -> list[tuple[int, int]]:
    """Ten clocks at once: (valid word, feedback), by the block XOR the register's top ten bits."""
    steps = []
    for top in range(1024):
        register, block = top << 22, 0
        for _ in range(10):
            block = block << 1 | register >> 31
            register = (register << 1 & 0xFFFFFFFF) ^ (_FEEDBACK if register >> 31 else 0)
        steps.append((WORDS[block], register))
    return steps


def _scramble(blocks: list[int], sb: int) -> Iterator[int]:
    steps = _scrambler_steps()
    register = 2801775573 * sb & 0xFFFFFFFF
    for block in blocks:
        word, feedback = steps[register >> 22 ^ block]
        register = (register << 10 & 0xFFFFFFFF) ^ feedback
        yield word


@cache
def _code(form: Format) -> tuple[int, list[int]]:
    """Returns g, and the remainder by f·g of each word times x^85."""
    g = sum(1 << int(exponent) for exponent in _G[form].split())
    product = 0
    for exponent in _F[form].split():
        product ^= g << int(exponent)
    remainders, power = [0], product ^ 1 << 85
    for _ in range(11):
        remainders += [remainder ^ power for remainder in remainders]
        power = power << 1 ^ (product if power >> 84 else 0)
    return g, remainders


def _remainder(number: int, remainders: list[int]) -> int:
    register = 0
    for word in _split(number, number.bit_length() // 11 + 1, 11):
        register = (register & ((1 << 74) - 1)) << 11 ^ remainders[register >> 74 ^ word]
    return register


def _has_run(words: list[int], offset: int, length: int) -> bool:
    """Tells whether `length` valid words follow each other when reading starts `offset` bits late."""
    shift = 11 - offset
    pairs = zip(words, words[1:], strict=False)
    return b"\1" * length in bytes([(first << 11 | second) >> shift & 2047 in _VALID for first, second in pairs])


def _off_synch(words: list[int], form: Format) -> bool:
    if _has_run(words, 1, 3) or _has_run(words, 10, 3):
        return True
    return any(_has_run(words, offset, 11 if form is LONG else 7) for offset in range(2, 10))


def _periodic(words: list[int]) -> bool:
    ring = words * 2
    for place in range(len(words)):
        here, later = _join(ring[place : place + 2]), _join(ring[place + 30 : place + 34])
        for slip in range(-3, 4):
            if (here ^ later >> (11 - slip) & 0x3FFFFF).bit_count() < (2 if slip else 3):
                return True
    return False


def _survives_under_sampling(words: list[int]) -> bool:
    bits = f"{_join(words):0{11 * len(words)}b}"
    for _ in range(4):
        bits = (bits * 2)[1::2]
        sampled = _split(int(bits, 2), len(words), 11)
        if any(_has_run(sampled + sampled[:31], offset, 31) for offset in range(11)):
            return True
    return False


def _acceptable(words: list[int], form: Format) -> bool:
    return (
        _VALID.issuperset(words[-9:])
        and not _off_synch(words[-21:] + words[:11], form)  # the head has passed already
        and not (form is LONG and _periodic(words))
        and not _survives_under_sampling(words)
    )
