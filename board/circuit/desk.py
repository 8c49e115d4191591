"""The wiring of a Pico on a desk, with switches for lamps."""

from schemdraw import elements

from board.circuit.sheet import Point, blank, compact, note
from board.pico import pico_pins

# The header's pin for each GPIO.
_HEADER = {0: 1, 1: 2, 2: 4, 12: 16, 22: 29, 26: 31}


def desk() -> str:
    """Every way from the test pulse leads through 1 kΩ, so no wire at an input can short it."""
    drawing = blank()

    def wire(start: Point, end: Point) -> None:
        drawing.add(elements.Line().endpoints(start, end))

    def pin(y: float, name: str, gpio: int | None = None) -> None:
        note(drawing, (-0.2, y), name if gpio is None else f"{name}, GP{gpio}: pin {_HEADER[gpio]}", "right")

    drawing.add(elements.Rect((-5.4, -1), (0, 15.2), fill="#e3f0e0").right().at((0, 0)))
    note(drawing, (-2.7, 14.6), "Raspberry Pi Pico", "center")
    pin(13.5, "Test pulse", pico_pins.TEST_PULSE)
    wire((0, 13.5), (9, 13.5))
    wire((9, 13.5), (9, 7.5))
    for place, y in enumerate((11.5, 9.5, 7.5)):
        pin(y, f"A{place + 1}", pico_pins.FIRST_INPUT + place)
        wire((0, y), (3.5, y))
        drawing.add(elements.Switch().endpoints((3.5, y), (6.2, y)).label("closed is lit"))
        drawing.add(elements.ResistorIEC().endpoints((6.2, y), (9, y)).label("1 kΩ"))
        if place < 2:
            drawing.add(elements.Dot().at((9, y)))
    note(
        drawing, (9.4, 9.5), "The same for\neach input in use.\n\nOn a Pico 2, add\n6.8 kΩ from each\ninput to ground."
    )
    pin(5.3, "3V3: pin 36")
    drawing.add(elements.ResistorIEC().endpoints((0, 5.3), (2.5, 5.3)).label("100 Ω", loc="bottom"))
    drawing.add(elements.Button().endpoints((2.5, 5.3), (2.5, 7.5)))
    drawing.add(elements.Dot().at((2.5, 7.5)))
    note(drawing, (3, 6.2), "Press to show a fault on A3")
    pin(3.6, "Jumper", pico_pins.JUMPER)
    pin(1.8, "Ground: pin 28")
    wire((0, 3.6), (2.5, 3.6))
    wire((0, 1.8), (2.5, 1.8))
    drawing.add(elements.Switch().endpoints((2.5, 1.8), (2.5, 3.6)))
    note(drawing, (3, 2.7), "The bench jumper")
    pin(0, "C1 of output 1", pico_pins.FIRST_C1)
    wire((0, 0), (2.5, 0))
    drawing.add(elements.Dot(open=True).at((2.5, 0)))
    note(drawing, (3, 0), "To a logic analyser, or the line driver")
    return compact(drawing)
