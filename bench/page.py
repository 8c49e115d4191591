"""Figures, and their places in the pages. A run replaces only what lies between a block's two marks."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    """A row of a section's table. With a `headline`, it also stands in the README under those words."""

    what: str
    measured: str
    target: str = ""
    met: bool = True
    headline: str = ""

    @property
    def verdict(self) -> str:
        return self.target and f"{self.target}: {'met' if self.met else '**MISSED**'}"


def duration(seconds: float) -> str:
    """A time on the host, with no more digits than it deserves."""
    number, unit = (seconds, "s") if seconds >= 0.05 else (1e3 * seconds, "ms")
    if seconds < 1e-4:
        number, unit = 1e6 * seconds, "µs"
    return f"{number:.{2 if number < 1 else 1 if number < 20 else 0}f} {unit}"


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (header, *rows)]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]])


def section_table(figures: Sequence[Figure]) -> str:
    columns = 3 if any(figure.target for figure in figures) else 2
    rows = [(figure.what, figure.measured, figure.verdict)[:columns] for figure in figures]
    return table(("What", "Measured", "Target")[:columns], rows)


def headline_table(sections: Sequence[tuple[str, Sequence[Figure]]]) -> str:
    """`sections` pairs anchors of the figures page with their figures."""
    rows = [
        (
            f"[{figure.headline}](docs/figures.md#{anchor})",
            figure.measured + ("" if figure.met else f" ({figure.verdict})"),
        )
        for anchor, figures in sections
        for figure in figures
        if figure.headline
    ]
    return table(("What", "Measured"), rows)


def fill(text: str, blocks: Mapping[str, str], where: str) -> str:
    """Returns the page with new content in each named block."""
    for name, content in blocks.items():
        start, end = f"<!-- bench: {name} -->", "<!-- end -->"
        block = re.search(f"{re.escape(start)}(?:(?!<!-- bench: ).)*?{end}", text, re.DOTALL)
        if not block:
            raise SystemExit(f"{where} has no place for a table. Give it the line {start}, and then the line {end}.")
        text = f"{text[: block.start()]}{start}\n\n{content}\n\n{end}{text[block.end() :]}"
    return text
