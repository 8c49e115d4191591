"""Clause 7.4: the actual permitted overspeed allowance (APOA)."""

from leu.assess.turnouts.design import Layout, Part
from leu.assess.turnouts.model import Turnout
from leu.assess.turnouts.tables import CONSTRAINED_ALLOWANCE
from leu.assess.working import Working, shown

DIAMOND_WITHIN_M = 10
DIAMOND_RADIUS_M = 1000
CONSECUTIVE_TURNOUTS = 2


def clause_7_4_allowance(row: Turnout, layout: Layout, work: Working) -> int:
    if row.main_line == "curved":
        work.step("5.4.1", "In a curved main line a turnout is not standard, so no table gives an allowance: 0 km/h.")
        return 0
    unconstrained = min(clause_7_4_6_to_9_unconstrained(part, layout.crossover, work) for part in layout.parts)
    diamond = clause_7_4_2_and_3_diamond(row, work)
    constrained = any([diamond, clause_7_4_4_slip(row, work), clause_7_4_5_consecutive_turnouts(row, work)])
    allowance = CONSTRAINED_ALLOWANCE if constrained else unconstrained
    if diamond is None and allowance != CONSTRAINED_ALLOWANCE:
        work.ask(f"a diamond within {DIAMOND_WITHIN_M} m takes the allowance away", "diamond_m")
        return CONSTRAINED_ALLOWANCE
    basis = "A constraining rule applies" if constrained else "Nothing lowers it"
    work.step("7.4.1", f"{basis}, so the actual allowance is {allowance} km/h.")
    return allowance


def clause_7_4_6_to_9_unconstrained(part: Part, crossover: bool, work: Working) -> int:
    standard = part.standard
    if standard is None:
        work.step("7.4.1", f"No table gives {part.name} an allowance: 0 km/h.")
        return 0
    tangential = standard.geometry.radius_m is not None
    if crossover and standard.crossover_allowance is not None:
        clause, table = ("7.4.7", 4) if tangential else ("7.4.9", 6)
        allowance = standard.crossover_allowance
    else:
        clause, table = ("7.4.6", 3) if tangential else ("7.4.9" if crossover else "7.4.8", 5)
        allowance = standard.single_allowance
    work.step(clause, f"Table {table} gives {part.name} an unconstrained allowance of {allowance} km/h.")
    return allowance


def clause_7_4_2_and_3_diamond(row: Turnout, work: Working) -> bool | None:
    """Constraining rules 1 and 2. None is a diamond at an unknown distance."""
    clause = "7.4.3" if row.diamond == "curved" else "7.4.2"
    if row.diamond_m is None:
        absent = row.diamond is None and row.diamond_radius_m is None
        work.step(clause, "No diamond is recorded." if absent else "The diamond's distance is not given.")
        return False if absent else None
    diamond = f"The {row.diamond + ' ' if row.diamond else ''}diamond at {shown(row.diamond_m)} m"
    if row.diamond_m > DIAMOND_WITHIN_M:
        work.step(clause, f"{diamond} is more than {DIAMOND_WITHIN_M} m away.")
        return False
    radius_m = row.diamond_radius_m
    if row.diamond == "straight":
        outcome = "rule 1 applies"
    elif radius_m is not None and radius_m <= DIAMOND_RADIUS_M:
        outcome = f"its radius of {shown(radius_m)} m is {DIAMOND_RADIUS_M} m or less, so rule 2 applies"
    else:
        outcome = "it is taken as constraining"
        work.flag(
            f"The diamond is not known to be straight or of {DIAMOND_RADIUS_M} m radius or less. The guideline "
            "does not cover a gentler curve, so the allowance was taken as 0."
        )
    work.step(clause, f"{diamond} is within {DIAMOND_WITHIN_M} m: {outcome}.")
    return True


def clause_7_4_4_slip(row: Turnout, work: Working) -> bool:
    work.step("7.4.4", "The turnout has a slip: rule 3 applies." if row.slip else "No slip is recorded.")
    return bool(row.slip)


def clause_7_4_5_consecutive_turnouts(row: Turnout, work: Working) -> bool:
    count = row.consecutive_turnouts
    if count is None:
        work.step("7.4.5", "No run of consecutive turnouts is recorded.")
        return False
    applies = count > CONSECUTIVE_TURNOUTS
    outcome = (
        f"more than {CONSECUTIVE_TURNOUTS}: rule 4 applies" if applies else f"not more than {CONSECUTIVE_TURNOUTS}"
    )
    work.step("7.4.5", f"The count of consecutive turnouts is {shown(count)}, {outcome}.")
    return applies
