"""The groups whose places follow from the layout alone."""

import math

from leu.errors import LeuError
from leu.lines.design import approach, steps
from leu.lines.design.hazards import BUFFER_STOP, OVERLAP, overlap_speeds
from leu.lines.design.layout import Route
from leu.lines.design.outlook import CLEAR_OF_END_M
from leu.lines.design.paths import Leg, Path, Place
from leu.lines.design.plan import APART_M, ENTRY, REPOSITIONING, TRAINSTOP, Plan, bad_pin
from leu.lines.model import Signal, Track


def seed(plan: Plan) -> None:
    line = plan.layout.line
    signals = sorted(line.signals, key=plan.layout.place)
    for place in plan.layout.entries:
        plan.add(f"entry to {place.track}", place, ENTRY, "It takes trains into Level 1, with their first authority.")
    for signal in signals:
        if signal.trainstop:
            plan.add_at(signal, TRAINSTOP, f"It trips a train that passes signal {signal.id} at stop.")
        if overlap_speeds(signal):
            plan.add_at(signal, OVERLAP, f"It lifts the overlap speed once signal {signal.id} has cleared.")
    for signal in signals:
        _past_points(plan, signal)
    for name, place in plan.pinned.items():
        if name not in plan.spots and not name.startswith("signal "):
            if not plan.is_free(place):
                remedy = "Keep it 20 m from other groups, and out of the stretch from a signal to past its points."
                raise bad_pin(plan.layout, name, f"cannot stand there. {remedy}")
            plan.add(name, place, "pinned", "Its place is pinned.")
    for signal in signals:
        approach.at_protecting_signal(plan, signal)
    for track in line.tracks.values():
        if track.end == BUFFER_STOP:
            _before_buffer_stop(plan, track)


def _past_points(plan: Plan, signal: Signal) -> None:
    """No group stands between a signal and its points, since it could not know the route.

    A train leaves a trainstop with its route known, or tripped. Past any other signal it may need repositioning.
    """
    routes = [route for route in plan.layout.routes[signal.id] if route.path.choices]
    shortest_m = min((route.path.length_m for route in routes if route.path.end == BUFFER_STOP), default=math.inf)
    for route in routes:
        last_m = route.path.choices[-1].at_m
        plan.bar(route.path, last_m if signal.trainstop else _reposition(plan, route, shortest_m - CLEAR_OF_END_M - 1))


def _reposition(plan: Plan, route: Route, before_m: float) -> float:
    """Returns the group's distance from the signal."""
    layout, path, signal = plan.layout, route.path, route.signal
    toe_m, turnout, taken = path.choices[-1]
    first_m, clear_m = toe_m + (turnout.run_m if taken else 1), toe_m + turnout.run_m
    last_m = path.length_m - 10
    if route.next:
        last_m = path.length_m - layout.place(route.next).at_m + plan.signal_places[route.next.id].at_m - APART_M
    wanted_m = min(clear_m + layout.assumed.repositioning_m, max(before_m, clear_m + 5), last_m)
    name = f"repositioning from {signal.id} {'over ' + ' and '.join(route.taking) if route.taking else 'straight on'}"
    reason = f"A train that passed signal {signal.id} with no route proved learns here which it is on (T5.4.4)."
    if pin := plan.pinned.get(name):
        on_path = [leg.start_m + pin.at_m - leg.from_m for leg in path.legs if leg.track == pin.track]
        if not (at_m := next((at_m for at_m in on_path if first_m <= at_m <= last_m and path.place(at_m)), None)):
            raise bad_pin(layout, name, "must stand between its points and the next signal. Correct its km.")
        plan.add(name, pin, REPOSITIONING, reason)
        return at_m
    for at_m, spot in plan.along.on(path):
        if first_m <= at_m <= wanted_m + APART_M and spot.serves(REPOSITIONING):
            spot.reasons[reason] = REPOSITIONING
            return at_m
    for at_m in range(math.floor(wanted_m), math.ceil(first_m) - 1, -1):
        place, second = path.place(at_m), path.place(at_m + 5)
        if place and second and place.track == second.track and plan.is_apart(place):
            plan.add(name, place, REPOSITIONING, reason)
            return at_m
    raise LeuError(
        f"{layout.line.where(turnout)}: there is no room for a repositioning group between turnout {turnout.id} and "
        f"{f'signal {route.next.id}' if route.next else 'the end of the track'}. Check their places, or give signal "
        f"{signal.id} a trainstop, which needs none."
    )


def _before_buffer_stop(plan: Plan, track: Track) -> None:
    layout, end_m = plan.layout, track.length_m
    from_m = max(end_m - 5000, 0)
    path = Path((Leg(track.id, from_m, end_m, 0),))
    lead_m = plan.brakes.lead_m(end_m - from_m, 0, steps.whole(layout.speeds(path)), layout.gradients(path), track.id)
    ideal, name = Place(track.id, max(end_m - lead_m, 0) // 10 * 10), f"buffer stop of {track.id}"
    for at_m, spot in plan.along.between(track.id, ideal.at_m, end_m):
        if spot.serves(REPOSITIONING):  # it cannot give a release speed
            ideal = Place(track.id, at_m + APART_M)
    kmh = layout.assumed.buffer_stop_kmh
    reason = f"It ends the authority at the buffer stop of {track.id}, with a release speed of {kmh:g} km/h."
    earlier = plan.along.between(track.id, ideal.at_m - approach.NEAR_ENOUGH_M, ideal.at_m + APART_M)
    if earlier and not earlier[-1][1].serves(REPOSITIONING) and name not in plan.pinned:
        earlier[-1][1].reasons[reason] = BUFFER_STOP
    elif place := next(plan.free_from(ideal, end_m), None):
        plan.add(name, place, BUFFER_STOP, reason)
