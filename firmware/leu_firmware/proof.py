"""Decides whether a set of inputs has settled: the transition rule of docs/timing.md."""

from .inputs import COUNT, INDEX_OF, Inputs
from .timing import FAR, LOCAL, LONG_AGO, NEVER


class Proof:
    """Proves the codes of the inputs in `scope` afresh since the last change of any of them.

    If `run` leaves `settled` true, `first` and `second` hold the two digits of every code, and `doubt` holds the
    inputs that look steady but may have begun to pulsate unseen. `wake` is when the answer may change without an edge.
    """

    def __init__(self, inputs: Inputs, scope: int) -> None:
        self.inputs = inputs
        self.scope = scope
        self._members = tuple(index for index in range(COUNT) if scope >> index & 1)
        self.first = self.second = self.doubt = self._flashing = 0
        self.settled = False
        self.known_at = self.wake = NEVER

    def run(self, known_at: int) -> None:
        """Finds whether the inputs, as known up to `known_at`, show one aspect."""
        self.settled, self.known_at = False, known_at
        inputs = self.inputs
        changed_at = inputs.changed_at
        fence = LONG_AGO
        for index in self._members:
            time = changed_at[index]
            if time > fence:
                fence = time
        scope = self.scope
        wake = fence + inputs.timing.window
        if inputs.rising & scope:  # a lamp may be lighting, as the last part of this change
            wake += inputs.timing.debounce
        if known_at < wake:
            self.wake = wake
            return
        self.wake = NEVER
        self.doubt = self._flashing = 0
        fault = inputs.fault
        can = inputs.can_pulsate & scope & ~fault
        if can and not self._prove(can, fence, known_at):
            return
        pulsating = self._flashing | inputs.stray
        self.first = scope & ~(fault | pulsating)
        self.second = scope & (pulsating | inputs.lit) & ~fault
        self.settled = True

    def _prove(self, can: int, fence: int, known_at: int) -> bool:
        """Proves each input that can pulsate as steady or as pulsating, since the change at `fence`."""
        inputs = self.inputs
        edge_at, cycle = inputs.edge_at, inputs.cycle
        timing = inputs.timing
        steady, margin = timing.steady, timing.margin
        fresh = fence + margin

        # One location has one flasher: a lamp that sat out a whole cycle of another is steady.
        cycle_at = LONG_AGO
        todo = can & LOCAL
        while todo:
            index = INDEX_OF[todo & -todo]
            todo &= todo - 1
            length = cycle[index]
            if length and edge_at[index] - length > cycle_at:
                cycle_at = edge_at[index] - length

        flashing = stopped = 0
        stopped_at = LONG_AGO
        todo = can
        while todo:
            index = INDEX_OF[todo & -todo]
            todo &= todo - 1
            edge = edge_at[index]
            still_from = edge if edge > fence else fence
            if known_at >= still_from + steady or (index < 12 and cycle_at >= still_from + margin):
                if edge > fresh and known_at < edge + 2 * steady:
                    stopped |= 1 << index
                    stopped_at = edge if edge > stopped_at else stopped_at
            else:
                if still_from + steady < self.wake:
                    self.wake = still_from + steady
                if not cycle[index] or edge - (inputs.far_lag if index >= 12 else 0) <= fresh:
                    return False
                flashing |= 1 << index
        self._flashing = flashing
        return not stopped or self._allow_for_stop(can, stopped, stopped_at)

    def _allow_for_stop(self, can: int, stopped: int, stopped_at: int) -> bool:
        """A lamp has stopped pulsating with no other sign, so the aspect changed up to a phase after its last edge."""
        inputs = self.inputs
        steady = inputs.timing.steady
        flashing = self._flashing
        if stopped_at + 2 * steady < self.wake:
            self.wake = stopped_at + 2 * steady
        todo = flashing
        while todo:  # the lamps that pulsate must have gone on past that time
            index = INDEX_OF[todo & -todo]
            todo &= todo - 1
            edge = inputs.edge_at[index]
            if index >= 12:
                edge -= inputs.far_lag
            same_flasher = index < 12 and not stopped & FAR
            sat_out = same_flasher and edge - inputs.cycle[index] >= stopped_at + inputs.timing.margin
            if not sat_out and edge < stopped_at + steady:
                return False
        # A lamp that joined the flasher then may still be in its first phase. On the same flasher, that phase is
        # the one after the phase in which the others stopped.
        doubt = can & ~(flashing | stopped)
        if not stopped & FAR:
            lit = inputs.lit & stopped
            if flashing & LOCAL or 0 < lit < stopped:
                doubt &= FAR
            else:
                doubt &= FAR | (~inputs.lit if lit else inputs.lit)
        self.doubt = doubt
        return True
