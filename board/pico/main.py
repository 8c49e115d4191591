"""Starts the LEU. However it ends, the lines fall silent, and the prompt appears only with the jumper fitted.

This file relies on no other, so that it still holds when another is damaged. Ref: RP2040 data sheet, 4.7.
So it repeats two addresses of pico_chip.py.
"""

import micropython

micropython.kbd_intr(-1)  # first of all: from here on, a Ctrl-C on the serial port is only data

import sys  # noqa: E402

import machine  # noqa: E402
from machine import Pin, mem32  # noqa: E402

JUMPER = 22
START_MS = 8000
PIO0, PIO1, DMA = 0x50200000, 0x50300000, 0x50000000
WATCHDOG, CHAN_ABORT = (0x400D8000, 0x464) if "RP2350" in str(sys.implementation) else (0x40058000, 0x444)
CLEAR = 0x3000  # the address alias that clears the bits written
REASON, SCRATCH0, SCRATCH4 = WATCHDOG + 0x08, WATCHDOG + 0x0C, WATCHDOG + 0x1C
LOADING = 0x4C4555  # in SCRATCH0, which outlives a reset, while the modules load
ARMED = 0x6AB73121  # the SDK puts this in SCRATCH4 as it starts the watchdog, and a deliberate reset clears it


def stop_hardware() -> None:
    """State machines and DMA live on through a soft reset, and would send, or write to, memory that is reused."""
    mem32[PIO0] = mem32[PIO1] = 0
    for channel in range(12):
        mem32[DMA + CLEAR + 0x40 * channel + 0x10] = 1  # AL1_CTRL.EN
    mem32[DMA + CHAN_ABORT] = 0xFFF
    for output in range(4):
        mem32[PIO0 + 0xD8 + 0x18 * output] = 0xA042  # a NOP that drives its C1 pin low


try:
    jumper = Pin(JUMPER, Pin.IN, Pin.PULL_UP)
    stop_hardware()
    timed_out = bool(mem32[REASON] & 1) and mem32[SCRATCH4] == ARMED
    if timed_out and mem32[SCRATCH0] == LOADING and not jumper():
        raise OSError("a module hangs as it loads: run `leu flash`")
    mem32[SCRATCH0] = LOADING
    machine.WDT(timeout=START_MS)

    from pico_board import PicoBoard

    from leu_firmware.unit import run

    board = PicoBoard(timed_out)  # a global, so that the buffers outlive the DMA that uses them
    mem32[SCRATCH0] = 0
    run(board)
finally:
    try:
        stop_hardware()
        prompt = not jumper()
    except BaseException:
        prompt = False
    if not prompt:
        machine.reset()
    mem32[WATCHDOG + CLEAR] = 1 << 30  # CTRL.ENABLE
    mem32[SCRATCH4] = 0  # the next start is not the watchdog's doing
    micropython.kbd_intr(3)
