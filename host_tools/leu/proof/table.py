"""What holds of a table over every state of its inputs."""

from collections.abc import Iterator
from itertools import combinations

from leu.proof.findings import ERROR, WARNING, Finding
from leu.proof.states import conflicts, covers, example, in_words, named
from leu.sites.evaluate import tested_inputs
from leu.sites.model import ANY, FAULT, OFF, Mask, Output, Table


def check_table(output: Output) -> Iterator[Finding]:
    """Finds ambiguous states, unsafe dead states, and parts of the table that do nothing."""
    table = output.table
    for first, second in combinations(table.masks, 2):
        if conflicts(first, second):
            continue
        if first.response != second.response:
            yield _overlap(table, first, second)
        elif covers(first, second):
            yield _duplicate(table, second, first)
        elif covers(second, first):
            yield _duplicate(table, first, second)
    yield from _dead_states(output)
    yield from _untested_inputs(table)


def _overlap(table: Table, first: Mask, second: Mask) -> Finding:
    state = example(first, second)
    message = (
        f'{table.path}: rows {first.row} and {second.row}: {named(first)} sends "{first.response}" and {named(second)} '
        f'sends "{second.response}", but they overlap. Both match: {in_words(table, state)}. '
        "Make them test one input for different codes."
    )
    return Finding("overlap", ERROR, message, {"mask": first.number, "other_mask": second.number}, state)


def _duplicate(table: Table, narrow: Mask, wide: Mask) -> Finding:
    state = example(narrow)
    message = (
        f"{table.path}: row {narrow.row}: {named(narrow)} is a duplicate: {named(wide)} in row {wide.row} matches all "
        f"of its states, such as: {in_words(table, state)}. Remove it, or mend its codes."
    )
    return Finding("duplicate-mask", WARNING, message, {"mask": narrow.number, "other_mask": wide.number}, state)


def _dead_states(output: Output) -> Iterator[Finding]:
    table, safest = output.table, output.responses[0].name
    for rule, dead, words in (("all-dark", OFF, "dark"), ("all-fault", FAULT, "faulty")):
        state = dict.fromkeys(table.labels, dead)
        for mask in table.masks:
            if mask.response != safest and all(code in (dead, ANY) for code in mask.codes.values()):
                message = (
                    f"{table.path}: row {mask.row}: with every input {words} ({in_words(table, state)}), {named(mask)} "
                    f'sends "{mask.response}". Make it test a lit input, or send the most restrictive, "{safest}".'
                )
                yield Finding(rule, ERROR, message, {"mask": mask.number}, state)


def _untested_inputs(table: Table) -> Iterator[Finding]:
    tested = tested_inputs(table.masks)
    for name in table.labels:
        if name not in tested:
            mask = table.masks[-1]
            state = example(mask) | {name: FAULT}
            message = (
                f"{table.path}: column {name}: no mask tests {table.lamp(name)}, so {named(mask)} matches even: "
                f"{in_words(table, state)}. Test the input, or remove its column."
            )
            yield Finding("untested-input", WARNING, message, {"input": name}, state)
