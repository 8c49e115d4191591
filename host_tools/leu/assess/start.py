"""Starting the site of a supervised turnout, with the assessed speeds in its responses."""

import math
from pathlib import Path
from typing import NamedTuple

from leu.assess.assessment import Assessment, Result
from leu.assess.braking import slowing_m
from leu.assess.turnouts.model import Turnout, TurnoutVerdict, exit_speed
from leu.assess.working import Number, shown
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
    after = after_high = turnout
    if slower := exit_speed(row):  # a rise must not release the train before a hazard that it is supervised for
        hazards = [] if verdict.lowest_hazard_speed is None else [verdict.lowest_hazard_speed]
        after, after_high = min(slower, line, *hazards), min(row.exit_high or slower, line_high, *hazards)
    return SiteSpeeds(*map(math.floor, (line, line_high, turnout, after, after_high)))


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
        line_speed_high_kmh=speeds.line_high,
        exit_speed_high_kmh=speeds.exit_high,
        notify=notes.append,
    )
    line, after = _by_category(line_kmh, speeds.line_high), _by_category(exit_kmh, speeds.exit_high)
    notes.insert(0, f"Started {folder}: line speed {line}, {turnout_kmh} km/h at the turnout, {after} after it.")
    if circuit:
        notes.append("Every turnout response has that speed, whatever its name: correct those for another turnout.")
    else:
        notes.append("Its table is for this turnout alone, with contact sensing. --circuit chooses a standard one.")
    if exit_speed(row) is None:
        notes.append("The register has no exit line speed, so the speed does not rise after the turnout.")
    return notes + _cautions(row, speeds, toe_m) + [f"Review: {text}" for text in result.review]


def _by_category(kmh: int, high_kmh: int) -> str:
    return f"{kmh} km/h" + (f" ({high_kmh} for High trains)" if high_kmh != kmh else "")


def _cautions(row: Turnout, speeds: SiteSpeeds, toe_m: float | None) -> list[str]:
    notes = []
    signs = _signs_ahead(row, toe_m)
    fastest = max(filter(None, (speed for sign in signs for speed in sign)))
    braking_m = math.ceil(sum(slowing_m(fastest, speeds.turnout)))
    if speeds.turnout < fastest and (toe_m is None or toe_m < braking_m):
        notes.append(
            f"A train needs {braking_m} m to slow on the level: place the group at least that far from the toe."
        )
    if len(set(signs)) > 1:
        first, second = ("/".join(shown(speed) for speed in sign if speed) for sign in signs)
        notes.append(
            f"Sign 1 shows {first} km/h and sign 2 shows {second} km/h. The line speed is the lower, from the group "
            "on, so a train that passes the group at the higher is braked. Correct it once the group is placed."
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
