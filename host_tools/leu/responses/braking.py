"""The simple braking curve that ranked the responses of format 1: 0.6 m/s² on the level, without raw packets.

An order that is right by it still builds. Everything else brakes with `supervision`.
"""

import math
from collections.abc import Iterable

from leu.responses import units
from leu.sites.response import Response, Target, Track

DECELERATION_M_S2 = 0.6
_KMH2_PER_M = 2 * DECELERATION_M_S2 * 3.6**2  # what the square of the speed falls by in a metre


def curve_kmh(steps: Iterable[Target], at_m: float) -> float:
    """Returns the highest speed at a place from which a train on the level keeps to every step of a profile."""
    here, ahead = math.inf, math.inf
    for step in steps:
        if step.at_m <= at_m:
            here = step.speed_kmh
        else:
            ahead = min(ahead, math.sqrt(step.speed_kmh**2 + _KMH2_PER_M * (step.at_m - at_m)))
    return min(here, ahead)


def braking_distance_m(from_kmh: float, to_kmh: float) -> float:
    return (from_kmh**2 - to_kmh**2) / _KMH2_PER_M


def _steps(response: Response, track: Track) -> list[Target]:
    """The profile with its speeds as they are sent, and a stop at the end of the authority."""
    if response.trip:
        return [Target(-math.inf, 0)]
    track = response.on(track)
    stated = [Target(-math.inf, track.line_speed_kmh), *response.steps, Target(track.authority_m, 0)]
    return [Target(step.at_m, step.speed_kmh - step.speed_kmh % units.SPEED_STEP_KMH) for step in stated]


def permitted_kmh(response: Response, track: Track, at_m: float) -> float:
    """Returns the speed that a response permits at a place: 0 everywhere for a trip, and from the authority's end."""
    return curve_kmh(_steps(response, track), at_m)


def format_1_order(first: Response, second: Response, track: Track) -> int:
    """Returns -1 if `first` permits less where the two first differ, 1 if it permits more, and 0 if they never do.

    The curves are parallel, so two that part anywhere are still apart at the next step of either profile.
    """
    places = {0.0}
    for response in (first, second):
        places |= {response.on(track).authority_m, *(step.at_m for step in response.steps)}
    gaps = (permitted_kmh(first, track, at_m) - permitted_kmh(second, track, at_m) for at_m in sorted(places))
    return next((1 if gap > 0 else -1 for gap in gaps if abs(gap) > 1e-6), 0)


def braking_point_m(response: Response, track: Track) -> float:
    """Returns where a train at the track's line speed must start to brake. The earlier, the more restrictive.

    It is negative when that is before the group, and minus infinity for a trip.
    """
    if response.trip:
        return -math.inf
    line_kmh = track.line_speed_kmh - track.line_speed_kmh % units.SPEED_STEP_KMH
    return min(
        max(step.at_m, 0) - braking_distance_m(line_kmh, step.speed_kmh)
        for step in _steps(response, track)
        if step.speed_kmh < line_kmh or step.speed_kmh == 0
    )
