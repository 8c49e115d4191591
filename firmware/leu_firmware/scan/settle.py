"""Settle: says whether an output's inputs together show one aspect. docs/timing.md gives the reasons.

Edges that follow one another within the window are one *move*. A move is a *flash* if its lamps all go the same way,
each after a good phase. The local inputs have settled on a pulsating aspect after two flashes of the same lamps, and on
a steady one once they have been still for longer than any phase.
"""

from ..compat import TYPE_CHECKING, const, micropython, ptr32, words_of

if TYPE_CHECKING:
    from ..timing import Timing

_NEVER = const(1 << 28)

# The words of a location, as in `classify` and `heard`.
_LINES = const(0)
_FAULT = const(1)
_PULSATING = const(2)
_CAN_PULSATE = const(3)
_MOVED = const(4)
_CHANGED = const(5)
_UNHEARD = const(7)
_LAG = const(8)
_FIRST_INPUT = const(21)
_EDGE_AGE = const(0)
_CHANGE_AGE = const(1)
_INPUT_WORDS = const(6)

# The words of a settler. First come its findings, in which a set has a bit for each of the 24 inputs.
FLASHERS = const(0)  # the lamps that were seen to pulsate
DOUBT = const(1)  # lamps that look steady, but may have joined the flasher just as others stopped
UNSEEN = const(2)  # ms for which the lamps may have shown another aspect, and looked the same
JOINT = const(3)  # those three again, of the local and N inputs together
DUE = const(6)  # ms until the findings may change without an edge
MOVING = const(7)  # the inputs in the move that is not yet over
# Then what it remembers of the local inputs.
_CHANGING = const(8)  # 1 if that move cannot be a flash
_FLASHED = const(9)  # the lamps of the last move, if it was a flash
_RUN = const(10)  # one of the three below
_STILL = const(11)  # ms since the last edge
_FLASH_AGE = const(12)  # since the last flash of a run
_RUN_AGE = const(13)  # since the last move that continued no run; kept only if there are N inputs
# And those that never change.
_NEAR_USED = const(14)
_FAR_USED = const(15)
_DEBOUNCE = const(16)
_WINDOW = const(17)
_MARGIN = const(18)
_STEADY = const(19)
_LONGEST = const(20)  # the longest good phase
_HIDDEN = const(21)  # how long a lamp that looks steady may have been pulsating, beyond the usual reaction time
_MEMORY = const(22)  # how long the ages matter
_FAR_MEMORY = const(23)

_NO_RUN = const(0)
_RUNNING = const(1)  # the last two moves were flashes of the same lamps
_STOPPED = const(2)  # and those lamps have since been still for longer than a phase


def new_settler(timing: "Timing", used: int, can_pulsate: int) -> ptr32:
    """Returns a settler for the inputs in `used`."""
    far_memory = timing.far_memory if used >> 12 else 0
    memory = far_memory or (2 * timing.steady if used & can_pulsate else timing.window + timing.debounce)
    fixed = [used & 0xFFF, used >> 12, timing.debounce, timing.window, timing.margin, timing.steady]
    fixed += [max(timing.lit_max, timing.dark_max), max(timing.phase - timing.window, 0), memory, far_memory]
    return words_of([0] * _NEAR_USED + fixed)


@micropython.viper
def restart_settler(state: ptr32) -> int:
    """Takes it that every input has just changed."""
    state[_STILL] = state[_FLASHED] = state[_RUN] = state[_RUN_AGE] = 0
    state[MOVING], state[_CHANGING] = state[_NEAR_USED], 1
    return 0


@micropython.viper
def follow(state: ptr32, near: ptr32, rising: int, elapsed: int) -> bool:
    """Follows the local inputs. Returns whether they have settled."""
    used, memory = state[_NEAR_USED], state[_MEMORY]
    lit, moved = near[_LINES] & used, near[_MOVED] & used
    still = state[_STILL] + elapsed
    state[_RUN_AGE] += elapsed
    state[_FLASH_AGE] += elapsed
    if moved:
        seen_late = 0 if moved & ~lit else state[_DEBOUNCE] >> 1
        still = seen_late if seen_late < still else still
        state[MOVING] |= moved
        if moved & near[_CHANGED]:
            state[_CHANGING] = 1
    still = still if still < memory else memory
    state[_STILL] = still
    waited = still - state[_DEBOUNCE] if rising & used else still  # a lamp may be lighting, and not yet count

    moving = state[MOVING]
    if moving and waited >= state[_WINDOW]:  # the move is over
        flash = 0 if state[_CHANGING] or (lit & moving and ~lit & moving) else moving
        state[_RUN] = _RUNNING if flash and flash == state[_FLASHED] else _NO_RUN
        state[_FLASHED] = flash
        state[_FLASH_AGE if state[_RUN] else _RUN_AGE] = still
        moving = state[MOVING] = state[_CHANGING] = 0
    if state[_CHANGING] or moving & ~state[_FLASHED] or still == memory:  # any run of flashes has ended
        state[_FLASHED] = state[_RUN] = 0
    can = near[_CAN_PULSATE] & used & ~near[_FAULT]
    needed = state[_WINDOW] if moving else state[_STEADY] if can and waited < state[_STEADY] else 0
    if state[_RUN] and not needed:
        state[_RUN] = _STOPPED
    if state[_RUN] != _RUNNING:
        state[_FLASH_AGE] = 0
    if state[_RUN_AGE] > state[_FAR_MEMORY]:
        state[_RUN_AGE] = state[_FAR_MEMORY]

    state[DOUBT] = 0
    if needed:  # they are not steady, but may be pulsating
        state[FLASHERS], state[UNSEEN], state[DUE] = state[_FLASHED], state[_FLASH_AGE], needed - waited
        return state[_RUN] == _RUNNING
    state[FLASHERS], state[UNSEEN] = 0, state[_HIDDEN] if can else 0
    state[DUE] = memory - still if still < memory else _NEVER
    if state[_RUN] and still < 2 * state[_STEADY]:  # a lamp that joined as they stopped would be in the next phase
        state[DOUBT] = can & (~lit if lit & state[_FLASHED] else lit)
        state[DUE] = 2 * state[_STEADY] - still
    return True


@micropython.viper
def join(state: ptr32, far: ptr32, near: ptr32, rising: int) -> bool:
    """Adds the N inputs to local ones that have settled. Returns whether all show the same aspect.

    Each location has its own flasher, so each lamp must have shown its code since the last change anywhere.
    """
    state[JOINT + FLASHERS] = state[JOINT + DOUBT] = state[JOINT + UNSEEN] = 0
    used, steady, lag = state[_FAR_USED] & 0xFFF, state[_STEADY], far[_LAG]
    unknown = far[_UNHEARD] + (state[_DEBOUNCE] if rising else 0)
    change_age = state[_RUN_AGE]
    at = _FIRST_INPUT
    bit = 1
    while bit <= used:
        if used & bit and far[at + _CHANGE_AGE] < change_age:
            change_age = far[at + _CHANGE_AGE]
        at += _INPUT_WORDS
        bit <<= 1
    fresh = change_age - state[_MARGIN]  # a younger edge is no part of that change
    left = state[_WINDOW] + unknown - change_age  # how long there is to wait, at least
    due = state[_MEMORY] - change_age if change_age < state[_MEMORY] else _NEVER

    flashers = state[FLASHERS]
    flash_age = state[_FLASH_AGE]  # of the pulsating lamp that has gone longest without a flash
    stop_age = _NEVER  # of the last flash of the lamps in `stopped`, whose stopping no change explains
    steadies = stopped = 0
    if not flashers:
        steadies = near[_CAN_PULSATE] & state[_NEAR_USED] & ~near[_FAULT]
        if steadies and steady - change_age > left:
            left = steady - change_age
        if state[_RUN] and state[_STILL] < fresh + lag:
            stopped, stop_age = state[_FLASHED], state[_STILL]
    can = far[_CAN_PULSATE] & used & ~far[_FAULT]
    at = _FIRST_INPUT
    bit = 1
    while bit <= can:
        age = far[at + _EDGE_AGE]
        if can & bit & far[_PULSATING]:
            flashers |= bit << 12
            wait = state[_WINDOW] + unknown - age
            if wait > 0:  # this edge may yet be part of a change, so go by the one before, if that ended a cycle too
                due = wait if wait < due else due
                age += state[_LONGEST]
                if far[at + _CHANGE_AGE] <= age + state[_LONGEST] and wait > left:
                    left = wait
            flash_age = age + lag if age + lag > flash_age else flash_age
        elif can & bit:
            steadies |= bit << 12
            wait = steady + unknown - (age if age < change_age else change_age)
            left = wait if wait > left else left
            if age < far[at + _CHANGE_AGE] and age < fresh + lag:
                stopped |= bit << 12
                stop_age = age if age < stop_age else stop_age
        at += _INPUT_WORDS
        bit <<= 1

    wait = 2 * steady + unknown - stop_age  # until no lamp can have joined unseen as they stopped
    if wait <= 0:
        stopped = 0
    due = left if left > 0 else wait if stopped and wait < due else due
    if due < state[DUE]:
        state[DUE] = due
    if left > 0 or (flashers and (flash_age >= fresh or (stopped and flash_age > stop_age - steady))):
        return False
    unseen = far[_UNHEARD] + (state[_HIDDEN] if steadies else 0)
    doubt = 0xFFFFFF if stopped > 0xFFF else state[DOUBT] | 0xFFF000 if stopped else 0
    state[JOINT + FLASHERS], state[JOINT + DOUBT] = flashers, doubt & steadies & ~stopped
    flash_age -= 2 * state[_DEBOUNCE]  # the slack in _LONGEST
    state[JOINT + UNSEEN] = flash_age if flash_age > unseen else unseen
    return True
