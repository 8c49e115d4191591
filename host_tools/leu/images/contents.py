"""What an image holds."""

from collections.abc import Mapping
from dataclasses import dataclass

from leu.sites.model import LookAhead, Mask, Timing, Wiring


@dataclass(frozen=True)
class ImageOutput:
    """One output. Telegrams are shaped, in upper-case hex. `telegrams` is by response, most restrictive first."""

    number: int
    labels: Mapping[str, str]
    masks: tuple[Mask, ...]
    telegrams: Mapping[str, str]
    fixed_telegram: str
    default_telegram: str

    @property
    def controlled(self) -> bool:
        """False for a group with no LEU. It has no masks, and `default_telegram` is that of its one response."""
        return bool(self.masks)

    def response(self, rank: int) -> str:
        """Returns the name of a response, counted from 0, the most restrictive."""
        return list(self.telegrams)[rank]

    def selection(self, number: int | None, rank: int) -> str:
        """Names a mask, or the lack of one, and the response that is sent."""
        aspect = next((mask.aspect for mask in self.masks if mask.number == number), None)
        mask = "no mask" if number is None else f"mask {number} ({aspect})" if aspect else f"mask {number}"
        return f"{mask}: {self.response(rank)}"


@dataclass(frozen=True)
class Image:
    """A site with its telegrams finished."""

    site: str
    revision: int
    description: str
    timing: Timing
    look_ahead: LookAhead
    outputs: tuple[ImageOutput, ...]
    wiring: Wiring = Wiring()

    @property
    def has_leu(self) -> bool:
        """False where the groups are fixed. An LEU refuses such an image."""
        return all(output.controlled for output in self.outputs)
