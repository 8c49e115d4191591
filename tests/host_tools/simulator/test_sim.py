import json
import socket
import time
from pathlib import Path

import pytest

from leu.device.client import connect
from leu.device.errors import PortError
from leu.device.log import read_log
from tests.running import running, wait_for_mask

EXAMPLES = Path(__file__).parents[3] / "examples"


def test_a_person_sets_aspects_by_name_number_or_input(tmp_path):
    with running(EXAMPLES / "turnout-12") as sim:
        for order, mask in [("  CLEAR ", 8), ("lh turnout", 5), ("B5=off", 6), ("3", 3)]:
            print(order, file=sim.stdin)
            assert wait_for_mask(sim.port, mask).python.startswith(("MicroPython", "CPython"))
        sim.stdin.write("medium\nA9=on\nleu status\nquit\n")
        assert sim.wait(20) == 0
        assert [json.loads(line)["mask"] for line in sim.stdout][-4:] == [8, 5, 6, 3]
        errors = sim.stderr.read()
        assert "'medium' names no single aspect. Did you mean 'Medium Turnout' or" in errors
        assert "unknown input" in errors and "in another terminal" in errors


def test_both_ends_of_circuit_6b_run_linked():
    with running(EXAMPLES / "6B") as sim:
        sim.stdin.write("A2=on\nsignal-3: A2=on\n")
        status = wait_for_mask(sim.port, 4)
        assert (status.links, status.link_keyed) == ((True,), True)
        sim.stdin.write("signal-3: A2=off A1=on\n")
        wait_for_mask(sim.port, 3)


def test_one_end_alone_reads_its_look_ahead_as_fault_until_a_person_sets_it():
    with running(EXAMPLES / "6B" / "signal-1") as sim:
        assert wait_for_mask(sim.port, 1).codes["N2"] == "00"
        sim.stdin.write("4\n")
        wait_for_mask(sim.port, 4)


def test_a_flash_folder_outlives_the_run(tmp_path):
    for boot in (1, 2):
        with running(EXAMPLES / "turnout-12", "--flash", tmp_path) as sim, connect(sim.port) as leu:
            assert [event.boot for event in read_log(leu) if event.event == "boot"] == [1, 2][:boot]


def test_the_leu_does_not_outlive_a_killed_simulator():
    with running(EXAMPLES / "turnout-12") as sim, connect(sim.port) as leu:
        sim.kill()
        with pytest.raises(PortError, match="the connection broke"):
            for _ in range(400):
                leu.status()
                time.sleep(0.025)


def test_a_port_in_use_is_refused(leu):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = leu("sim", EXAMPLES / "turnout-12", "--listen", taken.getsockname()[1])
    assert done.returncode == 2 and "is not free" in done.stderr


def test_the_demo_runs_the_whole_job(leu, tmp_path):
    done = leu("demo", cwd=tmp_path)
    assert done.returncode == 0 and "PASS: all" in done.stdout and "from the firmware on " in done.stdout
    assert list(tmp_path.iterdir()) == []
