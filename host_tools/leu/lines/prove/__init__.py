"""Proves a design with trains. It knows the line, the wiring and the built telegrams, and no designer's logic."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from leu.lines.prove.choices import Chooser
from leu.lines.prove.equipment import Equipment, Watch, read_equipment, unwatched
from leu.lines.prove.explore import Explorer, distances_to_hazards
from leu.lines.prove.findings import Collector, LineFinding
from leu.lines.prove.hazards import Hazards, find_hazards
from leu.lines.prove.journey import Journey, Plan, make_journey
from leu.lines.prove.judge import Judge
from leu.lines.prove.layout import Layout
from leu.lines.prove.targets import target_findings
from leu.lines.prove.wiring import trip_findings, wiring_findings
from leu.lines.record import Design, Group, read_design
from leu.proof import ERROR, WARNING

__all__ = ["Journey", "LineFinding", "Plan", "Proof", "journey", "prove"]


@dataclass(frozen=True)
class Proof:
    """`findings` has the errors first. `passages` counts each time that a train was driven over a group."""

    design: Design
    layout: Layout
    equipment: Equipment
    hazards: Hazards
    findings: tuple[LineFinding, ...]
    passages: int

    @property
    def errors(self) -> tuple[LineFinding, ...]:
        return tuple(finding for finding in self.findings if finding.severity == ERROR)

    @property
    def summary(self) -> str:
        line, errors = self.design.line, len(self.errors)
        found = f"{_count(errors, 'error')}, {_count(len(self.findings) - errors, 'warning')}"
        work = f"{_count(len(self.hazards), 'hazard')} and {_count(len(self.equipment.groups), 'group')}"
        driven = f"{_count(len(line.trains), 'train')} in {_count(self.passages, 'passage')} over a group"
        return (
            f"{line.settings.id} is {'NOT proved' if errors else 'proved'}: {found}. It has {work}, tried by {driven}."
        )


def prove(design: Design | Path | str, watch: Watch[Any] = unwatched) -> Proof:
    """Raises LeuError if the design or one of its sites cannot be read."""
    design = design if isinstance(design, Design) else read_design(design)
    layout = Layout(design.line, design.record.groups)
    equipment = read_equipment(design, layout, watch)
    hazards, doubts = find_hazards(layout, design.record.hazards)
    findings = [*wiring_findings(design, layout, equipment), *_unassessed(design, doubts)]
    order, collector = layout.in_order(), Collector(design, layout, equipment)
    hazard_m = distances_to_hazards(layout, order, hazards)
    judges = [
        Judge(layout, hazards, train, obeys, collector) for train in design.line.trains for obeys in (False, True)
    ]
    explorers = [Explorer(judge, equipment, hazard_m) for judge in judges]
    for point in watch(order, "Driving trains"):
        chooser = Chooser(layout, equipment.groups[point.thing.name]) if isinstance(point.thing, Group) else None
        if chooser:
            findings += [*trip_findings(layout, point, chooser), *target_findings(layout, hazards, point, chooser)]
        for explorer in explorers:
            explorer.visit(point, chooser)
    findings = sorted([*findings, *collector.findings()], key=lambda finding: finding.severity != ERROR)
    return Proof(design, layout, equipment, hazards, tuple(findings), sum(each.passages for each in explorers))


def journey(design: Design | Path | str, plan: Plan) -> Journey:
    """The balises that a train meets. Raises LeuError."""
    design = design if isinstance(design, Design) else read_design(design)
    layout = Layout(design.line, design.record.groups)
    return make_journey(layout, read_equipment(design, layout), plan)


def _unassessed(design: Design, doubts: Mapping[tuple[str, str], str]) -> list[LineFinding]:
    """Without a verdict of its own, the proof can only take the design's word, if the design has one."""
    listed = {(hazard.type, hazard.id): hazard for hazard in design.record.hazards}
    return [
        LineFinding(
            "not-assessed",
            WARNING if key in listed and listed[key].supervised else ERROR,
            f"{design.line.folder}: the proof cannot assess {key[0]} {key[1]} for itself. {why}",
            *key,
        )
        for key, why in doubts.items()
    ]


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
