"""Changes of aspect that no LEU can answer both safely and in the usual time. See docs/timing.md."""

from collections.abc import Iterator, Mapping, Sequence

from leu.proof.findings import WARNING, Finding
from leu.proof.states import conflicts, named
from leu.sites.model import ANY, OFF, ON, PULSATING, Mask, Output


def check_reactions(output: Output) -> Iterator[Finding]:
    """Gives one warning for each mask that a slow change ends in."""
    for old, new, other in slow_changes(output.table.masks, output.ranks):
        message = (
            f"{output.table.path}: row {new.row}: from {named(old)} to {named(new)} a lamp only stops pulsating, and "
            f"for one flash {named(other)} looks the same. The LEU waits that flash out, and so reacts up to 1 s "
            "later. Sense a lamp that tells them apart, or accept this."
        )
        yield Finding("slow-reaction", WARNING, message, {"from_mask": old.number, "to_mask": new.number})


def slow_changes(masks: Sequence[Mask], ranks: Mapping[str, int]) -> Iterator[tuple[Mask, Mask, Mask]]:
    """Yields an old mask, a new one, and a pulsating one for which the new response would break the transition rule."""
    pulsating = [mask for mask in masks if PULSATING in mask.codes.values()]
    found: set[int] = set()
    for old in pulsating:
        for other in pulsating:
            least, most = sorted((ranks[old.response], ranks[other.response]))
            for look in _looks_between(old, other):
                for new in masks:
                    if new.number in found or least <= ranks[new.response] <= most:
                        continue
                    if PULSATING not in new.codes.values() and not conflicts(look, new):
                        found.add(new.number)
                        yield old, new, other


def _looks_between(old: Mask, other: Mask) -> Iterator[Mask]:
    """The steady states that show while the lamps of `old` stop on one phase, and those of `other` join on the next."""
    for stopped, joined in ((ON, OFF), (OFF, ON)):
        codes = {}
        for name, was in old.codes.items():
            will = other.codes[name]
            if was == will == PULSATING:  # it shows the flasher's phase, so nothing is hidden
                return
            was = stopped if was == PULSATING else was
            will = joined if will == PULSATING else will
            if ANY != was != will != ANY:
                break
            codes[name] = will if was == ANY else was
        else:
            yield Mask(0, "", codes, "")
