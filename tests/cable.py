"""A cable to a simulated LEU, which a test can pull."""

import socket
import threading
from contextlib import suppress


class Cable:
    """Leads to a simulator's port. Pulled, it breaks as USB does; muted, it falls silent as a UART does."""

    def __init__(self, port):
        self.leads_to, self.muted, self._ends = port, False, []
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = f"socket://127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while near := self._listener.accept()[0]:
                if not (port := self.leads_to):
                    near.close()
                    continue
                far = socket.create_connection(("127.0.0.1", int(port.rsplit(":", 1)[1])))
                self._ends += [near, far]
                for ends in ((near, far), (far, near)):
                    threading.Thread(target=self._carry, args=ends, daemon=True).start()

    def _carry(self, source, sink):
        with suppress(OSError):
            while data := source.recv(4096):
                if not self.muted:
                    sink.sendall(data)
        with suppress(OSError):
            sink.shutdown(socket.SHUT_RDWR)

    def pull(self):
        self.leads_to = None
        while self._ends:
            with suppress(OSError), self._ends.pop() as end:
                end.shutdown(socket.SHUT_RDWR)

    def close(self):
        self.pull()
        self._listener.close()
