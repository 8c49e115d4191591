"""The hardware watchdog. Its reset stops PIO and DMA with the CPU, and so silences every line.

Ref: RP2040 data sheet, 4.7.
"""
# Viper cannot parse "-> None", so "-> object" stands for it.
# mypy: disable-error-code="return"

from array import array

import machine
import micropython
from micropython import const
from pico_chip import COUNTS_A_MS, WATCHDOG

from leu_firmware.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from viper import ptr32

_SENDING_MS = const(480)  # under 500, and over the 400 that the flash chip may take for an erase
_SILENT_MS = const(8000)  # with every line silent there is no danger, and a start may take its time

_LOAD = WATCHDOG + 4
_PIO0_CTRL = const(0x50200000)


class Watchdog:
    def __init__(self, sample_counter: int) -> None:
        self.state = array("I", (sample_counter, 0, _LOAD, _PIO0_CTRL, COUNTS_A_MS))
        machine.WDT(timeout=_SILENT_MS)

    @micropython.viper
    def alive(self) -> object:
        """Feeds it, if a sample was taken since the last feed: without samples, the firmware's time stands still."""
        state = ptr32(self.state)
        count = ptr32(state[0])[0]
        if count != state[1]:
            state[1] = count
            ptr32(state[2])[0] = state[4] * (_SENDING_MS if ptr32(state[3])[0] & 15 else _SILENT_MS)


@micropython.viper
def tighten() -> object:
    """Called before the first line starts."""
    ptr32(_LOAD)[0] = int(COUNTS_A_MS) * _SENDING_MS
