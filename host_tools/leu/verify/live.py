"""Verification at the signal: a tester shows each aspect on the real inputs, and nothing is forced."""

import time
from collections.abc import Callable, Generator
from dataclasses import replace

from leu.device.client import Leu
from leu.device.levels import state_of
from leu.device.status import Status
from leu.errors import CheckFailed
from leu.images.contents import Image, ImageOutput
from leu.sites.model import ANY, CODE_WORDS, FAULT, Mask
from leu.verify.cases import Case, case_for, mask_name
from leu.verify.results import FAIL, MISREAD, PASS, SKIPPED, Result, judge
from leu.verify.sightings import DARK, LIT, Sightings, levels_of

Ask = Callable[[ImageOutput, Mask, Result | None], bool]
"""Asks the tester to show a mask's aspect, or to show it again after a failure. Returns False to go on without."""

AskInput = Callable[[str, str, Result | None], bool]
"""The same for one input, given by its id and label, which is to be made `lit` or `dark`."""

_POLL_S = 0.05


def lamps(output: ImageOutput, codes: dict[str, str]) -> str:
    """Lists some inputs by id, label and state."""
    return ", ".join(
        " ".join(f"{name} {output.labels[name]} {CODE_WORDS[code]}".split()) for name, code in codes.items()
    )


def walk(
    leu: Leu, image: Image, ask: Ask, ask_input: AskInput | None = None, sightings: Sightings | None = None
) -> Generator[Result, None, None]:
    """Yields a result for each try at each mask, then at each input that those did not show both lit and dark.

    A failure stays among the results, though a later try passes.
    """
    seen = sightings or Sightings(image)
    for output in image.outputs:
        for mask in output.masks:
            case = case_for(output, "mask", mask_name(mask), state_of(mask))
            result = None
            while (result is None or result.result != PASS) and ask(output, mask, result):
                result = _observe(leu, image, mask, case, seen)
                yield result
            if result is None:
                yield Result(output.number, case.kind, case.name, case.response, "nothing, as it was skipped", SKIPPED)
    # Where a mask would have shown the level, that mask has already failed or been skipped.
    codes = {item for output in image.outputs for mask in output.masks for item in mask.codes.items()}
    by_a_mask = {(name, level) for name, code in codes for level in levels_of(code)}
    for name in seen.tested:
        label = seen.names[name]
        for level in (level for level in (LIT, DARK) if (name, level) not in by_a_mask):
            result = None
            while level in seen.missing(name) and ask_input and ask_input(label, level, result):
                result = _observe_input(leu, image, name, level, seen)
                yield result
            if result is None and level in seen.missing(name):
                yield Result(
                    None, "input", f"{label} {level}", level, f"nothing, as it was never seen {level}", SKIPPED
                )


def _observe_input(leu: Leu, image: Image, name: str, level: str, seen: Sightings) -> Result:
    status = _when(leu, image, lambda status: level in levels_of(status.codes.get(name)))
    code = status.codes.get(name, FAULT)
    seen.add({name: code})  # the others may have been caught as the signal changed
    case = f"{seen.names[name]} {level}"
    if level in levels_of(code):
        return Result(None, "input", case, level, level, PASS)
    return Result(None, "input", case, level, f"{CODE_WORDS[code]}, so check its wiring", FAIL)


def _observe(leu: Leu, image: Image, mask: Mask, case: Case, seen: Sightings) -> Result:
    """Several aspects share a telegram, so the inputs must read as the mask too."""
    output = image.outputs[case.output - 1]
    status = _when(leu, image, lambda status: not _misread(status, mask) and _settled(status, case))
    seen.add(status.codes)
    result = judge(case, output, leu.capture(case.output))
    if misread := _misread(status, mask):
        return replace(result, result=FAIL, observed=result.observed + MISREAD + lamps(output, misread))
    return result


def _when(leu: Leu, image: Image, ready: Callable[[Status], bool]) -> Status:
    """Returns the first status that is ready, or the one after the longest time that the inputs may take to settle."""
    status = _real(leu)
    end, boot = status.uptime_ms + image.timing.hold_ms + 100, status.boot
    while not ready(status) and status.uptime_ms < end and status.boot == boot:
        time.sleep(_POLL_S)
        status = _real(leu)
    return status


def _real(leu: Leu) -> Status:
    status = leu.status()
    if status.bench:
        raise CheckFailed(f"{leu.port}: the LEU is in bench mode, so it ignores the signal. Remove the jumper.")
    return status


def _misread(status: Status, mask: Mask) -> dict[str, str]:
    return {
        name: status.codes[name] for name, code in mask.codes.items() if status.codes.get(name, code) != code != ANY
    }


def _settled(status: Status, case: Case) -> bool:
    return any(out.output == case.output and out.settled and out.mask == case.mask for out in status.outputs)
