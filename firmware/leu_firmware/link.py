"""Look-ahead: asks other LEUs for their inputs, and answers those that ask. See docs/look-ahead.md.

An answer echoes the question's session and sequence number. So its age is known by the asker's own clock, and the
answering LEU keeps no state that a restart could lose.
"""

import hashlib
import struct

from . import events
from .compat import TYPE_CHECKING, const, ptr32
from .image_format import NOT_FED
from .mac import TAG_SIZE, Mac
from .scan.classify import CAN_PULSATE, CHANGE_AGE, EDGE_AGE, FAULT, FIRST_INPUT, INPUT_WORDS, LINES, PULSATING
from .scan.heard import CODE_FAULT, CODE_OFF, CODE_ON, CODE_PULSATING, FLAG_CAN_PULSATE, FLAG_LIT, LOST, hear
from .timing import LINK_TIMEOUT_MS, OLDEST_MS

if TYPE_CHECKING:
    from .board import Board
    from .monitor import Monitor
    from .scan import Scanner
    from .table import Table

ASK_EVERY_MS = const(40)

_QUESTION = b"OL\x01?"  # magic, version, kind
_ANSWER = b"OL\x01!"
_HEADER_SIZE = const(32)  # those four bytes, sender (8), receiver (8), session (8), sequence (4)
_ENTRY = "<BHH"  # flags, ms since the last edge, ms since the last change
_ENTRY_SIZE = const(5)

_OPEN_QUESTIONS = const(16)  # more than are asked within the timeout
_LAST_SEQUENCE = const(1 << 29)
_CLOCK = const(0xFFFFFFF)  # the link's time is ms modulo 2**28


def identity(site: bytes) -> bytes:
    """Returns a site's name on the link."""
    return hashlib.sha256(site.rstrip(b"\0")).digest()[:8]


def describe(inputs: ptr32, index: int) -> tuple[int, int, int]:
    """Returns an input's part of an answer."""
    bit, at = 1 << index, FIRST_INPUT + index * INPUT_WORDS
    flags = (FLAG_LIT if inputs[LINES] & bit else 0) | (FLAG_CAN_PULSATE if inputs[CAN_PULSATE] & bit else 0)
    if inputs[FAULT] & bit:
        flags |= CODE_FAULT
    elif inputs[PULSATING] & bit:
        flags |= CODE_PULSATING
    else:
        flags |= CODE_ON if flags & FLAG_LIT else CODE_OFF
    return flags, inputs[at + EDGE_AGE], inputs[at + CHANGE_AGE]


class Source:
    """Another LEU that feeds some N inputs. `feeds` pairs each with that LEU's input."""

    def __init__(self, site: bytes, address: bytes, port: int, feeds: bytes) -> None:
        self.identity = identity(site)
        self.address = address
        self.port = port
        self.feeds = tuple((here, there) for here, there in enumerate(feeds) if there != NOT_FED)
        self.inputs = sum(1 << here for here, _ in self.feeds)
        self.up = False
        self.answered = 0  # the last sequence number


class Link:
    """Both ends of an LEU's links. It runs between scans, and gives what it hears to both channels."""

    def __init__(
        self, table: "Table", scanner: "Scanner", monitor: "Monitor", board: "Board", log: events.EventQueue, key: bytes
    ) -> None:
        self._scanner = scanner
        self._monitor = monitor
        self._board = board
        self._log = log
        self.mac = Mac(key)
        self._identity = identity(table.summary.site)
        self.sources = tuple(Source(*fields) for fields in table.sources)
        self._readers = {identity(site): allowed for site, allowed in table.readers}
        self.in_use = bool(self.sources or self._readers)
        self.rejected = 0
        self._asked_at = [0] * _OPEN_QUESTIONS
        self._session = board.random(8)
        self._sequence = self.now = 0
        if self.in_use:
            board.open_link(*table.network)

    def pass_time(self, time_ms: int) -> None:
        """Advances the clock by which the age of an answer is known."""
        self.now = self.now + time_ms & _CLOCK

    def poll(self, answering: bool) -> None:
        """Asks when it is due, and takes one message."""
        now = self.now
        listening = self._scanner.far is self._scanner.heard
        for number in range(len(self.sources)):
            source = self.sources[number]
            if source.up and source.inputs & self._scanner.heard[LOST]:
                source.up = False
                if listening:
                    self._log.add(events.LINK_LOST, number, 0, 0)
        since_ms = now - self._asked_at[self._sequence % _OPEN_QUESTIONS] & _CLOCK
        if listening and self.sources and (since_ms >= ASK_EVERY_MS or not self._sequence):
            self._ask(now)
        message = self._board.link_receive()
        if message is not None and not self._take(message, now, listening, answering):
            self.rejected = min(self.rejected + 1, _LAST_SEQUENCE)

    def _take(self, message: bytes, now: int, listening: bool, answering: bool) -> bool:
        body, sender = message[:-TAG_SIZE], message[4:12]
        if len(body) < _HEADER_SIZE or body[12:20] != self._identity or not self.mac.matches(body, message[-TAG_SIZE:]):
            return False
        if body[:4] == _QUESTION and sender in self._readers and answering:
            self._answer(body, self._readers[sender])
            return True
        for number, source in enumerate(self.sources):
            if body[:4] == _ANSWER and sender == source.identity and listening and self._hear(number, body, now):
                return True
        return False

    def _ask(self, now: int) -> None:
        if self._sequence == _LAST_SEQUENCE:
            self._session = self._board.random(8)
            self._sequence = 0
            for source in self.sources:
                source.answered = 0
        self._sequence += 1
        self._asked_at[self._sequence % _OPEN_QUESTIONS] = now
        can = self._scanner.heard[CAN_PULSATE]
        for source in self.sources:
            body = _QUESTION + self._identity + source.identity + self._session + struct.pack("<I", self._sequence)
            body += bytes(there | (can >> here & 1) << 7 for here, there in source.feeds)
            self._board.link_send(body + self.mac.tag(body), source.address, source.port)

    def _answer(self, question: bytes, allowed: int) -> None:
        self._scanner.catch_up()
        body = _ANSWER + self._identity + question[4:12] + question[20:_HEADER_SIZE]
        for asked in question[_HEADER_SIZE : _HEADER_SIZE + 12]:
            index, entry = asked & 15, (CODE_FAULT, OLDEST_MS, OLDEST_MS)
            if allowed >> index & 1:
                self._scanner.served[CAN_PULSATE] |= asked >> 7 << index
                entry = describe(self._scanner.served, index)
                if not self._monitor.agrees(index, bool(entry[0] & FLAG_LIT), entry[1]):
                    return
            body += struct.pack(_ENTRY, *entry)
        self._board.link_answer(body + self.mac.tag(body))

    def _hear(self, number: int, answer: bytes, now: int) -> bool:
        source = self.sources[number]
        sequence = struct.unpack_from("<I", answer, 28)[0]
        lag = now - self._asked_at[sequence % _OPEN_QUESTIONS] & _CLOCK
        if not (
            answer[20:28] == self._session
            and max(source.answered, self._sequence - _OPEN_QUESTIONS) < sequence <= self._sequence
            and lag < LINK_TIMEOUT_MS
            and len(answer) == _HEADER_SIZE + _ENTRY_SIZE * len(source.feeds)
        ):
            return False
        self._scanner.catch_up()
        for place, (here, _) in enumerate(source.feeds):
            flags, edge_age, change_age = struct.unpack_from(_ENTRY, answer, _HEADER_SIZE + _ENTRY_SIZE * place)
            hear(self._scanner.heard, here, flags, edge_age, change_age, lag)
        self._monitor.hear(number, answer[_HEADER_SIZE:])
        source.answered = sequence
        if not source.up:
            source.up = True
            self._log.add(events.LINK_UP, number, 0, 0)
        return True
