"""The findings of a proof, each with the journey that shows it."""

import os
import shlex
import subprocess
from collections.abc import Iterable
from dataclasses import dataclass, replace

from leu.lines.kilometrage import km_text
from leu.lines.prove.choices import SILENT
from leu.lines.prove.equipment import Equipment
from leu.lines.prove.journey import Plan, state_text
from leu.lines.prove.judge import Fault, Judge
from leu.lines.prove.layout import Layout, Point, Route
from leu.lines.prove.running import Past, Running
from leu.lines.record import LINE_FOLDER, Design
from leu.proof import ERROR, WARNING
from leu.train import SHIPPED

_WARNINGS = ("not-modelled", "needless-target")
_RECALLED_M = 10_000  # a journey that shows a finding has its signals and faults for this far in rear


@dataclass(frozen=True)
class LineFinding:
    """`message` says what happens, where, and the remedy. `kind` and `id` say what it is about."""

    rule: str
    severity: str
    message: str
    kind: str
    id: str
    track: str | None = None
    km: float | None = None
    site: str | None = None  # of the last group that the train met
    plan: Plan | None = None
    drive: tuple[str, ...] = ()  # the options of `leu drive`

    def commands(self, design: Design) -> tuple[str, str] | tuple[None, None]:
        """The `leu line journey` command that shows it, and the `leu drive` command that takes its output."""
        if not self.plan:
            return None, None
        journey = ["leu", "line", "journey", str(design.folder), *self.plan.words()]
        return _typed(journey), _typed(["leu", "drive", "-", *self.drive])

    def record(self, design: Design) -> dict[str, object]:
        """The object that `--json` prints."""
        fields = {name: value for name, value in vars(self).items() if name not in ("plan", "drive")}
        return fields | dict(zip(("journey", "drive"), self.commands(design), strict=True))


def _typed(words: Iterable[str]) -> str:
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


class Collector:
    """Keeps one finding for each rule and thing: that of the plainest journey."""

    def __init__(self, design: Design, layout: Layout, equipment: Equipment) -> None:
        self.design, self.layout, self.equipment = design, layout, equipment
        self._kept: dict[tuple[object, ...], tuple[int, LineFinding]] = {}
        self._heard = {source for _, source in equipment.links}

    def findings(self) -> list[LineFinding]:
        """A missing balise is no news where the protection fails without it."""
        return [found for key, (_, found) in self._kept.items() if not (key[2] and (*key[:2], "") in self._kept)]

    def __call__(self, judge: Judge, running: Running, point: Point, fault: Fault) -> None:
        key = fault.rule, fault.about, running.missing * (fault.rule not in _WARNINGS)
        if key in self._kept and self._kept[key][0] <= running.oddity:
            return
        track = self.layout.line.tracks[point.track]
        front_m = min(running.onboard.front_m - running.offset_m, point.at_m)
        km, plan = round(track.km(max(front_m, 0)), 3), self._plan(running, fault.stop_at)
        rule, severity = fault.rule, WARNING if fault.rule in _WARNINGS else ERROR
        who = f"{judge.train.name}, with a driver who {'obeys a clear road' if judge.obeys else 'never brakes'}"
        text, remedy = f"{who}, {fault.text}.{_circumstances(plan)}", fault.remedy
        if key[2]:
            rule, severity = "missing-balise", WARNING
            remedy = 'Link to that group with the reaction "trip", announce the target earlier, or accept the risk.'
        site = self.equipment.groups[running.last_group.name].group.site if running.last_group else None
        message = f"{track.id}, {km_text(km)} km: {text} {remedy}"
        drive = self._drive(judge, running, point)
        self._kept[key] = (
            running.oddity,
            LineFinding(rule, severity, message, *fault.about, track.id, km, site, plan, drive),
        )

    def _drive(self, judge: Judge, running: Running, point: Point) -> tuple[str, ...]:
        line = self.design.line
        name = line.settings.assumptions.trains[line.trains.index(judge.train)]
        train = name if name.lower() in SHIPPED else str(self.design.folder / LINE_FOLDER / name)
        words = ["--train", train, "--driver", "obey" if judge.obeys else "push", "--speed", f"{judge.wanted_kmh:g}"]
        words += ["--start-speed", f"{running.start.kmh:g}"] if running.start.kmh else []
        return (*words, "--to", f"{running.offset_m + point.at_m + 50:.0f}")

    def _plan(self, running: Running, stop_at: str | None) -> Plan:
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
            if past.missing or past.at_m >= running.onboard.front_m - _RECALLED_M:
                plan = self._with(plan, past)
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
        usual = self._usual(plan, past, choice.locked[0])
        if built.sends(self.layout, usual.get, choice.faults) == choice.sent:
            return plan
        odd = [(past.name, name, state_text(route)) for name, route in choice.world.items() if usual.get(name) != route]
        return replace(plan, when=(*plan.when, *odd))

    def _usual(self, plan: Plan, past: Past, route: Route) -> dict[str, Route | None]:
        """The signals ahead of a group, as the plan alone would have them."""
        usual: dict[str, Route | None] = {}
        while route.next_signal and len(usual) < 12:
            routes = self.layout.routes(route.next_signal)
            route = max(routes, key=lambda each: sum(name in plan.take for name in each.takes))
            usual[route.signal or ""] = None if route.signal in plan.stop_at else route
        return usual


def _circumstances(plan: Plan) -> str:
    parts = [f"the LEU of {site} is silent" for site in plan.silent]
    parts += [f"group {name} sends its default telegram" for name in plan.cut]
    parts += [f"{reader} has lost its link to {source}" for reader, source in plan.lost_links]
    parts += [f"balise {number} of group {name} is missing" for name, number in plan.missing]
    parts += ["signals change as the train approaches"] if plan.when else []
    return f" On this journey {', and '.join(parts)}." if parts else ""
