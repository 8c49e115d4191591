"""Profiles as steps. A value is a tuple: the Medium and the High speed, or one gradient."""

import math
from collections.abc import Callable, Iterable, Sequence

Value = tuple[int, ...]
Steps = tuple[tuple[float, Value], ...]  # each holds from its place on, and the first is at 0
Pick = Callable[[Iterable[int]], int]


def speeds(medium: float, high: float) -> Value:
    """Rounded down to what ETCS can carry."""
    return int(medium // 5 * 5), int(high // 5 * 5)


def lower(one: Value, other: Value) -> Value:
    return tuple(map(min, one, other))


def tidy(steps: Iterable[tuple[float, Value]]) -> Steps:
    """Of steps at one place the last counts, and one that changes nothing goes."""
    kept: list[tuple[float, Value]] = []
    for at_m, value in steps:
        if kept and kept[-1][0] >= at_m:
            at_m = kept.pop()[0]
        if not kept or kept[-1][1] != value:
            kept.append((at_m, value))
    return tuple(kept)


def whole(steps: Steps) -> Steps:
    """In whole metres: a fall comes early, and a rise late."""
    if all(at_m == int(at_m) for at_m, _ in steps):
        return tuple((int(at_m), value) for at_m, value in steps)
    early = tuple((math.floor(at_m), value) for at_m, value in steps)
    result: list[tuple[float, Value]] = []
    index = 0
    for place in sorted({rounded(at_m) for at_m, _ in steps for rounded in (math.floor, math.ceil)}):
        while index + 1 < len(steps) and steps[index + 1][0] <= place:
            index += 1
        value, ahead = steps[index][1], index + 1
        while ahead < len(steps) and early[ahead][0] == place:
            value, ahead = lower(value, steps[ahead][1]), ahead + 1
        result.append((place, value))
    return tidy(result)


def envelope(profiles: Iterable[Steps], pick: Pick = min) -> Steps:
    """The lowest, or the highest, of several profiles at each place."""
    distinct = list(dict.fromkeys(profiles))
    if len(distinct) == 1:
        return distinct[0]
    current = [steps[0][1] for steps in distinct]
    result = []
    for at_m, index, value in sorted((at, index, v) for index, steps in enumerate(distinct) for at, v in steps):
        current[index] = value
        result.append((at_m, tuple(map(pick, zip(*current, strict=True)))))
    return tidy(result)


def capped(steps: Steps, value: Value, from_m: float, to_m: float = math.inf) -> Steps:
    """No higher than a value over a stretch."""
    free = (10_000,) * len(value)
    cap = [(0, free), (max(from_m, 0), value)] + [(to_m, free)] * (to_m < math.inf)
    return envelope([steps, tidy(cap)])


def within(steps: Steps, from_m: float, to_m: float) -> Sequence[Value]:
    """The values that hold somewhere in a stretch."""
    values = [steps[0][1]]
    for at_m, value in steps:
        if at_m <= from_m:
            values = [value]
        elif at_m < to_m:
            values.append(value)
    return values


def top(steps: Steps, from_m: float, to_m: float) -> int:
    return max(map(max, within(steps, from_m, to_m)))


def bottom(steps: Steps, from_m: float, to_m: float) -> int:
    return min(map(min, within(steps, from_m, to_m)))


def before(steps: Steps, end_m: float) -> Steps:
    return tuple(step for step in steps if step[0] < end_m)
