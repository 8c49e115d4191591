"""Times `leu verify` and `leu sim --trace` by the clock, and finds what the firmware leaves of a small heap."""

from collections.abc import Iterator
from pathlib import Path
from statistics import median

from bench.measure import leu
from bench.page import Figure, duration
from leu.images.contents import Image
from leu.images.format import pack_image
from leu.simulator.process import simulate
from leu.simulator.runtime import find_runtime
from leu.sites.circuits import circuits
from leu.verify import cases_for
from tests.firmware.small_heap import work_in
from tests.tables import largest, standard

MOST_S, LEAST_SPEED, HEAP_KB = 5, 100, 128


def missing() -> str | None:
    return None if find_runtime().has_native else "it needs the installed MicroPython on x86-64 Linux"


def verify_s(image: Image, path: Path) -> float:
    path.write_bytes(pack_image(image))
    with simulate([pack_image(image)]) as (simulator,):
        return leu("verify", path, "--port", simulator.port).clock_s


def figures(folder: Path) -> Iterator[Figure]:
    path, trace = folder / "site.leu", folder / "trace.csv"
    for what, seconds in (
        ("the slowest standard circuit", max(verify_s(standard(circuit), path) for circuit in circuits())),
        (f"the largest site ({len(cases_for(largest()))} cases)", median(verify_s(largest(), path) for _ in range(3))),
    ):
        yield Figure(f"`leu verify` of {what}", duration(seconds), f"Under {MOST_S} s", seconds < MOST_S)
    path.write_bytes(pack_image(standard("12")))
    for what, lit_ms, period_ms, minutes in (("a flasher", 500, 1000, 60), ("100 Hz ripple", 6, 10, 10)):
        rows = (f"{at},A3,on\n{at + lit_ms},A3,off\n" for at in range(0, 60_000 * minutes, period_ms))
        trace.write_text("time_ms,input,level\n" + "".join(rows))
        speed = 60 * minutes / leu("sim", path, "--trace", trace).clock_s
        yield Figure(
            f"Playing a trace of {minutes} minutes of {what}",
            f"{round(speed, -1):,.0f} times real time",
            f"At least {LEAST_SPEED} times",
            speed >= LEAST_SPEED,
        )
    free_kb = work_in(HEAP_KB, folder)[1] / 1024
    yield Figure(f"Free memory of {HEAP_KB} KB, with the largest table", f"{free_kb:.0f} KB")
