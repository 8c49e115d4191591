"""Sample and classify, for N inputs on the link: what it last said of them, and how long ago.

They have the same words as a location of `classify`, so the later steps read either.
"""

from ..compat import TYPE_CHECKING, const, micropython, new_words, ptr32

if TYPE_CHECKING:
    from ..timing import Timing

_NEVER = const(1 << 28)

_LINES = const(0)
_FAULT = const(1)
_PULSATING = const(2)
_CAN_PULSATE = const(3)
UNHEARD = const(7)  # all are known up to this many ms ago
LAG = const(8)  # and their ages may be this much more than stated
LOST = const(9)  # those of which no good answer has come in time
_STEADY_MS = const(16)
_TIMEOUT_MS = const(17)
_MEMORY_MS = const(20)
_FIRST_INPUT = const(21)
_EDGE_AGE = const(0)
_CHANGE_AGE = const(1)
_ASKED = const(2)  # ms since the question that the last answer was to
_ROUND_TRIP = const(3)  # of that question
_INPUT_WORDS = const(6)

# The flags of an answer: the code, and above it two more.
CODE_FAULT = const(0)
CODE_PULSATING = const(1)
CODE_OFF = const(2)
CODE_ON = const(3)
FLAG_LIT = const(4)
FLAG_CAN_PULSATE = const(8)


def new_heard(timing: "Timing", can_pulsate: int) -> ptr32:
    """Returns N inputs of which nothing has been heard."""
    far = new_words(_FIRST_INPUT + 12 * _INPUT_WORDS)
    far[_CAN_PULSATE], far[_STEADY_MS] = can_pulsate, timing.steady
    far[_TIMEOUT_MS], far[_MEMORY_MS] = timing.link_timeout, timing.far_memory
    restart_heard(far)
    return far


@micropython.viper
def restart_heard(far: ptr32) -> int:
    """Forgets what was heard."""
    for at in range(_FIRST_INPUT, _FIRST_INPUT + 12 * _INPUT_WORDS, _INPUT_WORDS):
        far[at + _EDGE_AGE] = far[at + _CHANGE_AGE] = far[_MEMORY_MS]
    far[_FAULT] = far[LOST] = 0xFFF
    far[_LINES] = far[_PULSATING] = far[UNHEARD] = far[LAG] = 0
    return 0


def hear(far: ptr32, index: int, flags: int, edge_age: int, change_age: int, round_trip: int) -> None:
    """Takes one input's part of an answer."""
    bit, at = 1 << index, _FIRST_INPUT + index * _INPUT_WORDS
    pulsating = flags & 3 == CODE_PULSATING and edge_age <= far[_STEADY_MS]  # the code may be as of its last edge
    far[_LINES] = far[_LINES] & ~bit | (bit if flags & FLAG_LIT else 0)
    far[_FAULT] = far[_FAULT] & ~bit | (bit if flags & 3 == CODE_FAULT else 0)
    far[_PULSATING] = far[_PULSATING] & ~bit | (bit if pulsating else 0)
    far[_CAN_PULSATE] |= bit if flags & FLAG_CAN_PULSATE else 0
    far[LOST] &= ~bit
    far[at + _EDGE_AGE], far[at + _CHANGE_AGE] = edge_age, change_age
    far[at + _ASKED] = far[at + _ROUND_TRIP] = round_trip


@micropython.viper
def grow_old(far: ptr32, elapsed: int) -> int:
    """Lets time pass. An input that has not been heard of in time reads as fault. Returns the ms until one will."""
    memory, lost = far[_MEMORY_MS], far[LOST] & 0xFFF
    unheard = lag = 0
    at = _FIRST_INPUT
    bit = 1
    while bit <= 0xFFF ^ lost:
        if not lost & bit:
            far[at + _ASKED] += elapsed
            age = far[at + _EDGE_AGE] + elapsed
            change_age = far[at + _CHANGE_AGE] + elapsed
            if far[at + _ASKED] >= far[_TIMEOUT_MS]:
                lost |= bit
                far[at + _ASKED] = far[at + _ROUND_TRIP] = 0
                age = change_age = memory
            far[at + _EDGE_AGE] = age if age < memory else memory
            far[at + _CHANGE_AGE] = change_age if change_age < memory else memory
            unheard = far[at + _ASKED] if far[at + _ASKED] > unheard else unheard
            lag = far[at + _ROUND_TRIP] if far[at + _ROUND_TRIP] > lag else lag
        at += _INPUT_WORDS
        bit <<= 1
    far[_FAULT] |= lost
    far[LOST], far[UNHEARD], far[LAG] = lost, unheard, lag
    return _NEVER if lost == 0xFFF else far[_TIMEOUT_MS] - unheard
