"""The parts of the papers that are filled in at the signal: the wiring list and the test sheet."""

from collections.abc import Mapping
from dataclasses import dataclass

from leu.images.contents import Image, ImageOutput
from leu.images.contents_text import input_name, state_text
from leu.sites.evaluate import select
from leu.sites.model import ANY, FAULT, INPUTS, OFF, PULSATING


@dataclass(frozen=True)
class WiredInput:
    """`source` is the LEU and the input that feed a look-ahead input."""

    name: str
    labels: list[str]
    outputs: list[int]  # those with a mask that tests it
    pulsates: bool
    source: str
    readers: list[str]


@dataclass(frozen=True)
class Step:
    """One test: what to do, the inputs that it gives, and what must then be selected."""

    action: str
    state: str
    mask: int | None
    response: str


def wiring(image: Image) -> list[WiredInput]:
    """Lists each input that a table has or that another LEU reads."""
    link = image.look_ahead
    sources = {name: f"{source.site} {there}" for source in link.sources for name, there in source.inputs.items()}
    wired = []
    for name in INPUTS:
        tables = [output for output in image.outputs if name in output.labels]
        readers = [reader.site for reader in link.readers if name in reader.inputs]
        codes = {output.number: {mask.codes[name] for mask in output.masks} - {ANY} for output in tables}
        if tables or readers:
            labels = list(dict.fromkeys(output.labels[name] for output in tables))
            testing = [number for number, tested in codes.items() if tested]
            pulsates = any(PULSATING in tested for tested in codes.values())
            wired.append(WiredInput(name, labels, testing, pulsates, sources.get(name, ""), readers))
    return wired


def _set_up(codes: Mapping[str, str], labels: Mapping[str, str]) -> str:
    """Names the lamps that show, then lists the inputs that must be off."""
    showing = {name: code for name, code in codes.items() if code not in (OFF, ANY)}
    off = " ".join(name for name, code in codes.items() if code == OFF)
    return "; ".join(filter(None, [state_text(showing, labels) if showing else "", off and f"{off} off"]))


def steps_to_test(output: ImageOutput) -> list[Step]:
    """Each aspect; every lamp dark; then a fault on each input, from the least restrictive aspect that tests it."""
    order = list(output.telegrams)

    def step(action: str, state: dict[str, str], shown: str) -> Step:
        mask = select(output.masks, state)
        return Step(action, shown, mask.number if mask else None, mask.response if mask else order[0])

    steps = [
        Step(mask.aspect or f"Mask {mask.number}", _set_up(mask.codes, output.labels), mask.number, mask.response)
        for mask in output.masks
    ]
    steps.append(step("Every input off", dict.fromkeys(output.labels, OFF), ""))
    freest_first = sorted(output.masks, key=lambda mask: -order.index(mask.response))
    for name in output.labels:
        if mask := next((mask for mask in freest_first if mask.codes[name] != ANY), None):
            state = {other: OFF if code == ANY else code for other, code in mask.codes.items()} | {name: FAULT}
            action = f"Fault on {input_name(name, output.labels)}"
            rest = ", other inputs off" if ANY in mask.codes.values() else ""
            steps.append(step(action, state, f"from mask {mask.number}{rest}"))
    return steps
