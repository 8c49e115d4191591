"""Which turnouts, speed signs and signals need protection, by Transport for NSW's three AMS guidelines."""

from leu.assess import text_cells as words  # noqa: F401 (its released name: see leu.renamed)
from leu.assess.approach.model import Signal
from leu.assess.assessment import Assessment
from leu.assess.guidelines import assess_approach, assess_speed_signs, assess_turnouts
from leu.assess.single import Judgement, judge_sign, judge_signal, judge_turnout
from leu.assess.speed_signs.model import Crossing, Platform, SpeedSign
from leu.assess.turnouts.model import Hazard, Turnout

__all__ = [
    "Assessment",
    "Crossing",
    "Hazard",
    "Judgement",
    "Platform",
    "Signal",
    "SpeedSign",
    "Turnout",
    "assess_approach",
    "assess_speed_signs",
    "assess_turnouts",
    "judge_sign",
    "judge_signal",
    "judge_turnout",
]
