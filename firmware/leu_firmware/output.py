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

    def restrict(self) -> None:
        """Sends the most restrictive response until the inputs have settled."""
        self._send(_NO_ROW)
        self._unmatched_first = self._unmatched_second = -1
        self.settled = False
        self._give_up = NEVER
        self.put_off = False
        self.prove_again()

    def prove_again(self) -> None:
        """Drops a proof that has yet to be matched, and has the next scan begin another."""
        self._paused: Proof | None = None
        self.wake = self._paused_at = self._due = self._whole_row = 0

    def settle(self, now: int) -> None:
        """Sends the response of the inputs if they have settled. Otherwise holds, for a limited time.

        Where lamps can pulsate, a proof and its match cost too much for one scan, so it pauses between them.
        """
        inputs, whole, local = self._inputs, self._whole, self._local
        proof = self._paused
        slow = inputs.can_pulsate & self.used
        if proof is None:
            proof = whole
            whole.run(now if local is None or now < inputs.far_at else inputs.far_at)
            # A proof that is overdue waits for the link, whose next message, or its absence, wakes the output.
            self._due = whole.wake if whole.wake > now else NEVER
            if slow and (whole.settled or local is not None):
                self._paused = whole
                self._paused_at = self.wake = now
                return
        elif self.wake != self._paused_at:  # something woke the output meanwhile
            self._due = now

        row = self._match(proof)
        if proof is whole and local is not None and (row == _UNSETTLED or whole.wake <= now):
            proof, self._whole_row = local, row  # a row that tests no N input need not wait
            local.run(now)
            if local.wake < self._due:
                self._due = local.wake
            if slow and local.settled:
                self._paused = local
                self._paused_at = self.wake = now
                return
            row = self._match(local)
        if proof is local and row < 0:
            proof, row = whole, self._whole_row
        self._paused = None
        self.wake = self._due
        if row != _UNSETTLED:
            self._send(row)
            if row >= 0:
                self._unmatched_first = -1
            else:
                self._log_unmatched(proof)
            self.settled = True
            self._give_up = NEVER
            self._known_at = proof.known_at
        else:
            self._hold(now)

    def _hold(self, now: int) -> None:
        inputs = self._inputs
        if self.settled:
            self.settled = False
            self._give_up = now + inputs.timing.hold
            if self._tested & FAR and inputs.far_at != NEVER and not inputs.can_pulsate & self.used:
                self._give_up = min(self._give_up, self._known_at + LINK_TIMEOUT_MS)
        if now >= self._give_up or self._tested & inputs.lost:
            self._log.add(events.UNSETTLED, self.index, 0, 0)
            self._send(_NO_ROW)
            self._give_up = NEVER
        if self._give_up < self.wake:
            self.wake = self._give_up

    def _match(self, proof: Proof) -> int:
        """Returns the row that the inputs of `proof` select by themselves, or _NO_ROW, or _UNSETTLED."""
        if not proof.settled:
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
        masks, sent, doubt = self.table.masks, self.rank, proof.doubt
        rank = masks[found + _RANK] if found >= 0 else 0
        if rank == sent:
            return False
        for place in self.table.pulsating_rows:
            row = place * _ROW
            first, second = masks[row + _FIRST], masks[row + _SECOND]
            hidden = second & ~first & doubt
            if hidden and not (first ^ proof.first | second ^ proof.second) & masks[row] & proof.scope & ~hidden:
                other = masks[row + _RANK]
                if not (other <= rank <= sent or sent <= rank <= other):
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
            offset = table.offset(rank)
            self._board.send(self.index, table.store, offset, table.bits(offset))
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
        self.prove_again()
