"""Samples the inputs without the CPU: PIO times the test pulse and reads the pins, and DMA fills a ring."""

from array import array

import micropython
import pico_pins
import rp2
from machine import Pin, mem32
from micropython import const
from pico_chip import PADS
from pico_pio import AUTOPUSH, IN_SHIFT_RIGHT, PIO1, RXF, SET, SYSTEM_HZ, StateMachine, number_of, registers_of
from pico_programs import SAMPLER, SAMPLER_CYCLES
from uctypes import addressof

from leu_firmware.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from viper import ptr32

_RING_SAMPLES = const(512)  # 512 ms at the shortest period: longer than the watchdog lets a scan be late
_RING_BITS = const(11)  # 2,048 bytes, at an address that is a multiple of that
_MARGIN = const(4)  # the oldest places, which DMA may overwrite while they are read
_ROUND = const(8192)  # DMA counts down from this, and a second channel then starts it again
_DREQ_PIO1_RX0 = const(12)
_SAMPLES_LOST = const(1 << 24)

# The words of the state.
_COUNTER = const(0)  # the address of the channel's TRANS_COUNT
_RING = const(1)
_TAKEN = const(2)  # samples handed out, modulo _ROUND
_RELOAD = const(3)


class Inputs:
    def __init__(self) -> None:
        for pin in range(pico_pins.FIRST_INPUT, pico_pins.FIRST_INPUT + 12):
            Pin(pin, Pin.IN, Pin.PULL_DOWN)
        self.machine = StateMachine(PIO1, 0, SAMPLER, 0, len(SAMPLER) - 1, AUTOPUSH | IN_SHIFT_RIGHT)
        self.machine.connect(pico_pins.FIRST_INPUT, pico_pins.TEST_PULSE)
        mem32[PADS + SET + 4 + 4 * pico_pins.TEST_PULSE] = 3 << 4  # DRIVE: 12 mA

        self.memory = bytearray(2 << _RING_BITS)
        ring = (addressof(self.memory) >> _RING_BITS) + 1 << _RING_BITS
        self.filler = filler = rp2.DMA()
        self.restarter = restarter = rp2.DMA()
        self.counter = registers_of(filler) + 8
        self.state = array("I", (self.counter, ring, 0, _ROUND))
        restarter.config(
            read=addressof(self.state) + 4 * _RELOAD,
            write=self.counter + 0x14,  # AL1_TRANS_COUNT_TRIG
            count=1,
            ctrl=restarter.pack_ctrl(inc_read=False, inc_write=False),
        )
        control = filler.pack_ctrl(
            inc_read=False, ring_sel=True, ring_size=_RING_BITS, treq_sel=_DREQ_PIO1_RX0, chain_to=number_of(restarter)
        )
        filler.config(read=PIO1 + RXF, write=ring, count=_ROUND, ctrl=control, trigger=True)
        self.start_sampling(2)

    def start_sampling(self, period_ms: int) -> None:
        self.machine.rewind()
        self.machine.divide(SYSTEM_HZ // 1000 * period_ms // SAMPLER_CYCLES * 256)
        self.state[_TAKEN] = -mem32[self.counter] % _ROUND
        self.machine.run()

    @micropython.viper
    def waiting(self) -> int:
        state = ptr32(self.state)
        return (0 - ptr32(state[_COUNTER])[0] - state[_TAKEN]) & (_ROUND - 1)

    @micropython.viper
    def sample(self) -> int:
        state = ptr32(self.state)
        taken = state[_TAKEN]
        waiting = (0 - ptr32(state[_COUNTER])[0] - taken) & (_ROUND - 1)
        if not waiting:
            return -1
        lost = 0
        if waiting > _RING_SAMPLES - _MARGIN:
            taken += waiting - 1  # only the newest is of use after a gap
            lost = _SAMPLES_LOST
        state[_TAKEN] = (taken + 1) & (_ROUND - 1)
        sample = ptr32(state[_RING])[taken & (_RING_SAMPLES - 1)]
        return (sample & (sample >> 12 ^ 0xFFFFFF)) | lost  # a faulty input is not also lit
