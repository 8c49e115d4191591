"""Reaches PIO and DMA through their registers, as the scan's viper code must. Ref: RP2040 data sheet, 2.5 and 3.7."""

import rp2
from machine import Pin, mem32
from micropython import const

PIO0 = const(0x50200000)  # the four C1 outputs
PIO1 = const(0x50300000)  # the sampler and the capture
SYSTEM_HZ = const(125_000_000)

SET = const(0x2000)  # address aliases, which set or clear the bits written
CLEAR = const(0x3000)
TXF = const(0x10)
RXF = const(0x20)
_INSTR_MEM = const(0x48)
_CLKDIV = const(0xC8)  # from here on, 0x18 apart for each machine
_EXECCTRL = const(0xCC)
_SHIFTCTRL = const(0xD0)
_INSTR = const(0xD8)
_PINCTRL = const(0xDC)

AUTOPUSH = const(1 << 16)  # SHIFTCTRL
IN_SHIFT_RIGHT = const(1 << 18)
PULL_THRESHOLD_16 = const(16 << 25)
_FJOIN_RX = const(1 << 31)

_SET_PINDIRS_1 = const(0xE081)


def number_of(dma: rp2.DMA) -> int:
    return int(dma.channel)  # type: ignore[attr-defined]  # the stubs lack it


def registers_of(dma: rp2.DMA) -> int:
    """Returns the address of a channel's registers."""
    return 0x50000000 + 0x40 * number_of(dma)


class StateMachine:
    """One state machine, whose program runs from `start` and wraps after `wrap`."""

    def __init__(self, pio: int, index: int, program: "tuple[int, ...]", start: int, wrap: int, shift: int) -> None:
        self.pio = pio
        self.index = index
        self.start = start
        self.base = pio + 0x18 * index
        for address, opcode in enumerate(program, start):
            mem32[pio + _INSTR_MEM + 4 * address] = opcode
        mem32[self.base + _EXECCTRL] = wrap << 12 | start << 7
        self.shift = shift
        self.rewind()

    def connect(self, first_input: int = 0, side_set: "int | None" = None) -> None:
        """Chooses the pins. The side-set pin becomes an output, and starts low."""
        if side_set is None:
            mem32[self.base + _PINCTRL] = first_input << 15
            return
        # SIDESET_COUNT, SET_COUNT, IN_BASE, SIDESET_BASE, SET_BASE
        mem32[self.base + _PINCTRL] = 1 << 29 | 1 << 26 | first_input << 15 | side_set << 10 | side_set << 5
        mem32[self.base + _INSTR] = _SET_PINDIRS_1
        Pin(side_set, Pin.ALT, Pin.PULL_DOWN, alt=Pin.ALT_PIO0 if self.pio == PIO0 else Pin.ALT_PIO1)

    def divide(self, in_256ths: int) -> None:
        """Sets the number of system clocks in one cycle."""
        mem32[self.base + _CLKDIV] = in_256ths << 8

    def rewind(self) -> None:
        """Stops the machine at the start of its program, with its FIFOs and shift registers empty."""
        mem32[self.pio + CLEAR] = 1 << self.index  # CTRL.SM_ENABLE
        mem32[self.base + _SHIFTCTRL] = self.shift | _FJOIN_RX  # a change of the join empties both FIFOs
        mem32[self.base + _SHIFTCTRL] = self.shift
        mem32[self.pio + SET] = 0x110 << self.index  # CTRL.SM_RESTART and CLKDIV_RESTART
        mem32[self.base + _INSTR] = self.start  # JMP

    def run(self) -> None:
        mem32[self.pio + SET] = 1 << self.index
