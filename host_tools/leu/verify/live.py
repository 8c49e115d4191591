"""Verification at the signal: a tester shows each aspect on the real inputs, and nothing is forced."""

import time
from collections.abc import Callable, Generator
from dataclasses import replace

from leu.device.client import Leu
from leu.device.levels import state_of
from leu.device.status import Status
from leu.errors import CheckFailed
from leu.images.contents import Image, ImageOutput
from leu.sites.model import ANY, CODE_WORDS, Mask
from leu.verify.cases import Case, case_for, mask_name
from leu.verify.results import FAIL, PASS, SKIPPED, Result, judge

Ask = Callable[[ImageOutput, Mask, Result | None], bool]
"""Asks the tester to show a mask's aspect, or to show it again after a failure. Returns False to go on without."""

_POLL_S = 0.05


def lamps(output: ImageOutput, codes: dict[str, str]) -> str:
    """Lists some inputs by id, label and state."""
    return ", ".join(
        " ".join(f"{name} {output.labels[name]} {CODE_WORDS[code]}".split()) for name, code in codes.items()
    )


def walk(leu: Leu, image: Image, ask: Ask) -> Generator[Result, None, None]:
    """Yields a result for each try at each mask. A failure stays among the results, though a later try passes."""
    for output in image.outputs:
        for mask in output.masks:
            case = case_for(output, "mask", mask_name(mask), state_of(mask))
            result = None
            while (result is None or result.result != PASS) and ask(output, mask, result):
                result = _observe(leu, image, mask, case)
                yield result
            if result is None:
                yield Result(output.number, case.kind, case.name, case.response, "nothing, as it was skipped", SKIPPED)


def _observe(leu: Leu, image: Image, mask: Mask, case: Case) -> Result:
    """Several aspects share a telegram, so the inputs must read as the mask too."""
    output = image.outputs[case.output - 1]
    status = _real(leu)
    end = status.uptime_ms + image.timing.hold_ms + 100
    boot = status.boot
    while (_misread(status, mask) or not _settled(status, case)) and status.uptime_ms < end and status.boot == boot:
        time.sleep(_POLL_S)
        status = _real(leu)
    result = judge(case, output, leu.capture(case.output))
    if misread := _misread(status, mask):
        return replace(result, result=FAIL, observed=f"{result.observed}; the LEU reads {lamps(output, misread)}")
    return result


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
