"""The simulated board in real time. Its serial port is a TCP socket and its link is UDP, both on loopback."""

import socket

import system
from virtual_board import VirtualBoard

from leu_firmware.bench import Pattern
from leu_firmware.board import NO_SAMPLE, SAMPLES_LOST
from leu_firmware.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from typing import Any

_LONGEST_QUEUE_US = 10_000_000  # as when the computer has slept
_LOOPBACK = 127


class SocketBoard(VirtualBoard):
    """`routes` gives the UDP port of each LEU that is simulated beside this one, by its identity on the link."""

    def __init__(self, root: str, serial_port: int, link_port: int, routes: dict[bytes, int]) -> None:
        super().__init__(root)
        self._listener = system.bound(socket.SOCK_STREAM, serial_port)
        self._listener.listen(2)
        self._client: Any = None
        self._link: Any = system.bound(socket.SOCK_DGRAM, link_port) if link_port else None
        self._asker: Any = None
        self._routes = routes
        self.control: Any = None
        self._time_ms = self._edge_at = 0
        self.show(Pattern(0, 0, 0, 1000, 1000), False)
        self._counted_us = self.ticks_us()

    def ticks_us(self) -> int:
        return system.ticks_us() & system.TICKS

    def sample(self) -> int:
        period, lost = self.period_ms, 0
        if self.due_ms < period:
            passed_us = (self.ticks_us() - self._counted_us) & system.TICKS
            self._counted_us = (self._counted_us + passed_us // 1000 * 1000) & system.TICKS
            if passed_us > _LONGEST_QUEUE_US:
                passed_us, lost = _LONGEST_QUEUE_US, SAMPLES_LOST
            self.due_ms += passed_us // 1000
            if self.due_ms < period:
                return NO_SAMPLE
        self.due_ms -= period
        self._time_ms = now = self._time_ms + period
        if now >= self._edge_at:
            self._edge_at = self._signal.next_edge(now)
            self.pins = self._signal.sample(0, now)
            self.far = self._signal.sample(12, now) if self._drives_far else NO_SAMPLE
        return self.pins | lost

    def skip(self, most_ms: int) -> int:
        """Drops the waiting samples of up to `most_ms`, and returns the time that they cover."""
        time_ms = max(min(most_ms, self.due_ms), 0) // self.period_ms * self.period_ms
        self.due_ms -= time_ms
        self._time_ms += time_ms
        return time_ms

    def show(self, signal: Pattern, drives_far: bool) -> None:
        """Changes what the lamps show. With `drives_far`, that goes for the N inputs too, in place of the link."""
        self._signal, self._drives_far, self._edge_at = signal, drives_far, 0

    def rest(self) -> None:
        endpoints = [self._listener, self._client, self.control]
        system.readable([endpoint for endpoint in endpoints if endpoint is not None], self.period_ms)

    def read(self, buffer: bytearray) -> int:
        data = b"" if self._client is None else system.receive(self._client, len(buffer))
        if data is None:
            self._client.close()
            self._client = None
        elif data:
            buffer[: len(data)] = data
            return len(data)
        elif system.readable([self._listener]):
            self._accept()
        return 0

    def _accept(self) -> None:
        try:
            caller = self._listener.accept()[0]
        except OSError:
            return
        if self._client is None:
            caller.setblocking(False)
            self._client = caller
        else:  # a serial port has one user at a time
            caller.close()

    def write(self, data: memoryview) -> int:
        return len(data) if self._client is None else system.send(self._client, data)

    def open_link(self, address: bytes, netmask: bytes, gateway: bytes, port: int) -> None:
        if self._link is None:
            try:
                self._link = system.bound(socket.SOCK_DGRAM, port if address[0] == _LOOPBACK else 0)
            except OSError:  # the port is taken, so the link stays down
                pass

    def link_send(self, message: bytes, address: bytes, port: int) -> None:
        """Reaches only an LEU on this computer, whatever address the site gives."""
        port = self._routes.get(message[12:20], port if address[0] == _LOOPBACK else 0)
        if port:
            self._send_to(message, system.loopback(port))

    def link_answer(self, message: bytes) -> None:
        self._send_to(message, self._asker)

    def _send_to(self, message: bytes, address: "Any") -> None:
        try:
            if self._link is not None:
                self._link.sendto(message, address)
        except OSError:
            pass

    def link_receive(self) -> "bytes | None":
        if self._link is None or not system.readable([self._link]):
            return None
        try:
            message, self._asker = self._link.recvfrom(256)
        except OSError:
            return None
        return bytes(message)
