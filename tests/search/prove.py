"""The larger searches, which `make prove` runs. Arguments choose groups by the start of their names."""

import os
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from tests.search.report import trace_of, write_breach
from tests.search.rules import Breach, search_sequences, search_transitions
from tests.search.shapes import (
    EXACT,
    LEAN,
    SHORT_HOLD,
    Link,
    any_table,
    shape,
    standard_sequences,
    standard_transitions,
)

WITH_HOLD = LEAN | {"hold": True, "timing": SHORT_HOLD}
GROUPS = {
    "transitions": (
        search_transitions,
        [
            *standard_transitions(),
            shape("A1 A2", "p0=2 1p=1 10=0 0p=3 00=4 pp=5 f0=0 1f=6"),
            shape("A1 N1", "p0=2 1p=1 10=0 pp=3 00=4", timing=EXACT),
            shape("A1 N1", "p0=2 1p=1 pp=3 1f=0", timing=EXACT, link=Link()),
            shape("A1 N1", "0x=0 11=2 10=1 1f=0", "00 01 11 10 1f", link=Link(2)),
        ],
    ),
    "whole": (
        search_sequences,
        [
            shape("A1", "0=0 1=1 f=0"),
            shape("A1", "0=0 1=2 p=1", timing=SHORT_HOLD),
            shape("A1", "0=0 1=1 p=2", timing=SHORT_HOLD),
            shape("A1 A2", "10=0 01=1", timing=SHORT_HOLD, hasty=False),
        ],
    ),
    "holds": (
        search_sequences,
        [
            shape("A1 A2", "10=0 01=0 0p=1", **WITH_HOLD),
            shape("A1 A2", "10=0 01=1 0p=0", **WITH_HOLD),
        ],
    ),
    "any table": (
        search_sequences,
        [
            any_table("A1 A2", "01 01", **LEAN | {"hasty": True}),
            any_table("A1 A2", "01 01p", timing=EXACT, **LEAN),
            any_table("A1 N1", "01 01", **LEAN),
        ],
    ),
    "faults": (
        search_sequences,
        [
            any_table("A1", "01pf", **LEAN),
            any_table("A1 A2", "01f 01", **LEAN),
            any_table("A1 A2", "01f 01pf", "10 0p 0f fp", timing=EXACT, **LEAN),
        ],
    ),
    "link": (
        search_sequences,
        [
            shape("N1", "0=0 1=1", link=Link(2, True, 30), **WITH_HOLD),
            any_table("A1 N1", "01 01", "00 11 10", link=Link(1, False, 20), **LEAN),
            any_table("N1", "01p", "1 p", link=Link(1, False, 20), timing=EXACT, **LEAN),
        ],
    ),
    "standard sequences": (search_sequences, list(standard_sequences())),
}


def run(group, index):
    search, shapes = GROUPS[group]
    began = time.process_time()
    try:
        result = search(shapes[index])
    except Breach as breach:
        command = write_breach(breach, Path("build", "breach", f"{group}-{index}".replace(" ", "-")))
        return None, f"BREACH  {breach}\n{trace_of(breach)}To play it: leu {' '.join(command)}"
    times = ", ".join(f"{name} {time_ms} ms" for name, time_ms in result.longest_ms.items())
    return (
        result.states,
        f"{shapes[index].name}: {result.states:,} states in {time.process_time() - began:.0f} s; {times}",
    )


def main():
    groups = [group for group in GROUPS if group.startswith(tuple(sys.argv[1:]) or "")]
    jobs = [(group, index) for group in groups for index in range(len(GROUPS[group][1]))]
    if not jobs:
        sys.exit(f"No such group. There are: {', '.join(GROUPS)}.")
    counts = {group: [] for group in groups}
    with ProcessPoolExecutor(int(os.environ.get("JOBS", os.cpu_count())), max_tasks_per_child=1) as pool:
        for (group, _), (states, line) in zip(jobs, pool.map(run, *zip(*jobs, strict=True)), strict=True):
            print(f"{group}: {line}", flush=True)
            counts[group].append(states)
    for group, states in counts.items():
        print(f"{group}: {len(states)} searches, {sum(filter(None, states)):,} states, {states.count(None)} breaches")
    sys.exit(any(None in states for states in counts.values()))


if __name__ == "__main__":
    main()
