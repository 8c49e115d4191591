"""How the rows of a table become seconds: by a column of times, by one of sample numbers, or by counting them."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from eurobalise.errors import TelegramError
from eurobalise.recordings import cells
from eurobalise.recordings.columns import COUNT_HEADING
from eurobalise.recordings.model import NO_RATE, RATE_UNUSED

_TICKS_A_SECOND = {
    r"ps|picoseconds?": 1e12,
    r"ns|nsec|nanoseconds?": 1e9,
    r"[u\xb5\u03bc]s(ec)?|microseconds?": 1e6,
    r"ms|msec|millis(econds?)?": 1e3,
    r"s|secs?|seconds?": 1.0,
    r"min|minutes?": 1 / 60,
    r"h|hours?": 1 / 3600,
}
_NUMBER = r"([-+]?\d{1,12}(?:[.,]\d+(?![\d.]))?(?:e[-+]?\d{1,2})?)"
_GAP = r'[ ,;\t|:="]+(?:CH\d: ?)?'
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,]\d{3})+")
_DOUBT = 200e-6  # as much as a C1 line's rate may be off


@dataclass(frozen=True)
class Clock:
    """A row is at `start_s` + ticks / `ticks_a_second`. The ticks are the cell at `place`, or else the row's count.

    For a column of dates, `origin` is the first, from which the seconds count.
    """

    place: int | None
    ticks_a_second: float
    start_s: float = 0.0
    origin: tuple[int, float] | None = None
    note: str = ""


def stated_rate(settings: str) -> float | None:
    """Returns the samples a second that an instrument's settings state, as a rate or as an interval."""
    rate = rf"(?:sample ?rate|sampling (?:rate|frequency)(?: \(hz\))?){_GAP}{_NUMBER} ?([kmg]?)"
    if (found := re.search(rate, settings, re.IGNORECASE)) and (value := cells.number(found[1]) or 0) > 0:
        return value * {"": 1, "k": 1e3, "m": 1e6, "g": 1e9}[found[2].lower()]
    step_s = _setting(settings, "sample interval|tinc|xinc|increment")
    return 1 / step_s if step_s and step_s > 0 else None


def find_clock(
    place: int | None, title: str, column: Sequence[str], settings: str, separator: str, rate_hz: float | None
) -> Clock:
    """`column` is the first cells at `place`, under `title`. `rate_hz` is the user's, which overrides the file's."""
    column = [cell for cell in column if cell]
    if column and (origin := cells.moment(column[0])):
        return Clock(place, 1.0, origin=origin, note=RATE_UNUSED * bool(rate_hz))
    words = re.sub(r"(?i)^time|_", " ", title).lower()
    unit = next((ticks for name, ticks in _TICKS_A_SECOND.items() if re.search(rf"\b({name})\b", words)), None)
    ticks = [found for cell in column if (found := cells.number(cell)) is not None]
    steps = [later - earlier for earlier, later in pairwise(ticks)]
    stated, are_whole = stated_rate(settings), all(tick.is_integer() for tick in ticks)
    rate = rate_hz or stated
    is_bare_count = set(steps) == {1} and are_whole and not re.search("time|zeit|temps", title.lower())
    if place is None or (unit is None and (COUNT_HEADING.search(words) or is_bare_count)):
        if not rate:
            raise TelegramError(NO_RATE)
        first = -1 / rate if "libsigrok" in settings and place is not None and ticks[:1] == [1] else 0
        return Clock(place, rate, _setting(settings, "t0|xorg|start") or first)
    if are_whole and ticks and re.search(r"libsigrok|(milli|micro|nano|pico)seconds\W+(logic|V DC)", settings):
        return _sigroks(place, ticks, unit, stated, rate_hz)
    _refuse_thousands(column, separator)
    is_guess = unit is None and are_whole and bool(steps)
    plain = Clock(place, unit or 1.0, note="its times have no unit, and are read as seconds." * is_guess)
    return _counted(plain, ticks, steps, rate, bool(rate_hz)) if len(steps) > 20 else _noted(plain, rate_hz)


def _setting(settings: str, names: str) -> float | None:
    found = re.search(rf"\b(?:{names}){_GAP}{_NUMBER}", settings, re.IGNORECASE)
    return cells.number(found[1]) if found else None


def _noted(clock: Clock, rate_hz: float | None) -> Clock:
    return replace(clock, note=RATE_UNUSED) if rate_hz else clock


def _sigroks(place: int, ticks: list[float], unit: float | None, stated: float | None, given: float | None) -> Clock:
    """libsigrok 0.5 cuts its period to a whole number, 41 ns at 24 MHz, and adds that up from one period."""
    common = math.gcd(*map(int, ticks))
    rate = stated or given
    if not rate:
        return _without_rate(place, common, unit or 1.0)
    unit = unit or next(1000.0**power for power in range(99) if 1000**power >= rate)
    period = int(unit / rate + 1e-9)
    if not period or common % period:
        return _noted(Clock(place, unit), given)
    rate = given or rate
    return Clock(place, rate * period, -1 / rate if ticks[0] == period else 0.0)


def _without_rate(place: int, period: int, unit: float) -> Clock:
    """Analysers sample at whole MHz, so the period often tells the rate."""
    rates = [1e6 * mhz for mhz in range(1, 1001) if period and unit // (1e6 * mhz) == period]
    if len(rates) == 1:
        return Clock(
            place,
            rates[0] * period,
            note=f"it states no rate, and is taken as {rates[0] / 1e6:g} MHz. --rate changes that.",
        )
    doubt = f"sigrok rounds its period down, so its times may be {100 / max(period, 1):.2g} % short. Give --rate."
    return Clock(place, unit, note=doubt * (period < 1 / _DOUBT))


def _counted(clock: Clock, ticks: list[float], steps: list[float], rate: float | None, is_given: bool) -> Clock:
    """Counts the rows instead, if they are samples whose rate the user gives, or whose times have too few digits."""
    mean = sum(steps) / len(steps)
    are_rounded = steps.count(0) > len(steps) / 10
    if rate and are_rounded:
        span, slack = len(steps) * clock.ticks_a_second / rate, 0.05 * sum(steps) + 2 * max(steps)
        are_samples = not mean or abs(span - sum(steps)) < slack
    else:
        are_samples = is_given and all(abs(step - mean) <= 0.2 * mean for step in steps)
    if rate and are_samples:
        note = f"its times are not used: each row is taken as a sample, at {rate:,.0f} a second."
        return Clock(None, rate, ticks[0] / clock.ticks_a_second, note=note)
    if are_rounded and not is_given:
        return replace(clock, note="its times repeat. If they were rounded, give the samples a second with --rate.")
    return _noted(clock, is_given)


def _refuse_thousands(column: list[str], separator: str) -> None:
    """Among whole numbers, 1,500 may be one too."""
    marked = [cell for cell in column if _THOUSANDS.fullmatch(cell) and ("," in cell or separator == ";")]
    if marked and all(_THOUSANDS.fullmatch(cell) or cell.isdecimal() for cell in column):
        raise TelegramError(f'the time "{marked[0]}" may hold a thousands separator. Write it without one.')
