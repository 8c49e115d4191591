"""Send: one balise output, which sends the response of settled inputs, and holds its telegram while they are not."""

from ..compat import TYPE_CHECKING, const, micropython, ptr32, words_of
from .match import hidden, match
from .settle import follow, join, new_settler

if TYPE_CHECKING:
    from ..board import Board
    from ..events import EventQueue
    from ..table import OutputTable, Table

_LOCAL = const(0xFFF)
_ANY_RANK = const(255)
_TELEGRAM_SIZE = const(130)
_SHORT_BITS = const(341)
_LONG_BITS = const(1023)
_OUTPUT = const(7)  # three events
_UNMATCHED = const(8)
_UNSETTLED = const(9)
_NO_MASK = const(65_536)

# The words of a location, a settler and a mask, as in their own modules.
_LINES = const(0)
_FAULT = const(1)
_PULSATING = const(2)
_CAN_PULSATE = const(3)
_UNHEARD = const(7)
_LOST = const(9)
_FLASHERS = const(0)
_DOUBT = const(1)
_UNSEEN = const(2)
_JOINT = const(3)
_DUE = const(6)
_MOVING = const(7)
_TESTED = const(0)
_NUMBER = const(3)
_RANK = const(4)
_NO_ROW = const(500)
_ROWS = const(511)

# The words of an output.
_ROW = const(0)  # of the mask on the line
_SENT = const(1)  # the rank on the line
_UNMATCHED_FIRST = const(2)  # the codes last logged as matching no mask; this one plus 1
_UNMATCHED_SECOND = const(3)
_SETTLED = const(4)
_HOLDING = const(5)  # ms that are left of a hold
# While the inputs are settled, these describe them for `_hold_ms`.
_STILL_FIRST = const(6)  # their codes, had the flashers stopped at the last flash
_STILL_SECOND = const(7)
_KNOWN = const(8)
_WAS_UNSEEN = const(9)
_WAS_UNHEARD = const(10)
_WERE_FLASHERS = const(11)
# And those that never change.
_USED = const(12)
_SIZE = const(13)
_HOLD = const(14)
_LINK_TIMEOUT = const(15)
_INDEX = const(16)
_TELEGRAMS_AT = const(17)
_BITS = const(18)  # from here, the length of each rank's telegram


class Output:
    """`rank` is the telegram on the line, 0 being the most restrictive, and `mask` the number of the mask behind it."""

    def __init__(self, index: int, table: "Table", board: "Board", log: "EventQueue") -> None:
        part: OutputTable = table.outputs[index]
        self.index = index
        self.settler = new_settler(table.timing, part.used, table.can_pulsate)
        fixed = [part.used, part.size, table.timing.hold, table.timing.link_timeout, index, part.telegrams_at + 2]
        self.state = words_of([_NO_ROW, _ANY_RANK] + [0] * (_USED - 2) + fixed + part.bits)
        self._masks, self._store = part.masks, part.store
        self._send_line, self._log = board.send, log.add
        self.rank = 0

    @property
    def mask(self) -> int:
        return _NO_MASK if self.state[_ROW] == _NO_ROW else self._masks[self.state[_ROW] + _NUMBER]

    @property
    def settled(self) -> bool:
        return bool(self.state[_SETTLED])

    def restrict(self) -> None:
        """Sends the most restrictive response until the inputs have settled."""
        if self.state[_ROW] != _NO_ROW or self.state[_SENT]:
            self._send(self.state, self._masks, _NO_ROW)
        for at in range(_UNMATCHED_FIRST, _USED):
            self.state[at] = 0

    @micropython.viper
    def run(self, near: ptr32, far: ptr32, rising: int, elapsed: int) -> int:
        """Settles, matches and sends. Returns the ms until it must run again, if no input moves."""
        state, settler, masks = ptr32(self.state), ptr32(self.settler), ptr32(self._masks)
        used = state[_USED]
        row = -1
        if follow(settler, near, rising, elapsed):
            found = _JOINT if used > _LOCAL and join(settler, far, near, rising & used) else 0
            known = used if found else used & _LOCAL
            lit = near[_LINES] & _LOCAL ^ settler[_MOVING] | (far[_LINES] & _LOCAL) << 12
            sound = known & ~(near[_FAULT] | far[_FAULT] << 12)
            stray = near[_PULSATING] & ~near[_CAN_PULSATE] | (far[_PULSATING] & ~far[_CAN_PULSATE]) << 12
            first = sound & ~(stray | settler[found + _FLASHERS])
            second = sound & (lit | stray | settler[found + _FLASHERS])
            row = int(match(masks, second, 0, first, known, state[_SIZE]))
            if row != _NO_ROW and masks[row + _TESTED] <= _LOCAL:  # a mask that tests no N input need not wait
                found, known = 0, used & _LOCAL
            doubt = settler[found + _DOUBT]
            if (row == _NO_ROW and known != used) or (
                doubt and _in_doubt(state, masks, row, first, second, known, doubt)
            ):
                row = -1
        if row < 0:
            return int(self._hold(state, masks, near, far, elapsed, settler[_DUE]))

        if row != state[_ROW]:
            self._send(state, masks, row)
        if row != _NO_ROW:
            state[_UNMATCHED_FIRST] = state[_UNMATCHED_SECOND] = 0
        elif first + 1 != state[_UNMATCHED_FIRST] or second != state[_UNMATCHED_SECOND]:
            state[_UNMATCHED_FIRST], state[_UNMATCHED_SECOND] = first + 1, second
            # The log has no room for the inputs in use, so an unused one reads as off.
            self._log(_UNMATCHED, state[_INDEX], first | 0xFFFFFF & ~used, second)
        sound &= known
        state[_STILL_FIRST], state[_STILL_SECOND], state[_KNOWN] = sound & ~stray, sound & (lit | stray), known
        state[_WAS_UNSEEN], state[_WAS_UNHEARD] = settler[found + _UNSEEN], far[_UNHEARD] if found else 0
        state[_WERE_FLASHERS] = settler[found + _FLASHERS]
        state[_SETTLED] = 1
        state[_HOLDING] = 0
        return settler[_DUE]

    @micropython.viper
    def _hold(self, state: ptr32, masks: ptr32, near: ptr32, far: ptr32, elapsed: int, due: int) -> int:
        """Keeps the old telegram for a limited time, and then sends the most restrictive response."""
        left = state[_HOLDING] - elapsed
        if state[_SETTLED]:
            left = int(_hold_ms(state, masks, near, far, elapsed)) + 1
            for at in range(_SETTLED, _USED):
                state[at] = 0
        elif not state[_HOLDING]:
            return due
        if left > 0 and (state[_ROW] == _NO_ROW or not masks[(state[_ROW] & _ROWS) + _TESTED] >> 12 & far[_LOST]):
            state[_HOLDING] = left
            return left if left < due else due
        state[_HOLDING] = 0
        self._log(_UNSETTLED, state[_INDEX], 0, 0)
        if state[_ROW] != _NO_ROW:
            self._send(state, masks, _NO_ROW)
        return due

    @micropython.viper
    def _send(self, state: ptr32, masks: ptr32, row: int) -> int:
        """Puts a row's response on the line, and logs it. Returns its rank."""
        rank = 0 if row == _NO_ROW else masks[row + _RANK] & 63
        mask = _NO_MASK if row == _NO_ROW else masks[row + _NUMBER]
        if rank != state[_SENT]:
            offset = state[_TELEGRAMS_AT] + rank * _TELEGRAM_SIZE
            bits = _SHORT_BITS if state[_BITS + rank] == _SHORT_BITS else _LONG_BITS
            self._send_line(state[_INDEX] & 3, self._store, offset, bits)
            self.rank = rank
        state[_ROW], state[_SENT] = row, rank
        self._log(_OUTPUT, state[_INDEX], mask, rank)
        return rank


@micropython.viper
def _in_doubt(state: ptr32, masks: ptr32, row: int, first: int, second: int, known: int, doubt: int) -> bool:
    """Says whether `row` would break the transition rule, should a doubtful lamp turn out to pulsate."""
    rank = 0 if row == _NO_ROW else masks[row + _RANK]
    if rank > state[_SENT]:
        return bool(hidden(masks, state[_SIZE], first, second, known, doubt, 0, rank - 1))
    if rank < state[_SENT]:
        return bool(hidden(masks, state[_SIZE], first, second, known, doubt, rank + 1, _ANY_RANK))
    return False


@micropython.viper
def _hold_ms(state: ptr32, masks: ptr32, near: ptr32, far: ptr32, elapsed: int) -> int:
    """Returns how long the telegram may be held. Time in which it may already have been wrong counts too."""
    rank, hold = state[_SENT], state[_HOLD]
    if not rank:
        return hold
    first, second, known = state[_STILL_FIRST], state[_STILL_SECOND], state[_KNOWN]
    spent = state[_WAS_UNHEARD] + elapsed if masks[(state[_ROW] & _ROWS) + _TESTED] > _LOCAL else 0
    if not (near[_CAN_PULSATE] | far[_CAN_PULSATE] << 12) & state[_USED]:
        if spent and far[_UNHEARD] and state[_LINK_TIMEOUT] < hold:
            hold = state[_LINK_TIMEOUT]
        return hold - spent
    # Could a more restrictive aspect have looked the same? The flashers may have stopped, or another begun.
    row = int(match(masks, second, 0, first, known, state[_SIZE])) if state[_WERE_FLASHERS] else state[_ROW] & _ROWS
    stopped_rank = 0 if state[_WERE_FLASHERS] > _LOCAL or row == _NO_ROW else masks[row + _RANK]
    if stopped_rank < rank or hidden(masks, state[_SIZE], first, second, known, first, 0, rank - 1):
        spent = state[_WAS_UNSEEN] + elapsed
    return hold - spent
