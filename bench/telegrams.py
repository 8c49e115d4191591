"""Times `leu telegram` as a user runs it, against balise_codec if BALISE_CODEC names that program.

Exits with 1 if shaping long telegrams on one core is less than 100 times as fast as the peer, or if decoding
takes over 100 us.
"""

import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import eurobalise
from eurobalise.coding import engine
from eurobalise.formats import LONG, SHORT, Format, shaping_bits, to_bytes

COUNT = 20_000
RUNS = 5
TARGET = 100
DECODING_TARGET_S = 100e-6
EXAMPLE = Path(__file__).resolve().parents[1] / "examples" / "telegrams" / "turnout.toml"
LEU = [sys.executable, "-m", "leu", "telegram"]

# The peak is that of the largest child so far, so each measurement has a parent of its own.
_PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))
"""


def seconds(command: Sequence[object], output: Path, runs: int = RUNS, **variables: str) -> float:
    """Returns the median time by the clock of a whole process that writes to a file."""
    # As after `pip install`, Python has its modules compiled.
    environment = os.environ | {"PYTHONPYCACHEPREFIX": str(output.parent / "cache"), "PYTHONDONTWRITEBYTECODE": ""}
    times = []
    for _ in range(runs):
        with output.open("wb") as file:
            start = time.perf_counter()
            subprocess.run(
                list(map(str, command)), check=True, stdout=file, stderr=subprocess.PIPE, env=environment | variables
            )
            times.append(time.perf_counter() - start)
    return statistics.median(times)


def cpu_seconds(command: Sequence[object], output: Path) -> float:
    """Returns the CPU time of one run; on Windows, which does not tell it, the time by the clock."""
    before = os.times()
    elapsed, after = seconds(command, output, 1), os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system or elapsed


def report(what: str, ours: float, theirs: float | None = None, count: int = COUNT) -> None:
    against = f"   balise_codec {theirs:6.2f} s   ratio {theirs / ours:4.0f}" if theirs else ""
    print(f"{what:<34}{ours:7.3f} s {1e6 * ours / count:8.1f} us each{against}", flush=True)


def compare(ours: Path, theirs: Path) -> None:
    """The peer now and then passes over the first valid candidate. Any other difference is a fault."""
    pairs = zip(ours.read_text().split(), theirs.read_text().split()[1:], strict=True)
    differing = [(mine, *line.split(";")[:2]) for mine, line in pairs if line.split(";")[1] != mine]
    for mine, unshaped, other in differing:
        earlier = shaping_bits(bytes.fromhex(mine)) < shaping_bits(bytes.fromhex(other))
        if not earlier or other not in eurobalise.shape_all(unshaped):
            sys.exit(f"the shapers disagree on {unshaped}")
    print(f"  the same bits for {COUNT - len(differing):,}; for {len(differing)}, the peer has a later valid candidate")


def coding(form: Format, folder: Path, peer: str | None) -> float | None:
    """Times one format, and returns the ratio of shaping."""
    generator = random.Random(36)
    unshaped, shaped, theirs, scratch = (folder / name for name in (form.name, "shaped", "theirs", "scratch"))
    telegrams = (to_bytes(generator.getrandbits(form.user_bits), form.user_bits) for _ in range(COUNT))
    unshaped.write_text("".join(f"{telegram.hex().upper()}\n" for telegram in telegrams))

    def peer_seconds(source: Path) -> float | None:
        return seconds([peer, "-m", 1, "-v", 0, "-f", "hex", "-i", source, "-o", theirs], scratch, 1) if peer else None

    ours, peers = seconds([*LEU, "shape", "--jobs", 1, unshaped], shaped), peer_seconds(unshaped)
    report(f"shape, {form.name}, one core", ours, peers)
    if peer:
        compare(shaped, theirs)
    report(f"shape, {form.name}, {engine.cores()} cores", seconds([*LEU, "shape", unshaped], scratch))
    report(
        f"check, {form.name}, one core", seconds([*LEU, "check", "--jobs", 1, shaped], scratch), peer_seconds(shaped)
    )
    return peers / ours if peers else None


def decoding() -> float:
    """Times the library's decoding, by CPU time, and returns the seconds for the example as it is sent."""
    shaped = subprocess.check_output([*LEU, "encode", str(EXAMPLE)], text=True).strip()
    for form, telegram in (("unshaped", eurobalise.deshape(shaped)), ("shaped", shaped)):
        rounds = timeit.repeat(partial(fields_of, telegram), timer=time.process_time, repeat=RUNS, number=COUNT // RUNS)
        report(f"eurobalise.decode, {form}", RUNS * statistics.median(rounds))
    return RUNS * statistics.median(rounds) / COUNT


def fields_of(telegram: str) -> object:
    return eurobalise.decode(telegram).fields


def others(folder: Path) -> None:
    source, fields, scratch = folder / "source", folder / "fields", folder / "scratch"
    seconds([*LEU, "encode", EXAMPLE], source, 1)
    source.write_text(source.read_text() * COUNT)
    report("decode --json, turnout.toml", cpu_seconds([*LEU, "decode", "--json", source], fields))
    report("encode, the same fields", cpu_seconds([*LEU, "encode", fields], scratch))
    lines = (folder / LONG.name).read_text().splitlines(keepends=True)
    source.write_text("".join(lines[:500]))
    report(
        "shape, long, in Python (500)",
        seconds([*LEU, "shape", source], scratch, 1, EUROBALISE_PURE_PYTHON="1"),
        count=500,
    )
    for copies in (1, 25) if sys.platform != "win32" else ():
        source.write_text("".join(lines) * copies)
        peak = float(subprocess.check_output([sys.executable, "-c", _PEAK, *LEU, "shape", str(source)]))
        print(f"peak memory, shaping {copies * COUNT:,}: {peak:.0f} MB")


def main() -> int:
    peer = os.environ.get("BALISE_CODEC")
    if not engine.native:
        print("The C extension is not built. Install with a C compiler present.")
        return 1
    print(f"{COUNT:,} telegrams, whole process." + ("" if peer else " Set BALISE_CODEC to compare with that program."))
    with tempfile.TemporaryDirectory() as name:
        ratio = coding(LONG, Path(name), peer)
        coding(SHORT, Path(name), peer)
        others(Path(name))
    if decoding() > DECODING_TARGET_S:
        print(f"MISSED: decoding takes over {1e6 * DECODING_TARGET_S:.0f} us a telegram.")
        return 1
    if ratio and ratio < TARGET:
        print(f"MISSED: shaping is {ratio:.0f} times as fast as the peer, and the target is {TARGET}.")
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
