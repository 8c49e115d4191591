"""Plain journeys through randomly clearing signals. They share none of the prover's search, and so can refute it."""

import random

from leu.lines.model import Signal, SpeedSign, Turnout
from leu.lines.prove.journey import Plan, make_journey, state_text
from leu.lines.record import Group
from leu.train import ceiling_kmh, drive


def random_plan(layout, equipment, rng):
    """The run of cleared signals ahead only grows. Each signal beyond it is drawn afresh at each group."""
    track = rng.choice(layout.entries)
    routes = [rng.choice(layout.routes_from(layout.points[track][0]))]
    while routes[-1].next_signal:
        routes.append(rng.choice(layout.routes(routes[-1].next_signal)))
    take, signals = tuple(name for route in routes for name in route.takes), [route.signal for route in routes[1:]]
    stop = rng.randrange(len(signals) * 2)
    passed, cleared, when = 0, 0, []
    for _, point in make_journey(layout, equipment, Plan(track, take)).way:
        passed += isinstance(point.thing, Signal)
        if isinstance(point.thing, Group):
            cleared = min(max(cleared, passed + rng.choice([0, 0, 1, 1, 2, 3, 9])), stop)
            for index, name in enumerate(signals[cleared:]):
                state = rng.choice([None, *layout.routes(name)]) if index else None
                when.append((point.thing.name, name, state_text(state)))
    silent = tuple(site for site in equipment.leus if rng.random() < 0.05)
    lost = tuple(link for link in equipment.links if rng.random() < 0.2)
    return Plan(track, take, tuple(signals[stop : stop + 1]), silent, lost_links=lost, when=tuple(when))


def violations(proof, seed, count):
    """Yields each hazard that a driver who never brakes passes too fast, or without a trip."""
    layout, rng = proof.layout, random.Random(seed)
    for _ in range(count):
        plan, train = random_plan(layout, proof.equipment, rng), rng.choice(layout.line.trains)
        journey = make_journey(layout, proof.equipment, plan)
        kmh, driver = rng.uniform(60, 170), rng.choice(["ignore", "ignore", "push"])
        run = drive(journey.balises, driver=driver, speed_kmh=kmh, train=train, to_m=journey.end_m + 20)
        for at_m, (_, _, _, thing) in journey.way:
            at_stop = isinstance(thing, Signal) and thing.id in plan.stop_at
            taken = isinstance(thing, Turnout) and thing.id in plan.take
            kind = (
                "overlap" if at_stop else "turnout" if taken else "speed-sign" if isinstance(thing, SpeedSign) else ""
            )
            kind = "buffer-stop" if at_m == journey.end_m else kind
            speeds = proof.hazards.get((kind, getattr(thing, "id", "")))
            if speeds and run.speed_at(at_m) > ceiling_kmh("ebi", speeds.of(train)) + 0.05:
                yield kind, thing.id, run
            if at_stop:
                tripped = any(event.event == "trip" and event.at_m <= at_m + 15 for event in run.events)
                if thing.trainstop and not tripped and not run.stops_before(at_m + 15):
                    yield "trainstop", thing.id, run
                break
