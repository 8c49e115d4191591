"""Which records of a log were made while the inputs were forced.

The firmware logs the start and the end of bench mode, but either record may have left the ring, been dropped or been
damaged, and a restart or an internal fault ends bench mode with no such record.
"""

from collections.abc import Sequence

from leu.device.log_records import Record
from leu_firmware import events, protocol

REAL, FORCED, UNKNOWN = "real", "forced", "unknown"

# Bench mode times out unless a state is forced, and each forced state is logged as an output or as unmatched.
_LONGEST_QUIET_MS = protocol.BENCH_TIMEOUT_MS + 10_000


def input_sources(records: Sequence[Record | None], forced_now: bool | None = None) -> list[str]:
    """Returns REAL, FORCED or UNKNOWN for each record. `forced_now` is the LEU's state as the log ends, if known."""
    sources: list[str] = []
    state, since = UNKNOWN, 0  # the records from `since` on share one state
    last: Record | None = None

    def settle(shown: str) -> None:
        if state == UNKNOWN:
            sources[since:] = [shown] * (len(sources) - since)

    for record in records:
        if record is None or record.kind == events.DROPPED:  # what is lost may have been a start or an end
            sources.append(UNKNOWN)
            state, since, last = UNKNOWN, len(sources), None
            continue
        if last and record.boot != last.boot:
            state, since = UNKNOWN, len(sources)
        elif last and record.kind != events.BENCH and record.uptime_ms - last.uptime_ms > _LONGEST_QUIET_MS:
            settle(REAL)
            state = REAL if state == UNKNOWN else state
            state = REAL
        if record.kind == events.BENCH:
            settle(REAL if record.byte else FORCED)
            state = FORCED if record.byte else REAL
        elif record.kind == events.IN_SERVICE:  # which is preceded by the end of any bench mode
            settle(REAL)
            state = REAL
        elif record.kind in (events.BOOT, events.SILENCED):
            state = REAL
        sources.append(FORCED if record.kind == events.BENCH else state)
        last = record
    if forced_now is not None:
        settle(FORCED if forced_now else REAL)
    return _with_recoveries(records, sources)


def _with_recoveries(records: Sequence[Record | None], sources: list[str]) -> list[str]:
    """A forced fault may be logged as mended only when a lamp next changes, long after bench mode has ended."""
    forced_faults = real_faults = 0
    for place, record in enumerate(records):
        if record and record.kind == events.BOOT:
            forced_faults = real_faults = 0
        elif record and record.kind == events.INPUT_FAULT:
            if sources[place] == FORCED:
                forced_faults = forced_faults & ~record.second | record.first & ~real_faults
                continue
            if record.second and not record.first and not record.second & ~forced_faults:
                sources[place] = FORCED
            forced_faults &= ~record.second
            real_faults = real_faults & ~record.second | record.first
    return sources
