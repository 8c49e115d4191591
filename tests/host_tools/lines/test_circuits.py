"""Which standard circuit an LEU of a line gets."""

import shutil

import pytest

from leu.lines.design import design_line
from leu.lines.prove import prove
from leu.proof.origin import DEPARTS, check_origin
from leu.sites.load import find_sites, load_site
from tests.host_tools.lines.editing import JUNCTION

OVERLAP, TURNOUTS = "overlap", "turnouts"


def circuits(folder, hazard, sensing, light, block_km, warned):
    """Signal 0 protects the hazard, and 1 to 5 stand in rear. `warned` has two warning signals."""
    folder.mkdir()
    shutil.copy(JUNCTION / "line.toml", folder)
    signals = ["id,track,km,sensing,light,overlap_high,overlap_medium,warning_signals"]
    for number in range(6):
        speeds = "20,20" if (hazard, number) == (OVERLAP, 0) else ","
        signals.append(f"{number},Main,{8 - number * block_km:.3f},{sensing},{light},{speeds},{1 + (number == warned)}")
    tables = {"tracks": ["id,from_km,to_km,high,medium,end", "Main,0,12,100,100,open"], "signals": signals}
    if hazard == TURNOUTS:
        tables["tracks"] += ["A,8.1,12,60,60,open", "B,8.2,12,60,60,open"]
        tables["turnouts"] = [
            "id,track,km,to_track,to_km,turnout,crossing,main_line,design_speed,posted_speed",
            "51,Main,8.05,A,8.1,500:12,curved,straight,25,25",
            "52,Main,8.15,B,8.2,500:12,curved,straight,40,40",
        ]
    for name, rows in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(rows))
    record = design_line(folder, folder / "design").record
    assert not prove(folder / "design").errors
    sites = map(load_site, find_sites([folder / "design"]))
    assert DEPARTS not in {found.rule for site in sites for found in check_origin(site)}
    return [leu.circuit for leu in sorted(record.leus, key=lambda leu: leu.signal)]


@pytest.mark.parametrize(
    ("hazard", "sensing", "light", "block_km", "warned", "expected"),
    [
        (OVERLAP, "contact", "single", 0.45, None, ["21", "23", "24", "24"]),
        (OVERLAP, "contact", "double", 0.45, None, ["21", "23", "26", "27"]),
        (OVERLAP, "current", "single", 0.8, None, ["29", "30-1", "30-2"]),
        (OVERLAP, "current", "double", 0.45, 1, ["32", "33-1", "33-2", "33-3"]),
        (TURNOUTS, "contact", "single", 0.8, None, ["generated", "6A", "8"]),
        (TURNOUTS, "contact", "double", 0.45, 0, ["generated", "6A", "7", "9"]),
    ],
)
def test_an_leu_gets_the_circuit_for_its_place_and_its_signal(
    tmp_path, hazard, sensing, light, block_km, warned, expected
):
    assert circuits(tmp_path / "line", hazard, sensing, light, block_km, warned) == expected
