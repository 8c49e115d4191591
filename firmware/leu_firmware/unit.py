"""The LEU as a whole: the scan first, and between scans a little of everything else."""

import struct

from . import events, protocol
from .board import LED_BENCH, LED_MATCHED, LED_RESTRICTIVE, LED_SILENT, NO_SAMPLE, SAMPLES_LOST, Board
from .compat import TYPE_CHECKING, collect_early, const
from .image_format import MAX_OUTPUTS
from .keys import Keys
from .log import Log
from .mac import Mac
from .protocol import Refusal
from .scan import Scanner
from .server import Server
from .slots import Slots
from .table import Memory, Table

if TYPE_CHECKING:
    from collections.abc import Generator

    from .bench import Pattern
    from .image import Summary

_SCANS_A_STEP = const(64)  # while catching up
_CHORES_EVERY_MS = const(100)
_LEAVE_AFTER_MS = const(200)  # time for the reply to go out
_TICKS = const(0x3FFFFFFF)
_MOST = const(1 << 29)


class Unit:
    """One LEU on one board. It boots as it is made; then call `step` for as long as `running` holds."""

    def __init__(self, board: Board) -> None:
        self.board = board
        self._silence_lines(0)
        collect_early()
        self._memory = Memory()
        collect_early()
        self.events = events.EventQueue()
        self.scanner = Scanner(board, self.events)
        self.log = Log(board.root, self.events)
        self.keys = Keys(board)
        self.slots = Slots(board.root)
        self.table: Table | None = None
        self.running = True
        self.advancing = False  # the simulator's clock is being run forward
        self.silenced = 0  # the cause
        self.scan_us = self.worst_scan_us = self.overruns = self.worst_delay_ms = 0
        self._behind_ms = self._chores_ms = self._bench_ms = self._leave_ms = 0
        self._server = Server(self)

        self.events.add(events.BOOT, int(board.watchdog_reset()), 0, 0)
        board.start_sampling(self.scanner.period)
        for _ in self._boot():
            self._scan()

    def _boot(self) -> "Generator[None, None, None]":
        try:
            summary = yield from self.slots.boot()
            yield from self.put_in_service(summary)
        except Refusal as refusal:
            self.events.add(events.NO_TABLE, refusal.args[0], 0, 0)
            self.log.flush()

    def step(self) -> None:
        """Runs the scans that are due, then a bounded share of the other work."""
        elapsed_ms = self._scan()
        try:
            busy = self._server.poll(elapsed_ms)
            link = self.scanner.link
            # Forced inputs are not the signal's, so no other LEU may hear of them.
            if link and link.in_use and not self._behind_ms and link.poll(self.scanner.now, self.scanner.bench is None):
                self.scanner.wake = 0
            self._chores_ms += elapsed_ms
            if self._chores_ms >= _CHORES_EVERY_MS:
                self._chores(self._chores_ms)
                self._chores_ms = 0
        except Exception:
            busy = False
            self.events.add(events.SERVICE_ERROR, 0, 0, 0)
            self._chores(_CHORES_EVERY_MS)
        if not busy and not self._behind_ms:
            self.board.rest()

    def _scan(self) -> int:
        """Scans the samples that wait, and runs a step of the self-test. Returns the time that they cover."""
        board, scanner = self.board, self.scanner
        elapsed_ms = 0
        try:
            for _ in range(_SCANS_A_STEP):
                began = board.ticks_us()
                sample = board.sample()
                if sample == NO_SAMPLE:
                    self._behind_ms = 0
                    self.advancing = False
                    break
                scanner.scan(sample)
                self.scan_us = cost = (board.ticks_us() - began) & _TICKS
                if cost > self.worst_scan_us:
                    self.worst_scan_us = cost
                if cost > 1000 * scanner.period or sample & SAMPLES_LOST:
                    self.overruns = min(self.overruns + 1, _MOST)
                if self._behind_ms > self.worst_delay_ms and not self.advancing:
                    self.worst_delay_ms = self._behind_ms
                self._behind_ms = min(self._behind_ms + scanner.period, _MOST)
                elapsed_ms += scanner.period
            if elapsed_ms:
                self.events.now = scanner.now
                board.alive()  # only while samples keep coming
                if self.table is not None and not self.table.self_test.step():
                    self.silence(events.CAUSE_MEMORY)
        except Exception:
            self.silence(events.CAUSE_EXCEPTION)
        return elapsed_ms

    def _chores(self, elapsed_ms: int) -> None:
        board, scanner = self.board, self.scanner
        if scanner.bench is not None:
            self._bench_ms += elapsed_ms
            if self._bench_ms >= protocol.BENCH_TIMEOUT_MS or not board.jumper():
                self.bench(None)
        settled, led = True, LED_MATCHED
        for output in scanner.outputs:
            table = output.table
            offset = table.offset(output.rank)
            if not board.line_intact(output.index, table.store, offset, table.bits(offset)):
                self.silence(events.CAUSE_LINE)
                break
            settled = settled and output.settled
            if output.mask == events.NO_MASK:
                led = LED_RESTRICTIVE
        board.led(LED_SILENT if self.table is None else LED_BENCH if scanner.bench else led)
        self.log.poll(elapsed_ms, settled)
        if self._leave_ms:
            self._leave_ms += elapsed_ms
            self.running = self._leave_ms < _LEAVE_AFTER_MS

    def put_in_service(self, summary: "Summary") -> "Generator[None, None, None]":
        """Changes to the table that the slots now name. If that fails, the lines are silent."""
        self.bench(None)
        self.scanner.force(None)
        self.scanner.withdraw()
        self.table = None
        collect_early()
        try:
            table = Table(summary, self._memory)
            yield from table.read(self.slots.path())
            self.log_table(events.IN_SERVICE, 0, summary)
            self._silence_lines(len(table.outputs))
            self.scanner.serve(table, self.keys.keys[protocol.LINK_KEY])
        except Exception:
            self.silence(events.CAUSE_MEMORY)
            raise Refusal(protocol.INTERNAL_ERROR)
        self.table = table
        self.silenced = self.worst_scan_us = 0
        self.log.flush()

    def silence(self, cause: int) -> None:
        """Stops every line until a load or a restart, so that the balises send their default telegrams."""
        self._silence_lines(0)
        self.scanner.withdraw()
        self.table = None
        if cause != self.silenced:
            self.silenced = cause
            self.events.add(events.SILENCED, cause, 0, 0)
            self.log.flush()

    def _silence_lines(self, first: int) -> None:
        for output in range(first, MAX_OUTPUTS):
            self.board.silence(output)

    def bench(self, pattern: "Pattern | None") -> None:
        """Forces the inputs, or ends bench mode."""
        if (pattern is None) != (self.scanner.bench is None):
            self.events.add(events.BENCH, int(pattern is not None), 0, 0)
        elif pattern is None:
            return
        self._bench_ms = 0
        self.scanner.force(pattern)

    def install_key(self, kind: int, key: bytes) -> None:
        """Stores a key, and uses it from now on."""
        self.keys.install(kind, key)
        if self.scanner.link is not None:
            self.scanner.link.mac = Mac(self.keys.keys[protocol.LINK_KEY])
        self.events.add(events.KEY, kind, int(self.keys.installed(kind)), 0)
        self.log.flush()

    def leave(self) -> None:
        """Falls silent, and soon stops running."""
        self.silence(events.CAUSE_REPL)
        self._leave_ms = 1

    def log_table(self, kind: int, byte: int, summary: "Summary") -> None:
        """Logs an event that names a table."""
        self.events.add(kind, byte, summary.revision, struct.unpack_from(">I", summary.digest)[0] >> 4)


def run(board: Board) -> None:
    """Runs an LEU until it is told to leave for the prompt. However it ends, the lines are silent."""
    try:
        unit = Unit(board)
        while unit.running:
            unit.step()
    finally:
        for output in range(MAX_OUTPUTS):
            board.silence(output)
    board.enter_repl()
