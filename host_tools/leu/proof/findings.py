"""What a check finds, and whether the site accepts it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from leu.sites.model import Acceptance, State
from leu.sites.spelling import fold

ERROR, WARNING = "error", "warning"


@dataclass(frozen=True)
class Finding:
    """A fault or a doubt. `message` names the file, the place and the remedy."""

    rule: str
    severity: str
    message: str
    details: Mapping[str, str | int] = field(default_factory=dict)  # what tells it from the rule's other findings
    state: State | None = None  # an example, by input
    output: int | None = None
    site: str | None = None
    folder: Path | None = None
    accepted: str | None = None  # the designer's reason

    def record(self) -> dict[str, object]:
        """Returns the object that `--json` prints."""
        return {
            "rule": self.rule,
            "severity": self.severity,
            "site": self.site,
            "folder": str(self.folder),
            "output": self.output,
            **self.details,
            "state": self.state,
            "accepted": self.accepted,
            "message": self.message,
        }


def _key(rule: str, output: int | None, details: Mapping[str, str | int]) -> object:
    return fold(rule), output, frozenset((name, fold(str(value))) for name, value in details.items())


def accept(findings: Iterable[Finding], acceptances: Iterable[Acceptance], outputs: int) -> list[Finding]:
    """Gives each warning the reason of the acceptance that names it exactly. An error cannot be accepted."""
    reasons = {key: entry.reason for entry in acceptances for key in _keys(entry, outputs)}
    if not reasons:
        return list(findings)
    return [
        replace(found, accepted=reasons.get(_key(found.rule, found.output, found.details)))
        if found.severity == WARNING
        else found
        for found in findings
    ]


def idle(findings: Iterable[Finding], acceptances: Iterable[Acceptance], outputs: int) -> list[tuple[int, Acceptance]]:
    """Returns the acceptances that name no warning, each with its number."""
    used = {_key(found.rule, found.output, found.details) for found in findings if found.accepted}
    return [(number, entry) for number, entry in enumerate(acceptances, 1) if used.isdisjoint(_keys(entry, outputs))]


def _keys(entry: Acceptance, outputs: int) -> list[object]:
    """A site with one output need not name it."""
    numbers = [None, 1] if entry.output is None and outputs == 1 else [entry.output]
    return [_key(entry.rule, number, entry.details) for number in numbers]
