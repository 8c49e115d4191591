"""The single failures of a table, laid out for the papers."""

from dataclasses import dataclass, field

from leu.proof import SingleFailure, single_failures, stuck_lit_failures
from leu.sites.allocation import ALLOCATIONS, CONTACTS, allocated
from leu.sites.model import LOOK_AHEAD_INPUTS, Mask, Output

_KINDS = {"dark": "dark", "steady": "stuck on", "fault": "fault"}

_CONTACT_GUARD = "a relay whose front contacts cannot weld, and wiring that cannot short across them"
_LAMP_GUARD = "a current sensor that fails dark, and wiring that another lamp's current cannot reach"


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


@dataclass(frozen=True)
class StuckInput:
    """An input that is wrong-side if it sticks lit. In the `revealing` aspects it leaves no mask, which is logged."""

    lamp: str
    cases: list[SingleFailure]
    guard: str
    revealing: list[Mask]


def stuck_inputs(output: Output) -> list[StuckInput]:
    results = stuck_lit_failures(output)
    found = []
    for name, label in output.table.labels.items():
        own = [case for case in results if case.input == name]
        matched = {case.from_mask.number for case in own if case.to_mask}
        if wrong := [case for case in own if case.wrong_side]:
            revealing = [case.from_mask for case in own if case.from_mask.number not in matched]
            found.append(StuckInput(output.table.lamp(name), wrong, _guard(name, label), revealing))
    return found


def _guard(name: str, label: str) -> str:
    """Only the standard's own labels tell a contact from a lamp."""
    place = "At the source LEU: " if name in LOOK_AHEAD_INPUTS else ""
    kinds = [kind for kind in ALLOCATIONS.values() if allocated(kind, label.partition(" - ")[0])]
    if not kinds:
        return f"{place}For a contact, {_CONTACT_GUARD}. For a lamp, {_LAMP_GUARD}."
    return f"{place}{(_CONTACT_GUARD if CONTACTS in kinds else _LAMP_GUARD).capitalize()}."
