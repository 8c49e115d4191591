"""Look-ahead over a UART, to one other LEU."""

import pico_pins
from machine import UART, Pin
from micropython import const
from pico_framing import Deframer, frame

_BAUD = const(115_200)
_BUFFER = const(512)
_BURST = const(128)


class UartLink:
    def __init__(self) -> None:
        tx, rx = Pin(pico_pins.UART_TX), Pin(pico_pins.UART_RX, Pin.IN, Pin.PULL_UP)
        self.uart = UART(1, _BAUD, tx=tx, rx=rx, txbuf=_BUFFER, rxbuf=_BUFFER, timeout=0)
        self.deframer = Deframer()
        self.more = False
        self.queued = 0  # bytes written since the line was last idle

    def open_link(self, address: bytes, netmask: bytes, gateway: bytes, port: int) -> None:
        """The line has no addresses, and is always open."""

    def link_send(self, message: bytes, address: bytes = b"", port: int = 0) -> None:
        framed = frame(message)
        if self.uart.txdone():
            self.queued = 0
        if self.queued + len(framed) <= _BUFFER:  # a write waits if the buffer is full
            self.queued += len(framed)
            self.uart.write(framed)

    def link_answer(self, message: bytes) -> None:
        self.link_send(message)

    def link_receive(self) -> "bytes | None":
        arrived = b""
        if not self.more:
            count = self.uart.any()
            if not count:
                return None
            arrived = self.uart.read(min(count, _BURST)) or b""  # a read waits if asked for more than there is
        message = self.deframer.take(arrived)
        self.more = self.deframer.ready()
        return message
