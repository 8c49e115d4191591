"""Watching one LEU without pause, and finding it again when its cable comes back."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from leu.device.client import Leu, only_leu
from leu.device.errors import PortError, Refused
from leu.device.ports import SerialWire
from leu.device.sharing import SharedSession
from leu.device.status import Status
from leu.errors import LeuError
from leu.images.contents import Image
from leu.images.format import digest_of, unpack_image
from leu_firmware import protocol

_EVERY_S = 0.04
_FRESH_S = 0.5  # longer than a flash erase, or a frame that is sent again
_RECONNECT_S = 0.5
_READ_AGAIN_S = 5.0


@dataclass(frozen=True)
class Sight:
    """What the LEU last said. `image` is the table with the status's digest, or None if that has not been read.

    `leu` takes commands. It is another object after each break, since another LEU may then be on the port.
    """

    leu: Leu
    status: Status
    image: Image | None
    asked_at: float
    heard_at: float

    @property
    def fresh(self) -> bool:
        """Whether it may be shown as the present state."""
        return time.monotonic() - self.heard_at < _FRESH_S


class Connection:
    """Raises LeuError if there is no LEU at the start. `seen` is None while it is lost.

    `locked_out` is whether the LEU has a key that the panel lacks. `swapped_from` is the site that was on the port
    before a break, if another answered after it.
    """

    def __init__(self, port: str | None, key: bytes | None, follow: Callable[[Sight], None]) -> None:
        self.port = port or ""
        self.has_key = key is not None
        self.seen: Sight | None = None
        self.locked_out = False
        self.swapped_from: str | None = None
        self._site: str | None = None
        self._named_port, self._key, self._follow = port, key, follow
        self._closing, self._news = threading.Event(), threading.Condition()
        self._open()
        self._thread = threading.Thread(target=self._watch, daemon=True)
        self._thread.start()

    def require(self) -> Sight:
        """Returns the last sight, or raises PortError if the LEU is lost."""
        if (seen := self.seen) is None:
            raise PortError(f"{self.port}: the LEU is lost, so nothing was done. Check the cable, and try again.")
        return seen

    def wait(self) -> None:
        """Returns when the LEU has spoken again, or when it should have."""
        with self._news:
            self._news.wait(2 * _EVERY_S)

    def close(self) -> None:
        self._closing.set()
        self._thread.join()

    def _open(self) -> None:
        port = self._named_port or only_leu()  # a board may come back under another name
        self._session = SharedSession(SerialWire(port), port)
        try:
            self._watcher, self._leu = Leu(self._session), Leu(self._session, self._key)
            self.port, self._read_at = port, 0.0
            self.locked_out = self._is_locked_out()
            self._look()
        except BaseException:
            self._session.close()
            raise

    def _is_locked_out(self) -> bool:
        try:
            self._leu.need_key()
        except Refused as refusal:
            if refusal.result not in (protocol.KEY_NEEDED, protocol.WRONG_KEY):
                raise
            return True
        return False

    def _watch(self) -> None:
        while not self._closing.wait(_EVERY_S if self.seen else _RECONNECT_S):
            try:
                self._look() if self.seen else self._open()
            except LeuError:
                self.seen = None
                self._session.close()
        self._session.close()

    def _look(self) -> None:
        asked_at, before = time.monotonic(), self.seen
        status = self._watcher.status()
        known = before is not None and before.status.digest == status.digest
        seen = Sight(self._leu, status, before.image if before and known else None, asked_at, time.monotonic())
        self._tell(seen)
        if status.digest and not seen.image and (not known or asked_at > self._read_at + _READ_AGAIN_S):
            self._read_at = asked_at
            self._tell(replace(seen, image=self._read(status.digest)))

    def _read(self, digest: str) -> Image | None:
        """A load may come between the status and the image, and the names of one table must not go to another."""
        try:
            data = self._watcher.pull()
            image = unpack_image(data)
        except PortError:
            raise
        except LeuError:
            return None
        return image if digest_of(data) == digest else None

    def _tell(self, seen: Sight) -> None:
        self._follow(seen)
        if self.seen is None and seen.status.site != self._site:  # the first sight after a break
            self.swapped_from = self._site or self.swapped_from
        self.seen, self._site = seen, seen.status.site
        with self._news:
            self._news.notify_all()
