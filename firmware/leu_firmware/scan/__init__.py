"""The scan: sample, classify, settle, match, send. Nothing here allocates once a table is in service.

Each step has a module. Their functions are viper: the same source runs as machine code on a board, and as plain Python
in `make prove`. Their state is arrays of words, since on a Pico an attribute costs ten times as much. MicroPython folds
only a module's own constants, so one that reads another's words declares them again, and a test holds the two equal.
Viper checks no bounds, so a word is masked before it serves as an index: no upset here can spread to the monitor.
"""

from .. import events
from ..compat import TYPE_CHECKING, const, micropython, ptr32, words_of
from .classify import classify, new_inputs, restart_inputs
from .debounce import debounce, new_debouncer, restart_debouncer
from .heard import grow_old, new_heard, restart_heard
from .output import Output
from .settle import restart_settler

if TYPE_CHECKING:
    from ..board import Board
    from ..table import Table

_NEVER = const(1 << 28)
_SAMPLES_LOST = const(1 << 24)

# The words of a debouncer and a location, as in their own modules.
_RISING = const(2)
_BUSY = const(3)
_FAULT = const(1)
_LOST = const(9)

# The words of the scanner.
SCANS = const(0)  # a count, for the monitor
IDLE = const(1)  # ms since the last scan that had work
SLEEP = const(2)  # until then, an unchanged sample changes nothing
_SAMPLE = const(3)
_FAR_SAMPLE = const(4)  # plus 1, so 0 while the link supplies the N inputs
_FAULTS = const(5)  # as last logged
_SERVING = const(6)
_ALL_USED = const(7)
_PERIOD = const(8)
_OUTPUTS = const(9)


class Scanner:
    """Runs one table. `near` is the local inputs, and `far` the N inputs: `heard` on the link, or else sampled.

    `served` is the local inputs again, as other LEUs ask to have them read. So a question can slow no output here.
    """

    def __init__(self, table: "Table", board: "Board", log: events.EventQueue, served: "ptr32 | None" = None) -> None:
        timing, count = table.timing, len(table.outputs)
        self.state = words_of([0] * _SERVING + [int(served is not None), table.used, timing.scan, count])
        self._log = log
        self._near_lines = new_debouncer(timing.debounce, timing.scan)
        self._far_lines = new_debouncer(timing.debounce, timing.scan)
        self.near = new_inputs(timing, table.can_pulsate & 0xFFF)
        self._sampled = new_inputs(timing, table.can_pulsate >> 12, timing.far_memory)
        self.heard = self.far = new_heard(timing, table.can_pulsate >> 12)
        self.served = self.near if served is None else served
        self.outputs = tuple(Output(index, table, board, log) for index in range(count))
        self._runs = tuple(output.run for output in self.outputs)  # bound once, which is quicker
        self.restart(True)
        for output in self.outputs:
            output.restrict()

    @micropython.viper
    def scan(self, sample: int, far_sample: int) -> bool:
        """Takes one period's samples, the second -1 if the link supplies the N inputs. Returns whether it had work."""
        state = ptr32(self.state)
        state[SCANS] = state[SCANS] + 1 & 0xFFFF
        elapsed = state[IDLE] + state[_PERIOD]
        if sample == state[_SAMPLE] and far_sample + 1 == state[_FAR_SAMPLE] and elapsed < state[SLEEP]:
            state[IDLE] = elapsed if state[SLEEP] < _NEVER else 0  # by then every age has reached its limit
            return False
        if sample & _SAMPLES_LOST:
            self._log.add(events.SAMPLES_LOST, 0, 0, 0)
        if sample & _SAMPLES_LOST or (far_sample ^ state[_FAR_SAMPLE] - 1) < 0:
            self.restart(far_sample < 0)
            sample &= 0xFFFFFF
            elapsed = state[_PERIOD]

        near, far, lines = ptr32(self.near), ptr32(self.far), ptr32(self._near_lines)
        high = debounce(lines, sample)  # sample
        sleep = int(classify(near, high, elapsed))  # classify
        rising, busy = lines[_RISING], lines[_BUSY]
        if state[_SERVING]:
            due = int(classify(self.served, high, elapsed))
            sleep = due if due < sleep else sleep
        due = _NEVER
        if far_sample >= 0:
            lines = ptr32(self._far_lines)
            due = int(classify(far, debounce(lines, far_sample), elapsed))
            rising, busy = rising | lines[_RISING] << 12, busy | lines[_BUSY]
        elif far[_LOST] != 0xFFF:
            due = int(grow_old(far, elapsed))
            rising |= 0xFFF000  # an answer does not say
        sleep = due if due < sleep else sleep
        faults = (near[_FAULT] | (far[_FAULT] & ~far[_LOST]) << 12) & state[_ALL_USED]
        if faults != state[_FAULTS]:
            self._log.add(events.INPUT_FAULT, 0, faults & ~state[_FAULTS], state[_FAULTS] & ~faults)
            state[_FAULTS] = faults

        for index in range(state[_OUTPUTS]):
            due = int(self._runs[index](near, far, rising, elapsed))  # settle, match, send
            sleep = due if due < sleep else sleep
        state[IDLE], state[SLEEP] = 0, 0 if busy else sleep
        state[_SAMPLE], state[_FAR_SAMPLE] = sample, far_sample + 1
        return True

    def restart(self, linked: bool) -> None:
        """Forgets the past, so that all inputs must settle afresh."""
        restart_debouncer(self._near_lines)
        restart_debouncer(self._far_lines)
        restart_inputs(self.near)
        restart_inputs(self.served)
        restart_inputs(self._sampled)
        restart_heard(self.heard)
        for output in self.outputs:
            restart_settler(output.settler)
        self.far = self.heard if linked else self._sampled
        self.state[_FAR_SAMPLE] = 0 if linked else 1
        self.state[IDLE] = self.state[SLEEP] = 0

    def catch_up(self) -> None:
        """Brings the ages up to date, for whoever reads or sets them between scans. The next scan then has work."""
        state = self.state
        if state[IDLE]:
            state[IDLE] -= state[_PERIOD]
            state[SLEEP] = 0
            self.scan(state[_SAMPLE], state[_FAR_SAMPLE] - 1)
        state[SLEEP] = 0
