"""An instrument's export, as a recording of the channel that carries a C1 line."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice, pairwise
from statistics import median

from eurobalise.errors import TelegramError
from eurobalise.line.biphase import BIT_RATE_HZ
from eurobalise.line.reading import Recording, read_line
from eurobalise.line.slicing import analogue_edges, logic_edges
from eurobalise.recordings import Export, Waveform, kept, open_text
from eurobalise.recordings.model import listed

_CREDIBLE = 1.5  # times the bit rate, or as much less: more than a wrong crystal explains
_COARSEST_STEP_S = 0.3e-6
_EDGES_TO_JUDGE_BY = 100_000


@dataclass(frozen=True)
class Capture:
    """What one channel holds. `advice` says why it has no telegram, if so, and `notes` what was assumed or left."""

    channel: str
    recording: Recording
    notes: tuple[str, ...]
    advice: str | None


def find_line(export: Export, channel: str | None = None, threshold: float | None = None) -> Capture:
    """Reads the channel that is asked for, or else every one, to find that with telegrams."""
    names = [one.name for one in export.channels]
    with kept(export.pieces(range(len(names)) if channel is None else [export.find(channel)])) as waveforms:
        if not waveforms:
            raise TelegramError("has no samples. Export the capture again.")
        read = {place: read_line(edges_of(waveform, threshold)) for place, waveform in waveforms.items()}
        heard = [place for place, recording in read.items() if recording.transmissions]
        if len({frozenset(read[place].telegrams) for place in heard}) > 1:  # the two wires of one line agree
            busy = listed(names[place] for place in heard)
            raise TelegramError(f"has different telegrams on {busy}. Choose one with --channel.")
        if not heard:
            times = {place: _first_edges(waveform, threshold) for place, waveform in waveforms.items()}
            chosen = max(times, key=lambda place: len(times[place]))
            advice = _advice(waveforms[chosen], times[chosen], threshold)
            return Capture(names[chosen], read[chosen], export.notes, advice)
    chosen = heard[0]
    _refuse_impossible(read[chosen].bit_rate_hz or 0, names[chosen])
    others = {
        "no telegram on {}.": [name for place, name in enumerate(names) if place not in heard],
        "{} has the same telegrams, and is not shown.": [names[place] for place in heard[1:]],
        "not read, being neither levels nor volts: {}.": export.unread,
    }
    notes = [text.format(listed(some)) for text, some in others.items() if some and channel is None]
    return Capture(names[chosen], read[chosen], (*export.notes, *notes), None)


def read_capture(
    lines: Iterable[tuple[int, str]], channel: str | None, rate_hz: float | None, threshold: float | None
) -> tuple[str, Recording]:
    """Reads the numbered lines of a VCD or CSV as `find_line` does. Returns the channel's name and its recording."""
    texts = (text for _, text in lines)
    found = find_line(open_text(iter(lambda: list(islice(texts, 4096)), []), rate_hz), channel, threshold)
    return found.channel, found.recording


def edges_of(waveform: Waveform, threshold: float | None = None) -> Iterator[tuple[float, int | None]]:
    """Returns a channel as `read_line` takes it."""
    return logic_edges(waveform) if waveform.is_logic else analogue_edges(waveform, threshold)


def _refuse_impossible(bit_rate_hz: float, name: str) -> None:
    ratio = bit_rate_hz / BIT_RATE_HZ
    if not 1 / _CREDIBLE < ratio < _CREDIBLE:
        how = f"{ratio:,.3g} times too fast" if ratio > 1 else f"{1 / (ratio or 1e-300):,.3g} times too slowly"
        raise TelegramError(
            f"has a telegram on channel {name}, but by its times that is sent {how} for a C1 line. Give the true "
            "samples a second with --rate, or put the unit in the time's heading, as in Time (us)."
        )


def _first_edges(waveform: Waveform, threshold: float | None) -> list[float]:
    levels = ((time, level) for time, level in edges_of(waveform, threshold) if level is not None)
    edges = (time for (_, before), (time, level) in pairwise(levels) if level != before)
    return list(islice(edges, _EDGES_TO_JUDGE_BY))


def _advice(waveform: Waveform, edges: list[float], threshold: float | None) -> str:
    fixed = "" if threshold is None or waveform.is_logic else " Try without --threshold."
    step_s = 0 if waveform.is_logic else _typical_step(next(iter(waveform))[0])
    if step_s > _COARSEST_STEP_S:
        return f"Its samples are {1e6 * step_s:,.3g} us apart. Record at 4 MHz or more, and export every sample."
    if len(edges) < 2:
        return f"Its level hardly changes. Check the probe, or name another with --channel.{fixed}"
    if not 0.5 < (gap_us := 1e6 * _typical_step(edges)) < 2.7:
        return (
            f"Its edges are about {gap_us:,.3g} us apart, and those of C1 0.9 or 1.8 us. Check the probe and the unit "
            f"of time, or name another with --channel.{fixed}"
        )
    if len(edges) < _EDGES_TO_JUDGE_BY and edges[-1] - edges[0] < 2.1e-3:
        return f"The line is active for {1e3 * (edges[-1] - edges[0]):.2f} ms. Record at least 2.1 ms of it."
    return f"Its edges are like those of C1, but bits are wrong. Record at 4 MHz or more, with less noise.{fixed}"


def _typical_step(times: Iterable[float]) -> float:
    return median([later - earlier for earlier, later in pairwise(times)] or [0])
