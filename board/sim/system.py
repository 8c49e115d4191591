"""The clock and the sockets, alike on MicroPython's unix port and on CPython. Every address is a loopback one."""

import select
import socket
import sys
import time

from leu_firmware.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

TICKS = 0x3FFFFFFF
_MICROPYTHON = sys.implementation.name == "micropython"
_time: "Any" = time
_select: "Any" = select
ticks_us: "Callable[[], int]" = _time.ticks_us if _MICROPYTHON else lambda: _time.perf_counter_ns() // 1000


def loopback(port: int) -> "Any":
    """Returns the address of a port of this computer."""
    return socket.getaddrinfo("127.0.0.1", port, socket.AF_INET)[0][-1]


def bound(kind: int, port: int) -> "Any":
    """Returns a socket on a port, which never waits."""
    endpoint = socket.socket(socket.AF_INET, kind)
    if kind == socket.SOCK_STREAM and sys.platform != "win32":  # there it would let two listen at once
        endpoint.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    endpoint.bind(loopback(port))
    endpoint.setblocking(False)
    return endpoint


def readable(endpoints: "list[Any]", wait_ms: int = 0) -> bool:
    """Waits for any of the sockets to have data, or news of its end."""
    if not _MICROPYTHON:
        return bool(_select.select(endpoints, [], [], wait_ms / 1000)[0])
    poller = _select.poll()
    for endpoint in endpoints:
        poller.register(endpoint, _select.POLLIN)
    return bool(poller.poll(wait_ms))


def receive(endpoint: "Any", size: int) -> "bytes | None":
    """Returns what has arrived, which may be nothing, or None once the other end has gone."""
    try:
        return (endpoint.recv(size) or None) if readable([endpoint]) else b""
    except OSError:
        return None


def send(endpoint: "Any", data: "bytes | memoryview") -> int:
    """Sends what fits, and returns the count."""
    try:
        count: int = endpoint.send(data)
    except OSError:
        return 0
    return count
