"""The scan: sample, classify, match, settle, send. Nothing here allocates once a table is in service.

On a Pico a call of `min` or `max` costs 15 us, so the scan's dearest paths compare instead.
"""

from . import events
from .bench import Pattern
from .board import NO_SAMPLE, SAMPLES_LOST
from .compat import TYPE_CHECKING, const
from .inputs import Inputs
from .link import Link
from .output import Output
from .timing import MINUTE

if TYPE_CHECKING:
    from .board import Board
    from .table import Table

_PERIOD_WITHOUT_TABLE_MS = const(2)
_LONGEST_MINUTE = const(61_000)  # turning the clock back is costly, so it waits for a scan with little else to do


class Scanner:
    """Runs one table, or only the clock while there is none."""

    def __init__(self, board: "Board", log: events.EventQueue) -> None:
        self.board = board
        self.log = log
        self.now = 0
        self.period = _PERIOD_WITHOUT_TABLE_MS
        self.inputs: Inputs | None = None
        self.link: Link | None = None
        self.outputs: tuple[Output, ...] = ()
        self.bench: Pattern | None = None
        self.wake = 0  # until then, an unchanged sample changes nothing
        self._sample = self._far = NO_SAMPLE
        self._faults = self._used = 0

    def scan(self, sample: int) -> None:
        """Runs one scan on a sample of the input pins."""
        self.now = now = self.now + self.period
        if sample == self._sample and now < self.wake:
            return
        self._sample = sample
        self.log.now = now
        inputs, link = self.inputs, self.link
        if inputs is None or link is None:
            self.wake = MINUTE
            if now >= MINUTE:
                self._next_minute()
            return

        far, bench = self.board.far, self.bench
        if bench is not None:
            sample, far = bench.sample(0, now), bench.sample(12, now)
        if sample & SAMPLES_LOST or (far < 0) != (self._far < 0):
            self._start_afresh(inputs, link, sample, far)
            sample &= ~SAMPLES_LOST
        moved = inputs.classify(sample, far, now)
        if far < 0 and now >= link.wake:
            moved |= link.expire(now)
        if moved and (inputs.fault & ~inputs.lost & self._used) != self._faults:
            self._log_faults(inputs)

        wake = now if inputs.busy else inputs.wake if inputs.wake < link.wake else link.wake
        if bench is not None:
            wake = min(wake, bench.next_edge(now))
        spare = not moved
        for output in self.outputs:
            if moved & output.used and not output.put_off:  # until the next scan, which spreads the cost
                output.put_off, output.wake = True, now
            elif now >= output.wake:
                output.put_off = spare = False
                output.settle(now)
            if output.wake < wake:
                wake = output.wake
        self.wake = wake if wake < MINUTE else MINUTE
        if now >= MINUTE and (spare or now >= _LONGEST_MINUTE):
            self._next_minute()

    def serve(self, table: "Table", link_key: bytes) -> None:
        """Puts a table in service, with its most restrictive responses until the inputs have settled."""
        self.period = table.timing.scan
        self.board.start_sampling(self.period)
        self.inputs = inputs = Inputs(table.timing, table.can_pulsate)
        self.link = Link(table, inputs, self.board, self.log, link_key)
        self.outputs = tuple(
            Output(index, part, inputs, self.board, self.log) for index, part in enumerate(table.outputs)
        )
        self._used = table.used
        self.force(None)

    def force(self, pattern: "Pattern | None") -> None:
        """Takes samples from `pattern`, or from the pins again, and starts as at power-up."""
        self.bench = pattern
        self.log.now = self.now
        if self.inputs is not None and self.link is not None:
            self._start_afresh(self.inputs, self.link, 0, self.board.far if pattern is None else 0)
        for output in self.outputs:
            output.restrict()
        self.wake = 0

    def withdraw(self) -> None:
        """Takes the table out of service. The lines go on with what they were last given."""
        self.inputs = self.link = self.bench = None
        self.outputs = ()

    def _start_afresh(self, inputs: Inputs, link: Link, sample: int, far: int) -> None:
        if sample & SAMPLES_LOST:
            self.log.add(events.SAMPLES_LOST, 0, 0, 0)
            self._sample = NO_SAMPLE
        self._far = far
        inputs.restart(self.now, far < 0)
        link.restart(far < 0)
        for output in self.outputs:
            output.prove_again()

    def _log_faults(self, inputs: Inputs) -> None:
        faults = inputs.fault & ~inputs.lost & self._used
        self.log.add(events.INPUT_FAULT, 0, faults & ~self._faults, self._faults & ~faults)
        self._faults = faults

    def _next_minute(self) -> None:
        self.log.now = self.now = self.now - MINUTE
        self.wake = 0
        self.log.minutes += 1
        if self.inputs is not None and self.link is not None:
            self.inputs.next_minute()
            self.link.next_minute()
        if self.bench is not None:
            self.bench.next_minute()
        for output in self.outputs:
            output.next_minute()
