"""One table in service: gives each sample to both channels, the scan and the monitor."""

from . import events
from .blocking import Blocking
from .board import NO_SAMPLE
from .compat import TYPE_CHECKING, const, micropython
from .image_format import NOT_FED
from .link import Link
from .monitor import Monitor
from .scan import IDLE, SLEEP, Scanner
from .scan.classify import new_inputs
from .timing import LOCAL, NEVER, OLDEST_MS

if TYPE_CHECKING:
    from .bench import Pattern
    from .board import Board
    from .table import Table

_LONGEST_UNJUDGED_MS = const(200)  # four of the monitor's turns


class Service:
    """It starts with the most restrictive responses, until the inputs have settled."""

    def __init__(self, table: "Table", board: "Board", log: events.EventQueue, link_key: bytes) -> None:
        self.table = table
        self._board = board
        board.start_sampling(table.timing.scan)
        served = new_inputs(table.timing, table.can_pulsate & LOCAL, OLDEST_MS) if table.readers else None
        inputs, block_ms, spare_pin = table.wiring
        c4_inputs = sum({1 << at for at in inputs if at != NOT_FED})
        board.wire(c4_inputs, bool(spare_pin))
        self.blocking = Blocking(board, table.outputs[0].store, inputs, block_ms) if c4_inputs else None
        self.scanner = Scanner(table, self.blocking or board, log, served)
        self.monitor = Monitor(table, self.scanner, self.blocking or board)
        self.link = Link(table, self.scanner, self.monitor, board, log, link_key)
        self._scan, self._watch = self.scanner.scan, self.monitor.watch  # bound once, which is quicker
        self.pattern: Pattern | None = None
        self.forced_ms = self._unjudged_ms = 0

    @micropython.viper
    def scan(self, sample: int) -> object:
        """Gives a sample of the pins to both channels. Returns whether the monitor is due to judge the lines."""
        far = self._board.far
        if pattern := self.pattern:
            self.forced_ms += self.table.timing.scan
            sample, far = int(pattern.sample(0, self.forced_ms)), pattern.sample(12, self.forced_ms)
        self._scan(sample, far)
        return self._watch(sample, far)

    def check(self, elapsed_ms: int, judging: object) -> int:
        """Follows some scans. Returns 0, or the cause for which the lines must fall silent."""
        self.link.pass_time(elapsed_ms)
        if self.blocking:
            self.blocking.pass_time(elapsed_ms)
        if judging:
            self._unjudged_ms = 0
            return self.monitor.judge() or (0 if self.monitor.lines_intact() else events.CAUSE_LINE)
        self._unjudged_ms += elapsed_ms
        return events.CAUSE_CHANNEL_STOPPED if self._unjudged_ms > _LONGEST_UNJUDGED_MS else 0

    def force(self, pattern: "Pattern | None") -> None:
        """Takes samples from `pattern`, or from the pins again, and starts as at power-up."""
        self.pattern = pattern
        self.forced_ms = 0
        linked = pattern is None and self._board.far == NO_SAMPLE
        self.scanner.restart(linked)
        self.monitor.restart(linked)
        for output in self.scanner.outputs:
            output.restrict()
        if self.blocking:  # a load calls this last of all, so nothing may be left waiting
            self.blocking.release()

    def skip(self, most_ms: int) -> int:
        """For a simulator whose pins stay as they are: passes over idle scans. Returns the time that they cover."""
        state, period = self.scanner.state, self.table.timing.scan
        if state[SLEEP] < NEVER:
            most_ms = min(most_ms, state[SLEEP] - state[IDLE] - 1)
        if self.pattern:
            most_ms = min(most_ms, self.pattern.next_edge(self.forced_ms) - self.forced_ms - 1)
        if most_ms < period:
            return 0
        time_ms = self.monitor.skip(most_ms // period * period)
        if self.pattern:
            self.forced_ms += time_ms
        if state[SLEEP] < NEVER:
            state[IDLE] += time_ms
        return time_ms
