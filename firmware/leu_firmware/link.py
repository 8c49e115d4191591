"""Look-ahead: asks other LEUs for their inputs, and answers those that ask. See docs/look-ahead.md.

An answer echoes the question's session and sequence number. So its age is known by the asker's own clock, and the
answering LEU keeps no state that a restart could lose.
"""

import hashlib
import struct

from . import events
from .compat import TYPE_CHECKING, const
from .image_format import NOT_FED
from .mac import TAG_SIZE, Mac
from .timing import LINK_TIMEOUT_MS, LONG_AGO, MINUTE, NEVER, move_back

if TYPE_CHECKING:
    from .board import Board
    from .inputs import Inputs
    from .table import Table

ASK_EVERY_MS = const(40)

_QUESTION = b"OL\x01?"  # magic, version, kind
_ANSWER = b"OL\x01!"
_HEADER_SIZE = const(32)  # those four bytes, sender (8), receiver (8), session (8), sequence (4)
_ENTRY = "<BHH"  # flags, ms since the last edge, ms since the last change
_ENTRY_SIZE = const(5)
_OLDEST_MS = const(30_000)

_CODE_ON, _CODE_OFF, _CODE_PULSATING, _CODE_FAULT = const(3), const(2), const(1), const(0)  # the low two flags
_LIT = const(4)
_CAN_PULSATE = const(8)

_OPEN_QUESTIONS = const(16)  # more than are asked within the timeout
_LAST_SEQUENCE = const(1 << 29)


def identity(site: bytes) -> bytes:
    """Returns a site's name on the link."""
    return hashlib.sha256(site.rstrip(b"\0")).digest()[:8]


class Source:
    """Another LEU that feeds some N inputs. `feeds` pairs each with that LEU's input."""

    def __init__(self, site: bytes, address: bytes, port: int, feeds: bytes) -> None:
        self.identity = identity(site)
        self.address = address
        self.port = port
        self.feeds = tuple((12 + index, there) for index, there in enumerate(feeds) if there != NOT_FED)
        self.inputs = sum(1 << here for here, _ in self.feeds)
        self.up = False
        self.answered = 0  # the last sequence number
        self.known_at = self.lag = 0


class Link:
    """Both ends of an LEU's links. Only `restart`, `expire` and `next_minute` run in the scan."""

    def __init__(self, table: "Table", inputs: "Inputs", board: "Board", log: events.EventQueue, key: bytes) -> None:
        self._inputs = inputs
        self._board = board
        self._log = log
        self.mac = Mac(key)
        self._identity = identity(table.summary.site)
        self.sources = tuple(Source(*fields) for fields in table.sources)
        self._readers = {identity(site): allowed for site, allowed in table.readers}
        self.in_use = bool(self.sources or self._readers)
        self.rejected = 0
        self._asked_at = [LONG_AGO] * _OPEN_QUESTIONS
        self._session = board.random(8)
        self._sequence = self._ask_at = 0
        self.restart(True)
        if self.in_use:
            board.open_link(*table.network)

    def restart(self, listening: bool) -> None:
        """Forgets what was heard. While not `listening`, the N inputs come from elsewhere."""
        self._listening = listening
        self.wake = NEVER
        for source in self.sources:
            source.up = False

    def poll(self, now: int, answering: bool) -> bool:
        """Asks when it is due, and takes one message. Returns whether that brought news of the N inputs."""
        if now >= self._ask_at and self._listening and self.sources:
            self._ask(now)
        message = self._board.link_receive()
        if message is None:
            return False
        body, sender = message[:-TAG_SIZE], message[4:12]
        if len(body) >= _HEADER_SIZE and body[12:20] == self._identity and self.mac.matches(body, message[-TAG_SIZE:]):
            if body[:4] == _QUESTION and sender in self._readers and answering:
                self._answer(body, self._readers[sender], now)
                return False
            for index, source in enumerate(self.sources):
                if body[:4] == _ANSWER and sender == source.identity and self._hear(index, body, now):
                    return True
        self.rejected = min(self.rejected + 1, _LAST_SEQUENCE)
        return False

    def _ask(self, now: int) -> None:
        if self._sequence == _LAST_SEQUENCE:
            self._session = self._board.random(8)
            self._sequence = 0
            for source in self.sources:
                source.answered = 0
        self._sequence += 1
        self._asked_at[self._sequence % _OPEN_QUESTIONS] = now
        self._ask_at = now + ASK_EVERY_MS
        can = self._inputs.can_pulsate
        for source in self.sources:
            body = _QUESTION + self._identity + source.identity + self._session + struct.pack("<I", self._sequence)
            body += bytes(there | (can >> here & 1) << 7 for here, there in source.feeds)
            self._board.link_send(body + self.mac.tag(body), source.address, source.port)

    def _answer(self, question: bytes, allowed: int, now: int) -> None:
        inputs = self._inputs
        body = _ANSWER + self._identity + question[4:12] + question[20:_HEADER_SIZE]
        for asked in question[_HEADER_SIZE : _HEADER_SIZE + 12]:
            index = asked & 15
            bit = 1 << index & allowed
            if asked & 128:
                inputs.can_pulsate |= bit
            flags = (_LIT if inputs.lit & bit else 0) | (_CAN_PULSATE if inputs.can_pulsate & bit else 0)
            if not bit or inputs.fault & bit:
                flags |= _CODE_FAULT
            elif inputs.stray & bit or (flags & _CAN_PULSATE and inputs.cycle[index]):
                flags |= _CODE_PULSATING  # as of its last edge: the asker sees from the age if it has stopped
            else:
                flags |= _CODE_ON if flags & _LIT else _CODE_OFF
            edge_age = min(now - inputs.edge_at[index], _OLDEST_MS) if bit else _OLDEST_MS
            change_age = min(now - inputs.changed_at[index], _OLDEST_MS) if bit else _OLDEST_MS
            body += struct.pack(_ENTRY, flags, edge_age, change_age)
        self._board.link_answer(body + self.mac.tag(body))

    def _hear(self, number: int, answer: bytes, now: int) -> bool:
        source, inputs = self.sources[number], self._inputs
        sequence = struct.unpack_from("<I", answer, 28)[0]
        asked_at = self._asked_at[sequence % _OPEN_QUESTIONS]
        if not (
            self._listening
            and answer[20:28] == self._session
            and max(source.answered, self._sequence - _OPEN_QUESTIONS) < sequence <= self._sequence
            and now - asked_at < LINK_TIMEOUT_MS
            and len(answer) == _HEADER_SIZE + _ENTRY_SIZE * len(source.feeds)
        ):
            return False
        lit = fault = stray = 0
        for place, (here, _) in enumerate(source.feeds):
            flags, edge_age, change_age = struct.unpack_from(_ENTRY, answer, _HEADER_SIZE + _ENTRY_SIZE * place)
            bit = 1 << here
            pulsating = flags & 3 == _CODE_PULSATING
            lit |= bit if flags & _LIT else 0
            fault |= bit if flags & 3 == _CODE_FAULT else 0
            if flags & _CAN_PULSATE:
                inputs.can_pulsate |= bit
            elif pulsating:
                stray |= bit
            inputs.cycle[here] = int(pulsating)  # the length of another location's cycle proves nothing here
            inputs.edge_at[here] = now - edge_age
            inputs.changed_at[here] = now - change_age
        others = ~source.inputs
        inputs.lit = inputs.lit & others | lit
        inputs.fault = inputs.fault & others | fault
        inputs.stray = inputs.stray & others | stray
        inputs.lost &= others
        source.answered, source.known_at, source.lag = sequence, asked_at, now - asked_at
        if not source.up:
            source.up = True
            self._log.add(events.LINK_UP, number, 0, 0)
        self.wake = 0  # the next scan takes it from here
        return True

    def expire(self, now: int) -> int:
        """Makes the inputs of a silent source read as fault, and states how far the others are known.

        Returns the inputs that may have changed.
        """
        inputs = self._inputs
        inputs.far_at, inputs.far_lag = NEVER, 0
        moved = number = 0
        for source in self.sources:
            moved |= source.inputs
            if source.up and now >= source.known_at + LINK_TIMEOUT_MS:
                source.up = False
                inputs.fault |= source.inputs
                inputs.lost |= source.inputs
                for feed in source.feeds:
                    inputs.changed_at[feed[0]] = LONG_AGO
                self._log.add(events.LINK_LOST, number, 0, 0)
            if source.up:
                inputs.far_at = min(inputs.far_at, source.known_at)
                inputs.far_lag = max(inputs.far_lag, source.lag)
            number += 1  # noqa: SIM113 (enumerate allocates)
        self.wake = min(inputs.far_at + LINK_TIMEOUT_MS, NEVER)
        return moved

    def next_minute(self) -> None:
        """Moves every stored time back by a minute."""
        move_back(self._asked_at)
        self._ask_at = 0
        self.wake = 0 if self._listening else NEVER
        for source in self.sources:
            source.known_at = max(source.known_at - MINUTE, LONG_AGO)
