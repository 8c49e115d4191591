"""The sketch of a turnout, which is drawn as a point: the approach lies before it and the exit line after."""

from leu.assess.braking import slowing_m
from leu.assess.sketch import Sketch, curve
from leu.assess.turnouts.model import Hazard, Turnout, TurnoutVerdict, exit_speed, repositioning_m
from leu.assess.working import Number, shown


def sketch_turnout(row: Turnout, verdict: TurnoutVerdict | None) -> Sketch | None:
    verdict = verdict or TurnoutVerdict("")
    first = max(row.sign1_high or 0, row.sign1_medium or 0)
    second = max(row.sign2_high or 0, row.sign2_medium or 0)
    sketch = Sketch("the turnout")
    sketch.mark(f"Turnout, posted {shown(row.posted_speed)}" if row.posted_speed else "Turnout", 0)
    for hazard in (Hazard(row.hazard, row.hazard_m, row.hazard_speed), *row.more_hazards):
        sketch.mark(hazard.name or "Hazard", hazard.at_m)
    for at_m in (row.exit_crossing_m, *(crossing.at_m for crossing in row.more_exit_crossings)):
        sketch.mark("Level crossing", at_m)
    approach, held = verdict.approach_speed, verdict.supervised_speed
    braking_m = float(slowing_m(approach, held)[1]) if approach and held is not None and approach > held else 0
    start = -1.2 * max(250, braking_m, float(row.sign2_to_toe_m or 0))
    end = 1.15 * max(200, verdict.area_of_concern_m or 0, *(at for _, at in sketch.marks))
    if second and row.sign2_to_toe_m is not None:
        at = -row.sign2_to_toe_m
        sketch.mark((row.sign2_id or "Sign 2") + (", protect" if verdict.protect_sign else ""), at)
        before = [(start, first), (at, first)] if first else []
        speeds = f"{shown(first)}, then {shown(second)}" if first else shown(second)
        sketch.line(f"Signs {speeds} km/h", "posted", *before, (at, second), (0, second))
    elif first:
        sketch.line(f"Sign 1, {shown(first)} km/h", "posted", (start, first), (0, first))
    if to_speed := exit_speed(row):
        sketch.line(f"Exit line {shown(to_speed)} km/h", "posted", (0, to_speed), (end, to_speed))
    if verdict.pmas:
        sketch.line(f"PMAS {shown(verdict.pmas)} km/h", "limit", (start, verdict.pmas), (0, verdict.pmas))
    if verdict.area_of_concern_m and to_speed:
        _exit_line(sketch, row, verdict, verdict.area_of_concern_m, to_speed)
    if approach and held is not None:
        braking = curve(-braking_m, float(max(approach, held)), 0, float(held))
        sketch.line(f"Supervised to {shown(held)} km/h", "train", *braking, (end / 6, held))
    return sketch if sketch.lines else None


def _exit_line(sketch: Sketch, row: Turnout, verdict: TurnoutVerdict, area_m: float, to_speed: Number) -> None:
    sketch.zone = f"Area of Concern {shown(area_m)} m", area_m
    start_m = repositioning_m(row)
    sketch.mark("Repositioning", start_m)
    speed = row.posted_speed if verdict.risk == "high" else verdict.pmas
    if speed and speed > to_speed and not verdict.high_risk_reduction:
        brake_at = float(start_m + slowing_m(speed, to_speed)[0])
        braking = curve(brake_at, float(speed), area_m, float(to_speed))
        sketch.line("Fastest train on the exit line", "second", (0, speed), *braking)
