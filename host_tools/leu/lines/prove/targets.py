"""A speed that is plainly wrong, even where a later group puts it right in time for every train."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from leu.lines.model import Signal, SpeedSign, Track, Turnout
from leu.lines.prove.choices import Chooser
from leu.lines.prove.equipment import Sent, World
from leu.lines.prove.findings import LineFinding, group_finding
from leu.lines.prove.hazards import BUFFER_STOP, NAMES, OVERLAP, SIGN, TURNOUT, Hazards
from leu.lines.prove.layout import Layout, Point, Speeds
from leu.train import CANT_DEFICIENCY_MM
from leu.train.groups import read_telegram
from leu.train.packets import CALCULATED, Step

_ROUNDING_M = 2
_EARLY_M = 25  # a target may lie this far before its hazard
_Profile = list[tuple[float, Speeds | None]]  # None from its end


class _Ahead(NamedTuple):
    """A hazard that a train may come to, or with no `name` a stretch of one line speed."""

    at_m: float
    to_m: float
    speeds: Speeds
    name: str = ""


def target_findings(layout: Layout, hazards: Hazards, point: Point, chooser: Chooser) -> Iterator[LineFinding]:
    """No step may be above the line's speed at its place. Nor may a response lack a target that another response of
    its group has, unless the signals rule that hazard out.
    """
    group, profiles = chooser.built.group, {sent: _profile(sent) for _, sent in chooser.sound}
    drops = [drop for profile in profiles.values() for drop in _drops(profile)]
    reach_m = max((at_m for each in profiles.values() for at_m, speeds in each if speeds), default=0) + _EARLY_M
    seen = set()
    for world, sent in chooser.sound:
        for ahead in _ahead(layout, hazards, point, world, reach_m) if profiles[sent] else ():
            if ahead.name not in seen and (told := _too_high(profiles[sent], drops, ahead)):
                seen.add(ahead.name)
                at_m, speeds = told
                place = f"at {ahead.name}" if ahead.name else f"from {at_m:,.0f} m"
                text = f'"{sent.response}" of group {group.name} allows {speeds} km/h {place}'
                remedy = "Correct that response, or the table or the wiring that selects it."
                yield group_finding(
                    group, "wrong-target", f"{text}, where the limit is {ahead.speeds}. {remedy}", world
                )


def _too_high(profile: _Profile, drops: Iterable[tuple[float, Speeds]], ahead: _Ahead) -> tuple[float, Speeds] | None:
    if not ahead.name:
        steps = ((at_m, speeds) for at_m, speeds in profile if speeds and ahead.at_m <= at_m + _ROUNDING_M < ahead.to_m)
        return next((step for step in steps if not _within(step[1], ahead.speeds)), None)
    first_m, last_m = ahead.at_m - _EARLY_M, ahead.at_m + _ROUNDING_M
    told = next((speeds for at_m, speeds in reversed(profile) if at_m <= last_m), None)
    if not told or _within(told, ahead.speeds):
        return None
    meant = [*_drops(profile), *(drop for drop in drops if _within(drop[1], ahead.speeds))]
    return (ahead.at_m, told) if any(first_m <= at_m <= last_m for at_m, _ in meant) else None


def _within(speeds: Speeds, limit: Speeds) -> bool:
    return speeds.high <= limit.high and speeds.medium <= limit.medium


def _profile(sent: Sent) -> _Profile:
    """The speeds up to the end of the authority. A release speed counts as a last step."""
    contents = {item.nid: item.content for telegram in sent.telegrams for item in read_telegram(telegram).items}
    profile = [(step.at_m, _speeds(step)) for step in contents.get(27) or ()]
    if not profile or not (authority := contents.get(12)):
        return profile
    end_m, release_kmh = authority.section_ends_m[-1], 5 * authority.v_release
    profile = [step for step in profile if step[0] < end_m]
    if 0 < authority.v_release < CALCULATED:
        return [*profile, (end_m, Speeds(release_kmh, release_kmh)), (end_m + _EARLY_M, None)]
    return [*profile, (end_m, None)]


def _speeds(step: Step) -> Speeds | None:
    if step.value is None:
        return None
    cants = CANT_DEFICIENCY_MM["high"], CANT_DEFICIENCY_MM["medium"]
    return Speeds(*([step.value, *(kmh for mm, kmh in step.by_cant if mm <= own_mm)][-1] for own_mm in cants))


def _drops(profile: _Profile) -> Iterator[tuple[float, Speeds]]:
    for (_, before), (at_m, after) in pairwise(profile):
        if before and after and not _within(before, after):
            yield at_m, after


def _ahead(layout: Layout, hazards: Hazards, start: Point, world: World, reach_m: float) -> Iterator[_Ahead]:
    """Along each way that the signals leave open. `takes` is None where the route is not known."""
    shift_m = layout.line.settings.assumptions.target_shift_m
    ways: list[tuple[float, Point, tuple[str, ...] | None, bool]] = [(0, start, None, True)]
    visited = set()
    while ways:
        at_m, point, takes, locked = ways.pop()
        if at_m > reach_m or (key := (round(at_m), point[:2], takes, locked)) in visited:
            continue
        visited.add(key)
        thing, signed, after = point.thing, layout.signed(point.track, point.at_m), layout.straight_on(point)
        hazard, hazard_m = ("", ""), at_m
        if isinstance(thing, SpeedSign | Track):
            hazard = SIGN if isinstance(thing, SpeedSign) else BUFFER_STOP, thing.id
        elif isinstance(thing, Signal):
            route = world.get(thing.id) if locked else None
            hazard, takes, locked = (hazard, route.takes, True) if route else ((OVERLAP, thing.id), None, False)
        elif isinstance(thing, Turnout) and (takes is None or thing.id in takes):
            hazard, hazard_m = (TURNOUT, thing.id), at_m + min(shift_m, thing.run_m)
            beyond, exit_m = layout.beyond(thing), layout.exit_m(thing)
            onward_m = at_m + thing.run_m + beyond.at_m - exit_m
            yield _Ahead(at_m + thing.run_m, onward_m, layout.signed(thing.to_track, exit_m))
            ways.append((onward_m, beyond, takes, locked))
            after = after if takes is None else None
        if hazard in hazards:
            yield _Ahead(hazard_m, hazard_m, hazards[hazard], NAMES[hazard[0]].format(hazard[1]))
        if after:
            ways.append((at_m + after.at_m - point.at_m, after, takes, locked))
            yield _Ahead(at_m, ways[-1][0], signed)
