"""Where each part lies on its schematic."""

from schemdraw import elements, logic

from board.circuit.netlist import Netlist
from board.circuit.sheet import Point, Sheet


def contact(netlist: Netlist) -> str:
    sheet = Sheet(netlist)
    sheet.port((0, 3), "field_a", "+24 V, through\nthe contact")
    sheet.port((0, 0), "field_b", "0 V of\nthat supply")
    sheet.part("R1", (0, 3), (2.5, 3))
    sheet.part("D1", (2.5, 3), (4.5, 3))
    sheet.part("D2", (7.5, 3), (4.5, 3))
    sheet.part("R2", (2.5, 0), (0, 0), "bottom")
    sheet.wire((2.5, 0), (7.5, 0))
    sheet.part("R3", (7.5, 3), (7.5, 0), "right")
    _coupler(sheet, (7.5, 3), (7.5, 0), 10)
    return sheet.svg()


def lamp(netlist: Netlist) -> str:
    sheet = Sheet(netlist)
    sheet.port((0, 5), "field_a", "From the\nlamp's feed")
    sheet.port((0, -2), "field_b", "To the lamp")
    sheet.wire((0, 5), (1, 5), (3, 5), (8, 5), (12, 5))
    sheet.wire((0, -2), (1, -2), (3, -2), (8, -2), (14.5, -2))
    sheet.part("R1", (1, 5), (1, -2), "right")
    sheet.part("R2", (3, 5), (3, -2), "right")
    sheet.wire((5.5, 4), (8, 4), (10.5, 4))
    sheet.wire((8, 5), (8, 4))
    sheet.wire((5.5, -1), (8, -1), (10.5, -1))
    sheet.wire((8, -2), (8, -1))
    sheet.part("D1", (5.5, 4), (5.5, 1.5), "right")
    sheet.part("D2", (5.5, -1), (5.5, 1.5), "right")
    sheet.part("D3", (10.5, 1.5), (10.5, 4), "right")
    sheet.part("D4", (10.5, 1.5), (10.5, -1), "right")
    sheet.part("D5", (5.5, 1.5), (10.5, 1.5))
    sheet.part("R3", (12, 5), (14.5, 5))
    _coupler(sheet, (14.5, 5), (14.5, -2), 14.5)
    return sheet.svg()


def driver(netlist: Netlist) -> str:
    sheet = Sheet(netlist)
    sheet.port((0, 14), "c1_pin", "C1 pin")
    sheet.part("R1", (0, 14), (2.5, 14))
    _to_ground(sheet, "R2", (2.5, 14))
    _to_ground(sheet, "C11", (4.7, 14))
    sheet.wire((2.5, 14), (4.7, 14))
    _buffer(sheet, "U1A", (4.7, 14), (9, 14))
    sheet.part("R3", (9, 14), (11.5, 14))
    sheet.part("C12", (11.5, 14), (14, 14))
    sheet.port((14, 14), "sum", "SUM", "left")

    sheet.port((0, 7), "c6_pin", "C6 pin")
    sheet.wire((0, 7), (0.7, 7))
    _to_ground(sheet, "R4", (0.7, 7))
    _buffer(sheet, "U1B", (0.7, 7), (3.5, 7))
    end = _filter(sheet, ("R5", "R6", "C13", "C14", "U2A"), (3.5, 7))
    x, y = _filter(sheet, ("R7", "R8", "C15", "C16", "U2B"), end)
    sheet.wire((x, y), (x + 0.7, y))
    sheet.port((x + 0.7, y), "sine", "SINE", "left")

    sheet.port((0, 0), "sine", "SINE")
    sheet.part("R9", (0, 0), (2.5, 0))
    sheet.part("C17", (2.5, 0), (4.7, 0))
    sheet.wire((4.7, 0), (7, 0), (10.5, 0))
    sheet.wire((7, 0), (7, 1.3))
    sheet.port((7, 1.3), "sum", "SUM", "left")
    _to_ground(sheet, "R10", (4.7, 0))
    _to_ground(sheet, "C18", (7, 0))
    _, minus, out = _amplifier(sheet, "U3", (10.5, 0))
    y = out[1]
    sheet.wire(minus, (9.8, minus[1]), (9.8, -3))
    sheet.wire(out, (13.5, y), (13.5, -3))
    sheet.part("R11", (13.5, -3), (9.8, -3), "bottom")
    sheet.part("R12", (9.8, -3), (9.8, -6), "right")
    sheet.ground((9.8, -6))
    sheet.part("R13", (13.5, y), (17, y))
    windings = elements.Transformer(t1=3, t2=6).right().anchor("p1").at((17.5, y - 1))
    p1, p2, s1, s2 = sheet.device("T1", windings, "p1 p2 s1 s2", (18, y + 1))
    sheet.wire((17, y), (17, p1[1]), p1)
    sheet.wire(p2, (17, p2[1]), (17, -3.6))
    sheet.ground((17, -3.6))
    sheet.note((19.3, (s1[1] + s2[1]) / 2), "15 : 48 turns", "left")
    for terminal, net in ((s1, "line_a"), (s2, "line_b")):
        sheet.wire(terminal, (21, terminal[1]))
        sheet.port((21, terminal[1]), net, "To the balise", "left")
    sheet.note((14, -5.6), "U1 runs from +5 V, and U2 and U3 from ±15 V.\nGround is the Pico's.", "left")
    return sheet.svg()


def _coupler(sheet: Sheet, top: Point, bottom: Point, x: float) -> None:
    """The side that the two inputs share."""
    coupler = elements.Optocoupler().right().anchor("anode").at((x + 1, 2.2))
    anode, cathode, collector, emitter = sheet.device("U1", coupler, "anode cathode collector emitter", (x + 2.1, 3.3))
    for start, end in ((top, anode), (bottom, cathode)):
        sheet.wire(*dict.fromkeys([start, (x, start[1]), (x, end[1]), end]))
    sheet.note((x + 2, -0.3), "LEDs in both\ndirections")
    sheet.wire(collector, (x + 6, collector[1]))
    sheet.port((x + 6, collector[1]), "pulse", "Test pulse", "left")
    sheet.wire(emitter, (x + 4.7, emitter[1]), (x + 6, emitter[1]))
    sheet.port((x + 6, emitter[1]), "pin", "Input pin", "left")
    _to_ground(sheet, "R4", (x + 4.7, emitter[1]))


def _to_ground(sheet: Sheet, name: str, top: Point) -> None:
    bottom = (top[0], top[1] - 2.2)
    sheet.part(name, top, bottom, "right")
    sheet.ground(bottom)


def _buffer(sheet: Sheet, name: str, start: Point, end: Point) -> None:
    sheet.device(name, logic.Buf().endpoints(start, end), "start end", ((start[0] + end[0]) / 2, start[1] + 1))


def _amplifier(sheet: Sheet, name: str, plus: Point) -> list[Point]:
    amplifier = elements.Opamp().right().flip().anchor("in2").at(plus)
    return sheet.device(name, amplifier, "in2 in1 out", (plus[0] + 1.4, plus[1] + 0.9))


def _filter(sheet: Sheet, names: tuple[str, ...], start: Point) -> Point:
    """One Sallen-Key stage. Returns its output."""
    x, y = start
    sheet.part(names[0], start, (x + 2.2, y))
    sheet.part(names[1], (x + 2.2, y), (x + 4.4, y))
    _to_ground(sheet, names[3], (x + 4.4, y))
    plus, minus, out = _amplifier(sheet, names[4], (x + 6.7, y))
    end = (x + 9.3, out[1])
    sheet.wire((x + 4.4, y), plus)
    sheet.wire((x + 2.2, y), (x + 2.2, y + 2))
    sheet.part(names[2], (x + 2.2, y + 2), (end[0], y + 2))
    sheet.wire((end[0], y + 2), end, (end[0], y - 2.4), (x + 6.3, y - 2.4), (x + 6.3, minus[1]), minus)
    sheet.wire(out, end)
    return end
