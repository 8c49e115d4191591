"""`leu telegram capture --electrical`."""

import math
from collections.abc import Mapping
from pathlib import Path

import click

from eurobalise import TelegramError
from eurobalise.electrical import Judgement, Measure, judge_c1, judge_c6, judge_silence
from eurobalise.electrical.drawing import MARK, draw_eye
from eurobalise.electrical.excerpts import Excerpt
from eurobalise.files.captures import Capture
from eurobalise.recordings.model import listed
from leu.cli.output import emit, notice, say, say_table
from leu.cli.telegram.source import Source
from leu.files import guard_result, write_atomic

# Each test's judge, its load in ohms, and what it leaves to the others.
_TESTS = {
    "c1": (judge_c1, 120, "C6's level and harmonics (--test c6, --test silent), and return loss"),
    "c6": (judge_c6, 170, "C1 (--test c1), C6's high harmonics (--test silent), and return loss"),
    "silent": (judge_silence, 120, "C1 (--test c1), C6's level and second harmonic (--test c6), and return loss"),
}


def eye_path(source: Source, test: str, given: Path | None) -> Path | None:
    """Returns where the eye is drawn, having checked that nothing would be lost there."""
    if given and (test != "c1" or given.suffix.lower() != ".svg"):
        raise click.UsageError("--eye takes a name that ends in .svg, and only --test c1 draws it.")
    if test != "c1":
        return None
    recording = None if source.argument == "-" else Path(source.argument)
    path = given or (recording.with_suffix(".eye.svg") if recording and recording.is_file() else Path("eye.svg"))
    guard_result(path, MARK, [recording])
    return path


def judge(source: Source, excerpts: Mapping[str, Excerpt], found: Capture, test: str) -> Judgement:
    """Judges a channel, or gives up on one that cannot be judged."""
    channel, excerpt = found.channel, excerpts[found.channel]
    if len(excerpts) > 1 and not found.recording.transmissions:
        source.refuse(f"has no telegram to tell the line by. Give --channel one of: {listed(excerpts)}.")
    if excerpt.is_logic:
        source.refuse(f"channel {channel} holds logic levels. --electrical needs volts, from an oscilloscope.")
    try:
        judgement = _TESTS[test][0](excerpt.times, excerpt.volts)
    except TelegramError as error:
        source.refuse(f"channel {channel} {error}")
    if excerpt.is_cut:
        length_ms = 1e3 * (excerpt.times[-1] - excerpt.times[0])
        notice(f"note: {source.name}: only its first {length_ms:.2f} ms are judged electrically.")
    return judgement


def report(source: Source, judgement: Judgement, test: str, picture: Path | None, as_json: bool) -> None:
    """Prints each limit with its margin, and draws the eye."""
    _, ohms, unjudged = _TESTS[test]
    drawn = None
    if picture and judgement.eye:
        write_atomic(
            picture, draw_eye(judgement.eye, judgement.measures, f"C1 in {Path(source.name).name}, without C6")
        )
        drawn = str(picture)
    source.failed |= not judgement.holds
    if as_json:
        for measure in judgement.measures:
            emit(_record(measure))
        emit({"kind": "electrical", "test": test, "load_ohms": ohms, "holds": judgement.holds, "eye": drawn})
        return
    say(f"Electrical limits, taking the load to be {ohms} ohms:")
    rows = (
        (
            m.limit.title,
            m.limit.clause or "-",
            m.limit,
            f"{m.value:.2f}",
            f"{m.margin:.2f}",
            "ok" if m.holds else "FAILS",
        )
        for m in judgement.measures
    )
    say_table(("", "SUBSET-036", "Limit", "Found", "Margin", ""), rows)
    say(f"Not judged here: {unjudged}.")
    if drawn:
        say(f"The eye is drawn in {drawn}")


def _record(measure: Measure) -> dict[str, object]:
    limit = measure.limit
    return {
        "kind": "limit",
        "limit": limit.name,
        "clause": limit.clause or None,
        "unit": limit.unit,
        "low": limit.low if math.isfinite(limit.low) else None,
        "high": limit.high if math.isfinite(limit.high) else None,
        "value": round(measure.value, 3),
        "margin": round(measure.margin, 3),
        "holds": measure.holds,
    }
