"""Site folders for tests."""

import csv
from pathlib import Path

from leu.sites.model import INPUTS
from leu.sites.new import new_site
from leu_firmware.image_format import MAX_SITE_TELEGRAMS

_OUTPUT = """
[[output]]
group = {{ nid_c = 1, nid_bg = {number} }}
[output.track]
line_speed_kmh = 160
authority_m = 3200
gradients = [{{ at_m = 0, permille = 4 }}, {{ at_m = 700, permille = -12 }}, {{ at_m = 760, permille = 0 }}]
linking = [{{ at_m = 1500, nid_bg = 50 }}]
[[output.response]]
name = "Step 0"
trip = true
"""
_RESPONSE = """
[[output.response]]
name = "Step {number}"
targets = [{{ at_m = {at_m}, speed_kmh = 25 }}, {{ at_m = 1200, speed_kmh = 40 }}, {{ at_m = 1260, speed_kmh = 60 }}]
"""


def edit(path: Path, old: str, new: str) -> None:
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def standard_site(folder: Path, circuit: str = "12") -> Path:
    new_site(circuit, folder)
    return folder


def largest_site(folder: Path, outputs: int = 4, responses: int = MAX_SITE_TELEGRAMS // 4) -> Path:
    """Writes a site whose outputs each have 24 inputs and 64 masks."""
    folder.mkdir()
    text = 'format = 1\n[site]\nid = "largest"\nrevision = 1\n'
    for number in range(1, outputs + 1):
        text += _OUTPUT.format(number=number)
        text += "".join(_RESPONSE.format(number=step, at_m=500 + 10 * step) for step in range(1, responses))
    (folder / "site.toml").write_text(text, encoding="utf-8")
    lamps = ["TOP R", "TOP Y", "TOP G", "LH JP", "BOL (RH)", "3(M)A HR"]
    with (folder / "masks.csv").open("w", newline="", encoding="utf-8") as file:
        table = csv.writer(file)
        header = [f"{name} {lamps[index % 6]} - Signal {index // 6}" for index, name in enumerate(INPUTS)]
        table.writerow(["Mask", "Signal Aspect", *header, "AMS Response"])
        for mask in range(64):
            codes = ["11" if mask >> index % 6 & 1 else "10" for index in range(len(INPUTS))]
            table.writerow([mask + 1, f"Medium Turnout {mask}", *codes, f"Step {mask % responses}"])
    return folder
