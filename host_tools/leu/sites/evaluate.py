"""The host's evaluator. It shares no code with the firmware's, so that each checks the other."""

from collections.abc import Sequence

from leu.sites.model import ANY, Mask, Output, State


def select(masks: Sequence[Mask], state: State) -> Mask | None:
    """Returns the first mask that matches. `state` must give every input that the masks test."""
    for mask in masks:
        if all(code == ANY or state[name] == code for name, code in mask.codes.items()):
            return mask
    return None


def respond(output: Output, state: State) -> tuple[Mask | None, str]:
    """Returns the mask that matches and the name of the response: the most restrictive, if no mask does."""
    mask = select(output.table.masks, state)
    return mask, mask.response if mask else output.responses[0].name


def tested_inputs(masks: Sequence[Mask]) -> set[str]:
    """Returns the inputs whose state can change what the masks select."""
    return {name for mask in masks for name, code in mask.codes.items() if code != ANY}
