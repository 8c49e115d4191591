"""System versions, as values of M_VERSION. Ref: SUBSET-026 clauses 6.4.1 and 7.5.1.79."""

V1 = (0x10, 0x11)
V1_1 = (0x11,)
V2 = (0x20, 0x21, 0x22, 0x23)
V3 = (0x30,)
ALL = V1 + V2 + V3


def since(first: int) -> tuple[int, ...]:
    """Returns `first` and every later version."""
    return tuple(version for version in ALL if version >= first)


def between(first: int, last: int) -> tuple[int, ...]:
    """Returns the versions from `first` to `last`."""
    return tuple(version for version in since(first) if version <= last)


def spell(version: int) -> str:
    """Returns a version as X.Y."""
    return f"{version >> 4}.{version & 15}"
