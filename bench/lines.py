"""Times `leu line design` and `leu line prove` on lines of 100 and 1,000 km, with a signal each kilometre."""

import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from leu.tables import write_csv
from leu.tables.write import Cell

MOST_S, MOST_MB, MOST_RATIO = 60, 500, 12
HEADERS = {
    "tracks": "id from_km to_km high medium end",
    "signals": "id track km sensing light trainstop overlap_high overlap_medium",
    "turnouts": "id track km to_track to_km turnout crossing main_line posted_speed",
    "speed-signs": "id track km high medium",
    "gradients": "track km permille",
    "curves": "track km radius_m",
}


def write_line(folder: Path, length_km: int) -> Path:
    """Each 10 km have a loop, three trainstops, an overlap, a curve with its two signs, and 20 gradients.

    The places, speeds and gradients are drawn at random, so that no two sites are alike.
    """
    chance = random.Random(0)
    rows: dict[str, list[list[Cell]]] = {name: [] for name in HEADERS}
    rows["tracks"].append(["Main", 0, length_km + 1, 115, 100, "open"])
    rows["curves"].append(["Main", 0, "straight"])
    rows["gradients"] += [["Main", half / 2, chance.randint(-12, 12)] for half in range(2 * length_km)]
    for number in range(length_km):
        km, turn = round(number + 0.7 + chance.uniform(0, 0.15), 3), number % 10
        sensing = ["contact", "single"] if number % 3 else ["current", chance.choice(["single", "double"])]
        overlap = [50, 45] if turn == 9 else [None, None]
        rows["signals"].append([f"S{number}", "Main", km, *sensing, "yes" if turn in (3, 4) else "no", *overlap])
        if turn == 3:
            loop, geometry = f"Loop {number}", chance.choice([("500:12", 50), ("160:6", 25)])
            toe, start, signal, end, join = (round(km + ahead, 3) for ahead in (0.06, 0.1, 0.68, 0.76, 0.8))
            details: list[Cell] = [geometry[0], "curved", "straight", geometry[1]]
            rows["tracks"].append([loop, start, end, 50, 50, None])
            rows["turnouts"] += [
                [f"{number}A", "Main", toe, loop, start, *details],
                [f"{number}B", loop, end, "Main", join, *details],
            ]
            rows["signals"].append([f"L{number}", loop, signal, "contact", "single", "yes", None, None])
        elif turn == 6:
            kmh, from_km, to_km = chance.choice([60, 70, 80]), round(km + 0.3, 3), round(km + 1.1, 3)
            rows["speed-signs"] += [
                [f"V{number}", "Main", from_km, kmh + 5, kmh],
                [f"W{number}", "Main", to_km, 115, 100],
            ]
            rows["curves"] += [["Main", from_km, 400], ["Main", to_km, "straight"]]
    for name, header in HEADERS.items():
        write_csv(folder / f"{name}.csv", header.split(), rows[name])
    (folder / "line.toml").write_text('format = 1\n[line]\nid = "long"\nrevision = 1\nnid_c = 500\nfirst_nid_bg = 1\n')
    return folder


def run(label: str, *arguments: str | Path) -> tuple[float, float]:
    """Runs `leu line` as a user does. Returns its CPU time and megabytes, or where the system hides those its time."""
    started, command = time.perf_counter(), [sys.executable, "-m", "leu", "line", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        lines = list(process.stdout or ())
        seconds, megabytes = time.perf_counter() - started, 0.0
        if hasattr(os, "wait4"):
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode, seconds = os.waitstatus_to_exitcode(status), usage.ru_utime + usage.ru_stime
            megabytes = usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)
    if process.returncode:
        raise SystemExit(f"{label}: exit status {process.returncode}. {''.join(lines[:2])}")
    print(f"{label}: {seconds:.1f} s of CPU, {time.perf_counter() - started:.1f} s in all, {megabytes:.0f} MB")
    if arguments[0] == "prove":
        print(f"  {lines[-1].strip()}")
    return seconds, megabytes


def main() -> None:
    totals = []
    for length_km in (100, 1000):
        with tempfile.TemporaryDirectory() as scratch:
            line, design = write_line(Path(scratch, "line"), length_km), Path(scratch, "design")
            costs = [
                run(f"{length_km:,} km, design", "design", line, "-o", design),
                run(f"{length_km:,} km, prove", "prove", design),
            ]
            totals.append((sum(seconds for seconds, _ in costs), max(megabytes for _, megabytes in costs)))
            if length_km == 100:
                run("100 km, report", "report", design)
    (short_s, _), (long_s, megabytes) = totals
    print(f"1,000 km designed and proved: {long_s:.1f} s, {megabytes:.0f} MB, {long_s / short_s:.1f} times 100 km")
    if long_s >= MOST_S or megabytes >= MOST_MB or long_s > MOST_RATIO * short_s:
        raise SystemExit(f"That misses the goal of {MOST_S} s, {MOST_MB} MB and {MOST_RATIO} times.")


if __name__ == "__main__":
    main()
