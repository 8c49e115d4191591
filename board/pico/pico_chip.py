"""What differs between the two chips, and between the boards. Ref: the Pico SDK's hardware_regs.

PIO, USB, the pins' input register and each DMA channel's registers lie at the same addresses on both.
"""

import sys

# The chip's name, the addresses of its IO bank, pads and watchdog, and the watchdog's counts in a millisecond.
# Then the offset of its first INTR register, the offset of DMA's CHAN_ABORT, and a channel's BUSY bit.
CHIPS = {
    "RP2040": ("pico", 0x40014000, 0x4001C000, 0x40058000, 2000, 0x0F0, 0x444, 1 << 24),  # 2000 by erratum E1
    "RP2350": ("pico2", 0x40028000, 0x40038000, 0x400D8000, 1000, 0x230, 0x464, 1 << 26),
}

# Off the board, as in a test on the host, it is a Pico.
_BOARD, _, _CHIP = getattr(sys.implementation, "_machine", "Pico with RP2040").rpartition(" with ")
RADIO = _BOARD.endswith(" W")
_NAME, IO_BANK, PADS, WATCHDOG, COUNTS_A_MS, INTR, CHAN_ABORT, DMA_BUSY = CHIPS[_CHIP]
NAME = _NAME + "-w" if RADIO else _NAME
