"""The Raspberry Pi Pico and Pico 2, with a radio, a W5500 or neither, as a board. See docs/hardware.md."""
# mypy: disable-error-code="method-assign, assignment"

import hashlib
import os
import time

import machine
import micropython
import pico_pins
from machine import PWM, Pin
from micropython import const
from pico_c4 import Edges
from pico_capture import Capture
from pico_chip import NAME, RADIO
from pico_inputs import Inputs
from pico_lines import Lines
from pico_pio import SYSTEM_HZ
from pico_uart import UartLink
from pico_usb import UsbSerial
from pico_w5500 import W5500Link
from pico_watchdog import Watchdog

from leu_firmware.board import Board

_C6_HZ = const(8820)
# For each LED_ state, the LED over two seconds, in tenths: a blip, a slow flash, steady, a flicker.
_LED_PATTERNS = (0x00001, 0x07C1F, 0xFFFFF, 0x55555)


class PicoBoard(Board):
    name = NAME
    root = "/leu/"  # littlefs stops the CPU to compact a folder, and for longer the more files it has

    def __init__(self, timed_out: bool = False) -> None:
        self.timed_out = timed_out
        if machine.freq() != SYSTEM_HZ:  # every divider assumes it
            machine.freq(SYSTEM_HZ)
        if "leu" not in os.listdir("/"):
            os.mkdir("/leu")
        self.inputs = inputs = Inputs()
        self.usb = usb = UsbSerial()
        self.lines = lines = Lines()
        self.edges = Edges()
        ethernet = W5500Link()
        self.link = link = ethernet if ethernet.fitted() else UartLink()
        if link is ethernet:
            self.name = NAME + "-w5500"
        self.c6 = PWM(Pin(pico_pins.C6), freq=_C6_HZ, duty_u16=0x8000)
        self.jumper_pin = Pin(pico_pins.JUMPER, Pin.IN, Pin.PULL_UP)
        # With a radio, the LED is on that chip. Its driver would take a state machine and DMA channels, and it waits.
        self.led_pin = bool if RADIO else Pin(pico_pins.LED, Pin.OUT, value=0)
        self.led_phase = 0
        self.pool = b""
        self.naps = 8
        self.far = Board.far  # each scan reads it, and finds it sooner here

        # The parts' methods stand in for the board's own, which saves the scan a call each time.
        self.start_sampling, self.sample, self.ticks_us = inputs.start_sampling, inputs.sample, time.ticks_us
        self.send, self.silence, self.line_intact = lines.send, lines.silence, lines.line_intact
        self.capture, self.alive = Capture(lines.pins).capture, Watchdog(inputs.counter).alive
        self.pulses = self.edges.pulses
        self.read, self.write = usb.read, usb.write
        self.link_send, self.link_answer, self.link_receive = link.link_send, link.link_answer, link.link_receive

    def wire(self, c4_inputs: int, spare_pin: bool) -> None:
        self.edges.watch(c4_inputs)
        self.lines.connect(3, pico_pins.SPARE_C1 if spare_pin else pico_pins.FIRST_C1 + 3)

    def open_link(self, address: bytes, netmask: bytes, gateway: bytes, port: int) -> None:
        self.link.open_link(address, netmask, gateway, port)
        self.naps = 2  # the firmware takes one message between rests, however long the scan period is

    @micropython.native
    def rest(self) -> None:
        for _ in range(self.naps):
            if self.inputs.waiting():
                return
            for _event in self.usb.readable(0):
                return
            machine.idle()  # until an interrupt, and for 1 ms at most
            if self.usb.behind:
                return

    def jumper(self) -> bool:
        return not self.jumper_pin()

    def led(self, state: int) -> None:
        self.led_phase = phase = (self.led_phase + 1) % 20
        self.led_pin(_LED_PATTERNS[state] >> phase & 1)

    def random(self, count: int) -> bytes:
        """os.urandom gives the ring oscillator's jitter, which is biased, so much of it is hashed into a pool."""
        result = b""
        while len(result) < count:
            fresh = os.urandom(4 if self.pool else 128) + machine.unique_id() + time.ticks_us().to_bytes(4, "big")
            self.pool = hashlib.sha256(self.pool + fresh).digest()
            result += hashlib.sha256(b"out" + self.pool).digest()
        return result[:count]

    def watchdog_reset(self) -> bool:
        return self.timed_out

    def enter_repl(self) -> None:
        self.led_pin(0)  # main.py stops the rest
