"""Classify: follows each input through its five states, by the length of its phases. docs/timing.md draws them.

Whether the inputs together show an aspect is for `settle` to say. A set of inputs is an integer with a bit for each.
"""

from ..compat import TYPE_CHECKING, const, micropython, new_words, ptr32

if TYPE_CHECKING:
    from ..timing import Timing

_NEVER = const(1 << 28)

# The states of an input.
_AT_REST = const(0)
_STIRRING = const(1)
_PULSING = const(2)
_CHATTERING = const(3)
_BROKEN = const(4)  # the board reports a fault

# The words of a location's twelve inputs. First come the sets that the later steps read.
LINES = const(0)  # those that are lit, and above them those that are broken
FAULT = const(1)
PULSATING = const(2)
CAN_PULSATE = const(3)  # those that some mask expects to
MOVED = const(4)  # in this scan, less those that are too restless to follow
CHANGED = const(5)  # of those, the ones that did not move as a flasher does
WAKE = const(6)  # the ms until something may happen without an edge
# Words 7 to 9 are for `heard`, and are 0 here.
_AGEING = const(10)  # those with an age that has not reached its limit
_ASPECT_AGE = const(11)  # ms since a lamp that cannot pulsate moved
# The limits, in ms.
_PHASES = const(12)  # the shortest and the longest dark phase, then the same of a lit one
_STEADY_MS = const(16)
_SLOW_MS = const(17)
_WINDOW_MS = const(18)
_RISE_MS = const(19)  # ripple delays the news of a lamp that lights, and hastens that of one that goes dark
_MEMORY_MS = const(20)
# Then each input has these.
FIRST_INPUT = const(21)
EDGE_AGE = const(0)  # ms since its last edge
CHANGE_AGE = const(1)  # since its last edge that a flasher does not explain
_STATE = const(2)
_GOOD = const(3)  # phases in a row within the flasher's limits
_QUICK = const(4)  # phases too short since the last good cycle; of an input that cannot pulsate, all since it rested
_SLOW = const(5)  # phases too long, likewise, with no steady lamp changing
INPUT_WORDS = const(6)

_CYCLE = const(2)
_RECOVERY = const(4)  # chatter may pass for one good cycle by chance
_TOO_QUICK = const(3)  # an aspect change may cut two phases short
_TOO_SLOW = const(2)  # and may lengthen one
_RESTLESS = const(4)  # two flasher periods, which fit in the longest hold


def new_inputs(timing: "Timing", can_pulsate: int, memory_ms: int = 0) -> ptr32:
    """Returns a location's inputs. Their ages are kept up to `memory_ms`, for another location to go by."""
    inputs = new_words(FIRST_INPUT + 12 * INPUT_WORDS)
    phases = (timing.dark_min, timing.dark_max, timing.lit_min, timing.lit_max)
    for at, limit in enumerate(phases + (timing.steady, timing.slow, timing.window, timing.debounce // 2, memory_ms)):
        inputs[_PHASES + at] = max(limit, 0)
    inputs[CAN_PULSATE] = can_pulsate
    restart_inputs(inputs)
    return inputs


@micropython.viper
def restart_inputs(inputs: ptr32) -> int:
    """Forgets the past: every input has just changed to dark."""
    for at in range(FIRST_INPUT, FIRST_INPUT + 12 * INPUT_WORDS):
        inputs[at] = 0
    inputs[LINES] = inputs[FAULT] = inputs[PULSATING] = inputs[WAKE] = inputs[_ASPECT_AGE] = 0
    inputs[_AGEING] = 0xFFF if inputs[_MEMORY_MS] else 0
    return 0


@micropython.viper
def classify(inputs: ptr32, lines: int, elapsed: int) -> int:
    """Takes the debounced lines, `elapsed` ms after the last. Returns the ms until it must run again."""
    flipped = lines ^ inputs[LINES]
    todo = (inputs[_AGEING] | flipped | flipped >> 12) & 0xFFF
    can, memory = inputs[CAN_PULSATE], inputs[_MEMORY_MS]
    aspect_age = inputs[_ASPECT_AGE] + elapsed
    if flipped & ~(can | inputs[FAULT] | inputs[PULSATING]) & 0xFFF:
        aspect_age = 0
    moved = changed = ageing = pulsating = chattering = 0
    wake = _NEVER
    at = FIRST_INPUT
    bit = 1
    while bit <= todo:
        if todo & bit:
            state = inputs[at + _STATE]
            age = inputs[at + EDGE_AGE] + elapsed
            change_age = inputs[at + CHANGE_AGE] + elapsed

            if flipped & bit:  # an edge
                if state == _AT_REST:
                    state = _STIRRING
                elif state != _BROKEN:
                    state = int(_end_phase(inputs, at, age, lines & bit, can & bit))
                age = inputs[_RISE_MS] if lines & bit else 0
                if state == _STIRRING or (state == _PULSING and can & bit):
                    moved |= bit
                    if not (can & bit and inputs[at + _GOOD]):
                        changed |= bit
                        change_age = age
            if flipped >> 12 & bit:  # a fault begins or ends
                state = _BROKEN if lines >> 12 & bit else _AT_REST
                moved |= bit
                changed |= bit
                change_age = 0
            if aspect_age <= inputs[_WINDOW_MS] and state != _CHATTERING:
                inputs[at + _SLOW] = 0  # a long phase was an aspect, and no slow flash

            rest = inputs[_STEADY_MS]  # time passes
            if age > rest and state == _PULSING:
                state = _STIRRING
                inputs[at + _GOOD] = 0
            if can & bit and (state == _STIRRING or inputs[at + _SLOW]):
                rest = inputs[_SLOW_MS]
            left = rest + 1 - age
            if left <= 0 and state != _BROKEN:
                state = _AT_REST
            if state == _PULSING:
                pulsating |= bit
            elif state == _CHATTERING:
                chattering |= bit
            elif state != _STIRRING:
                inputs[at + _GOOD] = inputs[at + _QUICK] = inputs[at + _SLOW] = 0
                age = age if age < memory else memory
                left = memory - (age if age < change_age else change_age)
            if left > 0:
                ageing |= bit
                wake = left if left < wake else wake
            inputs[at + _STATE] = state
            inputs[at + EDGE_AGE] = age
            inputs[at + CHANGE_AGE] = change_age if change_age < memory else memory
        at += INPUT_WORDS
        bit <<= 1
    inputs[_ASPECT_AGE] = aspect_age if aspect_age <= inputs[_WINDOW_MS] else inputs[_WINDOW_MS] + 1
    inputs[LINES], inputs[FAULT], inputs[PULSATING] = lines, chattering | lines >> 12, pulsating
    inputs[MOVED], inputs[CHANGED] = moved, changed
    inputs[_AGEING], inputs[WAKE] = ageing, wake
    return wake


@micropython.viper
def _end_phase(inputs: ptr32, at: int, length: int, was_dark: int, can_pulsate: int) -> int:
    """Counts a phase of an input that was already on the move, and returns its next state."""
    state = inputs[at + _STATE]
    good, quick, slow = inputs[at + _GOOD] + 1, inputs[at + _QUICK], inputs[at + _SLOW]
    shortest = _PHASES if was_dark else _PHASES + 2
    if length < inputs[shortest]:
        good = 0
        quick += 1
    elif not can_pulsate:
        good = good if length <= inputs[shortest + 1] else 0
        quick += 1
    elif length > inputs[shortest + 1]:
        good = 0
        quick = quick if length <= inputs[_STEADY_MS] else 0
        slow += 1

    if state == _CHATTERING and good < _RECOVERY:
        quick, slow = 0, 1 if slow else 0
    elif good >= _CYCLE and (can_pulsate or state != _STIRRING or quick >= _RESTLESS):
        state = _PULSING
        good = _CYCLE
        quick = slow = 0
    elif can_pulsate:
        state = _CHATTERING if quick >= _TOO_QUICK or slow >= _TOO_SLOW else _STIRRING
    elif state == _PULSING or quick >= _RESTLESS:
        state = _CHATTERING
    inputs[at + _GOOD], inputs[at + _QUICK], inputs[at + _SLOW] = good, quick, slow
    return state
