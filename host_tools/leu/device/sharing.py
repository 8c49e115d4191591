"""One port for several threads, so that an LEU can be watched while it is loaded or verified."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from leu.device.errors import PortError
from leu.device.ports import Wire
from leu.device.session import Session


class SharedSession(Session):
    """Takes requests in the order in which they come. Once the port has failed, every request fails at once.

    Give each thread a `Leu` of its own, and let only one at a time change anything: each keeps its own nonce.
    """

    def __init__(self, wire: Wire, port: str) -> None:
        super().__init__(wire, port)
        self._turns = threading.Condition()
        self._issued = self._served = 0
        self._failure = ""

    def request(self, command: int, body: bytes = b"", key: bytes | None = None, nonce: bytes = b"") -> bytes:
        with self._turn():
            if self._failure:
                raise PortError(self._failure)
            try:
                return super().request(command, body, key, nonce)
            except PortError as error:
                self._failure = str(error)
                raise

    def close(self) -> None:
        """Frees the port, after the requests that wait."""
        with self._turn(), suppress(OSError):
            self._failure = self._failure or f"{self.port}: the connection was closed."
            self._wire.close()

    @contextmanager
    def _turn(self) -> Iterator[None]:
        """With a plain lock, a thread that sends request after request could keep the others out."""
        with self._turns:
            ticket = self._issued
            self._issued += 1
            self._turns.wait_for(lambda: self._served == ticket)
        try:
            yield
        finally:
            with self._turns:
                self._served += 1
                self._turns.notify_all()
