"""Samples an output's own pad, for `leu verify`. It shares no buffer, program or divider with what it checks."""

import time

import rp2
from micropython import const
from pico_pio import AUTOPUSH, PIO1, RXF, SYSTEM_HZ, StateMachine
from pico_programs import CAPTURE, SAMPLER

_DIVIDER = const(28)  # 7.9 samples a bit
_BYTES = const(1200)  # 1,213 bits, which take 2.2 ms
_LIMIT_US = const(10_000)
_DREQ_PIO1_RX1 = const(13)


class Capture:
    def __init__(self, pins: "list[int]") -> None:
        self.pins = pins
        self.machine = StateMachine(PIO1, 1, CAPTURE, len(SAMPLER), len(SAMPLER), AUTOPUSH)
        self.machine.divide(_DIVIDER * 256)
        self.dma = rp2.DMA()

    def capture(self, output: int) -> "tuple[int, bytes]":
        levels = bytearray(_BYTES)
        dma = self.dma
        self.machine.connect(self.pins[output])
        control = dma.pack_ctrl(inc_read=False, treq_sel=_DREQ_PIO1_RX1, bswap=True)
        dma.config(read=PIO1 + RXF + 4, write=levels, count=_BYTES // 4, ctrl=control, trigger=True)
        start = time.ticks_us()
        self.machine.run()
        while dma.active() and time.ticks_diff(time.ticks_us(), start) < _LIMIT_US:
            pass
        dma.active(False)
        self.machine.rewind()
        return SYSTEM_HZ // _DIVIDER, bytes(levels)
