"""Look-ahead over UDP, on a socket of the W5500 itself. Ref: W5500 data sheet, chapters 2 and 4.

MicroPython's own driver is not used: it sleeps 411 ms on starting, waits without limit in each send, drains a flood
in an interrupt, and prints its errors on the serial port. Here the chip does ARP and IP, and nothing waits for it.
"""

import time

import machine
import pico_pins
from machine import SPI, Pin
from micropython import const

# The control byte: a block, shifted, and whether to write.
_COMMON = const(0 << 3)
_SOCKET = const(1 << 3)
_TX_BUFFER = const(2 << 3)
_RX_BUFFER = const(3 << 3)
_WRITE = const(4)

_GAR = const(0x01)  # followed by SUBR, SHAR and SIPR
_SIMR = const(0x18)  # followed by RTR and RCR
_VERSIONR = const(0x39)
_SN_MR = const(0x00)
_SN_CR = const(0x01)
_SN_IR = const(0x02)
_SN_PORT = const(0x04)
_SN_DIPR = const(0x0C)  # followed by Sn_DPORT
_SN_TX_RD = const(0x22)
_SN_TX_WR = const(0x24)
_SN_RX_RSR = const(0x26)
_SN_RX_RD = const(0x28)

_UDP_NO_BROADCAST = const(0x42)
_OPEN = const(0x01)
_CLOSE = const(0x10)
_SEND = const(0x20)
_RECV = const(0x40)
_SOCK_UDP = const(0x22)  # Sn_SR
_RECEIVED = const(0x04)  # Sn_IR
_SEND_ENDED = const(0x18)  # SEND_OK or TIMEOUT

_TIMED_OUT = const(0x08)

# WIZnet's driver leaves ARP at nine tries of 200 ms, but one socket serves every peer here, and nothing else is sent
# meanwhile. So it has two tries of 20 ms, which a router can meet, and an address that fails them is rested.
_RETRIES = b"\x01\x00\xc8\x01"  # SIMR lets socket 0 interrupt; RTR; RCR
_REST_MS = const(200)
_STUCK_MS = const(100)  # a send that has not ended by then never will, and only a reset of the chip cures that
_RESET_STEP_MS = const(3)  # the pin is low for over 0.5 ms, and the clock then needs 1 ms
_BETWEEN_RESETS_MS = const(10_000)  # the Ethernet link takes seconds to come back after one
_POLLS_A_CHECK = const(256)
_QUEUE = const(8)
_MAX_MESSAGE = const(160)


def _within(since: "int | None", limit_ms: int) -> bool:
    return since is not None and 0 <= time.ticks_diff(time.ticks_ms(), since) < limit_ms


class W5500Link:
    def __init__(self) -> None:
        self.select = Pin(pico_pins.CHIP_SELECT, Pin.OUT, value=1)
        self.quiet = Pin(pico_pins.W5500_INTERRUPT, Pin.IN, Pin.PULL_UP)
        miso = Pin(pico_pins.MISO, Pin.IN, Pin.PULL_DOWN)
        self.spi = SPI(0, 12_000_000, sck=Pin(pico_pins.SCK), mosi=Pin(pico_pins.MOSI), miso=miso)
        self.head = bytearray(3)
        self.pair = bytearray(2)
        self.settings: "tuple[bytes, int] | None" = None
        self.queue: "list[tuple[bytes, bytes]]" = []  # each message with its address and port
        self.sending_since: "int | None" = None
        self.unread = False
        self.sender = b""
        self.polls = 0
        self.target = b""  # of the last send
        self.failed_at: "dict[bytes, int]" = {}  # for each address that ARP did not find lately
        self.reset = Pin(pico_pins.W5500_RESET)
        self.reset_at: "int | None" = None
        self.resetting = False

    def fitted(self) -> bool:
        """Resets the chip, and says whether it answers."""
        self.reset.init(Pin.OUT, value=0)
        time.sleep_us(600)  # at least 500
        self.reset(1)
        for _ in range(10):  # its clock is ready within 1 ms
            time.sleep_ms(2)
            if self._number(_COMMON, _VERSIONR) >> 8 == 4:
                return True
        return False

    def open_link(self, address: bytes, netmask: bytes, gateway: bytes, port: int) -> None:
        serial = machine.unique_id()
        mac = b"\x02" + bytes(serial[index] ^ serial[index + 3] for index in range(3)) + serial[6:]
        self.settings = (bytes(gateway) + bytes(netmask) + mac + bytes(address), port)
        self.queue.clear()
        self._open()

    def link_send(self, message: bytes, address: bytes, port: int) -> None:
        self._post(message, bytes(address) + port.to_bytes(2, "big"))

    def link_answer(self, message: bytes) -> None:
        self._post(message, self.sender)

    def link_receive(self) -> "bytes | None":
        if self.resetting:
            self._go_on_resetting()
            return None
        self.polls = (self.polls + 1) % _POLLS_A_CHECK
        if not self.polls and self._number(_SOCKET, _SN_IR) & 0xFF != _SOCK_UDP:  # Sn_SR: the chip alone was reset
            self._open()
        if not self.quiet():
            self._note_events()
        if self.queue:
            self._send_next()
        return self._take() if self.unread else None

    def _note_events(self) -> None:
        events = self._number(_SOCKET, _SN_IR) >> 8
        self._put(_SOCKET, _SN_IR, bytes((events,)))
        if events & _RECEIVED:
            self.unread = True
        if events & _SEND_ENDED:
            self.sending_since = None
        if events & _TIMED_OUT:
            if len(self.failed_at) >= _QUEUE:
                self.failed_at.clear()
            self.failed_at[self.target[:4]] = time.ticks_ms()

    def _recover(self) -> None:
        if _within(self.reset_at, _BETWEEN_RESETS_MS):
            self._open()
        else:
            self.reset(0)
            self.reset_at, self.resetting, self.unread = time.ticks_ms(), True, False

    def _go_on_resetting(self) -> None:
        if _within(self.reset_at, _RESET_STEP_MS):
            return
        if self.reset():
            self.resetting = False
            self._open()
        self.reset(1)
        self.reset_at = time.ticks_ms()

    def _open(self) -> None:
        self.sending_since = None
        self.unread = False
        if self.settings:
            addresses, port = self.settings
            self._command(_CLOSE)
            self._put(_COMMON, _GAR, addresses)
            self._put(_COMMON, _SIMR, _RETRIES)
            self._put(_SOCKET, _SN_MR, bytes((_UDP_NO_BROADCAST,)))
            self._put(_SOCKET, _SN_IR, b"\xff")
            self._set(_SN_PORT, port)
            self._command(_OPEN)

    def _post(self, message: bytes, target: bytes) -> None:
        if self.settings and target and message and len(self.queue) < _QUEUE:
            self.queue.append((bytes(message), target))
            self._send_next()

    def _send_next(self) -> None:
        if self.resetting or _within(self.sending_since, _STUCK_MS):
            return
        if self.sending_since is not None:
            self._note_events()  # it may have ended while the CPU was held up
        if self.sending_since is not None:
            self._recover()
            return
        message, target = self.queue.pop(0)
        if _within(self.failed_at.get(target[:4]), _REST_MS):
            return
        self.target = target
        # SEND sends from Sn_TX_RD to Sn_TX_WR. WIZnet's driver writes at Sn_TX_WR, which is the same place unless the
        # chip has kept a message that timed out. The data sheet does not say, and such a one is not to go with this.
        start = self._number(_SOCKET, _SN_TX_RD)
        self._put(_SOCKET, _SN_DIPR, target)
        self._put(_TX_BUFFER, start, message)
        self._set(_SN_TX_WR, start + len(message))
        self._command(_SEND)
        self.sending_since = time.ticks_ms()

    def _take(self) -> "bytes | None":
        """Each datagram lies behind its sender's address and port, and its length."""
        # The chip may add to the size between its two bytes, which can only make it read too small.
        waiting = self._number(_SOCKET, _SN_RX_RSR) or self._number(_SOCKET, _SN_RX_RSR)
        if not waiting:
            self.unread = False
            return None
        start = self._number(_SOCKET, _SN_RX_RD)
        head = self._get(start, 8)
        size = head[6] << 8 | head[7]
        if size > 1472:  # no datagram is so long, so the place is lost
            self._open()
            return None
        message = self._get(start + 8, size) if 0 < size <= _MAX_MESSAGE else None
        self._set(_SN_RX_RD, start + 8 + size)
        self._command(_RECV)
        if message:
            self.sender = head[:6]
        return message

    def _command(self, code: int) -> None:
        self._put(_SOCKET, _SN_CR, bytes((code,)))
        for _ in range(10):  # the register clears as soon as the chip has taken the command
            if not self._number(_SOCKET, _SN_CR) >> 8:
                return

    def _begin(self, control: int, address: int) -> None:
        head = self.head
        head[0] = address >> 8 & 0xFF
        head[1] = address & 0xFF
        head[2] = control
        self.select(0)
        self.spi.write(head)

    def _put(self, block: int, address: int, data: "bytes | bytearray") -> None:
        self._begin(block | _WRITE, address)
        self.spi.write(data)
        self.select(1)

    def _get(self, address: int, size: int) -> bytes:
        self._begin(_RX_BUFFER, address)
        data = self.spi.read(size)
        self.select(1)
        return data

    def _number(self, block: int, address: int) -> int:
        pair = self.pair
        self._begin(block, address)
        self.spi.readinto(pair)
        self.select(1)
        return pair[0] << 8 | pair[1]

    def _set(self, address: int, value: int) -> None:
        pair = self.pair
        pair[0] = value >> 8 & 0xFF
        pair[1] = value & 0xFF
        self._put(_SOCKET, address, pair)
