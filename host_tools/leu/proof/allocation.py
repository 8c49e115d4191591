"""Whether a table's inputs are allocated as section 8 of the circuit standard says. Deviation is allowed.

The labels say what kind of signal it is: the allocation that knows most of them applies.
"""

from collections.abc import Iterator
from itertools import pairwise

from leu.proof.findings import WARNING, Finding
from leu.proof.states import example, in_words, named
from leu.sites.allocation import ALLOCATIONS, CONTACTS, INHIBIT, LEAST, MOST, OTHER, REVOKE, Allocation, allocated
from leu.sites.model import ANY, LOCAL_INPUTS, LOOK_AHEAD_INPUTS, ON, Output, Table


def check_allocation(output: Output) -> Iterator[Finding]:
    """Finds inputs out of place, and don't-cares in a cascade of contacts."""
    table = output.table
    local = {name: label for name, label in table.labels.items() if name in LOCAL_INPUTS}

    def fit(kind: str) -> tuple[int, int]:
        places = {name: allocated(ALLOCATIONS[kind], label) for name, label in local.items()}
        return sum(map(bool, places.values())), sum(name in inputs for name, inputs in places.items())

    kind = max(ALLOCATIONS, key=fit)
    yield from _misplaced(table, local, kind, ALLOCATIONS[kind])
    if ALLOCATIONS[kind] is CONTACTS:
        roles = {name: label.partition(" (")[0] for name, label in local.items() if allocated(CONTACTS, label)}
        yield from _rising_restriction(output, roles)
        if sum(role in (REVOKE, INHIBIT) for role in roles.values()) > 1:
            yield from _dont_cares(table, roles)
    far = [name for name in table.labels if name in LOOK_AHEAD_INPUTS]
    if gap := next(((name, due) for name, due in zip(far, LOOK_AHEAD_INPUTS, strict=False) if name != due), None):
        yield _deviation(table, gap[0], f"numbers look-ahead inputs in sequence, which would put it on {gap[1]}")


def _deviation(table: Table, name: str, rule: str) -> Finding:
    message = (
        f"{table.path}: column {name}: {table.lamp(name)} deviates from section 8 of the circuit standard, which "
        f"{rule}. Move it, or check the wiring and accept the finding."
    )
    return Finding("input-allocation", WARNING, message, {"input": name})


def _misplaced(table: Table, local: dict[str, str], kind: str, allocation: Allocation) -> Iterator[Finding]:
    for name, label in local.items():
        inputs = allocated(allocation, label)
        if inputs and name not in inputs:
            yield _deviation(table, name, f"for {kind} puts it on {' or '.join(inputs)}")


def _rising_restriction(output: Output, roles: dict[str, str]) -> Iterator[Finding]:
    """Each further TSM input selects a more restrictive response than the one before it."""
    rank = output.ranks
    best = {
        name: max((rank[mask.response] for mask in output.table.masks if mask.codes[name] == ON), default=None)
        for name in roles
    }
    for before, name in pairwise(roles):
        earlier, later = best[before], best[name]
        if roles[name] in (LEAST, OTHER, MOST) and earlier is not None and later is not None and later > earlier:
            yield _deviation(output.table, name, f"wants it to select a more restrictive response than {before} does")


def _dont_cares(table: Table, roles: dict[str, str]) -> Iterator[Finding]:
    for mask in table.masks:
        if loose := next((name for name in roles if mask.codes[name] == ANY), None):
            state = example(mask) | {loose: ON}
            message = (
                f"{table.path}: row {mask.row}: {named(mask)} does not test {table.lamp(loose)}, so it matches: "
                f"{in_words(table, state)}. In a cascaded table, test each input for its legitimate state."
            )
            yield Finding("cascade-dont-care", WARNING, message, {"mask": mask.number}, state)
