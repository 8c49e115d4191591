"""What the simulation found, and how it is printed."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from eurobalise.electrical import Measure


@dataclass(frozen=True)
class Finding:
    """A measure, and the corner of the tolerances in which it was taken."""

    measure: Measure
    corner: str


def table(findings: Iterable[Finding]) -> Iterator[str]:
    """Yields a row for each limit, with the range of its values and the margin at its worst corner."""
    groups: dict[str, list[Finding]] = {}
    for finding in findings:
        groups.setdefault(finding.measure.limit.title, []).append(finding)
    rows = [("", "SUBSET-036", "Limit", "Found", "Margin", "Worst at", "")]
    for title, group in groups.items():
        worst = min(group, key=lambda finding: finding.measure.margin)
        values, limit = [finding.measure.value for finding in group], worst.measure.limit
        found = " to ".join(dict.fromkeys(_rounded(value) for value in (min(values), max(values))))
        verdict = "ok" if all(finding.measure.holds for finding in group) else "FAILS"
        rows.append(
            (title, limit.clause or "-", str(limit), found, _rounded(worst.measure.margin), worst.corner, verdict)
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()


def _rounded(value: float) -> str:
    return f"{value:.{2 if abs(value) < 10 else 1 if abs(value) < 100 else 0}f}"
