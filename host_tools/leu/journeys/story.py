"""A run in words, and as records."""

from collections.abc import Iterator
from itertools import groupby

from leu.train import Event, Run


def record(event: Event) -> dict[str, object]:
    """An event as `leu drive --json` prints it."""
    fields = event._asdict()
    fields |= {name: round(fields[name], 1) for name in ("at_m", "speed_kmh", "time_s")}
    return {name: value for name, value in fields.items() if value is not None or event.event == "group"}


def told(run: Run) -> Iterator[Event]:
    """The events, with a run of equal ones as one."""
    for _, equal in groupby(run.events, lambda event: event.text):
        first, *others = equal
        times = "once more" if len(others) == 1 else f"{len(others):,} more times, the last"
        yield first._replace(text=f"{first.text} And {times} at {others[-1].at_m:,.0f} m.") if others else first


def outcome(run: Run) -> list[str]:
    """The journey in a sentence or two."""
    first, end = run.first_intervention, run.end
    if first is None:
        start = "The on-board did not intervene."
    else:
        what = "trip" if first.event == "trip" else f"the {first.event.replace('-', ' ')}"
        start = f"First intervention: {what}, at {first.at_m:,.0f} m and {first.speed_kmh:.0f} km/h."
    last = f"stands at {end.at_m:,.0f} m" if run.stopped else f"reaches {end.at_m:,.0f} m at {end.speed_kmh:.0f} km/h"
    sentences = [f"{start} The train {last}."]
    if first is None and all(event.mode == run.start_mode != "LS" for event in run.events):
        sentences.append("It never got an authority, so no speed profile was supervised.")
    if run.not_modelled:
        sentences.append("The telegrams hold things that are not modelled, so a real train may behave otherwise.")
    return sentences
