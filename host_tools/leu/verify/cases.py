"""The states that an LEU is tried in, each with what the host's evaluator expects."""

import random
from collections.abc import Iterator
from dataclasses import dataclass

from leu.device.levels import state_of
from leu.images.contents import Image, ImageOutput
from leu.sites.evaluate import select
from leu.sites.model import ANY, CODE_WORDS, FAULT, OFF, ON, PULSATING, Mask, State

_MOST_NEIGHBOURS = 24  # of a site, unless all are asked for


@dataclass(frozen=True)
class Case:
    """`kind` is `mask`, `no-mask`, `neighbour` or `fault`."""

    output: int
    kind: str
    name: str
    state: State
    mask: int | None
    response: str
    telegram: str


def case_for(output: ImageOutput, kind: str, name: str, state: State) -> Case:
    """Returns the case of one state."""
    mask = select(output.masks, state)
    response = mask.response if mask else output.response(0)
    kind = "no-mask" if kind == "neighbour" and mask is None else kind
    return Case(output.number, kind, name, state, mask.number if mask else None, response, output.telegrams[response])


def mask_name(mask: Mask) -> str:
    """Names a mask in a case."""
    return f"mask {mask.number} {mask.aspect}".strip()


def cases_for(image: Image, thorough: bool = False) -> list[Case]:
    """Returns every mask, states one input away from a mask, and a fault on each input. The list is repeatable."""
    most = None if thorough else _MOST_NEIGHBOURS // len(image.outputs)
    return [case for out in image.outputs for case in (*_masks(out), *_neighbours(out, most), *_faults(out))]


def _masks(output: ImageOutput) -> Iterator[Case]:
    for mask in output.masks:
        yield case_for(output, "mask", mask_name(mask), state_of(mask))
        if ANY in mask.codes.values():
            yield case_for(output, "mask", f"{mask_name(mask)}, don't-cares lit", state_of(mask, ON))


def _neighbours(output: ImageOutput, most: int | None) -> list[Case]:
    """Returns all that are no mask's own state, or a sample that prefers those which match no mask."""
    changes = [
        (mask, name, other)
        for mask in output.masks
        for name, code in mask.codes.items()
        for other in (ON, OFF, PULSATING)
        if other != code != ANY
    ]
    seen = {tuple(state_of(mask).values()) for mask in output.masks}
    found: dict[int, Case] = {}
    unmatched = 0
    for place in random.Random(0).sample(range(len(changes)), len(changes)):
        mask, name, other = changes[place]
        state = state_of(mask) | {name: other}
        if unmatched != most and tuple(state.values()) not in seen:
            seen.add(tuple(state.values()))
            found[place] = case_for(output, "neighbour", f"mask {mask.number} with {name} {CODE_WORDS[other]}", state)
            unmatched += found[place].mask is None
    kept = sorted(found, key=lambda place: found[place].mask is not None)[:most]
    return [found[place] for place in sorted(kept)]


def _faults(output: ImageOutput) -> Iterator[Case]:
    """Each fault strikes the least restrictive mask that tests the input, where ignoring it would do most harm."""
    ranks = {response: rank for rank, response in enumerate(output.telegrams)}
    for name in output.labels:
        mask = max(output.masks, key=lambda mask: (mask.codes[name] != ANY, ranks[mask.response]))
        yield case_for(output, "fault", f"mask {mask.number} with {name} faulty", state_of(mask) | {name: FAULT})
