"""What a table selects when one lamp, flasher or input fails."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from leu.proof.findings import WARNING, Finding
from leu.proof.states import conflicts, example, in_words, named
from leu.sites.model import ANY, FAULT, OFF, ON, PULSATING, Mask, Output

# Each failure, the codes that it can befall, and the code that the input then has.
FAILURES = {
    "dark": ((ON, PULSATING), OFF),
    "steady": ((PULSATING,), ON),
    "fault": ((ON, OFF, PULSATING), FAULT),
}
_WORDS = {"dark": "goes dark", "steady": "sticks on", "fault": "has a fault"}


@dataclass(frozen=True)
class SingleFailure:
    """One result of one failure. `to_mask` is None where no mask matches afterwards."""

    from_mask: Mask
    input: str
    failure: str
    to_mask: Mask | None
    response: str
    wrong_side: bool


def single_failures(output: Output) -> list[SingleFailure]:
    """Returns the results of each failure of each input that a mask tests. An `XX` input's failure changes nothing.

    A failure has several results where they depend on inputs that the mask does not test.
    """
    return _results(output, FAILURES)


def stuck_lit_failures(output: Output) -> list[SingleFailure]:
    """Returns the results of each input reading as lit where a mask has it dark, as through a welded contact.

    Every table has a wrong-side one, and no mask can prevent it. So the papers list them, and they are no warning.
    """
    return _results(output, {"lit": ((OFF,), ON)})


def _results(output: Output, failures: Mapping[str, tuple[tuple[str, ...], str]]) -> list[SingleFailure]:
    rank = output.ranks
    found = []
    for mask in output.table.masks:
        near, overlapping = _neighbours(mask, output)
        for name, code in mask.codes.items():
            for failure, (befalls, failed) in failures.items():
                if code not in befalls:
                    continue
                reached = near[name, failed] + [other for other in overlapping if other.codes[name] == ANY]
                for other in reached:
                    wrong_side = rank[other.response] > rank[mask.response]
                    found.append(SingleFailure(mask, name, failure, other, other.response, wrong_side))
                if sum(_share(mask, other) for other in reached) < 1:
                    found.append(SingleFailure(mask, name, failure, None, output.responses[0].name, False))
    return found


def _neighbours(mask: Mask, output: Output) -> tuple[dict[tuple[str, str], list[Mask]], list[Mask]]:
    """Returns the masks that one input's change to a code can reach, and those that share a state and the response."""
    near: dict[tuple[str, str], list[Mask]] = defaultdict(list)
    overlapping = []
    for other in output.table.masks:
        apart = conflicts(mask, other)
        if len(apart) == 1:
            near[apart[0], other.codes[apart[0]]].append(other)
        elif not apart and other.response == mask.response:
            overlapping.append(other)
    return near, overlapping


def _share(mask: Mask, other: Mask) -> float:
    """The part of a failed mask's states that `other` matches."""
    return 0.25 ** sum(code == ANY != other.codes[name] for name, code in mask.codes.items())


def check_failures(output: Output) -> Iterator[Finding]:
    """Finds each single failure that selects a less restrictive response."""
    table = output.table
    for case in single_failures(output):
        if not (case.wrong_side and case.to_mask):
            continue
        before, after = case.from_mask, case.to_mask
        state = example(before, after)
        message = (
            f"{table.path}: row {before.row}: if {table.lamp(case.input)} {_WORDS[case.failure]}, {named(before)} "
            f'reads as {named(after)}, and the LEU sends "{after.response}" for "{before.response}". '
            f"Before the failure: {in_words(table, state)}. "
            "Make sure that the interlocking restricts the signal on this failure, then accept the finding."
        )
        details: dict[str, str | int] = {
            "from_mask": before.number,
            "input": case.input,
            "failure": case.failure,
            "to_mask": after.number,
        }
        yield Finding("wrong-side-failure", WARNING, message, details, state)
