"""Placing the groups that trains' braking calls for. Each group is looked at once, in the direction of travel."""

import heapq
import math
from collections.abc import Callable, Collection, Iterator

from leu.errors import LeuError
from leu.lines.design import approach, steps
from leu.lines.design.hazards import OVERLAP, SIGN, TURNOUT
from leu.lines.design.messages import fits
from leu.lines.design.outlook import Outlook, Target, Way
from leu.lines.design.paths import Place
from leu.lines.design.plan import CHAIN, ENTRY, LEVEL_1, REPOSITIONING, Plan, Spot
from leu.lines.design.seeds import seed
from leu.lines.kilometrage import km_text
from leu.lines.model import Signal

INITIATING, SPEED_SIGN = "initiating", "speed sign"
SERVES_FROM_M = 800  # a group up to this far before a sign's braking point makes another needless
GRID_M = 250  # a group that only continues the chain stands at a multiple of this kilometrage
_CHAIN_APART_M = 100


def place_groups(plan: Plan, earlier: Collection[str], reached: Callable[[float], None]) -> None:
    """`earlier` names the groups of the last design, which are kept where there is a choice."""
    seed(plan)
    waiting: list[tuple[tuple[int, float], str]] = []
    done_m, total_m = 0.0, sum(plan.layout.length_m.values())
    while plan.fresh or waiting:
        while plan.fresh:
            spot = plan.fresh.pop()
            heapq.heappush(waiting, (plan.layout.rank(spot.place), spot.name))
        spot = plan.spots[heapq.heappop(waiting)[1]]
        done_m += _serve(plan, spot, earlier)
        reached(min(done_m / total_m, 1))


def explain(outlook: Outlook) -> None:
    """Gives a group the reasons that follow from its finished outlook."""
    spot = outlook.spot
    for target in outlook.targets:
        last = (target.own_braking_m >= 0 or spot.serves(ENTRY)) and target.own_braking_m < target.way.next_m
        if target.supervised and last and target.kmh:
            reason = f"It is the last group before a train must brake to {target.kmh} km/h for {target.title}."
            spot.reasons.setdefault(reason, SPEED_SIGN if target.type == SIGN else INITIATING)


def _serve(plan: Plan, spot: Spot, earlier: Collection[str]) -> float:
    """Adds the groups that must follow one. Returns how far that one serves."""
    gap_m = plan.layout.assumed.group_gap_m
    outlook = Outlook(plan, spot, 2 * gap_m)
    if spot.serves(ENTRY):
        _refuse_near_hazards(outlook)
    while _at_signals(outlook):
        outlook = Outlook(plan, spot, 2 * gap_m)
    serves_m = min(gap_m, outlook.next_m)
    if outlook.next_m > gap_m:
        outlook = Outlook(plan, spot, serves_m)
    while serves_m > GRID_M and not fits(outlook):
        serves_m = (math.ceil(serves_m / GRID_M) - 1) * GRID_M
        outlook = Outlook(plan, spot, serves_m)
    while _for_a_sign(outlook) or any(_continue(outlook, way, serves_m, earlier) for way in outlook.ways):
        outlook = Outlook(plan, spot, serves_m)
    if spot.serves(ENTRY):
        _repeat_level_1(outlook)
    return outlook.next_m


def _repeat_level_1(outlook: Outlook) -> None:
    """A train in Level 0 that misses the entry group would ignore the whole line, so the next one repeats the order."""
    plan, place = outlook.plan, outlook.spot.place
    reason = f"It repeats the order for Level 1, for a train that missed the entry to {place.track}."
    ahead = [way.next for way in outlook.ways if way.next]
    late = any(target.supervised and target.own_braking_m < target.way.next_m for target in outlook.targets)
    if late or any(spot.serves(REPOSITIONING) for spot in ahead):
        last_m = min(way.path.legs[0].to_m if way.next is None else way.next_m for way in outlook.ways)
        if second := next(plan.free_from(Place(place.track, _CHAIN_APART_M), min(last_m, 3 * _CHAIN_APART_M)), None):
            plan.add(f"second entry to {place.track}", second, LEVEL_1, reason)
            return
    for spot in ahead:
        if not spot.serves(REPOSITIONING):
            spot.reasons[reason] = LEVEL_1


def _at_signals(outlook: Outlook) -> bool:
    """Adds the nearest initiating group that is due (C10.2.1.4), or else the approach groups that follow one."""
    plan, count = outlook.plan, len(outlook.plan.spots)
    for target in sorted((each for each in outlook.targets if each.needs), key=lambda each: each.own_braking_m):
        signals = [(at_m, signal) for at_m, signal in target.way.signals if 0 < at_m < target.way.next_m]
        before = [signal for at_m, signal in signals if at_m <= target.own_braking_m and signal in target.needs]
        if before and target.own_braking_m < target.way.next_m:
            reason = f"Signal {before[-1].id} is the last that can tell of {target.title} before a train must brake."
            plan.add_at(before[-1], INITIATING, reason)
        elif target.supervised and target.type in (TURNOUT, OVERLAP):
            for at_m, signal in signals:
                if at_m > target.own_braking_m and signal in target.needs[:-1]:
                    _intermediate(plan, signal, target, at_m)
        if len(plan.spots) > count:
            return True
    return False


def _intermediate(plan: Plan, signal: Signal, target: Target, at_m: float) -> None:
    setback_m = plan.layout.place(signal).at_m - plan.signal_places[signal.id].at_m
    approach.at_intermediate_signal(
        plan, signal, target.type, target.item.id, target.kmh, target.at_m - at_m - setback_m
    )


def _for_a_sign(outlook: Outlook) -> bool:
    """A nearer group lessens the odometer error at a target. It is left out where it would need an LEU."""
    plan = outlook.plan
    if any(target.needs for target in outlook.targets):
        return False
    for target in sorted(outlook.targets, key=lambda each: each.braking_m):
        name = f"{'sign' if target.type == SIGN else target.type} {target.item.id}"
        due = target.supervised and target.kmh and SERVES_FROM_M < target.braking_m < target.way.next_m
        if due and name not in plan.spots:
            for back_m in range(10, 300, 10):
                place = target.way.path.place(target.braking_m - back_m)
                if place and plan.is_free(place := Place(place.track, place.at_m // 10 * 10), _CHAIN_APART_M):
                    reason = f"It is the last group before a train must brake to {target.kmh} km/h for {target.title}."
                    plan.add(name, place, SPEED_SIGN if target.type == SIGN else INITIATING, reason)
                    return True
    return False


def _continue(outlook: Outlook, way: Way, serves_m: float, earlier: Collection[str]) -> bool:
    """Adds a group on a way that has none within the distance that a telegram can serve."""
    plan = outlook.plan
    if way.next or (way.path.end and way.path.length_m <= serves_m):
        return False
    reason = "It renews the authority and the linking, and the speeds and gradients that a telegram can hold."
    signals = [signal for at_m, signal in way.signals if _CHAIN_APART_M <= at_m <= serves_m]
    places = [(name, place) for name, place in _grid(plan, way, serves_m) if name not in plan.spots]
    kept = [each for each in places if each[0] in earlier]
    if signals and (not places or any(target.needs for target in outlook.targets)):  # it may need that signal's LEU
        plan.add_at(signals[-1], CHAIN, reason)
    elif places:
        plan.add(*(kept or places)[-1], CHAIN, reason)
    elif beyond := next(_grid(plan, way, way.path.length_m), None):
        if any(spot is not outlook.spot for _, spot in plan.along.on(way.path)) or beyond[0] in plan.spots:
            return False
        plan.add(*beyond, CHAIN, reason)
    else:
        return False
    return True


def _grid(plan: Plan, way: Way, to_m: float) -> Iterator[tuple[str, Place]]:
    for leg in way.path.legs:
        track = plan.layout.line.tracks[leg.track]
        last_m = min(leg.to_m, leg.from_m + to_m - leg.start_m)
        ends = sorted(round(track.km(at_m) * 1000, 3) for at_m in (leg.from_m, last_m))
        marks = range(math.ceil(ends[0] / GRID_M), math.floor(ends[1] / GRID_M) + 1) if last_m > leg.from_m else ()
        for at_m in sorted(track.at_m(mark * GRID_M / 1000) for mark in marks):
            if plan.is_free(place := Place(leg.track, at_m), _CHAIN_APART_M):
                yield f"{track.id} {km_text(track.km(at_m))}", place


def _refuse_near_hazards(outlook: Outlook) -> None:
    line, track = outlook.plan.layout.line, outlook.spot.place.track
    for target in sorted(outlook.targets, key=lambda each: each.at_m):
        from_kmh = steps.top(target.way.speeds, 0, 0)
        permille = steps.bottom(target.way.gradients, 0, target.at_m)
        needed_m = outlook.plan.brakes.distance_m("warning", from_kmh, target.kmh, permille, track)
        if target.at_m < needed_m and (target.supervised or target.type == TURNOUT):
            raise LeuError(
                f"{line.where(target.item)}: {target.title} is too near the start of {track} to protect. It is "
                f"{target.at_m:,.0f} m in, and a train at {from_kmh} km/h needs {needed_m:,.0f} m. Start the track "
                "farther back, or lower its speed."
            )
