"""The USB serial port, without waiting.

MicroPython says only whether one byte can be read or written, and waits if asked for more: in a write, for 500 ms.
"""

import select
import sys

import micropython
from machine import mem32
from micropython import const

from leu_firmware.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from viper import ptr8

_BURST = const(32)  # bytes in one read, which bounds the delay to the scan
_PACKET = const(64)

# Ref: RP2040 data sheet, 4.1. MicroPython's serial port sends on endpoint 2.
_SOF_RD = const(0x50110048)  # the number of the host's last frame; there is one a millisecond
_EP2_IN_BUFFER_CONTROL = const(0x50100090)
_AVAILABLE = const(1 << 10)  # the host has yet to take the packet


class UsbSerial:
    def __init__(self) -> None:
        poll = select.poll()
        poll.register(sys.stdin, select.POLLIN)
        self.readable = poll.ipoll
        self.read_into = sys.stdin.buffer.readinto
        self.byte = bytearray(1)
        self.frame = -1
        self.behind = False  # the last write left some bytes

    @micropython.viper
    def read(self, buffer: object) -> int:
        readable, read_into, byte = self.readable, self.read_into, self.byte
        count = 0
        while count < _BURST:
            for _ in readable(0):
                break
            else:
                break
            if count >= int(len(buffer)):  # type: ignore[arg-type]
                break
            read_into(byte)
            ptr8(buffer)[count] = ptr8(byte)[0]
            count += 1
        return count

    def write(self, data: memoryview) -> int:
        """Writes one packet, if the host has taken the last and has started a frame since.

        MicroPython's buffer holds four packets, so it never fills, even if the host sleeps or the cable is pulled.
        """
        frame = mem32[_SOF_RD]
        count = 0
        if frame != self.frame and not mem32[_EP2_IN_BUFFER_CONTROL] & _AVAILABLE:
            self.frame = frame
            count = min(len(data), _PACKET)
            sys.stdout.buffer.write(data[:count])
        self.behind = count < len(data)
        return count
