"""The designer and the prover together, from a line's tables to an LEU."""

import json
import random
import re
import shutil
from pathlib import Path

import pytest

from leu.images.build import build_site
from leu.lines.design import design_line
from leu.lines.prove import prove
from leu.simulator.runtime import find_runtime
from tests.host_tools.lines.random_journeys import violations
from tests.host_tools.lines.random_lines import write_random_line
from tests.running import running

JUNCTION = Path(__file__).parents[3] / "examples" / "lines" / "junction"


@pytest.fixture
def junction(tmp_path):
    design_line(JUNCTION, tmp_path / "design")
    return tmp_path / "design"


def errors(design):
    return [finding.message for finding in prove(design).errors]


def change(path, pattern, replacement):
    text, count = re.subn(pattern, replacement, path.read_text(encoding="utf-8"))
    assert count
    path.write_text(text, encoding="utf-8")


@pytest.mark.parametrize("name", ["junction", "st-gallen-wil"])
def test_a_reference_line_is_designed_built_and_proved(shared, tmp_path, name):
    design_line(shared / "lines" / name, tmp_path / name)
    assert all(build_site(site) for site in (tmp_path / name / "sites").iterdir())
    assert errors(tmp_path / name) == []


@pytest.mark.parametrize("seed", range(8))
def test_a_random_line_proves_and_no_random_journey_refutes_it(tmp_path, seed):
    design_line(write_random_line(tmp_path / "line", seed), tmp_path / "design")
    proof = prove(tmp_path / "design")
    main = proof.design.line.tracks["Main"]
    assert (main.to_km < main.from_km) == bool(seed % 2)
    assert [finding.message for finding in proof.errors] == []
    assert list(violations(proof, seed, 8)) == []


def test_the_search_finds_each_hazard_that_random_journeys_pass_too_fast(junction, monkeypatch):
    monkeypatch.setattr("leu.lines.prove.target_findings", lambda *arguments: ())
    rng, refuted = random.Random(0), 0
    for path in sorted(junction.glob("sites/*/site.toml")):
        text = path.read_text(encoding="utf-8")
        path.write_text(
            re.sub(r"(?<!= )\{ at_m = \d+, speed_kmh.*?\},?", lambda target: target[0] * (rng.random() < 0.3), text)
        )
        proof = prove(junction)
        passed = {(kind, name) for kind, name, _ in violations(proof, 0, 20)}
        assert passed <= {(finding.kind, finding.id) for finding in proof.errors}
        refuted += len(passed)
        path.write_text(text, encoding="utf-8")
    assert refuted >= 3


def move_the_initiating_group(design):
    """From signal 11 to 150 m before the overlap's signal, with every distance to it and from it put right."""
    by_m, sites = 1050, design / "sites"
    groups = {group["name"]: group for group in json.loads((design / "design.json").read_text())["groups"]}
    moved = groups["signal 11"]
    change(design / "design.json", rf'"km": {moved["km"]}, "con', f'"km": {moved["km"] + by_m / 1000:.3f}, "con')
    change(sites / "signal-11" / "site.toml", r"at_m = (\d{4})", lambda at: f"at_m = {int(at[1]) - by_m}")
    change(sites / "signal-9" / "site.toml", r"(\d+)(, nid_bg)", lambda at: f"{int(at[1]) + by_m}{at[2]}")
    change(sites / "signal-9" / "site.toml", r"\{ at_m = \d+, speed_kmh = 45.*?\},?", "")


def swap_two_routes(design):
    change(design / "sites" / "signal-7" / "masks.csv", r"(A2 [^,]*),(A3 [^,]*)", r"\2,\1")


@pytest.mark.parametrize(
    ("mistake", "rule", "about"),
    [
        (move_the_initiating_group, "too-fast", "13"),
        (("signal-7", r"\{ at_m = \d+, speed_kmh = 25 \},?", ""), "too-fast", "52"),
        (swap_two_routes, "too-fast", "52"),
        (("signal-3", r"\[\[look_ahead.source\]\]\n.*\n.*\n", ""), "unfed-input", "signal 3"),
        (("signal-9", r"linking = .*\n", ""), "unannounced-group", "signal 11"),
        (("signal-7", "speed_kmh = 60", "speed_kmh = 65"), "too-fast", "51"),
    ],
    ids=["group too near", "target removed", "inputs swapped", "look-ahead dropped", "link dropped", "speed raised"],
)
def test_a_mistake_in_the_example_is_caught(junction, mistake, rule, about):
    if callable(mistake):
        mistake(junction)
    else:
        change(junction / "sites" / mistake[0] / "site.toml", *mistake[1:])
    assert (rule, about) in {(finding.rule, finding.id) for finding in prove(junction).errors}


def test_a_generated_site_is_loaded_and_verified_on_micropython(junction, leu, tmp_path):
    if not find_runtime().is_micropython:
        pytest.skip("needs MicroPython's unix port")
    site, line, image = (
        junction / "sites" / "signal-7",
        shutil.copytree(JUNCTION, tmp_path / "line"),
        tmp_path / "7.leu",
    )
    with running(site) as simulator:
        change(line / "turnouts.csv", ",60\n", ",50\n")
        design_line(line, junction)
        assert errors(junction) == []
        assert leu("verify", site, "--port", simulator.port, cwd=tmp_path).returncode == 1
        assert leu("build", site, "-o", image).returncode == 0
        assert leu("load", image, "--port", simulator.port, cwd=tmp_path).returncode == 0
        assert leu("verify", site, "--port", simulator.port, cwd=tmp_path).returncode == 0
