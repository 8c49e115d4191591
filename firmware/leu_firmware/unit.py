"""The LEU as a whole: the scan first, and between scans a little of everything else."""

import struct

from . import events, protocol
from .board import LED_BENCH, LED_MATCHED, LED_RESTRICTIVE, LED_SILENT, SAMPLES_LOST, Board
from .compat import TYPE_CHECKING, collect_early, const
from .image_format import MAX_OUTPUTS
from .keys import Keys
from .log import Log
from .mac import Mac
from .protocol import Refusal
from .server import Server
from .service import Service
from .slots import Slots
from .table import Memory, Table

if TYPE_CHECKING:
    from collections.abc import Generator

    from .bench import Pattern
    from .image import Summary

_PERIOD_WITHOUT_TABLE_MS = const(2)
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
        self.log = Log(board.root, self.events)
        self.keys = Keys(board)
        self.slots = Slots(board.root)
        self.service: Service | None = None
        self.period = _PERIOD_WITHOUT_TABLE_MS
        self.running = True
        self.advancing = False  # the simulator's clock is being run forward
        self.silenced = 0  # the cause
        self.scan_us = self.worst_scan_us = self.overruns = self.worst_delay_ms = 0
        self._behind_ms = self._chores_ms = self._leave_ms = 0
        self._server = Server(self)

        self.events.add(events.BOOT, int(board.watchdog_reset()), 0, 0)
        board.start_sampling(self.period)
        for _ in self._boot():
            self._scan()

    @property
    def table(self) -> "Table | None":
        """The table in service."""
        return self.service.table if self.service else None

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
            service = self.service
            if service and service.link.in_use and not self._behind_ms:
                # Forced inputs are not the signal's, so no other LEU may hear of them.
                service.link.poll(service.pattern is None)
        except Exception:
            busy = False
            self.events.add(events.SERVICE_ERROR, 0, 0, 0)
        self._chores_ms += elapsed_ms
        if self._chores_ms >= _CHORES_EVERY_MS:
            elapsed_ms, self._chores_ms = self._chores_ms, 0
            try:
                self._chores(elapsed_ms)
            except Exception:
                self.silence(events.CAUSE_EXCEPTION)
        if not busy and not self._behind_ms:
            self.board.rest()

    def _scan(self) -> int:
        """Scans the samples that wait, and runs a step of the self-checks. Returns the time that they cover."""
        board, service, period = self.board, self.service, self.period
        elapsed_ms, judging = 0, None
        try:
            for _ in range(_SCANS_A_STEP):
                began = board.ticks_us()
                sample = board.sample()
                if sample < 0:
                    self._behind_ms = 0
                    self.advancing = False
                    break
                judging = service and service.scan(sample)
                self.scan_us = cost = (board.ticks_us() - began) & _TICKS
                self.events.pass_time(period)
                if cost > self.worst_scan_us:
                    self.worst_scan_us = cost
                if cost > 1000 * period or sample & SAMPLES_LOST:
                    self.overruns = min(self.overruns + 1, _MOST)
                if self._behind_ms > self.worst_delay_ms and not self.advancing:
                    self.worst_delay_ms = self._behind_ms
                self._behind_ms = min(self._behind_ms + period, _MOST)
                elapsed_ms += period
            if elapsed_ms:
                board.alive()  # only while samples keep coming
                if service and (cause := service.check(elapsed_ms, judging)):
                    self.silence(cause)
                elif service and not service.table.self_test.step():
                    self.silence(events.CAUSE_MEMORY)
        except Exception:
            self.silence(events.CAUSE_EXCEPTION)
        return elapsed_ms

    def _chores(self, elapsed_ms: int) -> None:
        board, service = self.board, self.service
        settled, led = True, LED_SILENT
        if service is not None:
            if service.pattern and (service.forced_ms >= protocol.BENCH_TIMEOUT_MS or not board.jumper()):
                self.bench(None)
            led = LED_MATCHED
            for output in service.scanner.outputs:
                settled = settled and output.settled
                if output.mask == events.NO_MASK:
                    led = LED_RESTRICTIVE
            led = LED_BENCH if service.pattern else led
        board.led(led)
        self.log.poll(elapsed_ms, settled)
        if self._leave_ms:
            self._leave_ms += elapsed_ms
            self.running = self._leave_ms < _LEAVE_AFTER_MS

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
