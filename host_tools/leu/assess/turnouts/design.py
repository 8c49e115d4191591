"""Clause 7.2: what the turnout is, and its design speed."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from leu.assess.turnouts.geometry import Geometry
from leu.assess.turnouts.model import Turnout
from leu.assess.turnouts.tables import Standard, standards
from leu.assess.working import Number, Working, listed, shown

SEPARATE_FROM_M = 13
SPEED_BAND_KMH = 5
GAUGE_M = 1.435
DESIGN_SPEEDS_HINT = ", which --design-speeds can supply"


class Part(NamedTuple):
    """One turnout of a layout. `standard` is None for one that the tables do not list."""

    name: str
    standard: Standard | None


class Layout(NamedTuple):
    parts: tuple[Part, ...]
    crossover: bool  # two turnouts too close to be taken separately


def clause_7_2_1_layout(row: Turnout, work: Working) -> Layout | None:
    between_m = row.straight_between_m
    if row.turnout is None:
        work.ask("its geometry decides the design speed and the allowance", "turnout")
        return None
    if row.second_turnout is None:
        if (between_m, row.second_crossing, row.second_switch_m) != (None, None, None):
            work.ask("the row has other details of a crossover; clear them for a single turnout", "second_turnout")
            return None
        part = _part(row.turnout, row.crossing, row.switch_m, "", work)
        work.step("7.2", f"A single turnout: {part.name}.")
        return Layout((part,), crossover=False)
    if between_m is None:
        work.ask(f"turnouts less than {SEPARATE_FROM_M} m apart are one crossover", "straight_between_m")
        return None
    crossover = between_m < SEPARATE_FROM_M
    first = _part(row.turnout, row.crossing, row.switch_m, "", work)
    second = _part(row.second_turnout, row.second_crossing, row.second_switch_m, "second_", work)
    reading = f"under {SEPARATE_FROM_M} m: one crossover" if crossover else f"{SEPARATE_FROM_M} m or more: two turnouts"
    work.step("7.2.1", f"{first.name} and {second.name} have {shown(between_m)} m of straight between, {reading}.")
    return Layout((first, second), crossover)


def _part(shape: Geometry, crossing: str | None, switch_m: Number | None, prefix: str, work: Working) -> Part:
    found = standards(shape, crossing, switch_m)
    if len(found) > 1:
        work.ask(f"the tables list {shape} with two switch lengths", f"{prefix}switch_m")
    elif found and found[0].switch_m and switch_m is None:
        work.flag(f"{prefix}switch_m is blank, so the turnout was taken as the standard {found[0]}.")
    if found:
        return Part(str(found[0]), found[0])
    listed_as = [str(standard) for standard in standards(shape, None, None)]
    differs = f" with this crossing or switch; the tables have {listed(listed_as)}" if listed_as else ""
    work.flag(f"{shape} is not a standard turnout{differs}. It gets no overspeed allowance.")
    return Part(f"{shape} (not standard)", None)


def clause_7_2_design_speed(
    row: Turnout, layout: Layout, single_speeds: Mapping[Standard, int], work: Working
) -> Number | None:
    """The lowest of the tables' speeds and the register's own, which must stand in for any that the tables lack."""
    if row.main_line is None and row.design_speed is None:
        work.ask("the tables of design speeds hold only on a straight main line", "main_line")
        return None
    speeds, gaps = [], []
    if row.main_line == "curved":
        gaps.append("on a curved main line it must be calculated (clause 7.2.2)")
        work.step("7.2.2", "The main line is curved, so the design speed is a calculated one.")
    else:
        for part in layout.parts:
            speed, source = _tabled_speed(part, layout.crossover, single_speeds)
            if speed is None:
                gaps.append(source)
            else:
                speeds.append(speed)
                work.step("7.2.1" if layout.crossover else "7.2", f"{source} gives {part.name} {speed} km/h.")
    if row.design_speed is None and gaps:
        work.ask("; ".join(dict.fromkeys(gaps)), "design_speed")
        return None
    if row.design_speed is not None:
        given = clause_7_2_2_round_down(row.design_speed, work)
        if speeds and (given > min(speeds) or (given < min(speeds) and not gaps)):
            work.flag(f"design_speed is {given} km/h and the tables give {min(speeds)} km/h. The lower was used.")
        if not speeds and given > min(map(_fastest_kmh, filter(None, (row.turnout, row.second_turnout)))):
            work.flag(f"design_speed is {given} km/h, which is more than such a turnout's curve allows. Check it.")
        speeds.append(given)
    if len(speeds) > 1:
        work.step("7.2.1", f"The design speed is the lowest: {min(speeds)} km/h.")
    return min(speeds)


def _fastest_kmh(shape: Geometry) -> float:
    """A bound to catch a slip of the keys: the speed at about 190 mm of cant deficiency, on standard gauge."""
    return 4 * math.sqrt(shape.radius_m or 2 * GAUGE_M * shape.rate**2)


def _tabled_speed(part: Part, crossover: bool, single_speeds: Mapping[Standard, int]) -> tuple[int | None, str]:
    """A speed and its source, or None and the reason."""
    if part.standard is None:
        return None, f"for {part.name} it must be calculated (clause 7.2.2)"
    if crossover:
        table, speed = "Table 1" if part.standard.geometry.radius_m else "Table 2", part.standard.crossover_speed
        return speed, table if speed else f"{table} leaves that of {part.name} to be calculated"
    speed = single_speeds.get(part.standard)
    return speed, "ESC-250" if speed else f"that of {part.name} is in ESC-250{DESIGN_SPEEDS_HINT}"


def clause_7_2_2_round_down(speed: Number, work: Working) -> int:
    band = speed // SPEED_BAND_KMH * SPEED_BAND_KMH
    rounding = "" if band == speed else f", rounded down to {band} km/h"
    work.step("7.2.2", f"The register gives a design speed of {shown(speed)} km/h{rounding}.")
    return band
