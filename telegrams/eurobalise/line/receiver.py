"""The basic receiver, which finds telegrams in a stream of bits. Ref: SUBSET-036 clause 4.3.4.1."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache

from eurobalise.coding import checker, engine
from eurobalise.formats import LONG, SHORT, Format, to_bytes
from eurobalise.line.biphase import BREAK

_EXTRA_BITS = {LONG: 77, SHORT: 121}
_PATIENCE = 7500  # after so many shifts of the window, a whole second copy is needed
_KEPT = 4096  # bits of history: two copies of a long telegram, and what came before them
_DIGITS = bytes.maketrans(b"\0\1", b"01")


@dataclass
class Stretch:
    """Bits that repeat one telegram. `start` and `end` count bits of the stream; `phase` is the first one's place."""

    shaped: bytes
    inverted: bool
    cycle: bytes
    phase: int
    start: int
    start_s: float
    before: bytes  # the last bits before `start`
    end: int = 0
    end_s: float = 0


def stretches(bits: Iterable[tuple[int, float]]) -> Iterator[Stretch]:
    """Yields each stretch as soon as it is found. Its `end` is set by the time that the next is, or the bits end."""
    history, times = bytearray(), []
    dropped = 0  # bits that have left the history
    searched = clean = 0  # bits since the last telegram, and since the last break
    long_run = short_run = 0  # bits that equal the one a telegram earlier
    current = None
    long_bits, short_bits, long_extra, short_extra = LONG.bits, SHORT.bits, _EXTRA_BITS[LONG], _EXTRA_BITS[SHORT]
    for count, (bit, time) in enumerate(bits):
        history.append(bit)
        times.append(time)
        if len(history) > 2 * _KEPT:
            del history[:_KEPT], times[:_KEPT]
            dropped += _KEPT
        if current:
            if bit == current.cycle[(current.phase + count - current.start) % len(current.cycle)]:
                current.end, current.end_s = count + 1, time
                continue
            current, searched, clean = None, 0, 0
        searched += 1
        clean = 0 if bit == BREAK else clean + 1
        long_run = long_run + 1 if clean > long_bits and bit == history[-1 - long_bits] else 0
        short_run = short_run + 1 if clean > short_bits and bit == history[-1 - short_bits] else 0
        if long_run < long_extra and short_run < short_extra:
            continue
        for form, run in ((SHORT, short_run), (LONG, long_run)):
            shifts = searched - form.bits - run
            if run == (form.bits if shifts > _PATIENCE else _EXTRA_BITS[form]):
                first = len(history) - form.bits - run
                if found := _telegram(bytes(history[first : first + form.bits]), form):
                    current = Stretch(*found, dropped + first, times[first], bytes(history[:first]), count + 1, time)
                    yield current
                    break


@cache
def _rotations(form: Format) -> dict[int, int]:
    """By the remainder by f: how many bits of the telegram had been sent before the window opened."""
    f = checker.F[form.bits]
    rotations, remainder = {}, checker.remainder(checker.G[form.bits], f)
    for sent in range(form.bits):
        rotations[remainder] = sent
        remainder = checker.remainder(remainder << 1, f)
    return rotations


def _telegram(window: bytes, form: Format) -> tuple[bytes, bool, bytes, int] | None:
    """Returns the telegram in a window, whether it was inverted, its bits as sent, and the window's place in them."""
    sent = _rotations(form).get(checker.remainder(int(window.translate(_DIGITS), 2), checker.F[form.bits]))
    if sent is None:
        return None
    cycle = window[form.bits - sent :] + window[: form.bits - sent]
    inverted = cycle[-110] == 1
    shaped = to_bytes(int(cycle.translate(_DIGITS), 2) ^ ((1 << form.bits) - 1) * inverted, form.bits)
    return None if engine.check(shaped, form)[0] & checker.UNREADABLE else (shaped, inverted, cycle, sent)
