"""The netlists, which are the one source of every value, tolerance and connection."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

FOLDER = Path(__file__).parent
CIRCUITS = ("contact", "lamp", "driver")

_PREFIXES = {"p": 1e-12, "n": 1e-9, "u": 1e-6, "m": 1e-3, "": 1.0, "k": 1e3, "meg": 1e6}
_PART = re.compile(r"^X?([A-Z]\d+[AB]?) (.+?) (\S+)(?: \w+=\S+)* ; (?:([\d.]+)% )?(.+)$", re.MULTILINE)
_FIGURE = re.compile(r"^\.param (\w+)=(\S+) ; (\S+) to (\S+)$", re.MULTILINE)


class CircuitError(Exception):
    """The circuit cannot be simulated or drawn."""


@dataclass(frozen=True)
class Part:
    """`value` is a number for a resistor or capacitor, and otherwise the part's type."""

    name: str
    nodes: tuple[str, ...]
    value: str
    tolerance_percent: float
    description: str


@dataclass(frozen=True)
class Netlist:
    """A circuit, and the models of its parts."""

    name: str
    text: str
    models: str

    @property
    def parts(self) -> dict[str, Part]:
        return {
            name: Part(name, tuple(nodes.split()), value, float(percent or 0), description)
            for name, nodes, value, percent, description in _PART.findall(self.text)
        }

    @property
    def spreads(self) -> dict[str, tuple[float, float]]:
        """The least and the most of each part's value, and of each figure of the models."""
        spreads = {name: (number(low), number(high)) for name, _, low, high in _FIGURE.findall(self.models)}
        for part in self.parts.values():
            if share := part.tolerance_percent / 100:
                spreads[part.name] = (self.value(part.name) * (1 - share), self.value(part.name) * (1 + share))
        return spreads

    def value(self, name: str) -> float:
        """Returns the value of a part, or a figure of the models."""
        figures = {figure: value for figure, value, _, _ in _FIGURE.findall(self.models)}
        return number(figures.get(name) or self.parts[name].value)

    def changed(self, values: Mapping[str, float]) -> "Netlist":
        """Returns the circuit with other values."""
        text, models = self.text, self.models
        for name, value in values.items():
            text, parts = re.subn(rf"(?m)^({re.escape(name)} \S+ \S+) \S+(?= ; [\d.]+%)", rf"\1 {value:g}", text)
            models, figures = re.subn(rf"(?m)^(\.param {re.escape(name)})=\S+", rf"\1={value:g}", models)
            if not parts + figures:
                raise CircuitError(f"{self.name}.cir has no resistor or capacitor {name}.")
        return replace(self, text=text, models=models)


def read_netlist(name: str) -> Netlist:
    """Reads one of CIRCUITS."""
    netlist = Netlist(name, *((FOLDER / file).read_text("utf-8") for file in (f"{name}.cir", "models.lib")))
    for place, line in enumerate(netlist.text.splitlines(), 1):
        part = _PART.match(line)
        if line[:1].isalpha() and not (part and bool(part[4]) == (line[0] in "RC")):
            raise CircuitError(f"{name}.cir, line {place}: write a part as in `R1 a b 4.7k ; 1% resistor`.")
    return netlist


def number(text: str) -> float:
    """Reads a number as SPICE writes it."""
    found = re.fullmatch(r"(\d+\.?\d*(?:e[-+]?\d+)?)(meg|[pnumk]?)", text)
    if not found:
        raise CircuitError(f"{text!r} is no value. Write it as in 470, 4.7k, 1meg or 10n.")
    return float(found[1]) * _PREFIXES[found[2]]
