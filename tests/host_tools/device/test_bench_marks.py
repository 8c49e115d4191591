"""Forced events never pass for real ones, whatever part of the log is left."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from leu.device.bench_marks import FORCED, REAL, UNKNOWN, input_sources
from leu.device.log_records import Record
from leu_firmware import events

# b boot, t table in service, [ and ] bench mode, o output, ! silenced, d dropped, x damaged, . two quiet minutes,
# f and s: A1 faulty and sound again
KINDS = {
    "b": (events.BOOT, 0, 0, 0),
    "t": (events.IN_SERVICE, 0, 1, 1),
    "[": (events.BENCH, 1, 0, 0),
    "]": (events.BENCH, 0, 0, 0),
    "o": (events.OUTPUT, 0, 1, 0),
    "!": (events.SILENCED, 1, 0, 0),
    "d": (events.DROPPED, 0, 5, 0),
    "f": (events.INPUT_FAULT, 0, 1, 0),
    "s": (events.INPUT_FAULT, 0, 0, 1),
}


def records_of(story):
    records, boot, time_ms = [], 1, 0
    for letter in story:
        boot, time_ms = (boot + 1, 0) if letter == "b" else (boot, time_ms + (120_000 if letter == "." else 1000))
        if letter != ".":
            kind, byte, first, second = KINDS.get(letter, KINDS["o"])
            records.append(None if letter == "x" else Record(kind, byte, boot, time_ms, first, second))
    return records


@pytest.mark.parametrize(
    ("story", "forced_now", "marks"),
    [
        ("bto[oo]o", False, "rrrFFFFr"),
        ("oo]o", False, "FFFr"),  # the start has left the ring
        ("oo[o", True, "rrFF"),
        ("oo", True, "FF"),
        ("oo", False, "rr"),
        ("oo", None, "??"),
        ("bt[oobto", False, "rrFFFrrr"),  # the power failed in bench mode
        ("bt[o!to", False, "rrFFrrr"),
        ("oobto", False, "??rrr"),
        ("oo!", False, "??r"),
        ("o.obto", False, "rrrrr"),  # bench mode would have timed out
        ("btodo]o", False, "rrr?FFr"),
        ("bt[oxo[o", True, "rrFF?rFF"),
        ("bt[f].osfs", False, "rrFFFrFrr"),
        ("btf[sf].s", False, "rrrFFFFr"),  # the fault was a real one too
    ],
)
def test_each_record_has_its_source(story, forced_now, marks):
    letters = {REAL: "r", FORCED: "F", UNKNOWN: "?"}
    assert "".join(letters[source] for source in input_sources(records_of(story), forced_now)) == marks


@given(st.text("ooo[]b!.", max_size=40), st.integers(0, 30), st.sets(st.integers(0, 40), max_size=3))
def test_no_mark_is_wrong_however_the_log_is_cut_or_damaged(wishes, cut, damaged):
    story, truth, forced = "", [], False
    for wish in wishes:
        letters = {"[": "[" * (not forced), "]": "]" * forced, ".": "]." if forced else ".", "b": "bt", "!": "!t"}
        for letter in letters.get(wish, wish):
            forced = letter == "[" or (forced and letter == "o")
            story += letter
            truth += [FORCED if forced or letter == "]" else REAL] * (letter != ".")
    records = [None if place in damaged else record for place, record in enumerate(records_of(story))]
    for found, true in zip(input_sources(records[cut:], forced), truth[cut:], strict=True):
        assert found == true or (found == UNKNOWN and (cut or damaged or not story.startswith("b")))
