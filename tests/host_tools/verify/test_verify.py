import json
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from leu.images.build import open_image
from leu.images.format import pack_image
from leu.simulator.process import simulate
from leu.simulator.runtime import find_runtime
from leu.sites.circuits import circuits
from leu.sites.evaluate import select
from leu.sites.new import new_site
from leu.verify import cases_for, run_cases
from tests.host_tools.sites.making import make
from tests.puppet import Puppet, PuppetWire
from tests.running import running
from tests.tables import image_of, install, output_of, standard


@pytest.fixture
def failures(tmp_path):
    """Verifies an LEU that runs `loaded`, after `sabotage`, by its lines alone."""
    if not find_runtime().is_micropython:
        pytest.skip("needs MicroPython's unix port")
    puppet = Puppet()

    def run(site, loaded=None, sabotage="", thorough=False):
        puppet.do(f"rig = Rig(args[0])\n{sabotage}", install(loaded or site, tmp_path))
        leu = PuppetWire(puppet).connect()
        results = list(run_cases(leu, site, cases_for(site, thorough)))
        assert not leu.status().bench
        return [result for result in results if result.result != "pass"], len(results)

    yield run
    puppet.close()


def with_mask(image, number, **changes):
    masks = tuple(replace(mask, **changes) if mask.number == number else mask for mask in image.outputs[0].masks)
    return replace(image, outputs=(replace(image.outputs[0], masks=masks),))


@pytest.mark.parametrize("circuit", circuits())
def test_every_standard_circuit_passes_and_its_cases_cover_the_table(failures, circuit):
    image = standard(circuit)
    output, cases = image.outputs[0], cases_for(image)
    assert failures(image) == ([], len(cases))
    assert {case.mask for case in cases if case.kind == "mask"} == {mask.number for mask in output.masks}
    assert any(case.kind == "no-mask" and select(output.masks, case.state) is None for case in cases)
    assert {name for case in cases for name, code in case.state.items() if code == "00"} == set(output.labels)


def test_a_wrong_mask_fails_as_wrong_side(failures):
    failed, _ = failures(standard("12"), with_mask(standard("12"), 3, response="Line Speed"))
    assert "mask 3 Caution" in [result.case for result in failed]
    assert all((result.observed, result.wrong_side) == ("Line Speed", True) for result in failed)


def test_a_mask_that_ignores_an_input_fails(failures):
    codes = {**standard("12").outputs[0].masks[7].codes, "A2": "XX"}
    failed, _ = failures(standard("12"), with_mask(standard("12"), 8, codes=codes), thorough=True)
    assert "mask 8 with A2 on" in [result.case for result in failed]


@pytest.mark.parametrize("bit", [0, 500, 1022])
def test_one_flipped_bit_on_the_line_fails(failures, bit):
    sabotage = f"""
capture = rig.board.capture
def flipped(output):
    rig.board.telegrams[0][{bit >> 3}] ^= {128 >> (bit & 7)}
    found = capture(output)
    rig.board.telegrams[0][{bit >> 3}] ^= {128 >> (bit & 7)}
    return found
rig.board.capture = flipped
"""
    failed, count = failures(standard("1"), sabotage=sabotage)
    assert len(failed) == count


def test_a_dead_output_fails_though_the_leu_says_all_is_well(failures):
    rows = [({"A1": "11"}, 1), ({"A1": "10"}, 0)]
    site = image_of(output_of(rows, 2), output_of(rows, 2, 2, short=True))
    sabotage = (
        "capture = rig.board.capture\nrig.board.capture = lambda at: (1_128_960, bytes(300)) if at else capture(at)"
    )
    failed, count = failures(site, sabotage=sabotage)
    assert len(failed) == count / 2
    assert {(result.output, result.observed) for result in failed} == {(2, "no valid telegram on the line")}


@pytest.fixture
def site(tmp_path):
    new_site("5", tmp_path / "site")
    return tmp_path / "site"


def test_the_command_prints_rows_and_writes_junit(leu, site, tmp_path):
    with running(site) as sim:
        passed = leu("verify", site, "--port", sim.port, "--json")
        table = site / "masks.csv"
        table.write_text(table.read_text().replace("10,11,10", "10,11,11").replace("Otherwise", "<b>&"))
        failed = leu("verify", site, "--port", sim.port, "--junit", tmp_path / "out.xml")
    assert passed.returncode == 0 and {json.loads(line)["result"] for line in passed.stdout.splitlines()} == {"pass"}
    assert "Disconnect the balises" in passed.stderr
    assert failed.returncode == 1 and "WRONG-SIDE" in failed.stdout and "FAIL: of" in failed.stdout
    suite = ElementTree.parse(tmp_path / "out.xml").find("testsuite")
    assert int(suite.get("tests")) == len(suite.findall("testcase")) == len(failed.stdout.splitlines()) - 2
    assert int(suite.get("failures")) == len(suite.findall("testcase/failure")) >= 3
    assert "mask 4 <b>&" in [case.get("name") for case in suite.findall("testcase")]


def test_without_the_jumper_it_points_to_live(leu, site):
    with running(site, "--no-jumper") as sim:
        done = leu("verify", site, "--port", sim.port)
    assert done.returncode == 1 and "jumper" in done.stderr and "--live" in done.stderr


def test_an_image_verifies_too_and_an_empty_leu_fails(leu, tmp_path):
    (tmp_path / "a.leu").write_bytes(pack_image(standard("1")))
    with simulate([pack_image(standard("1"))], empty=True) as (sim,):
        assert leu("verify", tmp_path / "a.leu", "--port", sim.port).returncode == 1
        assert leu("load", tmp_path / "a.leu", "--port", sim.port).returncode == 0
        assert leu("verify", tmp_path / "a.leu", "--port", sim.port).returncode == 0


def at_the_signal(site, folder, turns):
    """Each turn is what the signal is set to, and what the tester then types. Returns the status and the record."""
    with running(site, "--no-jumper") as sim:
        command = [
            sys.executable,
            "-m",
            "leu",
            "verify",
            str(site),
            "--port",
            sim.port,
            "--live",
            "--tester",
            "night shift",
        ]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
        with subprocess.Popen(command, cwd=folder, text=True, bufsize=1, **pipes) as tester:
            for aspect, answer in turns:
                assert "Enter" in tester.stderr.readline()
                print(aspect, file=sim.stdin)
                print(answer, file=tester.stdin)
            tester.stdin.close()
            tester.wait(60)
    (record,) = folder.glob("verify-site-2*.txt")
    return tester.returncode, record.read_text()


def test_live_walks_through_each_aspect_and_writes_a_dated_record(site, tmp_path):
    status, record = at_the_signal(site, tmp_path, [(number, "") for number in "1234"])
    assert status == 0
    assert "PASS: all 5 cases" in record and "night shift" in record and "live, on the real inputs" in record


def test_live_keeps_a_failure_and_counts_a_skip(site, tmp_path):
    status, record = at_the_signal(site, tmp_path, [("1", ""), ("1", ""), ("2", "r"), ("3", "s")])
    assert status == 1
    assert "WRONG-SIDE" in record and "3(M)B [100 km/h]; the LEU reads A1 Revoke TSM on" in record
    assert "\nOutput 1, Line Speed - 3(M)B\n" in record
    assert "FAIL: of 6 cases, 3 passed, 1 failed (1 WRONG-SIDE), 2 not tested." in record


@pytest.mark.parametrize(("speed", "wrong_side"), [(60, True), (35, False)])
def test_another_revisions_telegram_is_ranked(failures, tmp_path, speed, wrong_side):
    site = open_image(make(tmp_path / "a" / "site"))[0]
    other = open_image(make(tmp_path / "b" / "site", edits=[("speed_kmh = 40", f"speed_kmh = {speed}")]))[0]
    failed, _ = failures(site, other)
    assert {(result.expected, result.wrong_side) for result in failed} == {("LH Turnout Speed", wrong_side)}
