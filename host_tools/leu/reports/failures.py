"""The single failures of a table, laid out with a row for each mask and kind of failure."""

from dataclasses import dataclass, field

from leu.proof import SingleFailure, single_failures
from leu.sites.model import Mask, Output

_KINDS = {"dark": "dark", "steady": "stuck on", "fault": "fault"}


@dataclass(frozen=True)
class FailureRow:
    """`results` holds, for each input that can fail in this way, all that the table may then select."""

    mask: Mask
    failure: str
    results: dict[str, list[SingleFailure]] = field(default_factory=dict)


def failure_rows(output: Output) -> list[FailureRow]:
    rows = {(mask.number, kind): FailureRow(mask, word) for mask in output.table.masks for kind, word in _KINDS.items()}
    for case in single_failures(output):
        rows[case.from_mask.number, case.failure].results.setdefault(case.input, []).append(case)
    return [row for row in rows.values() if row.results]
