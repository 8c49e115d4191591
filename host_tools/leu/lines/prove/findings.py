"""The findings of a proof, each with the journey that shows it."""

import os
import shlex
import subprocess
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from leu.lines.kilometrage import km_text
from leu.lines.prove.equipment import Equipment, World
from leu.lines.prove.hazards import EXIT_LINE, TURNOUT
from leu.lines.prove.journey import Plan, state_text
from leu.lines.prove.judge import Fault, Judge
from leu.lines.prove.layout import Layout, Point
from leu.lines.prove.running import Running
from leu.lines.prove.witness import Witness
from leu.lines.record import LINE_FOLDER, Design, Group
from leu.proof import ERROR, WARNING
from leu.train import SHIPPED

_WARNINGS = ("not-modelled", "national-values", "needless-target")
_RUN_ON_M = 50  # past a finding, so that its journey shows what follows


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


def group_finding(group: Group, rule: str, text: str, world: World | None = None) -> LineFinding:
    """An error that needs no train. Its journey has the signals as `world` has them, when the train meets the group."""
    when = tuple((group.name, signal, state_text(route)) for signal, route in (world or {}).items())
    message, plan = f"{group.track}, {km_text(group.km)} km: {text}", Plan(group.track, when=when)
    return LineFinding(rule, ERROR, message, "group", group.name, group.track, group.km, group.site, plan)


class _Case(NamedTuple):
    judge: Judge
    fault: Fault
    running: Running  # a copy, as it was then
    track: str
    at_m: float


class Collector:
    """Keeps one finding for each rule and thing: that of the plainest journey."""

    def __init__(self, design: Design, layout: Layout, equipment: Equipment) -> None:
        self.design, self.equipment, self.witness = design, equipment, Witness(layout, equipment)
        self._turnouts = layout.turnouts
        self._kept: dict[tuple[str, tuple[str, str], str], _Case] = {}

    def __call__(self, judge: Judge, running: Running, point: Point, fault: Fault) -> None:
        key = fault.rule, fault.about, running.missing * (fault.rule not in _WARNINGS)
        if key[2] and (*key[:2], "") not in self._kept:
            judge.unguarded.add(running.missing)
        if key not in self._kept or _oddity(running) < _oddity(self._kept[key].running):
            at_m = min(running.onboard.front_m, running.offset_m + point.at_m) if fault.at_m is None else fault.at_m
            self._kept[key] = _Case(judge, fault, running.fork(), point.track, at_m)

    def findings(self) -> Iterator[LineFinding]:
        """What only follows from another finding is left out. A group has one warning for its missing balises."""
        warned = set()
        for (rule, (kind, name), missing), case in sorted(self._kept.items(), key=lambda entry: bool(entry[0][2])):
            causes = [((kind, name), "")] if missing else []
            causes += [((TURNOUT, name), "")] if kind == EXIT_LINE else []
            if missing not in warned and not any((rule, *cause) in self._kept for cause in causes):
                warned |= {missing} - {""}
                yield self._finding(case, bool(missing))

    def _finding(self, case: _Case, missing: bool) -> LineFinding:
        judge, fault, running, track, at_m = case
        line, last = self.design.line, running.last_group
        named_m = at_m if fault.began_m is None else fault.began_m
        if (
            running.past
            and not running.past.choice
            and named_m < running.past.at_m + self._turnouts[running.past.name].run_m
        ):
            track, km = self._turnouts[running.past.name].track, self._turnouts[running.past.name].km
        else:
            km = round(line.tracks[track].km(named_m - running.offset_m), 3)
        to_m = max(at_m + (0 if fault.at_m else _RUN_ON_M), running.start.at_m + 1)
        plan = self.witness.plan(judge, running, fault.stop_at, to_m)
        rule, severity, remedy = fault.rule, WARNING if fault.rule in _WARNINGS else ERROR, fault.remedy
        if missing:
            rule, severity = "missing-balise", WARNING
            remedy = 'Link to that group with the reaction "trip", announce the target earlier, or accept the risk.'
            if not running.onboard.level:
                remedy = "It stays in Level 0, so nothing protects it. Order Level 1 from a second group too."
        who = f"{judge.train.name}, with a driver who {'obeys a clear road' if judge.obeys else 'never brakes'}"
        message = f"{track}, {km_text(km)} km: {who}, {fault.text}.{_circumstances(plan)} {remedy}"
        name = line.settings.assumptions.trains[line.trains.index(judge.train)]
        train = name if name.lower() in SHIPPED else str(self.design.folder / LINE_FOLDER / name)
        drive = ["--train", train, "--driver", "obey" if judge.obeys else "push", "--speed", f"{judge.wanted_kmh:g}"]
        drive += ["--start-speed", f"{running.start.kmh:g}"] if running.start.kmh else []
        drive += ["--start", f"{running.start.at_m:.10g}"] if running.start.at_m else []
        drive += [] if running.start.level else ["--level", "0"]
        site = self.equipment.groups[last.name].group.site if last else None
        return LineFinding(
            rule, severity, message, *fault.about, track, km, site, plan, (*drive, "--to", f"{to_m:.0f}")
        )


def _oddity(running: Running) -> tuple[bool, int]:
    return running.onboard.mode == "TR", running.oddity


def _circumstances(plan: Plan) -> str:
    parts = [f"the LEU of {site} is silent" for site in plan.silent]
    parts += [f"group {name} sends its default telegram" for name in plan.cut]
    parts += [f"{reader} has lost its link to {source}" for reader, source in plan.lost_links]
    parts += [f"balise {number} of group {name} is missing" for name, number in plan.missing]
    parts += ["signals change as the train approaches"] if plan.when else []
    return f" On this journey {', and '.join(parts)}." if parts else ""
