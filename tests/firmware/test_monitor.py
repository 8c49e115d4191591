"""The second channel. That it never trips on a sound scan is asserted by every test that plays a signal."""

from dataclasses import replace

import pytest

from leu.device.log import read_log
from leu.sites.model import OFF, ON, PULSATING
from tests.firmware.upsets import CASES, GREEN, LIMIT_MS, LINKED, RED, YELLOW, upset
from tests.tables import bits, image_of, output_of, standard

UNJUSTIFIED = "the second channel found an output that the lamps do not justify"
STOPPED = "one of the two channels stopped"
# The scan goes on counting, and does nothing else.
FREEZE = """
def frozen(near, far):
    rig.unit.service.scanner.state[0] += 1
rig.unit.service._scan = frozen
"""
UNTIL_SILENT = """
from leu_firmware.bench import Pattern
def until_silent(lit, pulsating, limit_ms):
    pattern = Pattern(lit, pulsating, 0, 500, 500)
    for now in range(0, limit_ms, 2):
        rig.show(pattern.sample(0, now))
        rig.step()
        if not rig.line():
            return now
"""


@pytest.mark.parametrize("case", [*CASES, *LINKED])
def test_nothing_wrong_side_outlasts_an_upset_by_5_s(puppet, root, case):
    """One bit in 101, or in 397 on a link. `make soak` flips them all."""
    tried, silenced, (worst_ms, where) = upset(puppet, root, case, 101 if case in CASES else 397)
    assert tried > 40 and silenced < tried
    assert worst_ms <= LIMIT_MS, where


def test_without_the_monitor_an_upset_would_be_wrong_side(puppet, root):
    puppet.do("from leu_firmware.monitor import Monitor\nMonitor.judge = lambda self: 0")
    assert upset(puppet, root, "contact at Proceed", 1, "output.state[1]")[2][0] > LIMIT_MS


@pytest.mark.parametrize(
    ("before", "after", "time_ms"),
    [
        ((GREEN, 0), (RED, 0), 3750),
        ((0, YELLOW), (YELLOW, 0), 4650),  # the yellow could be pulsating for a phase yet
        ((0, YELLOW), (bits("B6"), YELLOW), 3750),
        ((GREEN, 0), (GREEN | RED, 0), 3750),
    ],
)
def test_a_scan_that_freezes_is_silenced_after_the_longest_hold(puppet, boot, before, after, time_ms):
    leu = boot(standard("12"))
    puppet.do(UNTIL_SILENT)
    assert puppet("until_silent(*args, 4000), rig.selected()[0][1]", *before) == [None, 2]
    puppet.do(FREEZE)
    assert puppet("until_silent(*args, 6000)", *after) == pytest.approx(time_ms, abs=60)
    assert leu.status().silenced == UNJUSTIFIED
    assert read_log(leu)[-1].detail == f"after {UNJUSTIFIED}"


def test_a_steady_response_is_not_justified_by_the_lit_phases_of_a_flasher(puppet, boot):
    boot(image_of(output_of([({"A1": PULSATING}, 0), ({"A1": OFF}, 0), ({"A1": ON}, 1)], 2)))
    puppet.do(UNTIL_SILENT + "until_silent(1, 0, 2000)" + FREEZE)
    assert puppet("until_silent(0, 1, 6000)") <= LIMIT_MS


def test_each_line_is_judged(puppet, boot):
    second = output_of([({"B6": ON}, 1), ({"B6": OFF}, 0)], 2, number=2)
    boot(replace(standard("1"), outputs=(standard("1").outputs[0], second)))
    puppet.do(UNTIL_SILENT + "until_silent(args[0], 0, 500)" + FREEZE, bits("A6", "B6"))
    assert puppet("until_silent(args[0], 0, 6000)", bits("A6", "B6")) is None
    assert puppet("until_silent(args[0], 0, 6000), rig.line(1)", bits("A6")) == [pytest.approx(3750, abs=60), ""]


@pytest.mark.parametrize("channel", ["_scan", "_watch"])
def test_either_channel_stopping_silences_the_lines(puppet, boot, channel):
    leu = boot(standard("1"))
    puppet.do(UNTIL_SILENT + f"until_silent(0, 0, 500)\nrig.unit.service.{channel} = lambda near, far: False")
    assert puppet("until_silent(0, 0, 1000)") <= 250
    assert leu.status().silenced == STOPPED


def test_a_line_that_is_not_what_the_scan_claims_is_found(puppet, boot):
    leu = boot(standard("1"))
    puppet.do(UNTIL_SILENT + "until_silent(args[0], 0, 500)\nrig.unit.service.scanner.outputs[0].rank = 0", bits("A6"))
    assert puppet("until_silent(args[0], 0, 1000)", bits("A6")) <= 60
    assert leu.status().silenced == "a fault in the line output"
