"""Times `leu check` and `leu build`, each on the same sites, so that the two can be compared."""

import random
import re
from collections.abc import Iterator
from itertools import cycle
from pathlib import Path

from bench.measure import Cost, leu, middle
from bench.page import Figure
from leu.sites.circuits import circuits
from leu.sites.model import ANY, INPUTS, OFF, ON
from leu.sites.new import new_site
from leu.tables import write_csv
from tests.host_tools.images.folders import largest_site, standard_site

RUNS, NETWORKS = 9, (500, 2000)
MOST_HELP_S, MOST_SITE_S, MOST_NETWORK_S, MOST_NETWORK_MB = 0.2, 1, 30, 300


def write_overlapping(folder: Path) -> Path:
    """A site with 64 masks over all 24 inputs, of which every two overlap."""
    new_site("12", folder)
    chance = random.Random(0)
    rows = [
        [number, "Aspect", OFF, *(chance.choice([ON, ANY]) for _ in INPUTS[1:]), response]
        for number, response in zip(range(1, 65), cycle(circuits()["12"].responses))
    ]
    write_csv(folder / "masks.csv", ["Mask", "Signal Aspect", *INPUTS, "AMS Response"], rows)
    return folder


def write_network(folder: Path, count: int) -> Path:
    """The standard circuits in turn, each linked to the next. No two share a telegram or a braking curve."""
    for number, circuit in zip(range(count), cycle(circuits())):
        path = standard_site(folder / f"S{number:04}", circuit) / "site.toml"
        text = path.read_text(encoding="utf-8")
        text = re.sub(r"(?m)^nid_c = \d+", "nid_c = 1", re.sub(r"(?m)^nid_bg = \d+", f"nid_bg = {number}", text))
        rise = f"{{ at_m = {100 + number // 2}, permille = {number % 2 + 1} }}"
        track = f"gradients = [{{ at_m = 0, permille = 0 }}, {rise}]"
        track += f"\nlinking = [{{ at_m = 1400, nid_bg = {(number + 1) % count} }}]"
        path.write_text(re.sub(r"(?m)^gradients.*", track, text), encoding="utf-8")
    return folder


def check_and_build(sites: Path, images: Path, runs: int) -> tuple[Cost, Cost]:
    """The two take turns, so that a change in the computer's speed falls on both."""
    checks, builds = zip(*((leu("check", sites), leu("build", sites, "-o", images)) for _ in range(runs)), strict=True)
    return middle(checks), middle(builds)


def figures(folder: Path) -> Iterator[Figure]:
    cost = leu("--help", runs=RUNS)
    yield Figure("`leu --help`", str(cost), f"Under {MOST_HELP_S} s", cost.cpu_s < MOST_HELP_S)
    for what, site in (
        ("circuit 12", standard_site(folder / "S12")),
        ("the largest site", largest_site(folder / "largest")),
    ):
        check, cost = check_and_build(site, folder, RUNS)
        yield Figure(f"Checking {what}", str(check))
        yield Figure(f"Building {what}", str(cost), f"Under {MOST_SITE_S} s", cost.cpu_s < MOST_SITE_S)
    report = folder / "findings"
    cost = leu("check", "--json", write_overlapping(folder / "overlapping"), runs=RUNS, status=1, output=report)
    findings = len(report.read_bytes().splitlines())
    yield Figure(f"Checking 64 masks of 24 inputs that all overlap ({findings:,} findings)", str(cost))
    for count in NETWORKS:
        network = write_network(folder / f"sites-{count}", count)
        check, cost = check_and_build(network, folder / f"images-{count}", 3)
        yield Figure(f"Checking {count:,} sites", str(check))
        yield Figure(
            f"Building {count:,} sites",
            str(cost),
            f"Under {MOST_NETWORK_S} s and {MOST_NETWORK_MB} MB",
            cost.cpu_s < MOST_NETWORK_S and cost.megabytes < MOST_NETWORK_MB,
            headline=f"Checking and building {count:,} sites" if count == max(NETWORKS) else "",
        )
