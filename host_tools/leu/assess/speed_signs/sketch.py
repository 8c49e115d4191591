"""The sketch of a speed sign: a train that passes it at the previous speed, and only then brakes."""

from leu.assess.braking import slowing_m
from leu.assess.sketch import Sketch, Style, curve
from leu.assess.speed_signs.model import SignVerdict, SpeedSign
from leu.assess.speed_signs.reduction import profiles
from leu.assess.working import shown


def sketch_sign(sign: SpeedSign, verdict: SignVerdict | None) -> Sketch | None:
    known = profiles(sign)
    if not known:
        return None
    sketch = Sketch("the sign")
    if verdict and verdict.lota_m:
        sketch.zone = f"LOTA {shown(verdict.lota_m)} m", verdict.lota_m
    sketch.mark("Sign", 0)
    for at_m in (sign.platform_m, *(platform.at_m for platform in sign.more_platforms)):
        sketch.mark("Platform", at_m)
    for at_m in (sign.crossing_m, *(crossing.at_m for crossing in sign.more_crossings)):
        sketch.mark("Level crossing", at_m)
    lengths = [float(sum(slowing_m(previous, speed))) for _, previous, speed in known]
    end = 1.15 * max(100, *lengths, *(at for _, at in sketch.marks))
    styles: tuple[Style, Style] = "train", "second"
    for (name, previous, speed), length, style in zip(known, lengths, styles, strict=False):
        label = f"Signs on {name}: {shown(previous)} to {shown(speed)} km/h"
        sketch.line(label, "posted", (-end / 5, previous), (0, previous), (0, speed), (end, speed))
        if previous > speed:
            braking = curve(float(slowing_m(previous, speed)[0]), float(previous), length, float(speed))
            sketch.line(f"Train braking late on {name}", style, (0, previous), *braking)
    return sketch
