"""Catches C4's pulses, which are far shorter than a scan, in the latch that each pin has for a rising edge."""

from array import array

import micropython
from pico_chip import INTR, IO_BANK

from leu_firmware.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from viper import ptr32


class Edges:
    def __init__(self) -> None:
        self.state = array("I", (IO_BANK + INTR, 0))  # the latches, and the inputs that are watched

    def watch(self, inputs: int) -> None:
        self.state[1] = inputs
        self.pulses(True)

    @micropython.viper
    def pulses(self, forget: bool) -> int:
        """A register has four bits for each of eight pins. The top one is EDGE_HIGH, which a write of 1 clears."""
        state = ptr32(self.state)
        latches, watched = ptr32(state[0]), state[1]
        found = pin = 0
        while watched:
            if watched & 1:
                edge = 8 << 4 * (pin & 7)
                if latches[pin >> 3 & 1] & edge:
                    found |= 1 << pin
                    if forget:
                        latches[pin >> 3 & 1] = edge
            watched = watched >> 1 & 0x7FF
            pin += 1
        return found
