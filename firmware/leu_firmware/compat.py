"""Lets the firmware run on CPython too, where the host reads its formats and stands in for a missing MicroPython."""

import gc

TYPE_CHECKING = False


def const(value: int) -> int:
    """Marks a constant. MicroPython's compiler knows the name, and replaces the call."""
    return value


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


__all__ = ["TYPE_CHECKING", "collect_early", "const", "free_bytes"]
