"""Measures every section, or those named. Only a whole run writes the pages, so that no page mixes two runs.

A section is a module with `figures(folder)`, which yields its rows and may use the empty folder. If it can be
impossible to measure, it also has `missing()`, which then says why.
"""

import compileall
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from importlib import import_module
from pathlib import Path

from bench import machine
from bench.measure import REPO
from bench.page import Figure, fill, headline_table, section_table

# Each module, and its anchor in docs/figures.md.
SECTIONS = {
    "reactions": "reaction-times",
    "pico": "the-pico",
    "sites": "sites",
    "lines": "lines",
    "trains": "trains",
    "assessments": "assessments",
    "telegrams": "telegrams",
    "peer": "telegrams",
    "recordings": "recordings",
    "simulator": "the-simulator",
    "panel": "the-panel",
}


def missing(name: str) -> str | None:
    section = import_module(f"bench.{name}")
    return section.missing() if hasattr(section, "missing") else None


def measure(name: str) -> list[Figure]:
    print(f"\n== {name}", flush=True)
    figures, began = [], time.perf_counter()
    with tempfile.TemporaryDirectory() as folder:
        for figure in import_module(f"bench.{name}").figures(Path(folder)):
            print(f"{figure.what}: {figure.measured}" + (f"  [{figure.verdict}]" if figure.target else ""), flush=True)
            figures.append(figure)
    print(f"({time.perf_counter() - began:.0f} s)")
    return figures


def pages(root: Path, results: Mapping[str, Sequence[Figure]], run: str) -> dict[Path, str]:
    """Returns the new text of the figures page and of the README."""
    blocks = {
        root / "docs" / "figures.md": {"run": run} | {name: section_table(rows) for name, rows in results.items()},
        root / "README.md": {"headlines": headline_table([(SECTIONS[name], rows) for name, rows in results.items()])},
    }
    return {path: fill(path.read_text("utf-8"), content, path.name) for path, content in blocks.items()}


def main(only: Sequence[str], root: Path = REPO) -> int:
    if unknown := [name for name in only if name not in SECTIONS]:
        raise SystemExit(f"There is no section {unknown[0]}. Choose from: {' '.join(SECTIONS)}")
    lacking = {name: reason for name in only or SECTIONS if (reason := missing(name))}
    for name, reason in lacking.items():
        print(f"Not measured: {name}, since {reason}")
    whole = not (only or lacking)
    run = machine.describe() if whole else ""
    if whole:
        pages(root, dict.fromkeys(SECTIONS, ()), run)  # a lost mark is better found before the run than after it
    results = {name: measure(name) for name in only or SECTIONS if name not in lacking}
    if whole:
        for path, text in pages(root, results, run).items():
            path.write_text(text, "utf-8", newline="\n")
    print("\nWrote docs/figures.md and README.md." if whole else "\nThis was not a whole run, so no page was written.")
    missed = [figure for figures in results.values() for figure in figures if not figure.met]
    for figure in missed:
        print(f"MISSED: {figure.what}: {figure.measured}. {figure.target}.")
    return 1 if missed else 0


if __name__ == "__main__":
    if sys.platform == "win32":
        sys.exit("The bench reads a process's time and memory as Linux and macOS give them. Run it on one of those.")
    for room in ("host_tools", "telegrams", "firmware"):
        compileall.compile_dir(REPO / room, quiet=1)  # as `pip install` does, so that no first run pays for it
    sys.exit(main(sys.argv[1:]))
