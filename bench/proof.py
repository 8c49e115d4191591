"""Times `leu check` on the largest tables and on networks of standard sites."""

import os
import random
import re
import subprocess
import sys
import tempfile
import time
from itertools import cycle, product
from pathlib import Path

from leu.sites.circuits import circuits
from leu.sites.model import ANY, CODES, INPUTS, OFF, ON
from leu.sites.new import new_site
from leu.tables import write_csv


def check(label: str, folder: Path) -> None:
    """Runs the command as a user does, and prints its time, its memory where the system tells, and its findings."""
    started = time.perf_counter()
    command = [sys.executable, "-m", "leu", "check", "--json", str(folder)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        findings = sum(1 for _ in process.stdout or ())
        cost = ""
        if hasattr(os, "wait4"):
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
            megabytes = usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)
            cost = f", {usage.ru_utime + usage.ru_stime:.2f} s of CPU, {megabytes:.0f} MB"
    if process.returncode not in (0, 1):
        raise SystemExit(f"{label}: leu check could not read {folder}")
    print(f"{label}: {time.perf_counter() - started:.2f} s{cost}, {findings:,} findings")


def largest(folder: Path, starts: list[tuple[str, ...]]) -> Path:
    """A site with 64 masks over all 24 inputs. The masks differ in the codes that they start with."""
    new_site("12", folder)
    chance = random.Random(0)
    rows = [
        [number, "Aspect", *start, *(chance.choice([ON, ANY]) for _ in INPUTS[len(start) :]), response]
        for number, (start, response) in enumerate(zip(starts, cycle(circuits()["12"].responses)), 1)
    ]
    write_csv(folder / "masks.csv", ["Mask", "Signal Aspect", *INPUTS, "AMS Response"], rows)
    return folder


def make_its_own(site: Path, number: int) -> None:
    """Gives a site its own gradient and a link to the next, so that no two sites share a braking curve."""
    text = (site / "site.toml").read_text(encoding="utf-8")
    text = re.sub(r"(?m)^nid_c = \d+", "nid_c = 1", re.sub(r"(?m)^nid_bg = \d+", f"nid_bg = {number}", text))
    track = f"gradients = [{{ at_m = 0, permille = 0 }}, {{ at_m = {100 + number // 2}, permille = {number % 2 + 1} }}]"
    track += f"\nlinking = [{{ at_m = 1400, nid_bg = {number + 1} }}]"
    (site / "site.toml").write_text(re.sub(r"(?m)^gradients.*", track, text), encoding="utf-8")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        check("24 inputs, 64 masks, none overlapping", largest(root / "apart", list(product(CODES, repeat=3))))
        check("24 inputs, 64 masks, all overlapping", largest(root / "together", [(OFF,)] * 64))
        for count in (500, 2000):
            for number, circuit in zip(range(count), cycle(circuits())):
                new_site(circuit, root / str(count) / f"site-{number}")
            check(f"{count:,} standard sites", root / str(count))
        for number in range(count):
            make_its_own(root / str(count) / f"site-{number}", number)
        check(f"{count:,} linked sites, no two alike", root / str(count))


if __name__ == "__main__":
    main()
