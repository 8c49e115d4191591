"""A target that is plainly wrong, even where a later group puts it right in time for every train."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from leu.lines.model import Signal, SpeedSign, Turnout
from leu.lines.prove.choices import Chooser
from leu.lines.prove.equipment import Sent, World
from leu.lines.prove.findings import LineFinding, group_finding
from leu.lines.prove.hazards import NAMES, OVERLAP, SIGN, TURNOUT, Hazards
from leu.lines.prove.layout import Layout, Point, Speeds
from leu.train import CANT_DEFICIENCY_MM
from leu.train.groups import read_telegram
from leu.train.packets import Step

_ROUNDING_M = 2
_Profile = list[tuple[float, Speeds | None]]  # None from its end


class _Ahead(NamedTuple):
    """A hazard that a train may come to. It is `certain` if the signals allow nothing else."""

    at_m: float
    kind: str
    id: str
    certain: bool


def target_findings(layout: Layout, hazards: Hazards, point: Point, chooser: Chooser) -> Iterator[LineFinding]:
    """A target at a hazard must not be above its speed. Nor may a group drop one for the very route that is set."""
    group, profiles = chooser.built.group, {sent: _profile(sent) for _, sent in chooser.sound}
    drops = {sent: list(_drops(profile)) for sent, profile in profiles.items()}
    reach_m = max((at_m for each in drops.values() for at_m, _ in each), default=0) + _ROUNDING_M
    seen = set()
    for world, sent in chooser.sound if reach_m > _ROUNDING_M else ():
        for at_m, kind, name, certain in _hazards_ahead(layout, hazards, point, world, reach_m):
            limit = hazards[kind, name]
            told = next((speeds for from_m, speeds in profiles[sent][::-1] if from_m <= at_m + _ROUNDING_M), None)
            if not told or _within(told, limit) or (kind, name) in seen:
                continue
            if _drop_at(drops, at_m, sent) or (certain and any(_within(s, limit) for s in _drop_at(drops, at_m))):
                seen.add((kind, name))
                text = f'"{sent.response}" of group {group.name} allows {told} km/h at {NAMES[kind].format(name)}'
                remedy = "Correct that response, or the table or the wiring that selects it."
                yield group_finding(group, "wrong-target", f"{text}, where the limit is {limit}. {remedy}", world)


def _within(speeds: Speeds, limit: Speeds) -> bool:
    return speeds.high <= limit.high and speeds.medium <= limit.medium


def _profile(sent: Sent) -> _Profile:
    items = (item for telegram in sent.telegrams for item in read_telegram(telegram).items)
    return [(step.at_m, _speeds(step)) for item in items if item.nid == 27 for step in item.content or ()]


def _speeds(step: Step) -> Speeds | None:
    if step.value is None:
        return None
    cants = CANT_DEFICIENCY_MM["high"], CANT_DEFICIENCY_MM["medium"]
    return Speeds(*([step.value, *(kmh for mm, kmh in step.by_cant if mm <= own_mm)][-1] for own_mm in cants))


def _drops(profile: _Profile) -> Iterator[tuple[float, Speeds]]:
    for (_, before), (at_m, after) in zip(profile, profile[1:], strict=False):
        if before and after and not _within(before, after):
            yield at_m, after


def _drop_at(drops: Mapping[Sent, list[tuple[float, Speeds]]], at_m: float, only: Sent | None = None) -> list[Speeds]:
    lists = [drops[only]] if only else drops.values()
    return [speeds for each in lists for place_m, speeds in each if abs(place_m - at_m) <= _ROUNDING_M]


def _hazards_ahead(layout: Layout, hazards: Hazards, start: Point, world: World, reach_m: float) -> Iterator[_Ahead]:
    shift_m = layout.line.settings.assumptions.target_shift_m
    ways: list[tuple[float, Point, tuple[str, ...] | None, bool]] = [(0, start, None, True)]
    while ways:
        at_m, point, takes, locked = ways.pop()  # `takes` is None where the route is not known
        thing, onward = point.thing, list(layout.onward(point))
        if isinstance(thing, SpeedSign) and (SIGN, thing.id) in hazards:
            yield _Ahead(at_m, SIGN, thing.id, False)
        elif isinstance(thing, Signal):
            route = world.get(thing.id)
            if locked and not route and thing.id in world and (OVERLAP, thing.id) in hazards:
                yield _Ahead(at_m, OVERLAP, thing.id, True)
            takes, locked = (route.takes, True) if locked and route else (None, False)
        elif isinstance(thing, Turnout):
            if (takes is None or thing.id in takes) and (TURNOUT, thing.id) in hazards:
                yield _Ahead(at_m + min(shift_m, thing.run_m), TURNOUT, thing.id, takes is not None)
            if takes is not None:
                onward = onward[-1:] if thing.id in takes else onward[:-1]
            locked = takes is not None
        ways += [(at_m + metres, after, takes, locked) for metres, after in onward if at_m + metres <= reach_m]
