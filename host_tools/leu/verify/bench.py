"""Verification in bench mode: drives the input levels, and decodes the line."""

from collections.abc import Generator, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from leu.device.client import Leu, LineSamples
from leu.device.levels import flasher_ms
from leu.errors import LeuError
from leu.images.contents import Image
from leu.sites.model import PULSATING, State
from leu.verify.cases import Case
from leu.verify.results import Result, judge


def settling_ms(image: Image, can_pulsate: set[str], state: State) -> int:
    """Returns the time in which the LEU must have settled on `state`. An LEU that takes longer fails."""
    timing = image.timing
    steady = timing.skew_ms + 4 * timing.debounce_ms + 5 * timing.scan_ms
    phase = max(timing.lit_max_ms, timing.dark_max_ms) if can_pulsate & state.keys() else 0
    pulsating = {name for name, code in state.items() if code == PULSATING}
    if not pulsating:
        return steady + phase
    period = sum(flasher_ms(timing))
    # A lamp that no mask expects to pulsate is followed at first, and so takes a phase longer.
    return steady + (2 * period if pulsating <= can_pulsate else 3 * period + phase)


def run_cases(leu: Leu, image: Image, cases: Iterable[Case]) -> Generator[Result, None, None]:
    """Yields the result of each case, and leaves bench mode however it ends."""
    masks = [mask for output in image.outputs for mask in output.masks]
    can_pulsate = {name for mask in masks for name, code in mask.codes.items() if code == PULSATING}

    def result_of(case: Case, samples: LineSamples) -> Result:
        return judge(case, image.outputs[case.output - 1], samples.telegram())

    last = None
    try:
        with ThreadPoolExecutor(1) as receiver:  # it decodes one case while the next settles
            for case in cases:
                leu.force(case.state, image.timing)
                decoding = last and receiver.submit(result_of, *last)
                leu.wait(settling_ms(image, can_pulsate, case.state))
                last = (case, leu.sample_line(case.output))
                if decoding:
                    yield decoding.result()
        if last:
            yield result_of(*last)
    finally:
        with suppress(LeuError):  # if the LEU is out of reach, bench mode times out by itself
            leu.release()
