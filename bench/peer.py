"""Times `leu telegram` against balise_codec, the program that BALISE_CODEC names: by the clock, on one core."""

import os
import shutil
from collections.abc import Iterator
from pathlib import Path

import eurobalise
from bench import telegrams
from bench.measure import leu, run
from bench.page import Figure, duration
from bench.telegrams import COUNT, RUNS, write_unshaped
from eurobalise.formats import LONG, SHORT, shaping_bits

LEAST_RATIO = 100


def missing() -> str | None:
    if not shutil.which(os.environ.get("BALISE_CODEC", "")):
        return "BALISE_CODEC names no program: run `make bench BALISE_CODEC=path/to/balise_codec`"
    return telegrams.missing()


def compare(ours: Path, theirs: Path) -> int:
    """Counts where the peer passes over the first valid candidate. Any other difference is a fault."""
    pairs = zip(ours.read_text().split(), theirs.read_text().split()[1:], strict=True)
    differing = [(mine, *line.split(";")[:2]) for mine, line in pairs if line.split(";")[1] != mine]
    for mine, unshaped, other in differing:
        earlier = shaping_bits(bytes.fromhex(mine)) < shaping_bits(bytes.fromhex(other))
        if not earlier or other not in eurobalise.shape_all(unshaped):
            raise SystemExit(f"the shapers disagree on {unshaped}")
    return len(differing)


def race(command: str, source: Path, ours: Path, theirs: Path) -> tuple[str, float]:
    """Returns both times in words, and their ratio."""
    ours_s = leu("telegram", command, "--jobs", 1, source, runs=RUNS, output=ours).clock_s
    theirs_s = run([os.environ["BALISE_CODEC"], "-m", 1, "-v", 0, "-f", "hex", "-i", source, "-o", theirs]).clock_s
    ratio = theirs_s / ours_s
    return f"{ratio:.0f} times as fast as balise_codec: {duration(ours_s)} against {duration(theirs_s)}", ratio


def figures(folder: Path) -> Iterator[Figure]:
    shaped, theirs = folder / "shaped", folder / "theirs"
    for form in (LONG, SHORT):
        what = f"Shaping {COUNT:,} {form.name} telegrams"
        measured, ratio = race("shape", write_unshaped(form, folder), shaped, theirs)
        if form is LONG:
            yield Figure(what, measured, f"At least {LEAST_RATIO} times", ratio >= LEAST_RATIO, f"{what} on one core")
        else:
            yield Figure(what, measured)
        later = compare(shaped, theirs)
        yield Figure(f"Of those {form.name} telegrams, balise_codec chose a later valid candidate for", f"{later:,}")
        yield Figure(f"Checking {COUNT:,} {form.name} telegrams", race("check", shaped, folder / "checked", theirs)[0])
