"""The four C1 outputs. Each repeats its telegram with one state machine and two DMA channels, and without the CPU.

The feeder channel moves a buffer of 93 words to the state machine. The restarter then gives it the address in _NEXT.
So a switch is one store to _NEXT, and takes effect when the telegram ends. An output has three buffers: one on the
line, one perhaps waiting in _NEXT, and one free. A buffer's number is the tag in its words (see pico_programs).
"""
# Viper cannot parse "-> None", so "-> object" stands for it.
# mypy: disable-error-code="return"

import time
from array import array

import machine
import micropython
import pico_pins
import rp2
from machine import mem32
from micropython import const
from pico_chip import CHAN_ABORT, DMA_BUSY, IO_BANK
from pico_pio import PIO0, PULL_THRESHOLD_16, SYSTEM_HZ, TXF, StateMachine, number_of, registers_of
from pico_programs import C1, C1_CYCLES_A_BIT, C1_PROLOGUE, C1_WRAP, INSERTED_BITS
from pico_watchdog import tighten
from uctypes import addressof

from leu_firmware.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from viper import ptr8, ptr16, ptr32

_BIT_RATE = const(564_480)
_WORDS = const(93)  # of 11 bits: a long telegram, or a short one three times
_SHORT_WORDS = const(31)
_BUFFER_SHIFT = const(8)  # buffers lie 256 bytes apart, so the address just past one is not in the next

# An output's state, in words.
_NEXT = const(0)
_BUFFERS = const(1)
_FEEDER = const(2)  # the address of the channel's registers
_RESTARTER = const(3)
_CHANNELS = const(4)  # a bit for each of the two
_PIO = const(5)
_CHECKED = const(6)  # the word that line_intact compares next
_PIN = const(7)
_PIN_CTRL = const(8)  # the address of the register that gives the pin its function
_EXCUSED = const(9)  # checks in a row that found the pin lent
_ABORT = const(10)  # the address of CHAN_ABORT
_BUSY = const(11)
_STATE_SHIFT = const(6)

# At each USB reset, the SDK lends GP15 of an RP2040 B0 or B1 to the USB controller for 1 ms, from an interrupt. It then
# puts back the function that it found. Ref: erratum RP2040-E5.
_LENT = const(8)
_MOST_EXCUSES = const(40)

# Registers, as indices of words. Ref: RP2040 data sheet, 2.5.7 and 3.7.
_CTRL = const(0)
_FSTAT = const(1)
_FDEBUG = const(2)
_TXF = const(4)
_CLKDIV = const(0x32)  # these two are 6 apart for each machine
_INSTR = const(0x36)
_SET = const(0x800)
_CLEAR = const(0xC00)
_TX_FLAG = const(1 << 24)  # FSTAT.TXEMPTY and FDEBUG.TXSTALL, for machine 0
_READ_ADDR = const(0)
_AL1_CTRL = const(4)
_AL3_READ_ADDR_TRIG = const(15)
_DBG_CTDREQ = const(0x200)

_PULL_NOBLOCK = const(0x8080)
_NOP_LOW = const(0xA042)

DIVIDER = (SYSTEM_HZ * 512 // (_BIT_RATE * C1_CYCLES_A_BIT) + 1) // 2  # 27 + 174/256, which is 23 ppm fast


class Lines:
    def __init__(self) -> None:
        self.memory = bytearray(4 * 3 << _BUFFER_SHIFT)
        self.state = array("I", bytearray(4 << _STATE_SHIFT))
        self.channels = []  # a channel is released once nothing refers to it
        self.machines = [StateMachine(PIO0, output, C1, 0, C1_WRAP, PULL_THRESHOLD_16) for output in range(4)]
        self.pins = [0] * 4
        for output in range(4):
            self.machines[output].divide(DIVIDER)
            feeder, restarter = rp2.DMA(), rp2.DMA()
            self.channels += [feeder, restarter]
            feeder_at, restarter_at = registers_of(feeder), registers_of(restarter)
            # A write of 16 bits fills both halves of the FIFO's word. DREQ_PIO0_TXn is n.
            control = feeder.pack_ctrl(size=1, inc_write=False, treq_sel=output, chain_to=number_of(restarter))
            feeder.config(write=PIO0 + TXF + 4 * output, count=_WORDS, ctrl=control)
            restarter.config(
                read=addressof(self.state) + (output << _STATE_SHIFT),
                write=feeder_at + 4 * _AL3_READ_ADDR_TRIG,
                count=1,
                ctrl=restarter.pack_ctrl(inc_read=False, inc_write=False),
            )
            buffers = addressof(self.memory) + (3 * output << _BUFFER_SHIFT)
            channels = 1 << number_of(feeder) | 1 << number_of(restarter)
            state = (buffers, buffers, feeder_at, restarter_at, channels, PIO0, 0, 0, 0, 0)
            self.state[16 * output : 16 * output + 12] = array("I", state + (0x50000000 + CHAN_ABORT, DMA_BUSY))
            self.connect(output, pico_pins.FIRST_C1 + output)

    def connect(self, output: int, pin: int) -> None:
        """Gives an output its pin. If that is another pin, the line falls silent, and the old pin stays low."""
        if pin == self.pins[output]:
            return
        self.silence(output)
        control = IO_BANK + 8 * pin + 4
        for _ in range(10):  # a function that is set while the pin is lent would be lost
            interrupts = machine.disable_irq()
            try:
                if mem32[control] & 31 != _LENT:
                    self.machines[output].connect(side_set=pin)
                    break
            finally:
                machine.enable_irq(interrupts)
            time.sleep_ms(1)
        self.pins[output] = self.state[16 * output + _PIN] = pin
        self.state[16 * output + _PIN_CTRL] = control

    @micropython.viper
    def send(self, output: int, store: object, offset: int, bits: int) -> object:
        state = ptr32(int(ptr8(self.state)) + (output << _STATE_SHIFT))
        playing = (ptr32(state[_FEEDER])[_READ_ADDR] - state[_BUFFERS]) >> _BUFFER_SHIFT
        waiting = (state[_NEXT] - state[_BUFFERS]) >> _BUFFER_SHIFT
        free = 0
        while free == playing or free == waiting:  # noqa: SIM109
            free += 1
        buffer = state[_BUFFERS] + (free << _BUFFER_SHIFT)
        _unpack(ptr8(int(ptr8(store)) + offset), ptr16(buffer), free << 11, bits)
        state[_NEXT] = buffer
        if not ptr32(state[_PIO])[_CTRL] >> output & 1:
            self._start(output)

    @micropython.viper
    def _start(self, output: int) -> object:
        state = ptr32(int(ptr8(self.state)) + (output << _STATE_SHIFT))
        pio = ptr32(state[_PIO])
        feeder = ptr32(state[_FEEDER])
        self.silence(output)
        if not pio[_CTRL] & 15:
            tighten()
        while not pio[_FSTAT] & _TX_FLAG << output:  # nothing of an earlier telegram may be sent
            pio[_INSTR + 6 * output] = _PULL_NOBLOCK
        pio[_SET + _CTRL] = 0x110 << output  # SM_RESTART, CLKDIV_RESTART
        pio[_TXF + output] = int(INSERTED_BITS) - 2
        for step in range(4):
            pio[_INSTR + 6 * output] = int(C1_PROLOGUE[step])
        ptr32(state[_RESTARTER])[_SET + _AL1_CTRL] = 1  # EN
        feeder[_SET + _AL1_CTRL] = 1
        feeder[_DBG_CTDREQ] = 0  # count the FIFO's free places afresh
        feeder[_AL3_READ_ADDR_TRIG] = state[_NEXT]
        pio[_FDEBUG] = _TX_FLAG << output
        pio[_SET + _CTRL] = 1 << output

    @micropython.viper
    def silence(self, output: int) -> object:
        state = ptr32(int(ptr8(self.state)) + (output << _STATE_SHIFT))
        pio = ptr32(state[_PIO])
        pio[_CLEAR + _CTRL] = 1 << output
        pio[_INSTR + 6 * output] = _NOP_LOW
        feeder = ptr32(state[_FEEDER])
        restarter = ptr32(state[_RESTARTER])
        restarter[_CLEAR + _AL1_CTRL] = 1  # both are disabled first, or one could start the other again
        feeder[_CLEAR + _AL1_CTRL] = 1
        ptr32(state[_ABORT])[0] = state[_CHANNELS]
        while (feeder[_AL1_CTRL] | restarter[_AL1_CTRL]) & state[_BUSY]:
            pass

    @micropython.viper
    def line_intact(self, output: int, store: object, offset: int, bits: int) -> bool:
        """Looks at the hardware, and compares the next third of the buffer with the table."""
        state = ptr32(int(ptr8(self.state)) + (output << _STATE_SHIFT))
        first = state[_CHECKED]
        end = first + _SHORT_WORDS
        state[_CHECKED] = end if end < _WORDS else 0
        tag = (state[_NEXT] - state[_BUFFERS]) << (11 - _BUFFER_SHIFT)
        telegram = int(ptr8(store)) + offset
        bit = 11 * first if bits > 11 * _SHORT_WORDS else 0
        for index in range(first, end):
            source = ptr8(telegram + (bit >> 3))
            wanted = (source[0] << 16 | source[1] << 8 | source[2]) >> (13 - (bit & 7)) & 0x7FF
            if ptr16(state[_NEXT])[index] != tag | wanted:
                return False
            bit += 11
        return bool(self._running(output))

    @micropython.viper
    def _running(self, output: int) -> bool:
        """The machine has never run dry, its rate is right, DMA reads this output's buffers, and the pad moves."""
        state = ptr32(int(ptr8(self.state)) + (output << _STATE_SHIFT))
        pio = ptr32(state[_PIO])
        place = ptr32(state[_FEEDER])[_READ_ADDR] - state[_BUFFERS]
        if pio[_FDEBUG] & _TX_FLAG << output or place < 0 or place >= 3 << _BUFFER_SHIFT:
            return False
        if pio[_CLKDIV + 6 * output] != int(DIVIDER) << 8:
            return False
        pads = ptr32(0xD0000004)  # GPIO_IN
        first = pads[0]
        lent = False
        for _ in range(100):
            if ptr32(state[_PIN_CTRL])[0] & 31 == _LENT:  # in every turn, as the loan may start or end in any
                lent = True
            elif (pads[0] ^ first) >> state[_PIN] & 1:
                state[_EXCUSED] = 0
                return True
        state[_EXCUSED] += 1
        return lent and state[_EXCUSED] <= _MOST_EXCUSES


@micropython.viper
def _unpack(source: ptr8, buffer: ptr16, tag: int, bits: int) -> object:
    """Fills a buffer with the telegram's words, each under the tag. The words past its end are never sent."""
    for _ in range((bits + 87) // 88):  # 11 bytes are 8 words
        buffer[0] = tag | source[0] << 3 | source[1] >> 5
        buffer[1] = tag | (source[1] & 31) << 6 | source[2] >> 2
        buffer[2] = tag | (source[2] & 3) << 9 | source[3] << 1 | source[4] >> 7
        buffer[3] = tag | (source[4] & 127) << 4 | source[5] >> 4
        buffer[4] = tag | (source[5] & 15) << 7 | source[6] >> 1
        buffer[5] = tag | (source[6] & 1) << 10 | source[7] << 2 | source[8] >> 6
        buffer[6] = tag | (source[8] & 63) << 5 | source[9] >> 3
        buffer[7] = tag | (source[9] & 7) << 8 | source[10]
        source = ptr8(int(source) + 11)
        buffer = ptr16(int(buffer) + 16)
    if bits == 11 * _SHORT_WORDS:
        buffer = ptr16(int(buffer) - 2 * 32)
        for word in range(_SHORT_WORDS):
            buffer[word + _SHORT_WORDS] = buffer[word + 2 * _SHORT_WORDS] = buffer[word]
