"""Lets the firmware run on CPython too, where the host reads its formats and stands in for a missing MicroPython."""

import gc
from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeVar

    _T = TypeVar("_T")


def const(value: int) -> int:
    """Marks a constant. MicroPython's compiler knows the name, and replaces the call."""
    return value


class micropython:
    """`@micropython.viper` has MicroPython compile a function to machine code. Elsewhere it runs as plain Python."""

    @staticmethod
    def viper(function: "_T") -> "_T":
        return function


if TYPE_CHECKING:

    class ptr32(array[int]):
        def __new__(cls, words: array[int]) -> "ptr32": ...
        def __init__(self, words: array[int]) -> None: ...

else:

    def ptr32(words: object) -> object:
        """In viper, the type of an array of words, and the cast to it. On x86-64 a word reads back without its sign."""
        return words


def words_of(values: "list[int] | bytes") -> ptr32:
    """Returns an array of words."""
    return ptr32(array("i", values))


def new_words(count: int) -> ptr32:
    """Returns `count` words of zero."""
    return words_of(bytes(4 * count))


def free_bytes() -> "int | None":
    """Returns the free heap, on MicroPython."""
    mem_free = getattr(gc, "mem_free", None)
    return mem_free() if mem_free else None


def collect_early(most_bytes: int = 1 << 20) -> None:
    """Collects now, and whenever a quarter of what is now free, or `most_bytes`, has been used.

    MicroPython otherwise waits for a full heap, by when lasting objects lie all over it and leave no room in one piece.
    """
    threshold = getattr(gc, "threshold", None)
    if threshold:
        gc.collect()
        threshold(min((free_bytes() or 0) // 4, most_bytes))


collect_early(4096)  # while the other modules load


__all__ = ["TYPE_CHECKING", "collect_early", "const", "free_bytes", "micropython", "new_words", "ptr32", "words_of"]
