"""That the simulation can fail. `make circuit` shows that it passes."""

import shutil

import pytest
from click.testing import CliRunner

from board.circuit import line_checks, pins
from board.circuit.__main__ import main
from board.circuit.line_bench import small_signal
from board.circuit.netlist import read_netlist
from board.circuit.spice import corners
from eurobalise import read_line
from leu.flashing.boards import boards

needs_ngspice = pytest.mark.skipif(not shutil.which("ngspice"), reason="ngspice is not installed")
DRIVER = read_netlist("driver")


def broken(findings):
    return {finding.measure.limit.title for finding in findings if not finding.measure.holds}


@needs_ngspice
@pytest.mark.parametrize(
    ("change", "limits"),
    [({}, set()), ({"R3": 2700}, {"C1 level into 120 ohms"}), ({"C18": 10e-12}, {"C1 edges, 10 to 90%"})],
)
def test_a_wrong_part_in_the_driver_breaks_its_limit(change, limits):
    assert broken(line_checks.check_c1(DRIVER.changed(change), "")) == limits


@needs_ngspice
def test_too_little_series_resistance_breaks_both_return_losses():
    assert len(broken(line_checks.check_return_loss({"": DRIVER.changed({"R13": 2.2})}))) == 2


@needs_ngspice
def test_return_loss_is_that_of_the_source_resistance():
    ohms = (10 + 0.04) * (48 / 15) ** 2 + 0.5
    swept = small_signal(DRIVER.changed({"core_henries": 1e-3}))
    assert 10 ** (-swept["C6 return loss"] / 20) == pytest.approx((170 - ohms) / (170 + ohms), rel=0.02)


@needs_ngspice
def test_a_floating_input_that_nothing_holds_sends_its_neighbours_telegram():
    unheld = DRIVER.changed({"R2": 47e3, "C11": 1e-12, "gate_threshold": 0.8})
    assert "Pin floating: C1 on a silent line" in broken(line_checks.check_silence(unheld, ""))


@needs_ngspice
def test_a_wrong_resistor_fails_the_command():
    result = CliRunner().invoke(main, ["lamp", "--set", "R1=470"])
    assert result.exit_code == 1
    assert [line.split("  ")[0] for line in result.output.splitlines() if "FAILS" in line] == [
        "Lamp: pin at 20 mA",
        "A limit FAILS.",
    ]


@pytest.mark.parametrize("change", ["R99=1k", "R1=lots", "R1", "D1=5"])
def test_a_change_that_makes_no_sense_is_refused(change):
    result = CliRunner().invoke(main, ["lamp", "--set", change])
    assert result.exit_code == 2 and result.output.startswith("error: ")


def test_corners_put_each_tolerance_at_its_worst_end():
    def ratio(netlist):
        return {"gain": netlist.value("R11") / netlist.value("R13")}

    found = corners(DRIVER, ratio)
    assert ratio(found["most gain"])["gain"] == pytest.approx(75 * 1.001 / 0.99)
    assert ratio(found["least gain"])["gain"] == pytest.approx(75 * 0.999 / 1.01)


def test_the_pin_carries_the_telegram_on_ticks_of_the_system_clock():
    edges = pins.c1_edges(line_checks.SHORT, 1.2e-3)
    assert read_line(edges).telegrams == [line_checks.SHORT]
    assert all(time * 125e6 == pytest.approx(round(time * 125e6)) for time, _ in edges)


def test_the_circuit_is_no_board():
    assert boards() and not any(board.folder.name == "circuit" for board in boards())
