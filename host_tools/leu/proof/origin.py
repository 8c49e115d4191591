"""Whether a site is still what it started as: a standard circuit, with made-up values."""

import re
from collections.abc import Iterator, Mapping

from leu.proof.findings import WARNING, Finding
from leu.sites.circuits import Circuit, circuits
from leu.sites.model import ANY, Output, Site
from leu.sites.spelling import fold

DEPARTS, EXAMPLE_VALUE = "departs-from-standard", "example-value"
CLAIM = re.compile(r"\b(?P<standard>standard )?circuit (?P<name>\d+(?:[AB]|-\d)?)\b", re.IGNORECASE)

_MOST_SHOWN = 3
_Row = frozenset[tuple[str, str]]  # each input that a mask tests, by the standard's id, and its code


def check_origin(site: Site) -> Iterator[Finding]:
    """Finds values that are still marked as examples, and a table that is not the circuit that the site names."""
    if site.examples:
        keys = ", ".join(dict.fromkeys(key for _, key in site.examples))
        message = (
            f"{site.path}: line {site.examples[0][0]}{' and on' * (len(site.examples) > 1)}: made-up values are still "
            f"marked EXAMPLE: {keys}. Replace each with the site's own, and delete its mark."
        )
        yield Finding(EXAMPLE_VALUE, WARNING, message)
    described = CLAIM.match(site.description)
    claim = described or CLAIM.match(site.heading)
    if claim and site.has_leu and (circuit := circuits().get(claim["name"].upper())):
        # "Circuit 6B" may name the arrangement that a table of one's own belongs to. "Standard circuit 6B" may not.
        alike = [output for output in site.outputs if _resembles(output, circuit)]
        for output in alike or site.outputs[: bool(described and described["standard"])]:
            yield from _departures(output, circuit)


def _labels(circuit: Circuit) -> dict[str, str]:
    """The circuit's inputs, by their folded labels."""
    return {fold(label): name for name, _, label in (heading.partition(" ") for heading in circuit.inputs)}


def _resembles(output: Output, circuit: Circuit) -> bool:
    standard = _labels(circuit)
    if set(output.table.labels) == set(standard.values()):
        return True
    return 2 * sum(standard.get(fold(label)) == name for name, label in output.table.labels.items()) > len(standard)


def _row(codes: Mapping[str, str]) -> _Row:
    return frozenset(pair for pair in codes.items() if pair[1] != ANY)


def _departures(output: Output, circuit: Circuit) -> Iterator[Finding]:
    """An input is known by its label, or else by its id. A response is known by its name, or else by its rank."""
    table, standard = output.table, _labels(circuit)
    inputs = {name: standard.get(fold(label), name) for name, label in table.labels.items()}
    if len(set(inputs.values())) < len(inputs):
        inputs = {name: name for name in inputs}
    known = {fold(name): name for name in circuit.responses}
    by_rank = dict(zip((response.name for response in output.responses), circuit.responses, strict=False))
    due = {_row(dict(zip(standard.values(), row[2:-1], strict=True))): row for row in circuit.rows}
    changes: dict[int, str] = {}
    seen = set()
    for mask in table.masks:
        seen.add(tested := _row({inputs[name]: code for name, code in mask.codes.items()}))
        if tested not in due:
            changes[mask.number] = f"mask {mask.number} has codes that no row there has"
        elif known.get(fold(mask.response), by_rank.get(mask.response)) != due[tested][-1]:
            changes[mask.number] = f'mask {mask.number} sends "{mask.response}" for "{due[tested][-1]}"'
    for tested, (number, aspect, *_) in due.items():
        if tested not in seen:
            changes.setdefault(int(number), f"its mask {number} ({aspect}) is missing")
    if changes:
        more = f"; and {len(changes) - _MOST_SHOWN} more" * (len(changes) > _MOST_SHOWN)
        message = (
            f"{table.path}: departs from circuit {circuit.circuit} of the standard, which the site names: "
            f"{'; '.join(list(changes.values())[:_MOST_SHOWN])}{more}. Restore the table that `leu circuits "
            f"{circuit.circuit}` prints, or have the change reviewed and accept the finding."
        )
        yield Finding(DEPARTS, WARNING, message, {"masks": " ".join(map(str, sorted(changes)))}, output=output.number)
