"""Starting the site of a supervised turnout, with the assessed speeds in its responses."""

import math
from pathlib import Path
from typing import NamedTuple

from leu.assess.assessment import Assessment, Result
from leu.assess.braking import slowing_m
from leu.assess.turnouts.model import Turnout, TurnoutVerdict, exit_speed
from leu.assess.working import Number, listed, shown
from leu.errors import CheckFailed, LeuError
from leu.sites.design import Design
from leu.sites.new import new_site

LOWEST_SPEED_KMH = 5  # the smallest step of an ETCS speed


class SiteSpeeds(NamedTuple):
    """Whole km/h. `line` and `exit` are for every train, and those of the High category may have higher ones."""

    line: int
    line_high: int
    turnout: int
    exit: int
    exit_high: int


def site_speeds(row: Turnout, verdict: TurnoutVerdict, toe_m: float | None) -> SiteSpeeds:
    """No train is sent more than a sign allows it anywhere between the group and the turnout."""
    signs = _signs_ahead(row, toe_m)
    line_high = min(high or medium or 0 for high, medium in signs)
    line = min(filter(None, (speed for sign in signs for speed in sign)))
    turnout = min(verdict.supervised_speed or 0, line)
    after: list[Number] = [turnout, turnout]
    if slower := exit_speed(row):  # a rise must not release the train before a hazard that it is supervised for
        hazard = math.inf if verdict.lowest_hazard_speed is None else verdict.lowest_hazard_speed
        after = [math.floor(min(speed, hazard)) for speed in (min(slower, line), min(row.exit_high or 0, line_high))]
    return SiteSpeeds(*map(math.floor, (line, line_high, turnout, min(after[0], line), max(after))))


def _signs_ahead(row: Turnout, toe_m: float | None) -> list[tuple[Number | None, Number | None]]:
    """The high and medium speeds of each sign that holds somewhere past the group."""
    first, second = (row.sign1_high, row.sign1_medium), (row.sign2_high, row.sign2_medium)
    past_second = any(second) and toe_m is not None and toe_m <= (row.sign2_to_toe_m or 0)
    return [sign for sign in ([second] if past_second else [first, second]) if any(sign)]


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
    speeds = site_speeds(row, verdict, toe_m)
    line_kmh, turnout_kmh, exit_kmh = speeds.line, speeds.turnout, speeds.exit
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
    sent = f"line speed {line_kmh} km/h, {turnout_kmh} km/h at the turnout, {exit_kmh} km/h after it"
    notes.insert(0, f"Started {folder}: {sent}.")
    if circuit:
        notes.append("Every turnout response has that speed, whatever its name: correct those for another turnout.")
    else:
        notes.append("Its table is for this turnout alone, with contact sensing. --circuit chooses a standard one.")
    if exit_speed(row) is None:
        notes.append("The register has no exit line speed, so the speed does not rise after the turnout.")
    return notes + _cautions(row, speeds, toe_m) + [f"Review: {text}" for text in result.review]


def _cautions(row: Turnout, speeds: SiteSpeeds, toe_m: float | None) -> list[str]:
    notes = []
    signed = sorted({speed for sign in _signs_ahead(row, toe_m) for speed in sign if speed})
    braking_m = math.ceil(sum(slowing_m(signed[-1], speeds.turnout)))
    if speeds.turnout < signed[-1] and (toe_m is None or toe_m < braking_m):
        notes.append(
            f"A train needs {braking_m} m to slow on the level: place the group at least that far from the toe."
        )
    if len(signed) > 1:
        notes.append(
            f"The signs between the group and the turnout show {listed(list(map(shown, signed)))} km/h, and the line "
            "speed is the lowest. A train that runs at a higher one is braked at the group: give it its own speed."
        )
    if None in (row.sign1_medium, row.sign1_high) or (row.sign2_to_toe_m is not None and not row.sign2_medium):
        notes.append("A speed of an approach sign is blank. If it is lower than the line speed, correct that.")
    return notes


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
