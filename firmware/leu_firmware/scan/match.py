"""Match: looks the inputs' codes up in an output's masks, which fill `masks` up to `size`.

`first` and `second` hold the two digits of every code, and only the inputs in `known` count. A row is the place of a
mask's first word.
"""

from ..compat import const, micropython, ptr32

# The words of a mask.
TESTED = const(0)
_FIRST_DIGITS = const(1)
_SECOND_DIGITS = const(2)
NUMBER = const(3)
RANK = const(4)
_MASK_WORDS = const(5)

NO_ROW = const(500)
ROWS = const(511)  # `masks` has room for a row at any place under this mask


@micropython.viper
def match(masks: ptr32, second: int, row: int, first: int, known: int, size: int) -> int:
    """Returns the first row from `row` on that the known inputs select by themselves, or NO_ROW.

    Viper keeps its first three arguments in registers, and most rows fail on them alone.
    """
    size &= ROWS
    while row < size:
        if not (masks[row + _SECOND_DIGITS] ^ second) & masks[row]:  # noqa: SIM102
            if not (masks[row + _FIRST_DIGITS] ^ first | ~known) & masks[row]:
                return row
        row += _MASK_WORDS
    return NO_ROW


@micropython.viper
def hidden(
    masks: ptr32, size: int, first: int, second: int, known: int, unsure: int, lowest: int, highest: int
) -> bool:
    """Says whether a mask of a rank from `lowest` to `highest` fits, if some `unsure` lamps in fact pulsate."""
    size &= ROWS
    while size >= _MASK_WORDS:
        size -= _MASK_WORDS
        if masks[size + RANK] >= lowest and masks[size + RANK] <= highest:
            pulsating = masks[size + _SECOND_DIGITS] & ~masks[size + _FIRST_DIGITS] & unsure
            differing = first ^ masks[size + _FIRST_DIGITS] | second ^ masks[size + _SECOND_DIGITS]
            if pulsating and not differing & masks[size + TESTED] & known & ~pulsating:
                return True
    return False
