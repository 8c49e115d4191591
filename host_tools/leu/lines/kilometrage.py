"""A place on a line as people type it: `12.345`, `12,345 km`, `12km345`, `12+345`."""

import re
from fractions import Fraction

from leu.assess.numbers import BadValue, Quantity

_DECIMAL = re.compile(r"(?:km)?([-+]?[0-9]{0,6}[.,]?[0-9]{1,20}(?:e[-+][0-9]{1,2})?)(?:km)?")
_KM_AND_M = re.compile(r"(?:km)?([0-9]{1,6})(?:km\+?|k|\+)([0-9]{3}(?:[.,][0-9]{1,6})?|[0-9]{1,2}(?=m))m?")
_METRES = re.compile(r"([-+]?[0-9]{1,9}(?:[.,][0-9]{1,2})?)m")


class Kilometrage(Quantity):
    """Its point or comma is always the decimal mark. The value is kept to the millimetre."""

    def read(self, text: str, decimal_mark: str | None = ".") -> float:
        if re.search("[0-9] [0-9]", text):
            raise BadValue("has a space within the figure. Write it as 12.345 or 12km345")
        word = text.lower().replace(" ", "").replace("\u2212", "-")
        if found := _DECIMAL.fullmatch(word):
            km = Fraction(found[1].replace(",", "."))
        elif found := _KM_AND_M.fullmatch(word):
            km = int(found[1]) + Fraction(found[2].replace(",", ".")) / 1000
        elif found := _METRES.fullmatch(word):
            km = Fraction(found[1].replace(",", ".")) / 1000
        else:
            raise BadValue("is not a kilometrage. Write it as 12.345 or 12km345")
        if not self.least <= km <= self.most:
            raise self.out_of_range()
        return float(round(km, 6))


KM = Kilometrage({"km": 1}, -9_999, 9_999)


def km_text(km: float) -> str:
    """To the metre, or as much finer as the figure is."""
    text = f"{km:.6f}"
    return text[:-3] + text[-3:].rstrip("0")
