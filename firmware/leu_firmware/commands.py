"""What each serial command does. See docs/developers/protocol.md."""

import struct

from . import events, protocol
from .bench import Pattern
from .compat import TYPE_CHECKING
from .image_format import MAX_IMAGE_SIZE, MAX_OUTPUTS
from .protocol import Refusal
from .status import status

if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any

    from .core import Core


def _fields(shape: str, body: bytes) -> "tuple[Any, ...]":
    if len(body) != struct.calcsize(shape):
        raise Refusal(protocol.MALFORMED)
    return struct.unpack(shape, body)


def _require(condition: object, result: int = protocol.MALFORMED) -> None:
    if not condition:
        raise Refusal(result)


class Commands:
    """The commands of one LEU."""

    def __init__(self, unit: "Core") -> None:
        self._unit = unit

    def read(self, command: int, body: bytes) -> bytes:
        """Runs a command that changes nothing, and returns the body of the reply."""
        unit = self._unit
        if command == protocol.STATUS:
            return status(unit)
        if command == protocol.READ_IMAGE:
            offset, previous = _fields("<IB", body)
            _require(unit.slots.bound, protocol.NO_TABLE)
            _require(unit.slots.previous or not previous, protocol.NO_PREVIOUS)
            with open(unit.slots.path(previous), "rb") as file:
                file.seek(min(offset, MAX_IMAGE_SIZE))
                return file.read(protocol.CHUNK)
        if command == protocol.READ_LOG:
            return unit.log.read(_fields("<I", body)[0])
        if command == protocol.CAPTURE:
            output = _fields("B", body)[0]
            _require(output < MAX_OUTPUTS)
            rate_hz, levels = unit.board.capture(output)
            return struct.pack("<I", rate_hz) + levels
        raise Refusal(protocol.UNKNOWN_COMMAND)

    def change(self, command: int, body: bytes) -> "Generator[None, None, None]":
        """Runs a command that changes something. The caller has checked its signature."""
        unit = self._unit
        if command == protocol.BEGIN:
            unit.slots.begin(_fields("<I", body)[0])
        elif command == protocol.DATA:
            unit.slots.write(_fields("<I", body[:4])[0], body[4:])
        elif command == protocol.COMMIT:
            yield from self._commit(*_fields("<32sB", body))
        elif command == protocol.ROLLBACK:
            _require(_fields("32s", body)[0] == unit.slots.previous, protocol.NO_PREVIOUS)
            summary = yield from unit.slots.roll_back()
            unit.log_table(events.ROLLED_BACK, 0, summary)
            yield from unit.put_in_service(summary)
        elif command == protocol.SET_CLOCK:
            day, ms = _fields("<II", body)
            _require(day < protocol.MAX_DAY and ms < 86_400_000)
            unit.events.add(events.CLOCK, 0, day, ms)
        elif command == protocol.SET_KEY:
            kind, key = _fields("<B32s", body)
            _require(kind in (protocol.COMMAND_KEY, protocol.LINK_KEY))
            unit.install_key(kind, key)
        elif command == protocol.RELEASE:
            unit.bench(None)
        elif command in (protocol.FORCE, protocol.ADVANCE, protocol.ENTER_REPL):
            _require(unit.board.jumper(), protocol.JUMPER_NEEDED)
            yield from self._on_the_bench(command, body)
        else:
            raise Refusal(protocol.UNKNOWN_COMMAND)

    def _commit(self, digest: bytes, force: int) -> "Generator[None, None, None]":
        unit = self._unit
        summary = yield from unit.slots.finish(digest)
        objection = unit.slots.objection(summary)
        _require(force or not objection, objection)
        # Written first: a power cut must not leave a table in service, or a use of force, that the log lacks.
        unit.log_table(events.LOADED, objection, summary)
        unit.log.flush()
        yield
        yield from unit.slots.commit(summary)
        if unit.table is None or unit.table.summary.digest != digest:
            yield from unit.put_in_service(summary)

    def _on_the_bench(self, command: int, body: bytes) -> "Generator[None, None, None]":
        unit = self._unit
        if command == protocol.FORCE:
            lit, pulsating, fault, lit_ms, dark_ms = _fields(protocol.FORCE_BODY, body)
            _require(not (lit | pulsating | fault) >> 24 and lit_ms and dark_ms)
            _require(unit.table, protocol.NO_TABLE)
            unit.bench(Pattern(lit, pulsating, fault, lit_ms, dark_ms))
        elif command == protocol.ADVANCE:
            time_ms = _fields("<H", body)[0]
            _require(time_ms <= protocol.MAX_ADVANCE_MS)
            _require(unit.board.advance(time_ms), protocol.UNSUPPORTED)
            unit.advancing = True
            while unit.advancing:
                yield
        else:
            unit.leave()
