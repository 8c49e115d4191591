"""Figures as people type them: `80 km/h`, `X40`, `6,10`, `1 200 m`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from leu.assess.working import Number, shown


class BadValue(Exception):
    """A cell cannot be read. The message follows the column's name and the cell's text."""


_FIGURE = re.compile(r"([-+]?) ?([.,]?[0-9](?:[0-9.,' ]{0,24}[0-9])?)(?:e([-+]?[0-9]{1,2}))? ?(.*)")
_PLAIN = re.compile(r"[0-9]*[.,]?[0-9]+")
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
_GROUPED = re.compile(r"([1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?")
_TWO_FIGURES = re.compile(r"[0-9]{3} [0-9]{3}")  # as the radii of a compound curve are
_DECIMAL_MARK = re.compile(r"[^.,]*[0-9]([.,])[0-9]{1,2}(?![0-9])[^.,]*")
_FOLD = str.maketrans("\u2212\u2013\u2019\u00b2", "--'2")


def exact(value: Fraction) -> Number:
    """Whole numbers are kept as `int`, which is much the faster."""
    return value.numerator if value.denominator == 1 else value


def decimal_mark_in(text: str) -> str | None:
    """The decimal mark that a cell shows beyond doubt, as `6,10` does."""
    found = _DECIMAL_MARK.fullmatch(text)
    return found[1] if found else None


@dataclass(frozen=True)
class Quantity:
    """A kind of figure. `units` maps each spelling of a unit, the usual one first, to its size."""

    units: Mapping[str, Number]
    least: Number
    most: Number
    prefix: str = ""
    words: Mapping[str, object] = field(default_factory=dict)

    @property
    def hint(self) -> str:
        return ", or ".join([next(iter(self.units), "a number"), *list(self.words)[:1]])

    def read(self, text: str, decimal_mark: str | None = ".") -> object:
        """`decimal_mark` is the register's own, if it shows one."""
        word = text.lower()
        if word == "no":  # as in "Platform: no"
            return None
        return self.words[word] if word in self.words else self.number(word, decimal_mark)

    def number(self, text: str, decimal_mark: str | None = ".") -> Number:
        if len(text) < 7 and text.isascii() and text.isdigit() and self.least <= int(text) <= self.most:
            return int(text)
        found = _FIGURE.fullmatch(text.lower().translate(_FOLD).removeprefix(self.prefix).strip())
        unit = found[4].replace(" ", "").rstrip(".") if found else ""
        sizes = {"": 1} | {name.replace(" ", "").translate(_FOLD): size for name, size in self.units.items()}
        readings = _readings(found[2]) if found and unit in sizes else []
        if not found or not readings:
            raise BadValue(f"is not one figure. Write {'it in ' if self.units else ''}{self.hint}")
        scale = sizes[unit] * Fraction(10) ** int(found[3] or 0) * (-1 if found[1] == "-" else 1)
        possible = [exact(value * scale) for value in readings if self.least <= value * scale <= self.most]
        if not possible:
            raise self.out_of_range()
        if len(possible) == 1 or decimal_mark == found[2][-4]:
            return possible[0]
        if decimal_mark == ".":
            return possible[1]
        raise BadValue(f"could be {shown(possible[0])} or {shown(possible[1])}. Write it without a thousands mark")

    def out_of_range(self) -> BadValue:
        limits = f"{shown(self.least)} to {shown(self.most)} {next(iter(self.units), '')}"
        return BadValue(f"is outside {limits.strip()}. Check the figure and its unit")


def _readings(digits: str) -> list[Fraction]:
    """What the digits could mean. `1,200` has two readings, the decimal one first."""
    if _EITHER_WAY.fullmatch(digits):
        value = Fraction(digits.replace(",", "."))
        return [value, value * 1000]
    if _PLAIN.fullmatch(digits):
        return [Fraction(digits.replace(",", "."))]
    if (found := _GROUPED.fullmatch(digits)) and not _TWO_FIGURES.fullmatch(digits):
        return [Fraction(f"{found[1].replace(found[2], '')}.{found[3] or 0}")]
    return []


STRAIGHT = 10**9
"""The radius of straight track: more than any limit."""

_KMH = dict.fromkeys(["km/h", "kph", "kmh", "km/hr", "kmph", "kmhr"], 1)
_METRES = {**dict.fromkeys(["m", "metres", "metre", "meters", "meter"], 1), "km": 1000}

SPEED = Quantity(_KMH, 1, 400, prefix="x")
SPEED_OR_STOP = Quantity(_KMH, 0, 400, prefix="x")
DESIGN_SPEED = Quantity(_KMH, 5, 400, prefix="x")
DISTANCE = Quantity(_METRES, 0, 50_000)
DISTANCE_EITHER_WAY = Quantity(_METRES, -50_000, 50_000)
SHORT_DISTANCE = Quantity(_METRES, 0, 999)
SWITCH_LENGTH = Quantity(_METRES, 1, 50)
RADIUS = Quantity(_METRES, 20, 999_999, prefix="r", words={"straight": STRAIGHT, "tangent": STRAIGHT})
GRADIENT = Quantity({"per mille": 1, "‰": 1, "permil": 1, "mm/m": 1, "%": 10}, -100, 100, words={"level": 0})
SECONDS = Quantity(dict.fromkeys(["s", "sec", "secs", "seconds"], 1), 1, 600)
RATE = Quantity(dict.fromkeys(["m/s²", "m/s^2", "m/s/s", "ms-2"], 1), Fraction(1, 100), 5)
PERCENT = Quantity({"%": 1, "percent": 1}, 0, 200)
COUNT = Quantity({}, 0, 99)
