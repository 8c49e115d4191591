"""Making speeds and gradients fit a long telegram. Every simplification is to the safe side."""

from collections.abc import Sequence

from leu.lines.design import steps
from leu.lines.design.plan import REPOSITIONING, Spot
from leu.lines.design.steps import Steps

# Bits, as docs/responses.md lists them. The base is an authority with one gradient, a link, the LS marker and packet
# 254, without its speeds.
_CONTENT, _BASE, _LEVEL, _RELEASE = 830, 380 - 28 + 69 + 23 + 23, 63, 22
_SPEED, _CATEGORY, _GRADIENT = 28, 13, 24
_SAVED_BY_REPOSITIONING = 73 + 85 + 23 - 40  # packet 16 in place of 12, 80 and 181

WANTED_GRADIENTS = 4
_WEIGHTS = (20, 1, 0.1)


def gradient_room(spot: Spot, speeds: Steps, release: bool) -> int:
    """How many gradients fit beside those speeds. A telegram needs one."""
    bits = _BASE + _LEVEL * spot.orders_level_1 + _RELEASE * release
    bits -= _SAVED_BY_REPOSITIONING * spot.serves(REPOSITIONING)
    bits += sum(_SPEED + _CATEGORY * ((medium != high) + (medium > high)) for _, (medium, high) in speeds)
    return (_CONTENT - bits) // _GRADIENT + 1


def without_rises(spot: Spot, speeds: Steps, release: bool, gradients: int, from_m: float) -> Steps:
    """Holds the lower speed in place of each rise past `from_m`, the farthest first, until the gradients fit."""
    while gradient_room(spot, speeds, release) < gradients:
        for index in range(len(speeds) - 1, 0, -1):
            (at_m, value), held = speeds[index], steps.lower(speeds[index - 1][1], speeds[index][1])
            if held != value and at_m > from_m:
                speeds = steps.tidy([*speeds[:index], (at_m, held), *speeds[index + 1 :]])
                break
        else:
            break
    return speeds


def merged(gradients: Steps, most: int, braking_to_m: float, targets_to_m: float, end_m: float) -> Steps:
    """Joins neighbours at the lower gradient, those first that lose the least height where it matters.

    It matters most up to `braking_to_m`, where a train is already on a curve that a steeper fall would move. Past
    `targets_to_m` it only moves the curve to the authority's end.
    """

    def weighed(at_m: float) -> float:
        return sum(w * min(at_m, to_m) for w, to_m in zip(_WEIGHTS, (braking_to_m, targets_to_m, end_m), strict=True))

    places = [at_m for at_m, _ in gradients]
    values = [value[0] for _, value in gradients]
    edges = [*map(weighed, places), weighed(end_m)]
    while len(places) > most:
        losses: Sequence[float] = [
            (first - second) * (middle - start) if first > second else (second - first) * (stop - middle)
            for first, second, start, middle, stop in zip(values, values[1:], edges, edges[1:], edges[2:], strict=False)
        ]
        index = losses.index(min(losses))
        values[index] = min(values[index : index + 2])
        del places[index + 1], values[index + 1], edges[index + 1]
    return steps.tidy((at_m, (value,)) for at_m, value in zip(places, values, strict=True))
