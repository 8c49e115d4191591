"""A turnout's name: `500:12` or `1 in 9`, also after Excel has taken it for a time."""

import re
from fractions import Fraction
from typing import NamedTuple

from leu.assess.numbers import BadValue, exact
from leu.assess.working import Number, shown

LEAST_RADIUS_M = 100

_RATE = r"([0-9]{1,2}(?:[.,][0-9]{1,3})?)"
_CONVENTIONAL = re.compile(rf"0?1 ?(?:in|:|/) ?{_RATE}(?::00(?: am)?)?")
_TANGENTIAL = re.compile(rf"r? ?([1-9][0-9]{{2,3}}) ?m? ?[:/] ?{_RATE}(?::00)?")
_HOURS_MINUTES_SECONDS = re.compile(r"([0-9]{1,2}):([0-5][0-9]):([0-5][0-9][.,][0-9]{1,3})")
_TIME_OR_DATE = re.compile(r".*[0-9][:/.-][0-9]+[:/.-][0-9].*|[0-9]{1,2}:[0-9]+([.,][0-9]+)?|[0-9]+[.,][0-9]{4,}")


class Geometry(NamedTuple):
    radius_m: int | None  # a conventional turnout has none
    rate: Number

    def __str__(self) -> str:
        return f"{self.radius_m}:{shown(self.rate)}" if self.radius_m else f"1 in {shown(self.rate)}"


def geometry(text: str) -> Geometry:
    """Excel reads `500:12` as hours and minutes, and `250:10.5` as minutes and seconds.

    A workbook keeps the whole time, and so does CSV in the first case. In the second, CSV has only `10:10.5`.
    """
    text = text.lower()
    if text == "01:08.3":
        raise _mangled()
    if found := _CONVENTIONAL.fullmatch(text):
        return _checked(None, found[1])
    if found := _TANGENTIAL.fullmatch(text):
        return _checked(int(found[1]), found[2])
    if found := _HOURS_MINUTES_SECONDS.fullmatch(text):
        minutes = int(found[1]) * 60 + int(found[2])
        if minutes == 1 or minutes >= LEAST_RADIUS_M:
            return _checked(None if minutes == 1 else minutes, found[3])
    if _TIME_OR_DATE.fullmatch(text):
        raise _mangled()
    raise BadValue("is not a turnout. Write radius:rate, as 500:12, or a conventional rate, as 1 in 9")


def _checked(radius_m: int | None, rate: str) -> Geometry:
    value = exact(Fraction(rate.replace(",", ".")))
    if value < 2:
        raise BadValue("has a rate under 2. Write radius:rate, as 500:12, or a conventional rate, as 1 in 9")
    return Geometry(radius_m, value)


def _mangled() -> BadValue:
    return BadValue(
        "is what Excel leaves when it takes a turnout for a time or a date. Format the column as Text and type it again"
    )


class GeometryKind:
    hint = "radius:rate or 1 in N"

    def read(self, text: str, decimal_mark: str | None = None) -> Geometry:
        return geometry(text)


GEOMETRY = GeometryKind()
