"""The three assessments, each from a register's path to its results."""

from fractions import Fraction
from functools import partial
from pathlib import Path

from leu.assess.approach.model import ApproachVerdict, Signal
from leu.assess.approach.rules import assess_signal
from leu.assess.approach.sketch import sketch_signal
from leu.assess.assessment import Assessment, Guideline
from leu.assess.speed_signs.model import SignVerdict, SpeedSign
from leu.assess.speed_signs.rules import TurnoutSigns, assess_sign
from leu.assess.speed_signs.sketch import sketch_sign
from leu.assess.text_cells import folded
from leu.assess.turnouts.design_speeds import read_design_speeds
from leu.assess.turnouts.model import Turnout, TurnoutVerdict
from leu.assess.turnouts.rules import assess_turnout
from leu.assess.turnouts.sketch import sketch_turnout
from leu.assess.turnouts.tables import ESC_250
from leu.assess.working import shown

TURNOUTS = Guideline(
    title="Turnouts",
    source="AMS Identification of High Risk Turnouts, version 3.0",
    asset=Turnout,
    needs=("id", "turnout"),
    verdict=TurnoutVerdict,
    headings={
        "risk": "Risk",
        "approach_speed": "Approach",
        "pmas": "PMAS",
        "supervised_speed": "Supervise to",
        "protect_sign": "Protect sign",
        "area_of_concern_m": "Area of Concern (m)",
    },
    sketch=sketch_turnout,
)
SPEED_SIGNS = Guideline(
    title="Speed signs",
    source="AMS Identification of High Risk Speed Sign Reductions, version 1.0",
    asset=SpeedSign,
    needs=("id", "high"),
    verdict=SignVerdict,
    headings={"risk": "Risk", "lota_m": "LOTA (m)"},
    sketch=sketch_sign,
)
APPROACH = Guideline(
    title="Approach balise groups",
    source="Approach Balise Group Selection and Position Design Guideline, version 1.1",
    asset=Signal,
    needs=("id", "hazard", "position"),
    verdict=ApproachVerdict,
    headings={"verdict": "Verdict", "distance_m": "Before the hazard (m)", "gain_s": "Gain (s)"},
    sketch=sketch_signal,
)


def assess_turnouts(path: Path, *, design_speeds: Path | None = None, sheet: str | None = None) -> Assessment:
    """Assesses a turnout register. `design_speeds` is a file with the ESC-250 table."""
    speeds = read_design_speeds(Path(design_speeds)) if design_speeds else ESC_250
    assessment = Assessment(TURNOUTS, Path(path), partial(assess_turnout, single_speeds=speeds), sheet)
    if design_speeds:
        assessment.consulted["ESC-250 design speeds"] = Path(design_speeds)
    return assessment


def assess_speed_signs(path: Path, *, turnouts: Assessment | None = None, sheet: str | None = None) -> Assessment:
    """Assesses a speed sign register, carrying over the signs that `turnouts` made high risk."""
    if turnouts is None:
        return Assessment(SPEED_SIGNS, Path(path), assess_sign, sheet)
    protecting: dict[str, list[str]] = {}
    undecided: dict[str, list[str]] = {}
    names = {}
    for result in turnouts.results:
        if result.verdict is None and result.asset.sign2_id:
            undecided.setdefault(folded(result.asset.sign2_id), []).append(result.id)
        elif result.verdict and (name := result.verdict.protect_sign):
            protecting.setdefault(folded(name), []).append(result.id)
            names[folded(name)] = name
    rule = partial(assess_sign, turnouts=TurnoutSigns(protecting, undecided))
    assessment = Assessment(SPEED_SIGNS, Path(path), rule, sheet)
    assessment.consulted |= {**turnouts.consulted, "Register": Path(path), "Turnout register": turnouts.register.path}
    assessment.warnings += turnouts.warnings
    assessment.notices += turnouts.notices
    present = {folded(result.id) for result in assessment.results}
    assessment.warnings += [
        f"{path}: no row has the id {name!r}, a high risk sign for turnout {protecting[key][0]}. Add the sign."
        for key, name in names.items()
        if key not in present
    ]
    if failed := [result for result in turnouts.results if result.error]:
        assessment.warnings.append(
            f"{turnouts.register.path}: rows without a verdict: {len(failed):,}, from row {failed[0].row.number}. "
            "A sign may be missed: run `leu assess turnouts` on it."
        )
    return assessment


def assess_approach(path: Path, *, capacity_threshold: float | None = None, sheet: str | None = None) -> Assessment:
    """Assesses signals for approach groups. Under `capacity_threshold`, in per cent, a line needs none."""
    threshold = None if capacity_threshold is None else Fraction(str(capacity_threshold))
    assessment = Assessment(APPROACH, Path(path), partial(assess_signal, capacity_threshold=threshold), sheet)
    if threshold is not None:
        assessment.settings["Capacity threshold"] = f"{shown(threshold)}%"
    return assessment
