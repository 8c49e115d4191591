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
    cases: list[Case] = []
    for output in image.outputs:
        masks = list(_masks(output))
        by_state: dict[tuple[str, ...], Case] = {}
        for case in (*masks, *_neighbours(output)):
            by_state.setdefault(tuple(case.state.values()), case)
        neighbours = [case for case in by_state.values() if case.kind != "mask"]
        if not thorough:
            neighbours = _sample(neighbours, _MOST_NEIGHBOURS // len(image.outputs))
        cases += [*masks, *neighbours, *_faults(output)]
    return cases


def _masks(output: ImageOutput) -> Iterator[Case]:
    for mask in output.masks:
        yield case_for(output, "mask", mask_name(mask), state_of(mask))
        if ANY in mask.codes.values():
            yield case_for(output, "mask", f"{mask_name(mask)}, don't-cares lit", state_of(mask, ON))


def _neighbours(output: ImageOutput) -> Iterator[Case]:
    for mask in output.masks:
        for name, code in mask.codes.items():
            for other in (ON, OFF, PULSATING) if code != ANY else ():
                case = f"mask {mask.number} with {name} {CODE_WORDS[other]}"
                yield case_for(output, "neighbour", case, state_of(mask) | {name: other})


def _sample(cases: list[Case], count: int) -> list[Case]:
    """Keeps the order, and prefers states that match no mask."""
    places = random.Random(0).sample(range(len(cases)), len(cases))
    places.sort(key=lambda place: cases[place].mask is not None)
    return [cases[place] for place in sorted(places[:count])]


def _faults(output: ImageOutput) -> Iterator[Case]:
    """Each fault strikes the least restrictive mask that tests the input, where ignoring it would do most harm."""
    ranks = {response: rank for rank, response in enumerate(output.telegrams)}
    for name in output.labels:
        mask = max(output.masks, key=lambda mask: (mask.codes[name] != ANY, ranks[mask.response]))
        yield case_for(output, "fault", f"mask {mask.number} with {name} faulty", state_of(mask) | {name: FAULT})
