"""What a verification says of the wiring and the balises, and the files that it writes."""

from dataclasses import replace

import pytest

from leu.device.client import connect
from leu.device.levels import state_of
from leu.errors import LeuError
from leu.images.build import open_image
from leu.images.format import pack_image
from leu.simulator.process import simulate
from leu.verify import Verification
from leu.verify.balises import balise_notes
from leu.verify.records import verdict
from leu.verify.run import check_files
from tests.host_tools.sites.making import EXAMPLES, make
from tests.tables import image_of, output_of, standard

# As in the standard circuits, the red lamp A2 is tested only for being dark.
SIGNAL = image_of(output_of([({"A1": "11", "A2": "10", "A3": "XX"}, 1), ({"A1": "10", "A2": "XX", "A3": "XX"}, 0)], 2))
SIGNAL = replace(SIGNAL, timing=replace(SIGNAL.timing, hold_ms=2000))


@pytest.mark.parametrize(
    ("red_lit", "outcome"), [("at stop", "PASS"), ("when asked", "PASS"), ("skipped", "INCOMPLETE"), ("never", "FAIL")]
)
def test_live_passes_only_if_each_tested_input_was_seen_lit_and_dark(tmp_path, red_lit, outcome):
    def show(output, mask, failed):
        sim.set_inputs(state_of(mask) | ({"A2": "11"} if (red_lit, mask.number) == ("at stop", 2) else {}))
        return not failed

    def show_input(name, level, failed):
        assert (name[:2], level) == ("A2", "lit") and red_lit != "at stop"
        sim.set_inputs({"A2": "11" if red_lit == "when asked" else "10"})
        return not failed and red_lit != "skipped"

    data, record = pack_image(SIGNAL), tmp_path / "record.txt"
    with simulate([data], jumper=False) as (sim,), connect(sim.port) as leu:
        results = list(Verification(leu, SIGNAL, data, ask=show, ask_input=show_input, record=record).run())
    unseen = [line[:2] for line in record.read_text().splitlines() if "NEVER SEEN LIT" in line]
    assert verdict(results).startswith(outcome) and unseen == (["A3"] if outcome == "PASS" else ["A2", "A3"])


def test_the_notes_say_which_balise_to_program(tmp_path):
    old = open_image(make(tmp_path / "a" / "site"))[0]
    output = replace(old.outputs[0], default_telegram=standard("1").outputs[0].default_telegram)
    (note,) = balise_notes(replace(old, outputs=(output,)), old)
    assert "REPROGRAM the controlled balise" in note and "default telegram" in note
    assert "REPROGRAM" not in balise_notes(old, old)[0] and "no earlier table" in balise_notes(old, None)[0]


def test_an_html_record_has_the_speeds_and_is_never_replaced(tmp_path):
    image, data = open_image(EXAMPLES / "turnout-12")
    record, junit = tmp_path / "record.html", tmp_path / "junit.xml"
    with simulate([pack_image(standard("1"))]) as (sim,), connect(sim.port) as leu:
        leu.load(data, force=True)
        run = Verification(leu, image, data, tester="<script>\x1b", record=record, junit=junit).run()
        next(run), next(run), run.close()
        assert not leu.status().bench
    page = record.read_text()
    assert page.startswith("<!DOCTYPE html>") and "&lt;script&gt;\\x1b" in page and "<script" not in page
    assert "25 km/h from 900 m" in page and "INCOMPLETE" in page and "REPROGRAM the controlled balise" in page
    assert "of the first 2 cases, 2 passed, 0 failed. The test stopped there" in page and "1 not tested" not in page
    check_files(None, junit)
    for files in ((record, None), (None, record), (junit, None), (tmp_path / "new", tmp_path / "." / "new")):
        with pytest.raises(LeuError):
            check_files(*files)
