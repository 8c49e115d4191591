"""Lets the firmware run on CPython too, where the host reads its formats and stands in for a missing MicroPython."""

TYPE_CHECKING = False

try:
    from micropython import const
except ImportError:

    def const(value: int) -> int:  # type: ignore[misc,no-redef,unused-ignore]
        return value


__all__ = ["TYPE_CHECKING", "const"]
