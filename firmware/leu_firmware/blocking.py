"""Interface C4: a change of telegram waits while a train is over the balise. Ref: SUBSET-036, annex D4.

A pulse blocks its output for a fixed time, which a further pulse does not extend. What waits is sent as that time ends,
before any new pulse counts. So nothing on a C4 input can hold a telegram for longer. Silence does not come this way.
"""

from .board import Board
from .compat import const, micropython, ptr32, words_of
from .image_format import NOT_FED

_LONGEST_MS = const(255)  # a mask, so that no upset can make a block longer
_MOST_CHECKS = const(7)  # the monitor checks a line every 50 ms, so no block outlasts this many

# The words of an output. A telegram is its offset in the store, times 1024, plus its bits.
_INPUT = const(0)  # the bit of its C4 input, or 0
_LEFT = const(1)  # ms of the block
_ON_LINE = const(2)  # 0 until the first telegram, which never waits
_WAITING = const(3)  # 0 if none does
_CHECKS = const(4)  # since one began to wait
_WORDS = const(5)


class Blocking(Board):
    """Stands for the board to the scan and the monitor, which use only `send` and `line_intact`."""

    def __init__(self, board: Board, store: bytearray, inputs: bytes, block_ms: int) -> None:
        self._send, self._intact, self._pulses = board.send, board.line_intact, board.pulses  # bound once
        self._store = store
        self.block_ms = block_ms
        self.state = words_of([word for at in inputs for word in (0 if at == NOT_FED else 1 << at, 0, 0, 0, 0)])

    @micropython.viper
    def send(self, output: int, store: object, offset: int, bits: int) -> object:  # type: ignore[override]
        """Sends the telegram, or keeps it for the end of the block."""
        state, at, telegram = ptr32(self.state), _WORDS * (output & 3), offset << 10 | bits
        if state[at + _ON_LINE] and (state[at + _LEFT] or int(self._pulses(False)) & state[at + _INPUT]):
            state[at + _WAITING] = telegram
        else:
            state[at + _ON_LINE], state[at + _WAITING] = telegram, 0
            self._send(output, store, offset, bits)  # type: ignore[arg-type]
        return None

    @micropython.viper
    def pass_time(self, elapsed_ms: int) -> int:
        """Ends the blocks that are over, and starts those of new pulses. Returns nonzero while one runs."""
        state, pulses, running = ptr32(self.state), int(self._pulses(True)), 0
        for output in range(4):
            at = _WORDS * output
            left = state[at + _LEFT] & _LONGEST_MS
            if left:
                left = left - elapsed_ms if left > elapsed_ms else 0
            elif pulses & state[at + _INPUT]:  # `elapsed_ms` may all lie before the pulse, so none of it counts
                left = int(self.block_ms) & _LONGEST_MS
            state[at + _LEFT] = left
            running |= left
            if state[at + _WAITING] and not left:
                self._release(output)
        return running

    def waits(self, output: int) -> bool:
        """Says whether the line has yet to take the scan's telegram."""
        return bool(self.state[_WORDS * output + _WAITING])

    def release(self) -> None:
        """Sends whatever waits, block or no block."""
        for output in range(4):
            self._release(output)

    def _release(self, output: int) -> None:
        state, at = self.state, _WORDS * output
        telegram = state[at + _WAITING]
        state[at + _WAITING] = state[at + _CHECKS] = 0
        if telegram and telegram != state[at + _ON_LINE]:
            state[at + _ON_LINE] = telegram
            self._send(output, self._store, self._offset(telegram), 341 if telegram & 1023 == 341 else 1023)

    def _offset(self, telegram: int) -> int:
        """A board checks no bounds."""
        return min(max(telegram >> 10, 0), len(self._store) - 128)

    def line_intact(self, output: int, store: bytearray, offset: int, bits: int) -> bool:
        """While a telegram waits, it must be the one named, not be overdue, and have the old one intact before it."""
        state, at = self.state, _WORDS * output
        if not state[at + _WAITING]:
            return self._intact(output, store, offset, bits)
        state[at + _CHECKS] += 1
        old = state[at + _ON_LINE]
        return (
            state[at + _WAITING] == offset << 10 | bits
            and 0 < state[at + _CHECKS] <= _MOST_CHECKS
            and self._intact(output, store, self._offset(old), old & 1023)
        )
