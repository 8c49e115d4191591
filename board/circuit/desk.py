"""The wiring of a Pico on a desk, with switches for lamps. Each pin is drawn where it is on the board."""

from schemdraw import elements

from board.circuit.sheet import Point, blank, compact, note, wire
from board.pico import pico_pins

# The header's pin for each GPIO.
_HEADER = {0: 1, 1: 2, 2: 4, 12: 16, 22: 29, 26: 31}
_SUPPLY, _GROUND = 36, 28
_PITCH, _WIDTH = 0.6, 4.4


def _place(pin: int) -> Point:
    """With the USB socket at the top, pins 1 to 20 run down the left side, and 21 to 40 up the right."""
    return (0, (20 - pin) * _PITCH) if pin <= 20 else (_WIDTH, (pin - 21) * _PITCH)


def desk() -> str:
    """Every way from the test pulse leads through 1 kΩ, so no wire at an input can short it."""
    drawing = blank()
    inputs = [_HEADER[pico_pins.FIRST_INPUT + place] for place in range(3)]
    pulse, jumper, telegram = (_HEADER[gpio] for gpio in (pico_pins.TEST_PULSE, pico_pins.JUMPER, pico_pins.FIRST_C1))
    names = {pin: f"A{number}" for number, pin in enumerate(inputs, 1)}
    names |= {pulse: "Test pulse", jumper: "Jumper", telegram: "Telegram", _SUPPLY: "3.3 V", _GROUND: "Ground"}

    drawing.add(elements.Rect((-0.25, -0.5), (_WIDTH + 0.25, 11.9), fill="#e3f0e0").right().at((0, 0)))
    drawing.add(elements.Rect((1.5, 11.3), (2.9, 12.3), fill="#d5d9de").right().at((0, 0)))
    note(drawing, (_WIDTH / 2, 11.8), "USB", "center")
    note(drawing, (_WIDTH / 2, 0.9), "Pico,\nfrom above", "center")
    for pin in range(1, 41):
        x, y = _place(pin)
        drawing.add(elements.Dot(radius=0.12, open=pin not in names).at((x, y)))
        if pin <= 20 and (pin in names or pin == 20):
            note(drawing, (x + 0.25, y), f"{pin}: {names.get(pin, '')}".strip(": "))
        elif pin in names or pin in (21, 40):
            note(drawing, (x - 0.4, y), f"{names.get(pin, '')}: {pin}".strip(": "), "right")

    for number, (pin, y) in enumerate(zip(inputs, (12.6, 10.8, 9.0), strict=True), 1):
        wire(drawing, _place(pin), (-1, _place(pin)[1]), (-1, y))
        drawing.add(elements.Switch().endpoints((-3.8, y), (-1, y)).label(f"Switch A{number}"))
        drawing.add(elements.ResistorIEC().endpoints((-6.4, y), (-3.8, y)).label("1 kΩ"))
        if number > 1:
            drawing.add(elements.Dot().at((-6.4, y)))
    wire(drawing, _place(pulse), (9.6, _place(pulse)[1]), (9.6, -1.2), (-6.4, -1.2), (-6.4, 12.6))
    note(
        drawing,
        (-5.9, 6.8),
        "A closed switch is a lit lamp.\nOn a Pico 2, add 6.8 kΩ from\neach input's pin to ground.",
    )
    note(drawing, (-0.5, _place(telegram)[1]), "Leave it unconnected", "right")

    wire(drawing, _place(jumper), (5.4, _place(jumper)[1]), (5.4, _place(_GROUND)[1]), _place(_GROUND))
    note(drawing, (5.7, 4.5), "The bench jumper")

    y = _place(_SUPPLY)[1]
    drawing.add(elements.ResistorIEC().endpoints(_place(_SUPPLY), (7, y)).label("100 Ω"))
    drawing.add(elements.Button().endpoints((7, y), (9, y)))
    drawing.add(elements.Dot(open=True).at((9, y)))
    note(drawing, (9.25, y), f"To pin {inputs[2]}")
    note(drawing, (5, y - 1), "Optional: press to show a fault on A3")
    return compact(drawing)
