"""Writes a breach as an image and a trace that `leu sim --trace` plays."""

from dataclasses import replace

from leu.images.format import pack_image
from leu.sites.model import INPUTS
from tests.tables import image_of, output_of


def trace_of(breach):
    rows, before = ["time_ms,input,level"], dict.fromkeys(breach.shape.aspects[0], "off")
    for scan, (lit, fault) in enumerate(breach.levels, 1):
        for name, was in before.items():
            bit = 1 << INPUTS.index(name)
            before[name] = "fault" if fault & bit else "on" if lit & bit else "off"
            if before[name] != was:
                rows.append(f"{scan * breach.shape.timing.scan_ms},{name},{before[name]}")
    return "\n".join([*rows, f"{len(breach.levels) * breach.shape.timing.scan_ms},,", ""])


def write_breach(breach, folder):
    """Returns the arguments of the command that plays it. A trace has no link, so its N inputs arrive without delay."""
    shape = breach.shape
    output = output_of([(mask.codes, shape.ranks[mask.response]) for mask in shape.masks], len(shape.ranks))
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "site.leu").write_bytes(pack_image(replace(image_of(output), timing=shape.timing)))
    (folder / "trace.csv").write_text(trace_of(breach))
    return ["sim", str(folder / "site.leu"), "--trace", str(folder / "trace.csv")]
