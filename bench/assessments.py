"""Times `leu assess` on seeded registers of varied rows, and its refusal of registers past the limit of rows."""

import random
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path

from openpyxl import Workbook

from bench.measure import leu, refusal
from bench.page import Figure
from leu.tables import write_csv

ROWS, TOO_MANY_TIMES = 10_000, 21
MOST_S, MOST_RATIO = 3, 12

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


def write_register(kind: str, count: int, path: Path) -> Path:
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
    return path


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


def figures(folder: Path) -> Iterator[Figure]:
    for kind, assets in (("turnouts", "turnouts"), ("speed-signs", "speed signs"), ("approach", "signal approaches")):
        small = leu("assess", kind, write_register(kind, ROWS, folder / f"{kind}.csv"), "--json", runs=3)
        yield Figure(f"{ROWS:,} {assets}, from CSV to `--json`", str(small), f"Under {MOST_S} s", small.cpu_s < MOST_S)
        large = leu("assess", kind, write_register(kind, 10 * ROWS, folder / "large.csv"), "--json")
        ratio = large.cpu_s / small.cpu_s
        yield Figure(
            f"{10 * ROWS:,} {assets}, from CSV to `--json`",
            f"{large}; {ratio:.1f} times as long",
            f"At most {MOST_RATIO} times as long",
            ratio <= MOST_RATIO,
        )
    text, workbook = folder / "turnouts.csv", write_register("turnouts", ROWS, folder / "turnouts.xlsx")
    yield Figure(f"{ROWS:,} turnouts, from a workbook to `--json`", str(leu("assess", "turnouts", workbook, "--json")))
    for suffix, result in (("csv", "CSV"), ("xlsx", "a workbook"), ("html", "an HTML report")):
        cost = leu("assess", "turnouts", text, "-o", folder / f"results.{suffix}")
        yield Figure(f"{ROWS:,} turnouts, from CSV to {result}", str(cost))
    header, rows = text.read_text("utf-8").split("\n", 1)
    (folder / "long.csv").write_text(f"{header}\n{rows * TOO_MANY_TIMES}", "utf-8")
    write_long_workbook(workbook, folder / "long.xlsx", TOO_MANY_TIMES)
    for name, form in (("long.csv", "CSV"), ("long.xlsx", "a workbook")):
        yield refusal(f"{ROWS * TOO_MANY_TIMES:,} turnouts in {form}", "assess", "turnouts", folder / name)
