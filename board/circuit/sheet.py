"""A schematic that takes its values from a netlist, and refuses to differ from it."""

import re
from itertools import pairwise
from typing import Any, cast

import schemdraw
from schemdraw import elements

from board.circuit.netlist import CircuitError, Netlist, Part

Point = tuple[float, float]

schemdraw.use("svg")
schemdraw.svgconfig.text = "text"


class Sheet:
    """Wires join only where their points coincide."""

    def __init__(self, netlist: Netlist) -> None:
        self.netlist = netlist
        self.drawing = blank()
        self._undrawn = netlist.parts
        self._nets: list[tuple[Point, str]] = []
        self._links: list[tuple[Point | str, Point | str]] = []

    def part(self, name: str, first: Point, second: Point, side: str = "top") -> None:
        """Draws a part of two terminals, in the order of the netlist."""
        part = self._take(name, first, second)
        kinds = {"R": elements.ResistorIEC, "C": elements.Capacitor, "D": elements.Diode}
        self.drawing.add((elements.Zener if "Zener" in part.description else kinds[name[0]])().endpoints(first, second))
        dx, dy, align = {"top": (0, 0.75, "center"), "bottom": (0, -0.8, "center"), "right": (0.45, 0, "left")}[side]
        self.note(((first[0] + second[0]) / 2 + dx, (first[1] + second[1]) / 2 + dy), f"{name}\n{shown(part)}", align)

    def device(self, name: str, element: Any, anchors: str, label_at: Point) -> list[Point]:
        """Draws a placed element, and returns its terminals. `anchors` names them in the order of the netlist."""
        self.drawing.add(element)
        points = [_rounded(element.absanchors[anchor]) for anchor in anchors.split()]
        self.note(label_at, f"{name}\n{self._take(name, *points).value}")
        return points

    def wire(self, *points: Point) -> None:
        wire(self.drawing, *points)
        self._links += pairwise(map(_rounded, points))

    def ground(self, *points: Point) -> None:
        for point in points:
            self.drawing.add(elements.Ground().right().at(point))
            self._name(point, "0")

    def port(self, point: Point, net: str, text: str, align: str = "right") -> None:
        """Draws a terminal. Those of one net are joined."""
        self.drawing.add(elements.Dot(open=True).at(point))
        self.note((point[0] + (-0.3 if align == "right" else 0.3), point[1]), text, align)
        self._name(point, net)

    def note(self, point: Point, text: str, align: str = "center") -> None:
        note(self.drawing, point, text, align)

    def svg(self) -> str:
        """Returns the picture, if it has every part, joined as in the netlist."""
        groups: list[set[Point | str]] = [{point} for point, _ in self._nets]
        for link in self._links:
            joined = set(link).union(*(group for group in groups if group & set(link)))
            groups = [group for group in groups if not group & joined] + [joined]
        found = [{net for point, net in self._nets if point in group} for group in set(map(frozenset, groups))]
        wrong = {net for nets in found for net in nets if len(nets) > 1 or found.count(nets) > 1}
        if differences := sorted({*wrong, *self._undrawn}):
            raise CircuitError(f"the schematic differs from {self.netlist.name}.cir at {', '.join(differences)}.")
        ends = [point for link in self._links if isinstance(link[1], tuple) for point in link]
        ends += [point for point, _ in self._nets]
        for point in sorted({point for point in ends if isinstance(point, tuple) and ends.count(point) > 2}):
            self.drawing.add(elements.Dot().at(point))
        return compact(self.drawing)

    def _take(self, name: str, *points: Point) -> Part:
        if name not in self._undrawn:
            raise CircuitError(f"the schematic differs from {self.netlist.name}.cir at {name}.")
        part = self._undrawn.pop(name)
        self._nets += zip(map(_rounded, points), part.nodes, strict=True)
        return part

    def _name(self, point: Point, net: str) -> None:
        self._nets.append((_rounded(point), net))
        self._links.append((_rounded(point), net))


def blank() -> schemdraw.Drawing:
    """Returns an empty drawing, with room at its edges for fonts wider than schemdraw expects."""
    return schemdraw.Drawing(show=False, fontsize=11, font="sans-serif", lw=1.4, bgcolor="white", margin=0.6)


def wire(drawing: schemdraw.Drawing, *points: Point) -> None:
    for start, end in pairwise(points):
        drawing.add(elements.Line().endpoints(start, end))


def note(drawing: schemdraw.Drawing, point: Point, text: str, align: str = "left") -> None:
    drawing.add(elements.Label().right().at(point).label(text, halign=cast(Any, align), valign="center", ofst=0))


def shown(part: Part) -> str:
    """Returns a part's value with its unit, or its type."""
    if not part.tolerance_percent:
        return part.value
    value = re.sub(r"(?<=\d)(?=[a-z]|$)", " ", part.value).replace("meg", "M").replace("u", "µ")
    return value + ("Ω" if part.name[0] == "R" else "F")


def compact(drawing: schemdraw.Drawing) -> str:
    """Returns the SVG with its numbers rounded, so that it is the same on every machine."""
    svg = drawing.get_imagedata("svg").decode()
    return re.sub(r"-?\d+\.\d{3,}(e-\d+)?", lambda found: f"{round(float(found[0]), 2) + 0:g}", svg) + "\n"


def _rounded(point: Any) -> Point:
    return round(point[0], 3), round(point[1], 3)
