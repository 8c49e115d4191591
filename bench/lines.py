"""Times `leu line design`, `prove` and `report` on lines of 100 and 1,000 km, with a signal each kilometre."""

import random
from collections.abc import Iterator
from pathlib import Path

from bench.measure import Cost, leu, middle
from bench.page import Figure
from leu.sites.load import find_sites, load_site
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


def count_groups(design: Path) -> int:
    return sum(len(load_site(site).outputs) for site in find_sites([design]))


def figures(folder: Path) -> Iterator[Figure]:
    totals = []
    for length_km, runs in ((100, 3), (1000, 1)):
        line = write_line(folder / f"line-{length_km}", length_km)
        designs = [folder / f"design-{length_km}-{run}" for run in range(runs)]  # each run starts with nothing
        design = middle(leu("line", "design", line, "-o", to) for to in designs)
        groups = count_groups(designs[0])
        yield Figure(f"Designing {length_km:,} km, which gets {groups:,} balise groups", str(design))
        proof = leu("line", "prove", designs[0], runs=runs)
        yield Figure(f"Proving {length_km:,} km", str(proof))
        if length_km == 100:
            yield Figure(f"Writing the report of {length_km} km", str(leu("line", "report", designs[0])))
        megabytes = max(design.megabytes, proof.megabytes)
        totals.append(Cost(design.clock_s + proof.clock_s, design.cpu_s + proof.cpu_s, megabytes))
    short, long = totals
    what, met = "Designing and proving a line of 1,000 km", long.cpu_s < MOST_S and long.megabytes < MOST_MB
    yield Figure(what, str(long), f"Under {MOST_S} s and {MOST_MB} MB", met, headline=what)
    ratio = long.cpu_s / short.cpu_s
    yield Figure(
        "1,000 km against 100 km", f"{ratio:.1f} times as long", f"At most {MOST_RATIO} times", ratio <= MOST_RATIO
    )
