"""What an image holds."""

from collections.abc import Mapping
from dataclasses import dataclass

from leu.sites.model import LookAhead, Mask, Timing


@dataclass(frozen=True)
class ImageOutput:
    """One output. Telegrams are shaped, in upper-case hex. `telegrams` is by response, most restrictive first."""

    number: int
    labels: Mapping[str, str]
    masks: tuple[Mask, ...]
    telegrams: Mapping[str, str]
    fixed_telegram: str
    default_telegram: str


@dataclass(frozen=True)
class Image:
    """A site with its telegrams finished."""

    site: str
    revision: int
    description: str
    timing: Timing
    look_ahead: LookAhead
    outputs: tuple[ImageOutput, ...]
