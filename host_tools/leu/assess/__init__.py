"""Which turnouts, speed signs and signals need protection, by Transport for NSW's three AMS guidelines."""

from leu.assess.assessment import Assessment
from leu.assess.guidelines import assess_approach, assess_speed_signs, assess_turnouts

__all__ = ["Assessment", "assess_approach", "assess_speed_signs", "assess_turnouts"]
