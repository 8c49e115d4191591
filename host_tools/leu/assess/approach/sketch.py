"""The sketch of an approach: the run without a group, and with one."""

from leu.assess.approach.model import ApproachVerdict, Signal
from leu.assess.sketch import Sketch, curve
from leu.assess.working import shown


def sketch_signal(signal: Signal, verdict: ApproachVerdict | None) -> Sketch | None:
    if signal.line_speed is None or signal.target_speed is None:
        return None
    line, target = float(signal.line_speed), float(signal.target_speed)
    sketch = Sketch("the hazard")
    sketch.mark("Hazard", 0)
    sketch.mark("Signal", None if signal.signal_to_hazard_m is None else -signal.signal_to_hazard_m)
    if not (signal.deceleration and signal.acceleration and target < line):
        sketch.line(f"Line speed {shown(line)} km/h", "posted", (-300, line), (200, line))
        sketch.line(f"Target {shown(target)} km/h", "limit", (0, target), (200, target))
        return sketch

    def change_m(speed: float, rate: float) -> float:
        return (line**2 - speed**2) / 3.6**2 / (2 * rate)

    braking_m, release_m = change_m(target, float(signal.deceleration)), float(signal.release_m or 0)
    regained_m = release_m + change_m(target, float(signal.acceleration))
    group_m = float(verdict.distance_m) if verdict and verdict.distance_m is not None else None
    start, end = -1.15 * max(braking_m, group_m or 0, float(signal.signal_to_hazard_m or 0)), 1.1 * regained_m
    run = [(start, line), *curve(-braking_m, line, 0, target), *curve(release_m, target, regained_m, line), (end, line)]
    sketch.line(f"Without a group: {shown(line)} to {shown(target)} km/h", "second", *run)
    if release_m:
        sketch.zone = f"Release distance {shown(release_m)} m", release_m
    if verdict and group_m is not None:
        sketch.mark(f"Approach group, {shown(group_m)} m", -group_m)
        speed = min(line, (target**2 + (line**2 - target**2) * group_m / braking_m) ** 0.5)
        regaining = curve(-group_m, speed, change_m(speed, float(signal.acceleration)) - group_m, line)
        sketch.line(f"With the group: gains {verdict.gain_s:.1f} s", "train", *regaining, (end, line))
    return sketch
