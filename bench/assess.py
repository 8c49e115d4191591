"""Times `leu assess` as a user runs it, on seeded registers of 10,000 and 100,000 varied rows.

Then times the refusal of tables that are past the limit of rows.

Prints the CPU time of the whole command, start-up included, and its peak memory where the system reports it.
"""

import os
import random
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from pathlib import Path

ROWS = 10_000
TARGET_S = 3
TARGET_RATIO = 12
REFUSAL_S, REFUSAL_MB = 2, 200

Row = dict[str, str | int | float]


def turnout(pick: random.Random) -> Row:
    high, exit_high = pick.randrange(40, 165, 5), pick.randrange(40, 125, 5)
    row: Row = {
        "turnout": pick.choice(["160:6", "250:10.5", "500:12", "800:15", "1200:24", "1 in 9"]),
        "main_line": "straight",
        "design_speed": pick.randrange(30, 100),
        "posted_speed": pick.randrange(15, 35, 5),
        "sign1_high": high,
        "sign1_medium": min(high, 115),
        "slip": pick.choice(["", "", "Y"]),
        "passenger_moves": "yes",
        "exit_high": exit_high,
        "exit_medium": exit_high - 5,
        "exit_radius_m": pick.randrange(300, 2000),
        "exit_gradient": pick.randrange(-250, 250) / 10,
        "hazard": "deficient overlap",
        "hazard_m": pick.randrange(1000),
        "hazard_speed": 40,
    }
    if pick.random() < 0.5:
        row |= {"second_turnout": "800:18.5", "straight_between_m": pick.randrange(50, 200) / 10}
    if pick.random() < 0.5:
        row |= {"sign2_id": "S1", "sign2_high": 60, "sign2_medium": 60, "sign2_to_toe_m": pick.randrange(50, 500)}
    return row


def sign(pick: random.Random) -> Row:
    high = pick.randrange(60, 165, 5)
    return {
        "kind": "permanent",
        "previous_high": high,
        "previous_medium": high - 5,
        "high": high - pick.randrange(0, 35, 5),
        "medium": high - pick.randrange(5, 35, 5),
        "radius_m": pick.randrange(300, 2000),
        "platform_m": pick.randrange(2000),
        "crossing": "warning-time",
        "crossing_m": pick.randrange(1000),
        "warning_required_s": 30,
        "warning_actual_s": pick.randrange(300, 400) / 10,
    }


def signal(pick: random.Random) -> Row:
    return {
        "hazard": pick.choice(["turnout", "overlap"]),
        "position": pick.choice(["protecting", "intermediate"]),
        "line_speed": pick.randrange(70, 165, 5),
        "target_speed": pick.randrange(15, 65, 5),
        "signal_to_hazard_m": pick.randrange(400),
        "release_m": pick.randrange(300),
        "deceleration": 0.6,
        "acceleration": pick.randrange(50, 100) / 100,
        "cable_access_m": " ".join(str(pick.randrange(600)) for _ in range(3)),
    }


MAKERS: dict[str, Callable[[random.Random], Row]] = {"turnouts": turnout, "speed-signs": sign, "approach": signal}


def write_register(kind: str, count: int, path: Path) -> None:
    from openpyxl import Workbook

    from leu.tables import write_csv

    pick = random.Random(count)
    rows = [{"id": f"{kind} {number}", **MAKERS[kind](pick)} for number in range(count)]
    header = list(dict.fromkeys(name for row in rows for name in row))
    cells = [[row.get(name) for name in header] for row in rows]
    if path.suffix == ".csv":
        write_csv(path, header, cells)
    else:
        book = Workbook()
        book.worksheets[0].append(header)
        for line in cells:
            book.worksheets[0].append(line)
        book.save(path)


def measure(kind: str, count: int, register: Path, *options: str | Path) -> float:
    if not register.exists():  # in a process of its own, or its memory would count as the command's
        subprocess.run([sys.executable, __file__, kind, str(count), register], check=True)
    seconds, memory = run(["assess", kind, register, *options], 0)
    result = Path(options[-1]).suffix or options[-1]
    print(f"{kind:12} {count:7,} rows  {register.suffix:5} to {result:6}  {seconds:5.2f} s  {memory or '?':>4} MB")
    return seconds


def run(arguments: list[str | Path], expected_status: int) -> tuple[float, int]:
    """The command's CPU seconds and peak megabytes."""
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, "-m", "leu", *arguments], stdout=subprocess.DEVNULL)
    if hasattr(os, "wait4"):
        _, code, usage = os.wait4(process.pid, 0)
        status = os.waitstatus_to_exitcode(code)
        seconds, memory = usage.ru_utime + usage.ru_stime, usage.ru_maxrss >> (20 if sys.platform == "darwin" else 10)
    else:
        status, seconds, memory = process.wait(), time.perf_counter() - start, 0
    if status != expected_status:
        sys.exit(f"leu {' '.join(map(str, arguments))} gave the exit status {status}")
    return seconds, memory


def write_long_workbook(short: Path, long: Path, times: int) -> None:
    """Repeats a workbook's rows, which is much quicker than writing that many."""
    with zipfile.ZipFile(short) as source, zipfile.ZipFile(long, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            with target.open(name, "w") as part:
                content = source.read(name)
                if name.endswith("sheet1.xml"):
                    first, last = content.index(b'<row r="2"'), content.index(b"</sheetData>")
                    part.writelines([content[:first], *[content[first:last]] * times, content[last:]])
                else:
                    part.write(content)


def measure_refusals(folder: Path) -> None:
    with (folder / "long.csv").open("w", encoding="utf-8") as file:
        header, rows = (folder / "turnouts.csv").read_text("utf-8").split("\n", 1)
        file.writelines([header, "\n", *[rows] * 21])
    write_long_workbook(folder / "turnouts.xlsx", folder / "long.xlsx", 21)
    with (folder / "trace.csv").open("w", encoding="utf-8") as file:
        file.write("time_ms,input,level\n")
        file.writelines(f"{row * 10},A1,{row % 2}\n" for row in range(1_100_000))
    site = Path(__file__).resolve().parents[1] / "examples" / "turnout-12"
    commands: dict[str, list[str | Path]] = {
        "long.csv": ["assess", "turnouts"],
        "long.xlsx": ["assess", "turnouts"],
        "trace.csv": ["sim", site, "--trace"],
    }
    for name, command in commands.items():
        seconds, memory = run([*command, folder / name], 2)
        met = "met" if seconds < REFUSAL_S and memory < REFUSAL_MB else "MISSED"
        print(
            f"  refused in {seconds:.2f} s and {memory or '?'} MB; target of {REFUSAL_S} s and {REFUSAL_MB} MB: {met}"
        )


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for kind in MAKERS:
            small = min(measure(kind, ROWS, folder / f"{kind}.csv", "--json") for _ in range(2))
            ratio = measure(kind, 10 * ROWS, folder / f"{kind}-large.csv", "--json") / small
            met = "met" if small < TARGET_S and ratio <= TARGET_RATIO else "MISSED"
            print(f"  {ratio:.1f} times as long; target of {TARGET_S} s and {TARGET_RATIO} times: {met}")
        measure("turnouts", ROWS, folder / "turnouts.xlsx", "--json")
        for suffix in ("csv", "xlsx", "html"):
            measure("turnouts", ROWS, folder / "turnouts.csv", "-o", folder / f"results.{suffix}")
        measure_refusals(folder)


if __name__ == "__main__":
    if sys.argv[1:]:
        write_register(sys.argv[1], int(sys.argv[2]), Path(sys.argv[3]))
    else:
        main()
