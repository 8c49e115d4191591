"""What the commands that read an instrument's recording share."""

import math

from leu.errors import LeuError


def check_recording_options(rate: float | None, threshold: float | None) -> None:
    """Refuses a --rate or a --threshold that can mean nothing."""
    if rate is not None and not 1e-3 <= rate <= 1e12:
        raise LeuError(f"--rate {rate:g} is not a sample rate. Give the samples a second, such as 8e6.")
    if threshold is not None and not math.isfinite(threshold):
        raise LeuError(f"--threshold {threshold:g} is not a voltage. Give one between the two levels, such as 1.5.")
