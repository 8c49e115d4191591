"""From a train's past to the plan of a journey that repeats it."""

from dataclasses import replace

from leu.lines.prove.choices import SILENT
from leu.lines.prove.equipment import Equipment
from leu.lines.prove.journey import Plan, make_journey, state_text
from leu.lines.prove.judge import Judge
from leu.lines.prove.layout import Layout, Route
from leu.lines.prove.running import Past, Running
from leu.train import Driver, drive

_RECALLED_M = 10_000  # the signals and faults are repeated for this far in rear of a finding
_REPLAY_M = 5_000_000  # driven in all, to make plans plainer


class Witness:
    def __init__(self, layout: Layout, equipment: Equipment) -> None:
        self.layout, self.equipment, self._replay_m = layout, equipment, float(_REPLAY_M)
        self._heard = {source for _, source in equipment.links}

    def plan(self, judge: Judge, running: Running, stop_at: str | None, to_m: float) -> Plan:
        pasts: list[Past] = []
        past = running.past
        while past:
            pasts.append(past)
            past = past.before
        pasts.reverse()
        ahead = [name for route in running.locked[stop_at is not None :] for name in route.takes]
        take = dict.fromkeys([*(past.name for past in pasts if not past.choice), *ahead])
        plan = Plan(running.start.track, tuple(take), (stop_at,) if stop_at else ())
        for past in pasts:
            if past.missing or past.at_m >= max(running.onboard.front_m - _RECALLED_M, running.start.at_m):
                plan = self._with(plan, past)
        return self._plainer(plan, judge, running, to_m)

    def _plainer(self, plan: Plan, judge: Judge, running: Running, to_m: float) -> Plan:
        """Leaves out each change of the signals that makes no difference to how the journey ends."""
        names = list(dict.fromkeys(group for group, _, _ in plan.when))
        if not names or (cost_m := to_m * (len(names) + 1)) > self._replay_m:
            return plan
        self._replay_m -= cost_m

        def ending(plan: Plan) -> object:
            made = make_journey(self.layout, self.equipment, plan)
            met = [met for met in made.groups if met.at_m <= to_m]
            driver: Driver = "obey" if judge.obeys else "push"
            run = drive(
                made.balises,
                speed_kmh=judge.wanted_kmh,
                driver=driver,
                train=judge.train,
                start_kmh=running.start.kmh,
                level=running.start.level,
                start_m=running.start.at_m,
                to_m=to_m,
            )
            lasts = [event.text for event in run.events if met and event.at_m >= met[-1].at_m]
            return [each.sent for each in met[-1:]], round(run.end.speed_kmh), lasts

        shown = ending(plan)
        for name in names:
            plainer = replace(plan, when=tuple(entry for entry in plan.when if entry[0] != name))
            plan = plainer if ending(plainer) == shown else plan
        return plan

    def _with(self, plan: Plan, past: Past) -> Plan:
        """Adds what it takes for a group to send what it sent."""
        if not (choice := past.choice):
            return plan
        built = self.equipment.groups[past.name]
        site = built.group.site
        if past.missing:
            plan = replace(plan, missing=((past.name, past.missing),))
        if choice.faults == (SILENT,):
            if len(self.equipment.leus[site]) == 1 and site not in self._heard:
                return replace(plan, silent=(*plan.silent, site))
            return replace(plan, cut=(*plan.cut, past.name))
        lost = dict.fromkeys([*plan.lost_links, *((site, source) for source in choice.faults)])
        plan = replace(plan, lost_links=tuple(lost))
        usual = self._usual(plan, choice.locked[0])
        if built.sends(self.layout, usual.get, choice.faults) == choice.sent:
            return plan
        odd = [(past.name, name, state_text(route)) for name, route in choice.world.items() if usual.get(name) != route]
        return replace(plan, when=(*plan.when, *odd))

    def _usual(self, plan: Plan, route: Route) -> dict[str, Route | None]:
        """The signals ahead of a group, as the plan alone would have them."""
        usual: dict[str, Route | None] = {}
        while route.next_signal and len(usual) < 12:
            routes = self.layout.routes(route.next_signal)
            route = max(routes, key=lambda each: sum(name in plan.take for name in each.takes))
            usual[route.signal or ""] = None if route.signal in plan.stop_at else route
        return usual
