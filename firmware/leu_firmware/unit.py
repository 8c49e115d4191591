"""The LEU as a whole: the scan first, and between scans a little of everything else."""

from . import events, protocol
from .board import LED_BENCH, LED_MATCHED, LED_RESTRICTIVE, LED_SILENT, SAMPLES_LOST, Board
from .compat import TYPE_CHECKING, const
from .core import Core
from .image_format import MAX_OUTPUTS
from .protocol import Refusal
from .server import Server

if TYPE_CHECKING:
    from collections.abc import Generator


_SCANS_A_STEP = const(64)  # while catching up
_CHORES_EVERY_MS = const(100)
_LEAVE_AFTER_MS = const(200)  # time for the reply to go out
_TICKS = const(0x3FFFFFFF)
_MOST = const(1 << 29)


class Unit(Core):
    """One LEU on one board. It boots as it is made; then call `step` for as long as `running` holds."""

    def __init__(self, board: Board) -> None:
        super().__init__(board)
        self.running = True
        self._behind_ms = self._chores_ms = 0
        self._server = Server(self)

        self.events.add(events.BOOT, int(board.watchdog_reset()), 0, 0)
        board.start_sampling(self.period)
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
