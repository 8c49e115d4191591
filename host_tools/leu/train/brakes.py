"""A train's decelerations and build-up times, and what a gradient adds. Ref: SUBSET-026 3.13.4 and 3.13.6."""

import math
from collections import deque
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from leu.train import conversion
from leu.train.data import Gamma, National, Steps, Train

G = 9.81
M_ROTATING_MIN, M_ROTATING_MAX = 2, 15  # A.3.1, in per cent


class Brakes(NamedTuple):
    """Decelerations are by speed in km/h. Times are for a stop; `kto` times them for any other target."""

    a_brake_safe: Steps
    a_brake_emergency: Steps
    a_brake_service: Steps
    t_be: float
    t_bs: float
    kto: float


@lru_cache(maxsize=64)
def brakes_of(train: Train, national: National) -> Brakes:
    """3.13.6.2.1.4, 3.13.6.2.2.3 and 3.13.6.3. The times are not shortened by A.3.12."""
    given = train.brakes
    if isinstance(given, Gamma):
        safe = given.emergency_m_s2
        return Brakes(safe, safe, given.service_m_s2, given.emergency_build_up_s, given.service_build_up_s, 1)
    emergency = conversion.a_brake_emergency(given.brake_percent)
    speeds = sorted({speed for speed, _ in (*emergency, *national.kv_int)})
    return Brakes(
        tuple((v, value_at(national.kv_int, v) * national.kr_int * value_at(emergency, v)) for v in speeds),
        emergency,
        conversion.a_brake_service(given.brake_percent),
        national.kt_int * conversion.t_brake_basic_eb(train.brake_position, train.length_m),
        conversion.t_brake_basic_sb(train.brake_position, train.length_m),
        conversion.kto(train.brake_position),
    )


def value_at(steps: Sequence[tuple[float, float]], place: float) -> float:
    """The value of the last step that has begun, or else of the first."""
    for start, value in reversed(steps):
        if start <= place:
            return value
    return steps[0][1]


def a_gradient(permille: float, rotating_percent: float | None) -> float:
    """3.13.4.3.2: the deceleration that a gradient gives. Uphill is positive."""
    if rotating_percent is None:
        rotating_percent = M_ROTATING_MAX if permille > 0 else M_ROTATING_MIN
    return G * permille / (1000 + 10 * rotating_percent)


def lowest_under_train(gradients: Sequence[tuple[float, float]], length_m: float) -> Steps:
    """3.13.4.2: the lowest gradient under the train, by the place of its front. The first holds in rear too."""
    if not gradients:
        return ((-math.inf, 0),)
    starts = [-math.inf, *(place for place, _ in gradients[1:])]
    cleared = [*(place + length_m for place in starts[1:]), math.inf]
    under: deque[int] = deque()  # the steps that are, or may become, the lowest
    lowest: list[tuple[float, float]] = []
    coming = 0
    for place in sorted({*starts, *cleared[:-1]}):
        while coming < len(starts) and starts[coming] <= place:
            while under and gradients[under[-1]][1] >= gradients[coming][1]:
                under.pop()
            under.append(coming)
            coming += 1
        while cleared[under[0]] <= place:
            under.popleft()
        if not lowest or lowest[-1][1] != gradients[under[0]][1]:
            lowest.append((place, gradients[under[0]][1]))
    return tuple(lowest)
