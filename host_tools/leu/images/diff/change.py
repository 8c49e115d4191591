"""One difference between two images."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Change:
    """`less_restrictive` is None for a change that bears on safety and that only a person can judge."""

    kind: str  # site, timing, look-ahead, output, input, mask, selection or telegram
    text: str
    less_restrictive: bool | None = False
    output: int | None = None

    def __str__(self) -> str:
        mark = {True: "LESS RESTRICTIVE: ", None: "CHECK: ", False: ""}[self.less_restrictive]
        return mark + self.text


def changes_from(what: str, old: object, new: object) -> str:
    return f"{what} changes from {old} to {new}."
