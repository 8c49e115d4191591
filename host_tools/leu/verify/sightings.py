"""Which inputs have been seen lit, and which dark. One that was never wired reads as dark in every aspect."""

from collections.abc import Mapping

from leu.images.contents import Image
from leu.images.contents_text import input_name
from leu.sites.model import ANY, INPUTS, OFF, ON, PULSATING

LIT, DARK = "lit", "dark"


def levels_of(code: str | None) -> tuple[str, ...]:
    """Returns which of LIT and DARK an input's code shows. A fault shows neither."""
    return {ON: (LIT,), OFF: (DARK,), PULSATING: (LIT, DARK)}.get(code or "", ())


class Sightings:
    """`names` has each input's id and label. `tested` are those that some mask depends on."""

    def __init__(self, image: Image) -> None:
        labels = {name: "" for reader in image.look_ahead.readers for name in reader.inputs}
        served = set(labels)  # the masks of another LEU depend on these
        for output in reversed(image.outputs):
            labels |= output.labels
        self.names = {name: input_name(name, labels) for name in INPUTS if name in labels}
        masks = [mask for output in image.outputs for mask in output.masks]
        tested = served | {name for mask in masks for name, code in mask.codes.items() if code != ANY}
        self.tested = [name for name in self.names if name in tested]
        self._seen: set[tuple[str, str]] = set()

    def add(self, codes: Mapping[str, str]) -> None:
        """Notes what the LEU reads."""
        self._seen |= {(name, level) for name, code in codes.items() for level in levels_of(code)}

    def missing(self, name: str) -> list[str]:
        """Returns those of LIT and DARK that an input has not been seen in."""
        return [level for level in (LIT, DARK) if (name, level) not in self._seen]

    def notes(self) -> list[str]:
        """Names each input that was not seen both ways."""
        notes = [
            f"{label} was NEVER SEEN {' or '.join(levels).upper()}, so its wiring is not proved."
            + ("" if name in self.tested else " No mask tests it.")
            for name, label in self.names.items()
            if (levels := self.missing(name))
        ]
        return notes or ["Every input was seen both lit and dark."]
