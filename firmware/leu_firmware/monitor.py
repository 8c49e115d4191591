"""The second channel: could the lamps of the last few seconds justify the telegram on each line?

It shares no code and no state with the scan. It reads the same samples, and the same table, which the self-test guards.
It asks less than the scan does: only whether, at some moment, each input could have had its code in a mask whose
response is no more restrictive than the line's. See docs/monitor.md.
"""

import struct
from array import array

from . import events
from .compat import TYPE_CHECKING, const, micropython, ptr32, words_of
from .image_format import NOT_FED, TELEGRAM_SIZE

if TYPE_CHECKING:
    from .board import Board
    from .scan import Scanner
    from .table import Table

_TURN_MS = const(50)  # between judgements
_GRACE_MS = const(150)  # beyond the longest hold and the skew
_LINK_MS = const(600)  # an answer is forgotten after this
_LONG_MS = const(30_000)
_CLOCK = const(0xFFFFFF)  # its own time is ms modulo 2**24

# The words of the state. A set has a bit for each of the 24 inputs.
_NOW = const(0)
_JUDGED_AT = const(1)
_LIT = const(2)
_PENDING = const(3)  # lamps with a pulse or a gap that is too short to count yet
_BROKEN = const(4)
_LINKED = const(5)
_COULD_FAULT = const(6)  # for each code, the inputs that could have had it since the last judgement
_COULD_PULSATE = const(7)
_COULD_OFF = const(8)
_COULD_ON = const(9)
_UNJUSTIFIED = const(10)  # four words: for how many ms each line has been so
# Those that never change.
_PERIOD = const(14)
_WATCHED = const(15)
_FLASHERS = const(16)  # the inputs that some mask expects to pulsate
_DEBOUNCE = const(17)
_PHASE = const(18)
_CHATTER = const(19)  # how long after its last edge an input may read as fault
_LIMIT = const(20)
# Then each lamp has these.
_FIRST_LAMP = const(21)
_MOVED_AT = const(0)
_HEARD_AT = const(1)  # on the link
_GAP = const(2)  # ms since its last lit sample
_BURST = const(3)  # ms since its pulses began, plus 1
_LAMP_WORDS = const(4)
_END = const(117)


class Monitor:
    """Watches the lines of one table. Of `scanner` it reads only what it checks: its count, and the ranks it claims."""

    def __init__(self, table: "Table", scanner: "Scanner", board: "Board") -> None:
        period, debounce, skew, _, lit_max, _, dark_max, hold = table.settings
        watched = table.used
        for _, served in table.readers:
            watched |= served
        phase = max(lit_max, dark_max) + debounce
        chatter = max(hold // 2, phase + skew + 2 * debounce)
        fixed = [period, watched, table.can_pulsate, debounce, phase, chatter, hold + skew + _GRACE_MS]
        self.state = words_of([0] * _PERIOD + fixed + [0] * (_END - _FIRST_LAMP))
        self._scanner = scanner
        self._board = board
        self._store = table.outputs[0].store
        self._masks = tuple(output.masks for output in table.outputs)
        self.sizes = array("H", [output.size for output in table.outputs])
        self.telegrams_at = array("H", [output.telegrams_at for output in table.outputs])
        self.feeds = tuple(bytearray(n for n in range(12) if source[3][n] != NOT_FED) for source in table.sources)
        self._scans = -1
        self._misdescribed = False
        self.restart(True)

    @micropython.viper
    def restart(self, linked: bool) -> int:
        """Takes every lamp to have just gone dark."""
        state = ptr32(self.state)
        for at in range(_FIRST_LAMP, _END, _LAMP_WORDS):
            state[at + _MOVED_AT], state[at + _HEARD_AT] = state[_NOW], state[_NOW] - _LONG_MS & _CLOCK
            state[at + _GAP] = state[at + _BURST] = 0
        state[_LIT] = state[_PENDING] = 0
        state[_LINKED] = 0xFFF000 if linked else 0
        return 0

    @micropython.viper
    def watch(self, near: int, far: int) -> bool:
        """Takes one period's samples, as the scan does. Returns whether a judgement is due."""
        state = ptr32(self.state)
        if near >> 24 or (far ^ 0 - state[_LINKED]) < 0:  # a gap in the samples, or a simulator took the link's place
            self.restart(far < 0)
        now = state[_NOW] + state[_PERIOD] & _CLOCK
        state[_NOW] = now
        far = far if far >= 0 else 0
        raw = near & 0xFFF | (far & 0xFFF) << 12
        state[_BROKEN] = near >> 12 & 0xFFF | far & 0xFFF000
        todo = ((raw ^ state[_LIT]) & ~state[_LINKED] | state[_PENDING]) & state[_WATCHED] & 0xFFFFFF
        at = _FIRST_LAMP
        bit = 1
        while bit <= todo:
            if todo & bit:
                gap = 0 if raw & bit else state[at + _GAP] + state[_PERIOD]
                burst = state[at + _BURST] + state[_PERIOD] if state[at + _BURST] else 1
                lit = state[_LIT] & bit
                state[_PENDING] |= bit
                if gap > state[_DEBOUNCE] + state[_PERIOD] or (not gap and (lit or burst > state[_DEBOUNCE] + 1)):
                    state[_PENDING] ^= bit
                    gap = burst = 0
                    if lit != raw & bit:  # it has lit or gone dark, and may have been steady until now
                        if not state[_FLASHERS] & bit or (now - state[at + _MOVED_AT] & _CLOCK) > state[_PHASE]:
                            state[_COULD_ON if lit else _COULD_OFF] |= bit
                        state[_LIT] ^= bit
                        state[at + _MOVED_AT] = now
                state[at + _GAP], state[at + _BURST] = gap, burst
            at += _LAMP_WORDS
            bit <<= 1
        return (now - state[_JUDGED_AT] & _CLOCK) >= _TURN_MS

    @micropython.viper
    def judge(self) -> int:
        """Judges every line. Returns 0, or the cause for which the lines must fall silent."""
        state = ptr32(self.state)
        scans = ptr32(self._scanner.state)[0]
        if scans == int(self._scans):
            return int(events.CAUSE_CHANNEL_STOPPED)
        self._scans = scans
        _note_codes(state)
        longest = 0
        for line in range(int(len(self._masks))):
            rank = int(self._scanner.outputs[line].rank)
            unjustified = state[_UNJUSTIFIED + line] + (state[_NOW] - state[_JUDGED_AT] & _CLOCK)
            if not rank or _justified(self._masks[line], self.sizes[line], rank, state):
                unjustified = 0
            state[_UNJUSTIFIED + line] = unjustified
            longest = unjustified if unjustified > longest else longest
        state[_JUDGED_AT] = state[_NOW]
        state[_COULD_FAULT] = state[_COULD_PULSATE] = state[_COULD_OFF] = state[_COULD_ON] = 0
        return int(events.CAUSE_UNJUSTIFIED) if longest > state[_LIMIT] or self._misdescribed else 0

    def lines_intact(self) -> bool:
        """Says whether each line carries the telegram of the rank that the scan claims, which is what is judged."""
        store = self._store
        for line in range(len(self._masks)):
            at = self.telegrams_at[line] + self._scanner.outputs[line].rank * TELEGRAM_SIZE
            if at >= len(store) or not self._board.line_intact(line, store, at + 2, store[at] | store[at + 1] << 8):
                return False
        return True

    def hear(self, source: int, entries: bytes) -> None:
        """Takes the lamps in a source's answer."""
        state = self.state
        for place, here in enumerate(self.feeds[source]):
            flags, edge_age = struct.unpack_from("<BH", entries, 5 * place)
            bit, at = 1 << 12 + here, _FIRST_LAMP + _LAMP_WORDS * (12 + here)
            state[_LIT] = state[_LIT] & ~bit | (bit if flags & 4 else 0)
            state[at + _MOVED_AT] = state[_NOW] - edge_age & _CLOCK
            state[at + _HEARD_AT] = state[_NOW] - (0 if flags & 3 else _LONG_MS) & _CLOCK
        _note_codes(state)

    def agrees(self, index: int, lit: bool, edge_age: int) -> bool:
        """Says whether another LEU may be told this of a lamp. If not, the next judgement silences the lines."""
        state, phase = self.state, self.state[_PHASE]
        still = state[_NOW] - state[_FIRST_LAMP + _LAMP_WORDS * index + _MOVED_AT] & _CLOCK
        if lit != bool(state[_LIT] >> index & 1) or abs(min(still, phase) - min(edge_age, phase)) > state[_DEBOUNCE]:
            self._misdescribed = True
        return not self._misdescribed

    def skip(self, most_ms: int) -> int:
        """For a simulator: lets up to `most_ms` of unchanged samples pass, short of the next work. Returns how many."""
        state = self.state
        waited = state[_NOW] - state[_JUDGED_AT] & _CLOCK
        if not (waited or state[_PENDING] or any(state[_UNJUSTIFIED:_PERIOD]) or _note_codes(state)):
            return most_ms  # every further judgement would be the same
        time_ms = (
            0 if state[_PENDING] else max(min(most_ms, _TURN_MS - 1 - waited), 0) // state[_PERIOD] * state[_PERIOD]
        )
        state[_NOW] = state[_NOW] + time_ms & _CLOCK
        return time_ms


@micropython.viper
def _note_codes(state: ptr32) -> int:
    """Notes the codes that each input could have now. Returns the inputs that have moved lately."""
    moving = restless = forgotten = 0
    flash_age = _LONG_MS  # of the local lamp that last moved and can pulsate
    at = _FIRST_LAMP
    bit = 1
    while bit <= state[_WATCHED] & 0xFFFFFF:
        still = state[_NOW] - state[at + _MOVED_AT] & _CLOCK
        if still > state[_CHATTER]:
            state[at + _MOVED_AT] = state[_NOW] - _LONG_MS & _CLOCK  # so that it cannot come round again
        else:
            restless |= bit
            moving |= bit if still <= state[_PHASE] else 0
            if state[_FLASHERS] & bit & 0xFFF and still < flash_age:
                flash_age = still
        if state[_LINKED] & bit and (state[_NOW] - state[at + _HEARD_AT] & _CLOCK) > _LINK_MS:
            state[at + _HEARD_AT] = state[_NOW] - _LONG_MS & _CLOCK
            forgotten |= bit
        at += _LAMP_WORDS
        bit <<= 1

    unsure = state[_FLASHERS] & moving  # a lamp that can pulsate is steady only once it has outlasted a phase
    at = _FIRST_LAMP
    bit = 1
    while bit <= unsure & 0xFFF:
        if (state[_NOW] - state[at + _MOVED_AT] & _CLOCK) > flash_age + 2 * state[_DEBOUNCE]:
            unsure &= ~bit  # or has sat out another lamp's flash
        at += _LAMP_WORDS
        bit <<= 1
    steady = state[_WATCHED] & ~(unsure | state[_BROKEN] | forgotten)
    state[_COULD_FAULT] |= state[_BROKEN] | restless | state[_LINKED]
    state[_COULD_PULSATE] |= moving & ~forgotten
    state[_COULD_OFF] |= steady & ~state[_LIT]
    state[_COULD_ON] |= steady & state[_LIT]
    return restless


@micropython.viper
def _justified(masks: ptr32, row: int, rank: int, state: ptr32) -> bool:
    """Says whether the lamps could have selected `rank`, or a less restrictive one, from the masks before `row`."""
    row &= 511
    while row >= 5:
        row -= 5  # inputs tested, first digits, second digits, number, rank
        if masks[row + 4] >= rank:
            first, second = masks[row + 1], masks[row + 2]
            steady = second & state[_COULD_ON] | ~second & state[_COULD_OFF]
            other = second & state[_COULD_PULSATE] | ~second & state[_COULD_FAULT]
            if not masks[row] & ~(first & steady | ~first & other):
                return True
    return False
