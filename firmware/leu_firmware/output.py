"""One balise output: matches the settled codes against its masks, and holds its telegram meanwhile."""

from . import events
from .compat import TYPE_CHECKING, const
from .proof import Proof
from .timing import FAR, LINK_TIMEOUT_MS, LOCAL, MINUTE, NEVER

if TYPE_CHECKING:
    from .board import Board
    from .events import EventQueue
    from .inputs import Inputs
    from .table import OutputTable

# The columns of a row of `OutputTable.masks`.
_TESTED = const(0)
_FIRST = const(1)
_SECOND = const(2)
_NUMBER = const(3)
_RANK = const(4)
_ROW = const(5)

_NO_ROW = const(-1)
_UNSETTLED = const(-2)


class Output:
    """`rank` is the telegram on the line, 0 being the most restrictive, and `mask` the number of the mask behind it."""

    def __init__(self, index: int, table: "OutputTable", inputs: "Inputs", board: "Board", log: "EventQueue") -> None:
        self.index = index
        self.table = table
        self.used = table.used
        self._inputs = inputs
        self._board = board
        self._log = log
        self._whole = Proof(inputs, table.used)
        self._local = Proof(inputs, table.used & LOCAL) if table.used & FAR else None
        self.rank = -1
        self.mask = events.NO_MASK
        self._tested = 0
        self._known_at = 0

    def restrict(self, now: int) -> None:
        """Sends the most restrictive response until the inputs have settled."""
        self._send(_NO_ROW)
        self._unmatched_first = self._unmatched_second = -1
        self.settled = False
        self._give_up = NEVER
        self.wake = now
        self.put_off = False
        self._paused_at = self._whole_wake = -1

    def settle(self, now: int) -> None:
        """Sends the response of the inputs if they have settled. Otherwise holds, for a limited time."""
        inputs = self._inputs
        proof = self._whole
        known_at = now if self._local is None or now < inputs.far_at else inputs.far_at
        if self._paused_at < 0:
            row = self._select(proof, known_at)
            overdue = proof.wake <= now  # for news from the link, whose next message, or its absence, wakes the output
            self.wake = NEVER if overdue else proof.wake
            if row == _UNSETTLED and self._local is not None and inputs.can_pulsate & self.used:
                self._whole_wake = self.wake  # two such proofs cost too much for one scan
                self._paused_at = self.wake = now
                return
        else:  # if anything woke the output meanwhile, the whole proof is due again
            row, overdue = _UNSETTLED, False
            self.wake = self._whole_wake if self.wake == self._paused_at else now
            self._paused_at = -1
        if self._local is not None and (overdue or row == _UNSETTLED):  # a row that tests no N input need not wait
            local_row = self._select(self._local, now)
            self.wake = min(self.wake, self._local.wake)
            if local_row >= 0:
                row, known_at = local_row, now
        if row != _UNSETTLED:
            self._send(row)
            if row >= 0:
                self._unmatched_first = -1
            else:
                self._log_unmatched(proof)
            self.settled = True
            self._give_up = NEVER
            self._known_at = known_at
            return

        if self.settled:
            self.settled = False
            self._give_up = now + inputs.timing.hold
            if self._tested & FAR and inputs.far_at != NEVER and not inputs.can_pulsate & self.used:
                self._give_up = min(self._give_up, self._known_at + LINK_TIMEOUT_MS)
        if now >= self._give_up or self._tested & inputs.lost:
            self._log.add(events.UNSETTLED, self.index, 0, 0)
            self._send(_NO_ROW)
            self._give_up = NEVER
        self.wake = min(self.wake, self._give_up)

    def _select(self, proof: Proof, known_at: int) -> int:
        """Returns the row that the inputs of `proof` select by themselves, or _NO_ROW, or _UNSETTLED."""
        if not proof.settled(known_at):
            return _UNSETTLED
        masks = self.table.masks
        first, second, unknown = proof.first, proof.second, ~proof.scope
        found = _NO_ROW
        for row in range(0, self.table.size, _ROW):
            if (second ^ masks[row + _SECOND]) & masks[row]:  # most rows fail here, at half the cost
                continue
            if not (first ^ masks[row + _FIRST] | unknown) & masks[row]:
                found = row
                break
        if proof.doubt and (found >= 0 or proof.scope == self.used) and self._in_doubt(proof, found):
            return _UNSETTLED
        return found

    def _in_doubt(self, proof: Proof, found: int) -> bool:
        """Says whether `found` would break the transition rule, should a doubtful lamp turn out to pulsate."""
        masks = self.table.masks
        rank = masks[found + _RANK] if found >= 0 else 0
        if rank == self.rank:
            return False
        for place in self.table.pulsating_rows:
            row = place * _ROW
            first, second, tested = masks[row + _FIRST], masks[row + _SECOND], masks[row + _TESTED]
            hidden = second & ~first & proof.doubt
            if hidden and not (first ^ proof.first | second ^ proof.second) & tested & proof.scope & ~hidden:
                other = masks[row + _RANK]
                if not min(other, self.rank) <= rank <= max(other, self.rank):
                    return True
        return False

    def _send(self, row: int) -> None:
        table = self.table
        masks = table.masks
        if row < 0:
            rank, mask, self._tested = 0, events.NO_MASK, 0
        else:
            rank, mask, self._tested = masks[row + _RANK], masks[row + _NUMBER], masks[row + _TESTED]
        if rank != self.rank:
            self._board.send(self.index, table.store, table.offset(rank), table.bits(rank))
        elif mask == self.mask:
            return
        self.rank = rank
        self.mask = mask
        self._log.add(events.OUTPUT, self.index, mask, rank)

    def _log_unmatched(self, proof: Proof) -> None:
        if proof.first != self._unmatched_first or proof.second != self._unmatched_second:
            self._unmatched_first, self._unmatched_second = proof.first, proof.second
            # The log has no room for the inputs in use, so an unused one reads as off.
            self._log.add(events.UNMATCHED, self.index, proof.first | (LOCAL | FAR) & ~proof.scope, proof.second)

    def next_minute(self) -> None:
        """Moves every stored time back by a minute."""
        self._known_at = max(self._known_at - MINUTE, -MINUTE)
        if self._give_up != NEVER:
            self._give_up -= MINUTE
        self.wake = 0
