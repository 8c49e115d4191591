"""What an LEU holds, and each change to it. The commands work on this, and know nothing of the loop."""

import struct

from . import events, protocol
from .board import Board
from .compat import TYPE_CHECKING, collect_early, const
from .image_format import MAX_OUTPUTS
from .keys import Keys
from .log import Log
from .mac import Mac
from .protocol import Refusal
from .service import Service
from .slots import Slots
from .table import Memory, Table

if TYPE_CHECKING:
    from collections.abc import Generator

    from .bench import Pattern
    from .image import Summary

_PERIOD_WITHOUT_TABLE_MS = const(2)


class Core:
    """An LEU's storage, keys, log and table in service. It starts silent, with no table."""

    def __init__(self, board: Board) -> None:
        self.board = board
        self._silence_lines(0)
        collect_early()
        self._memory = Memory()
        collect_early()
        self.events = events.EventQueue()
        self.log = Log(board.root, self.events)
        self.keys = Keys(board)
        self.slots = Slots(board.root)
        self.service: Service | None = None
        self.period = _PERIOD_WITHOUT_TABLE_MS
        self.advancing = False  # the simulator's clock is being run forward
        self.silenced = 0  # the cause
        self.scan_us = self.worst_scan_us = self.overruns = self.worst_delay_ms = 0
        self._leave_ms = 0  # counts up once the LEU is told to leave

    @property
    def table(self) -> "Table | None":
        """The table in service."""
        return self.service.table if self.service else None

    def put_in_service(self, summary: "Summary") -> "Generator[None, None, None]":
        """Changes to the table that the slots now name. If that fails, the lines are silent."""
        self.bench(None)
        if self.service is not None:
            self.service.force(None)  # the lines go on with the most restrictive responses
        self.service = None
        collect_early()
        try:
            table = Table(summary, self._memory)
            yield from table.read(self.slots.path())
            self.log_table(events.IN_SERVICE, 0, summary)
            self._silence_lines(len(table.outputs))
            self.period = table.timing.scan
            self.service = Service(table, self.board, self.events, self.keys.keys[protocol.LINK_KEY])
        except Exception:
            self.silence(events.CAUSE_MEMORY)
            raise Refusal(protocol.INTERNAL_ERROR)
        self.silenced = self.worst_scan_us = 0
        self.log.flush()

    def silence(self, cause: int) -> None:
        """Stops every line until a load or a restart, so that the balises send their default telegrams."""
        self._silence_lines(0)
        self.service = None
        if cause != self.silenced:
            self.silenced = cause
            self.events.add(events.SILENCED, cause, 0, 0)
            self.log.flush()

    def _silence_lines(self, first: int) -> None:
        for output in range(first, MAX_OUTPUTS):
            self.board.silence(output)

    def bench(self, pattern: "Pattern | None") -> None:
        """Forces the inputs, or ends bench mode."""
        if self.service is None:
            return
        if (pattern is None) != (self.service.pattern is None):
            self.events.add(events.BENCH, int(pattern is not None), 0, 0)
        elif pattern is None:
            return
        self.service.force(pattern)

    def install_key(self, kind: int, key: bytes) -> None:
        """Stores a key, and uses it from now on."""
        self.keys.install(kind, key)
        if self.service is not None:
            self.service.link.mac = Mac(self.keys.keys[protocol.LINK_KEY])
        self.events.add(events.KEY, kind, int(self.keys.installed(kind)), 0)
        self.log.flush()

    def leave(self) -> None:
        """Falls silent, and soon stops running."""
        self.silence(events.CAUSE_REPL)
        self._leave_ms = 1

    def log_table(self, kind: int, byte: int, summary: "Summary") -> None:
        """Logs an event that names a table."""
        self.events.add(kind, byte, summary.revision, struct.unpack_from(">I", summary.digest)[0] >> 4)
