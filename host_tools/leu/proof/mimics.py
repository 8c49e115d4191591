"""Runs of restrictive aspects whose lamps look exactly like a less restrictive one. See docs/timing.md."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, product

from leu.sites.model import ANY, FAULT, OFF, ON, PULSATING, Mask, Timing

_Flashers = dict[bool, str]  # the level of the flasher here (False) and at the far end (True)


@dataclass(frozen=True)
class Mimic:
    """Showing `shown` in turn can pass for `mask`: at a flasher's pace, or else so fast that no change is completed."""

    mask: Mask
    shown: tuple[Mask, ...]
    at_flasher_pace: bool


def mimics(masks: Sequence[Mask], ranks: Mapping[str, int], timing: Timing) -> Iterator[Mimic]:
    """Yields, for each mask, at most one way of each kind in which more restrictive masks can pass for it."""
    for mask in masks:
        lower = [other for other in masks if ranks[other.response] < ranks[mask.response]]
        if shown := _in_turn(mask, lower, timing):
            yield Mimic(mask, shown, True)
        if shown := _half_way(mask, lower):
            yield Mimic(mask, shown, False)


def pictures(mask: Mask) -> Iterator[tuple[_Flashers, dict[str, str]]]:
    """Yields the levels of the lamps that a mask tests, for each state of the flashers that it uses."""
    places = sorted({_is_far(name) for name, code in mask.codes.items() if code == PULSATING})
    for levels in product((ON, OFF), repeat=len(places)):
        flashers = dict(zip(places, levels, strict=True))
        tested = {name: code for name, code in mask.codes.items() if code not in (ANY, FAULT)}
        yield flashers, {name: flashers[_is_far(name)] if code == PULSATING else code for name, code in tested.items()}


def _is_far(name: str) -> bool:
    return name.startswith("N")


def needs(other: Mask, picture: Mapping[str, str]) -> _Flashers | None:
    """Returns the state of the flashers in which `other` shows the picture, or None if it never does."""
    flashers: _Flashers = {}
    for name, level in picture.items():
        code = other.codes[name]
        if code == PULSATING:
            code = flashers.setdefault(_is_far(name), level)
        if code not in (ANY, level):
            return None
    return flashers


def _in_turn(mask: Mask, lower: Sequence[Mask], timing: Timing) -> tuple[Mask, ...]:
    """Each phase of the mask's flashers must be shown, and more than one phase of a flasher that hides behind it."""
    shows = [
        (own, other, flashers)
        for own, picture in pictures(mask)
        for other in lower
        if (flashers := needs(other, picture)) is not None
    ]
    shown = {}
    for place, level in product((False, True), (ON, OFF)) if shows else ():
        fitting = (
            other for own, other, state in shows if (own[place] == level if place in own else state.get(place) != level)
        )
        other = next(fitting, None)
        if other is None and not any(place in own for own, _, _ in shows) and _may_outlast(level, timing):
            other = next(
                (end for _, hiding, _ in shows for end in lower if _prolongs(end, hiding, mask, place, level)), None
            )
        if other is None:
            return ()
        shown[other.number] = other
    for name in (name for name, code in mask.codes.items() if code == FAULT):  # it must be able to chatter
        codes = {other.codes[name]: other for other in lower}
        if not ({ON, OFF} <= codes.keys() or codes.keys() - {ON, OFF}):
            return ()
    return tuple(shown.values())


def _may_outlast(level: str, timing: Timing) -> bool:
    """Whether a phase, with the skew of a change at each end, can last as long as it takes to settle as steady."""
    phase_ms = timing.lit_max_ms if level == ON else timing.dark_max_ms
    return phase_ms + timing.skew_ms + 3 * timing.debounce_ms > max(timing.lit_max_ms, timing.dark_max_ms)


def _prolongs(end: Mask, hiding: Mask, mask: Mask, place: bool, level: str) -> bool:
    """Whether the lamps that pulsate in `hiding` can stay at `level` in `end`."""
    lamps = (name for name, code in hiding.codes.items() if code == PULSATING and _is_far(name) == place)
    return all(mask.codes[name] == ANY or end.codes[name] in (level, ANY) for name in lamps)


def _half_way(mask: Mask, lower: Sequence[Mask]) -> tuple[Mask, ...]:
    """Each lamp may be as in the one aspect or as in the other, while the signal changes between them."""
    wanted = {name: code for name, code in mask.codes.items() if code != ANY}
    unlike = [
        (other, {name for name, code in wanted.items() if other.codes[name] not in (ANY, code)}) for other in lower
    ]
    for (one, lacks), (other, also_lacks) in combinations(unlike, 2):
        if lacks.isdisjoint(also_lacks):
            return one, other
    return ()
