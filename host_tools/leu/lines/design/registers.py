"""Deriving the rows of the turnout and speed sign registers from a line."""

import dataclasses
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from leu import assess
from leu.assess.braking import deceleration_on, slowing_m
from leu.assess.numbers import STRAIGHT, exact
from leu.assess.turnouts.rules import SHORTEST_TRAIN_M
from leu.assess.working import Number, shown
from leu.lines.design.layout import Layout
from leu.lines.design.paths import HAIR_M, Path, Place
from leu.lines.model import Feature, SpeedSign, Track, Turnout

CONSECUTIVE_M = 13  # T7.2
STRIKE_IN_M = 2000  # a crossing this far beyond an area may start its warning within it
OWN_CROSSING_M = 5000  # a level crossing sign is for the first crossing within this
_SHARED = [name for name in Turnout.__dataclass_fields__ if name in assess.Turnout.__dataclass_fields__]


def metres(at_m: float) -> Number:
    return exact(Fraction(round(at_m * 1000), 1000))


def turnout_rows(layout: Layout, turnout: Turnout) -> dict[assess.Turnout, list[str]]:
    """A row for each approach that has its own speeds, with the routes that it stands for. It has no hazards yet."""
    given = {name: getattr(turnout, name) for name in _SHARED}
    given["consecutive_turnouts"] = turnout.consecutive_turnouts or _consecutive(layout, turnout)
    start = layout.exit(turnout)
    beyond = _sign_at(layout, start)
    rows: dict[assess.Turnout, list[str]] = {}
    for path in layout.approaches(turnout):
        (_, first), *later = layout.signs.holding(path)
        signs: dict[str, Any] = {"sign1_high": first.high, "sign1_medium": first.medium}
        counting = [(at_m, sign) for at_m, sign in later if path.length_m - at_m >= SHORTEST_TRAIN_M]
        for at_m, sign in (counting or later)[-1:]:
            name = sign.id if isinstance(sign, SpeedSign) else f"the speed of {sign.id}"
            signs |= {"sign2_id": name, "sign2_high": sign.high, "sign2_medium": sign.medium}
            signs["sign2_to_toe_m"] = metres(path.length_m - at_m)
        approach = counting[-1][1] if counting else first
        row = assess.Turnout(**given, **signs, **_exit_line(layout, start, approach, beyond))
        rows.setdefault(row, []).append(_route_words(layout, path))
    return rows


def area_bound_m(layout: Layout, row: assess.Turnout) -> float:
    """The Area of Concern is no longer than this."""
    fastest = max(row.sign1_high or 0, row.sign1_medium or 0, row.sign2_high or 0, row.sign2_medium or 0)
    fastest = max(fastest, (row.design_speed or 80) + 20, row.posted_speed or 0)
    return layout.assumed.repositioning_m + _slowing_m(fastest, min(row.exit_high or 0, row.exit_medium or 0), -30)


def lowest_gradient(layout: Layout, start: Place, length_m: float) -> Number:
    return min(permille for path in layout.walk(start, length_m) for _, permille in layout.grades.holding(path))


def sign_row(layout: Layout, sign: SpeedSign, protects_turnout: bool) -> assess.SpeedSign:
    place = layout.place(sign)
    previous = (
        _sign_at(layout, Place(place.track, place.at_m - HAIR_M)) if place.at_m else layout.line.tracks[sign.track]
    )
    lota_m = _lota_m(previous, sign)
    crossings = _features(layout, place, lota_m + 1, "crossing")
    if "crossing" in (sign.kind or ""):
        for path in layout.walk(place, OWN_CROSSING_M):
            own = [(at_m, each) for at_m, each in layout.features.on(path) if each.kind == "crossing"]
            crossings += [found for found in own[:1] if found not in crossings]
    return assess.SpeedSign(
        id=sign.id,
        kind=sign.kind,
        previous_high=previous.high,
        previous_medium=previous.medium,
        high=sign.high,
        medium=sign.medium,
        radius_m=_tightest_m(layout, place, lota_m),
        protects_overlap=sign.protects_overlap,
        protects_turnout=protects_turnout,
        more_crossings=_crossings(crossings),
        more_platforms=_platforms(layout, place, lota_m + 200),
    )


def given(row: Any) -> dict[str, str]:
    """The cells of a derived row, as the register would show them."""
    cells = {}
    for field in dataclasses.fields(row):
        value = getattr(row, field.name)
        if field.name.startswith("more_"):
            for number, item in enumerate(value, 2):
                words = (f"{name} {_cell(each)}" for name, each in item._asdict().items() if each is not None)
                cells[f"{field.name[5:-1]}_{number}"] = ", ".join(words)
        elif value is not None:
            cells[field.name] = _cell(value)
    return cells


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if type(value) is tuple:
        return " ".join(map(_cell, value))
    return (
        "straight" if value == STRAIGHT else shown(value) if isinstance(value, int | float | Fraction) else str(value)
    )


def _exit_line(layout: Layout, start: Place, approach: Track | SpeedSign, beyond: Track | SpeedSign) -> dict[str, Any]:
    lota_m = _lota_m(approach, beyond)
    reach_m = lota_m + layout.assumed.repositioning_m
    return {
        "exit_high": beyond.high,
        "exit_medium": beyond.medium,
        "exit_radius_m": _tightest_m(layout, start, lota_m),
        "exit_gradient": lowest_gradient(layout, start, layout.assumed.repositioning_m),
        "repositioning_m": metres(layout.assumed.repositioning_m),
        "more_exit_crossings": _crossings(_features(layout, start, reach_m + STRIKE_IN_M, "crossing")),
        "more_exit_platforms": _platforms(layout, start, reach_m + 200),
    }


def _sign_at(layout: Layout, place: Place) -> Track | SpeedSign:
    found = layout.signs.last(*place)
    return found[1] if found else layout.line.tracks[place.track]


def _slowing_m(from_kmh: Number, to_kmh: Number, permille: int = 0) -> float:
    return float(sum(slowing_m(from_kmh, to_kmh, permille))) if from_kmh > to_kmh and deceleration_on(permille) else 0


def _lota_m(previous: Track | SpeedSign, sign: Track | SpeedSign) -> float:
    return max(_slowing_m(previous.high, sign.high), _slowing_m(previous.medium, sign.medium))


def _tightest_m(layout: Layout, start: Place, length_m: float) -> Number:
    return min(radius for path in layout.walk(start, length_m) for _, radius in layout.radii.holding(path))


def _features(layout: Layout, start: Place, length_m: float, kind: str) -> list[tuple[float, Feature]]:
    found = {pair for path in layout.walk(start, length_m) for pair in layout.features.on(path) if pair[1].kind == kind}
    return sorted(found, key=lambda pair: (pair[0], pair[1].id))


def _crossings(found: Iterable[tuple[float, Feature]]) -> tuple[assess.Crossing, ...]:
    return tuple(
        assess.Crossing(each.crossing, metres(at_m), each.high_risk, each.warning_required_s, each.warning_actual_s)
        for at_m, each in found
    )


def _platforms(layout: Layout, start: Place, length_m: float) -> tuple[assess.Platform, ...]:
    """One that a train is already beside is at 0 m."""
    places = [at_m for at_m, _ in _features(layout, start, length_m, "platform")]
    for path in layout.walk(start, length_m):
        for leg in path.legs:
            ending = layout.platform_ends.between(leg.track, leg.from_m, leg.from_m + STRIKE_IN_M)
            places += [leg.start_m for _, each in ending if layout.span(each)[0].at_m < leg.from_m]
    return tuple(assess.Platform(metres(at_m)) for at_m in sorted(set(places)))


def _consecutive(layout: Layout, turnout: Turnout) -> int | None:
    def ahead(one: Turnout) -> Iterator[Turnout]:
        track, at_m = layout.exit(one)
        return (each for _, each in layout.toes.between(track, at_m, at_m + CONSECUTIVE_M))

    def behind(one: Turnout) -> Iterator[Turnout]:
        track, at_m = layout.place(one)
        return (each for _, each in layout.joins.between(track, at_m - CONSECUTIVE_M, at_m))

    count = 1
    for neighbours in (ahead, behind):
        layer: Sequence[Turnout] = [turnout]
        while (layer := list({each for one in layer for each in neighbours(one)})) and count < 99:
            count += 1
    return count if count > 1 else None


def _route_words(layout: Layout, path: Path) -> str:
    first = path.legs[0]
    signals = layout.signals.between(first.track, first.from_m, first.from_m)
    start = f"from signal {signals[0][1].id}" if signals else f"from the start of {first.track}"
    return " over ".join([start, *(turnout.id for _, turnout in path.turnouts)])
