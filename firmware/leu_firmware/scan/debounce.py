"""Sample: removes bounce and ripple from the 24 lines of a location at once.

A line is high once its pulses span more than `debounce_ms`, and low once a gap does. The highs need not be unbroken,
since a lamp on rectified 50 Hz is never lit for 10 ms together.
"""

from ..compat import const, micropython, new_words, ptr32

# The words of a debouncer.
_LAST = const(0)  # the place of the last pair of the history, less _HISTORY
_HIGH = const(1)  # the lines that are high
_RISING = const(2)  # the inputs with a burst of pulses that is not yet long enough, on either of their two lines
_BUSY = const(3)  # not 0 while the same sample again could change something
_HISTORY = const(4)  # from here, two words for n = 1, 2, ...: high in any of the last n samples; in a burst for all n
_PLACES = const(62)


def new_debouncer(debounce_ms: int, scan_ms: int) -> ptr32:
    """Returns a debouncer with every line low."""
    lines = new_words(_HISTORY + _PLACES + 2)
    lines[_LAST] = 2 * (debounce_ms // scan_ms + 1)
    return lines


@micropython.viper
def restart_debouncer(lines: ptr32) -> int:
    """Forgets the past: every line is low."""
    for at in range(_HIGH, _HISTORY + _PLACES + 2):
        lines[at] = 0
    return 0


@micropython.viper
def debounce(lines: ptr32, sample: int) -> int:
    """Takes the next sample, and returns the lines that are high."""
    at = _HISTORY + (lines[_LAST] & _PLACES)
    burst = lines[at - 2] | sample
    ripe = lines[at - 1] & burst
    busy = 0
    while at > _HISTORY:
        seen = lines[at - 2] | sample
        held = lines[at - 1] & burst
        busy |= lines[at] ^ seen | lines[at + 1] ^ held
        lines[at] = seen
        lines[at + 1] = held
        at -= 2
    lines[_BUSY] = busy | lines[at] ^ sample
    lines[at] = sample
    lines[at + 1] = burst
    high = (lines[_HIGH] | sample & ripe) & burst
    rising = burst & ~high
    lines[_HIGH] = high
    lines[_RISING] = (rising | rising >> 12) & 0xFFF
    return high
