"""Times `leu --help`, single builds and whole networks, each as a user runs it. Exits with 1 if a target is missed."""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from itertools import cycle
from pathlib import Path
from re import sub

from leu.sites.circuits import circuits
from leu.sites.new import new_site

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.host_tools.images.folders import largest_site

NETWORKS = (500, 1000, 2000)

# The peak is that of the largest child so far, so each measurement has a parent of its own.
_PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))
"""


def command(arguments: Sequence[object]) -> list[str]:
    return [sys.executable, "-m", "leu", *map(str, arguments)]


def seconds(*arguments: object, runs: int = 9) -> float:
    """Returns the median wall time of a command."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        done = subprocess.run(command(arguments), capture_output=True, text=True)
        if done.returncode:
            sys.exit(done.stderr)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def peak_mb(*arguments: object) -> float:
    return float(subprocess.check_output([sys.executable, "-c", _PEAK, *command(arguments)]))


def write_network(folder: Path, count: int) -> Path:
    """The standard circuits in turn. Each site has its own identity and links to the next, so no telegram repeats."""
    for number, circuit in zip(range(count), cycle(circuits())):
        site = folder / f"S{number:04}"
        new_site(circuit, site)
        text = (site / "site.toml").read_text(encoding="utf-8")
        text = sub(r"(?m)^nid_c = \d+", "nid_c = 1", sub(r"(?m)^nid_bg = \d+", f"nid_bg = {number}", text))
        link = f"linking = [{{ at_m = 1500, nid_bg = {(number + 1) % count} }}]"
        (site / "site.toml").write_text(text.replace("[output.track]", f"[output.track]\n{link}"), encoding="utf-8")
    return folder


def report(what: str, value: float, unit: str, target: float) -> bool:
    print(f"{what:40}{value:8.2f} {unit:3}(under {target:g}){'' if value < target else '  MISSED'}", flush=True)
    return value < target


def main(scratch: Path) -> bool:
    new_site("12", scratch / "S12")
    largest = largest_site(scratch / "largest")
    met = [
        report("leu --help", seconds("--help"), "s", 0.2),
        report("leu build, circuit 12", seconds("build", scratch / "S12", "-o", scratch), "s", 1),
        report("leu build, the largest site", seconds("build", largest, "-o", scratch), "s", 1),
    ]
    for count in NETWORKS:
        build = ("build", write_network(scratch / str(count), count), "-o", scratch / f"images{count}")
        met.append(report(f"leu build, {count:,} sites", seconds(*build, runs=1), "s", 30))
    if sys.platform != "win32":
        met.append(report(f"leu build, {count:,} sites, peak memory", peak_mb(*build), "MB", 300))
    return all(met)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        sys.exit(not main(Path(name)))
