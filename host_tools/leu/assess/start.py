"""Starting the site of a supervised turnout, with the assessed speeds in its responses."""

import math
from pathlib import Path

from leu.assess.assessment import Assessment, Result
from leu.assess.braking import slowing_m
from leu.assess.turnouts.exit_line import exit_speed
from leu.assess.working import shown
from leu.errors import CheckFailed, LeuError
from leu.sites.design import Design
from leu.sites.new import new_site

LOWEST_SPEED_KMH = 5  # the smallest step of an ETCS speed


def start_site(
    turnouts: Assessment,
    name: str,
    folder: Path,
    *,
    circuit: str | None = None,
    toe_m: float | None = None,
    xlsx: bool = False,
) -> list[str]:
    """Writes the site: a standard circuit, or else a contact-sensed table for this turnout alone.

    Returns what was filled in, and what the designer must still do.
    """
    result = _supervised(turnouts, name)
    row, verdict = result.asset, result.verdict
    line_kmh = math.floor(verdict.approach_speed)
    turnout_kmh = min(math.floor(verdict.supervised_speed), line_kmh)
    # The post-turnout speed must not release the train before the hazard that it is supervised for.
    limits = [speed for speed in (exit_speed(row), row.hazard_speed if verdict.hazard_in_area else None) if speed]
    exit_kmh = math.floor(min(*limits, line_kmh)) if limits else turnout_kmh
    if min(turnout_kmh, exit_kmh) < LOWEST_SPEED_KMH:
        raise LeuError(
            f"{_place(turnouts, result)}: a speed under {LOWEST_SPEED_KMH} km/h cannot be sent as a turnout speed. "
            "Start the site with `leu new`, and end its authority at the hazard."
        )
    notes: list[str] = []
    new_site(
        circuit or Design("contact", ("turnout",), routes=("Diverging",)),
        folder,
        xlsx=xlsx,
        description=f"Turnout {result.id[:40]}, supervised to {turnout_kmh} km/h",
        line_speed_kmh=line_kmh,
        turnout_speed_kmh=turnout_kmh,
        exit_speed_kmh=exit_kmh,
        toe_m=toe_m,
        notify=notes.append,
    )
    speeds = f"line speed {line_kmh} km/h, {turnout_kmh} km/h at the turnout, {exit_kmh} km/h after it"
    notes.insert(0, f"Started {folder}: {speeds}.")
    if circuit:
        notes.append("Every turnout response has that speed, whatever its name: correct those for another turnout.")
    else:
        notes.append("Its table is for this turnout alone, with contact sensing. --circuit chooses a standard one.")
    if exit_speed(row) is None:
        notes.append("The register has no exit line speed, so the speed does not rise after the turnout.")
    braking_m = math.ceil(sum(slowing_m(line_kmh, turnout_kmh)))
    if turnout_kmh < line_kmh and (toe_m is None or toe_m < braking_m):
        notes.append(
            f"A train needs {braking_m} m to slow on the level: place the group at least that far from the toe."
        )
    others = {row.sign1_high, row.sign1_medium, row.sign2_high, row.sign2_medium} - {None, verdict.approach_speed}
    if others:
        notes.append(
            f"The approach signs also show {', '.join(map(shown, sorted(others)))} km/h: check the line speed."
        )
    return notes + [f"Review: {text}" for text in result.review]


def _supervised(turnouts: Assessment, name: str) -> Result:
    result, *others = turnouts.find(name)
    if others:
        raise LeuError(f"{_place(turnouts, result)}: row {others[0].row.number} has the same id. Give each its own.")
    if result.error:
        raise CheckFailed(turnouts.problem(result))
    if not result.verdict.supervised:
        raise LeuError(
            f"{_place(turnouts, result)}: the turnout needs no supervision, so it has no site. See why with --explain."
        )
    return result


def _place(turnouts: Assessment, result: Result) -> str:
    return f"{turnouts.register.path}: row {result.row.number} ({result.id})"
