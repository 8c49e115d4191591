"""An LEU at the end of a serial port, simulated or real."""

import hmac
import struct
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass

from leu.device.errors import PortError, Refused
from leu.device.levels import pattern_of
from leu.device.ports import SerialWire, attached_boards
from leu.device.session import Session
from leu.device.status import Status, parse_status
from leu.errors import CheckFailed, LeuError
from leu.images.contents import Image
from leu.images.format import digest_of, unpack_image
from leu.sites.model import State, Timing
from leu_firmware import protocol
from leu_firmware.image_format import MAX_IMAGE_SIZE
from leu_firmware.mac import KEY_SIZE

Progress = Callable[[int, int], None]
"""Is told how much is done, and of how much."""

_MOST_LOG_BYTES = 1 << 20


@dataclass(frozen=True)
class LineSamples:
    """The levels of a C1 line, eight to a byte. A board that cannot sample its line gives a rate of 0."""

    levels: bytes
    rate_hz: int

    def telegram(self) -> str | None:
        """Returns the shaped telegram that a receiver finds."""
        from eurobalise import receive_samples

        return receive_samples(self.levels, self.rate_hz) if self.rate_hz else None


class Leu:
    """Each method raises PortError if the LEU cannot be reached, and Refused if it says no."""

    def __init__(self, session: Session, key: bytes | None = None) -> None:
        self.port = session.port
        self._session = session
        self._key = key
        self._keyed = False
        self._nonce = b""
        self._can_advance = True
        self.status()

    def status(self) -> Status:
        """Asks the LEU for its identity and state."""
        body = self._session.request(protocol.STATUS)
        try:
            status, self._nonce = parse_status(body)
        except (ValueError, LookupError, TypeError):
            raise PortError(f"{self.port}: the LEU's status cannot be read. Update it with `leu flash`.") from None
        self._keyed = status.keyed
        return status

    def _change(self, command: int, body: bytes = b"") -> None:
        try:
            self._signed(command, body)
        except Refused as refusal:
            stale = self._nonce  # a nonce expires, as while a person decides
            if refusal.result != protocol.WRONG_KEY or (self.status() and self._nonce == stale):
                raise
            self._signed(command, body)

    def _signed(self, command: int, body: bytes) -> None:
        key = self._key if self._keyed else None
        try:
            self._session.request(command, body, key, self._nonce)
        except Refused as refusal:
            if refusal.result not in (protocol.WRONG_KEY, protocol.KEY_NEEDED):
                self._next_nonce()
            raise
        self._next_nonce()

    def _next_nonce(self) -> None:
        if self._keyed:
            self._nonce = self._nonce[:-4] + struct.pack("<I", struct.unpack("<I", self._nonce[-4:])[0] + 1)

    def set_clock(self) -> None:
        """Writes this computer's time into the log, which dates every event of the present boot."""
        self._change(protocol.SET_CLOCK, struct.pack("<II", *divmod(time.time_ns() // 1_000_000, 86_400_000)))

    def load(self, image: bytes, force: bool = False, progress: Progress | None = None) -> Status:
        """Transfers an image and puts it in service. Until the last step, the old table stays in service."""
        self.set_clock()
        self._change(protocol.BEGIN, struct.pack("<I", len(image)))
        for at in range(0, len(image), protocol.CHUNK):
            self._change(protocol.DATA, struct.pack("<I", at) + image[at : at + protocol.CHUNK])
            if progress:
                progress(min(at + protocol.CHUNK, len(image)), len(image))
        self._change(protocol.COMMIT, struct.pack("<32sB", bytes.fromhex(digest_of(image)), force))
        return self._in_service(digest_of(image))

    def rollback(self) -> Status:
        """Puts the previous table back in service. The present one becomes the previous."""
        previous = self.status().previous
        if previous is None:
            raise Refused(self.port, protocol.NO_PREVIOUS)
        self.set_clock()
        self._change(protocol.ROLLBACK, bytes.fromhex(previous))
        return self._in_service(previous)

    def _in_service(self, digest: str) -> Status:
        status = self.status()
        if status.digest != digest:
            raise CheckFailed(f"{self.port}: the LEU took the table, but does not run it. See `leu log`.")
        return status

    def pull(self, previous: bool = False) -> bytes:
        """Returns the image that was last put in service, or the one before, as the flash holds it."""
        image = b""
        while len(image) <= MAX_IMAGE_SIZE:
            part = self._session.request(protocol.READ_IMAGE, struct.pack("<IB", len(image), previous))
            image += part
            if len(part) < protocol.CHUNK:
                break
        return image

    def image(self, previous: bool = False) -> Image | None:
        """Returns the content of that image, or None if the LEU holds no sound one."""
        try:
            return unpack_image(self.pull(previous))
        except PortError:
            raise
        except LeuError:
            return None

    def log_records(self) -> bytes:
        """Returns the whole log, oldest first. `leu.device.log` reads it."""
        records, place = b"", bytes(4)
        while len(records) < _MOST_LOG_BYTES and len(reply := self._session.request(protocol.READ_LOG, place)) > 4:
            place, records = reply[:4], records + reply[4:]
        return records

    def need_key(self) -> None:
        """Refuses a missing or wrong key, so that nobody is first asked to confirm a change. It changes nothing."""
        if not self.status().keyed:
            return
        if self._key is None:
            raise Refused(self.port, protocol.KEY_NEEDED)
        try:
            self._change(protocol.SET_CLOCK)  # the LEU checks the signature, and only then finds the time missing
        except Refused as refusal:
            if refusal.result != protocol.MALFORMED:
                raise

    def set_key(self, key: bytes | None, link: bool = False) -> None:
        """Installs the command key, or the link key. None removes it."""
        self.set_clock()
        wrapped = key or bytes(KEY_SIZE)
        if self._keyed and self._key:
            pad = hmac.digest(self._key, b"key" + self._nonce, "sha256")
            wrapped = bytes(byte ^ other for byte, other in zip(wrapped, pad, strict=True))
        self._signed(protocol.SET_KEY, bytes([protocol.LINK_KEY if link else protocol.COMMAND_KEY]) + wrapped)
        if not link:
            self._key = key
        self.status()

    def capture(self, output: int) -> str | None:
        """Samples the line of an output (from 1), and returns the telegram that a receiver finds there."""
        return self.sample_line(output).telegram()

    def sample_line(self, output: int) -> LineSamples:
        """Samples the line of an output (from 1)."""
        reply = self._session.request(protocol.CAPTURE, bytes([output - 1]))
        return LineSamples(reply[4:], int.from_bytes(reply[:4], "little"))

    def force(self, state: State, timing: Timing) -> None:
        """Enters bench mode, and drives the levels of `state` in place of the pins, from a fresh start."""
        self._change(protocol.FORCE, struct.pack(protocol.FORCE_BODY, *pattern_of(state, timing)))

    def release(self) -> None:
        """Leaves bench mode."""
        self._change(protocol.RELEASE)

    def wait(self, time_ms: int) -> None:
        """Lets the LEU's time pass in bench mode: at once on the simulator, and really on a board."""
        if self._can_advance:
            try:
                for left in range(time_ms, 0, -protocol.MAX_ADVANCE_MS):
                    self._change(protocol.ADVANCE, struct.pack("<H", min(left, protocol.MAX_ADVANCE_MS)))
                return
            except Refused as refusal:
                if refusal.result != protocol.UNSUPPORTED:
                    raise
                self._can_advance = False
        end = self.status().uptime_ms + time_ms  # by the LEU's clock, which in an emulator is not ours
        while (left := end - self.status().uptime_ms) > 0:
            time.sleep(min(left, 250) / 1000)

    def enter_repl(self) -> None:
        """Silences the lines, and leaves the firmware for MicroPython's prompt. It needs the jumper."""
        self._change(protocol.ENTER_REPL)


@contextmanager
def connect(port: str | None = None, key: bytes | None = None) -> Iterator[Leu]:
    """Opens a port, by any pyserial name or URL, or else the port of the one LEU that is attached."""
    port = port or only_leu()
    with closing(SerialWire(port)) as wire:
        yield Leu(Session(wire, port), key)


def only_leu() -> str:
    """Returns the port of the one attached LEU. With several boards, it names their sites and refuses to choose."""
    boards = attached_boards()
    if len(boards) == 1:
        return boards[0]
    if not boards:
        raise PortError(
            "no LEU is attached by USB. Check the cable, or name its port, or the simulator's, with --port."
        )
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(len(boards)) as pool:
        found = ", ".join(pool.map(_describe, boards))
    raise PortError(f"several boards are attached: {found}. Choose one with --port.")


def _describe(port: str) -> str:
    try:
        with connect(port) as leu:
            return f"{port} (site {leu.status().site or 'not set'})"
    except LeuError:
        return f"{port} (busy, or no LEU)"
