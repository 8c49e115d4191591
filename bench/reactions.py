"""Measures how soon the firmware changes its telegram, in its own time, over every change of each standard table."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing
from math import inf
from pathlib import Path

from bench.page import Figure
from leu.simulator.runtime import find_runtime
from leu.sites.circuits import circuits
from tests.firmware.signals import walk
from tests.firmware.test_transitions import CONDITIONS, two_flashers_ms
from tests.puppet import Puppet
from tests.tables import install, standard

# What each kind of change is, its limit, and its words in the README.
KINDS = {
    "plain": (
        "No input of the table can pulsate",
        "Within 100 ms",
        "From a relay's move to the new telegram, where no lamp can pulsate",
    ),
    "steady": (
        "Some can, and the new aspect is steady",
        "Within the longest phase + 100 ms, which is 1,000 ms",
        "From a lamp's change to a steady aspect's telegram, where lamps can pulsate",
    ),
    "pulsating": ("The new aspect pulsates", "Within two flasher periods + 100 ms", ""),
    "two flashers": (
        "The new aspect pulsates, in a table whose look-ahead input can pulsate too",
        "Within two flasher periods + 100 ms, or 2 s if that is longer",
        "",
    ),
}


def missing() -> str | None:
    return None if find_runtime().is_micropython else "no MicroPython was found"


def figures(folder: Path) -> Iterator[Figure]:
    times: dict[str, list[float]] = defaultdict(list)
    margins: dict[str, list[float]] = defaultdict(list)
    with closing(Puppet()) as puppet:
        for circuit in circuits():
            image = standard(circuit)
            install(image, folder)
            far = any(mask.codes.get("N1") == "01" for mask in image.outputs[0].masks)
            for seed, (dont_care, gap_ms) in enumerate(CONDITIONS):
                steps, _, reactions = walk(puppet, folder, image, f"{circuit} {seed}", dont_care, gap_ms)
                for step, time_ms in zip(steps, reactions, strict=True):
                    kind = "two flashers" if far and step.reaction == "pulsating" else step.reaction
                    times[kind].append(inf if time_ms is None else time_ms)
                    limit_ms = step.deadline - step.last_move + two_flashers_ms(image, step)
                    margins[kind].append(limit_ms - times[kind][-1])
    for kind, (what, target, headline) in KINDS.items():
        measured, margin_ms = f"{max(times[kind]):,.0f} ms at most", min(margins[kind])
        if kind in ("pulsating", "two flashers"):  # the limit depends on the flasher
            measured += f"; the least margin to the limit is {margin_ms:,.0f} ms"
        yield Figure(f"{what} ({len(times[kind]):,} changes)", measured, target, margin_ms >= 0, headline)
