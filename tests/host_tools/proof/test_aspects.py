from dataclasses import replace
from pathlib import Path

import pytest

from leu.proof.aspects import check_aspects
from leu.sites.model import Mask, Table
from leu.sites.response import Response, Target
from tests.host_tools.proof.lines import CLEAR, TRIP, site, slow, tsr

SLOW = slow((900, 25))
LAMPS = "A1 MK LT, A2 R, A3 Y, B3 Shunt, B5 LH JP, N1 G"


def found(rule, header, *rows, responses=(TRIP, SLOW, CLEAR)):
    """Each row is an aspect, its codes and its response."""
    labels = {heading.partition(" ")[0]: heading.partition(" ")[2] for heading in header.split(", ")}
    masks = tuple(
        Mask(number, aspect, dict(zip(labels, codes.split(), strict=True)), response)
        for number, (aspect, codes, response) in enumerate(rows, 1)
    )
    output = replace(site(*responses).outputs[0], table=Table(Path("masks.csv"), labels, masks))
    return [finding for finding in check_aspects(output, "here") if finding.rule == rule]


@pytest.mark.parametrize(
    ("aspect", "refused"),
    [
        *((name, ["Slow", "Clear"]) for name in ("Stop", "STOP", "Danger", "Red", "At stop", "Signal at stop")),
        *((name, ["Slow", "Clear"]) for name in ("Stop aspect", "Stop/Caution", "Stop / Failed")),
        *((name, ["Clear"]) for name in ("3: Stop", "1: Stop/Caution", "Stop (signal 3)")),
        *((name, []) for name in ("Caution (signal 3 at stop)", "Stop signal ahead", "Red over yellow", "Trainstop")),
        *((name, []) for name in ("Stop/Shunt", "Stop (calling on)", "Stop (low speed)", "Stop / Proceed", "")),
    ],
)
def test_a_row_that_is_named_as_stop_sends_the_most_restrictive_response(aspect, refused):
    for response in ("EBI", "Slow", "Clear"):
        wrong = found("proceed-at-stop", "A1 Relay", (aspect, "11", response))
        assert [(f.severity, f.details) for f in wrong] == [("error", {"mask": 1})] * (response in refused)


@pytest.mark.parametrize("keys", [{"packets": (tsr(900, 25),)}, {"authority_m": 900}, {"line_speed_kmh": 25}])
def test_any_restriction_will_do_for_a_stop_ahead(keys):
    assert found("proceed-at-stop", "A1 Relay", ("3: Stop", "11", "Slow"), responses=(TRIP, slow(**keys))) == []


def test_a_second_trip_will_do_at_stop_and_so_will_a_first_response_that_is_no_trip():
    assert found("proceed-at-stop", "A1", ("Stop", "11", "Also"), responses=(TRIP, replace(TRIP, name="Also"))) == []
    assert found("proceed-at-stop", "A1", ("Stop", "11", "Slow"), responses=(SLOW, CLEAR)) == []


@pytest.mark.parametrize(
    ("header", "codes", "refused"),
    [
        (LAMPS, "11 11 10 10 10 10", True),
        (LAMPS, "10 11 10 10 10 10", True),
        (LAMPS, "XX 11 XX XX XX XX", True),
        (LAMPS, "11 11 10 10 11 11", True),  # a repeater and a far lamp prove nothing of this signal
        (LAMPS, "XX XX 10 10 10 11", True),
        (LAMPS, "XX XX 10 10 XX 11", True),
        (LAMPS, "XX XX XX XX XX 11", False),
        (LAMPS, "XX XX 10 10 11 XX", False),
        (LAMPS, "10 XX 10 10 10 11", False),
        (LAMPS, "11 11 10 11 10 10", False),
        (LAMPS, "11 11 01 10 10 10", False),
        ("A2 R, A3 Y, B5 LH JP, B6 RH JP", "XX 10 10 XX", True),
        ("A1 BTM R, A2 TOP R", "11 11", True),
        ("A1 BTM R, A2 TOP R", "11 10", False),
        ("A1 Red lamp, A2 D1, A3 SRI 1", "11 11 11", True),
        ("A1 Points R, A2 Y", "11 10", False),
        ("A1 Y, N1 R", "10 11", False),
        ("A1 Revoke TSM, A6 Inhibit EBI", "11 10", True),
        ("A1 Revoke TSM, A6 Inhibit EBI", "11 XX", False),
        ("A2 R, A6 Inhibit EBI", "11 11", False),
    ],
)
def test_a_row_whose_inputs_show_stop_whatever_its_name(header, codes, refused):
    assert len(found("proceed-at-stop", header, ("Aspect", codes, "Clear"))) == refused


def test_the_example_of_a_stop_has_its_reds_lit():
    (wrong,) = found("proceed-at-stop", "A1 MK LT, A2 R, A3 Y, A4 G", ("Stop", "10 XX 10 XX", "Clear"))
    assert wrong.state == {"A1": "10", "A2": "11", "A3": "10", "A4": "10"}
    assert 'but sends "Clear". Send the most restrictive response, "EBI"' in wrong.message


@pytest.mark.parametrize(
    ("name", "is_trip"),
    [
        *((name, True) for name in ("EBI", "ebi at stop", "Trip", "Trainstop", "Train stop", "Emergency_brake")),
        *((name, False) for name in ("No EBI", "no_ebi", "Inhibit EBI", "Trip speed", "Trainstop clear", "Triple")),
    ],
)
def test_a_response_that_is_named_as_a_trip_must_trip(name, is_trip):
    wrong = found("missing-trip", "A1", responses=(SLOW, Response(name)))
    assert [(f.severity, f.details) for f in wrong] == [("warning", {"response": name})] * is_trip
    assert found("missing-trip", "A1", responses=(Response(name, trip=True),)) == []


def test_a_trainstops_table_needs_a_trip_whatever_its_responses_are_called():
    def names(*responses):
        return [f.details["response"] for f in found("missing-trip", "A1 Y, A6 Inhibit EBI", responses=responses)]

    assert names(SLOW, CLEAR) == ["Slow"]
    assert names(SLOW, Response("EBI")) == ["EBI"]
    assert names(replace(TRIP, name="Halt"), CLEAR) == []


@pytest.mark.parametrize(
    ("lost", "live", "due"),
    [
        (("11 00 00", "Clear"), [("11 11 10", "Clear"), ("11 10 10", "Slow")], "Slow"),
        (("11 00 XX", "Clear"), [("11 11 10", "Clear"), ("11 10 10", "Slow")], "Slow"),
        (("11 11 00", "Clear"), [("11 11 10", "Slow")], "Slow"),
        (("11 00 00", "Clear"), [("11 11 10", "Clear")], "EBI"),
        (("11 00 00", "Slow"), [], "EBI"),
        (("11 00 00", "Slow"), [("11 11 10", "Slow")], "EBI"),
        (("11 00 00", "Slow"), [("11 11 10", "Clear"), ("11 10 10", "EBI")], "EBI"),
        (("11 00 00", "Slow"), [("10 11 10", "Clear")], "EBI"),
        (("11 00 00", "Slow"), [("11 11 10", "Clear"), ("11 10 10", "Slow"), ("10 10 10", "EBI")], None),
        (("11 00 00", "Slow"), [("11 11 10", "Clear")], None),
        (("11 00 00", "EBI"), [], None),
        (("11 XX XX", "Clear"), [], None),
        (("00 11 11", "Clear"), [], None),
    ],
)
def test_a_lost_link_sends_no_more_than_the_worst_that_it_could_have_said(lost, live, due):
    wrong = found("proceed-on-link-loss", "A1, N1, N2", *(("", *row) for row in (lost, *live)))
    expected = [("warning", {"mask": 1}, True)] * bool(due)
    assert [(f.severity, f.details, f'Send "{due}"' in f.message) for f in wrong] == expected


@pytest.mark.parametrize(
    ("safest", "freest", "key"),
    [
        (slow((900, 25), (1050, 80)), CLEAR, "targets[2]"),
        (slow((900, 40), (1000, 25), (1050, 30)), CLEAR, "targets[3]"),
        (slow((900, 25), (1050, 25, 80)), CLEAR, "targets[2]"),
        (slow((900, 40), (1050, 25)), CLEAR, None),
        (slow((900, 25), (1050, 25)), CLEAR, None),
        (slow((500, 60), (700, 80), (900, 25)), slow((500, 60), (700, 80), name="Clear"), None),  # a speed sign's
        (slow((500, 60), (900, 25), (1050, 60)), slow((500, 60), name="Clear"), "targets[3]"),
        (slow((900, 25), (1050, 80)), slow((100, 25), (200, 80), (1000, 25), name="Clear"), "targets[2]"),
    ],
)
def test_a_rise_among_the_targets_is_a_post_turnout_speed(safest, freest, key):
    wrong = found("post-turnout-at-stop", "A1", responses=(safest, freest))
    expected = [("warning", {"response": "Slow"}, True)] * bool(key)
    assert [(f.severity, f.details, f", {key}: " in f.message) for f in wrong] == expected
    for aspect in ("Otherwise", "Caution (3 at stop)", "Medium"):
        wrong = found("post-turnout-at-stop", "A1", (aspect, "11", "Slow"), responses=(TRIP, safest, freest))
        assert [(f.severity, f.details) for f in wrong] == [("warning", {"mask": 1})] * (
            bool(key) and aspect != "Medium"
        )


def test_a_post_turnout_speed_in_the_first_response_is_an_error():
    (wrong,) = found("post-turnout-at-stop", "A1", responses=(replace(SLOW, post_turnout=Target(1050, 80)), CLEAR))
    assert wrong.severity == "error" and ", post_turnout: " in wrong.message


def test_a_stop_aspect_may_not_send_a_post_turnout_speed():
    responses = TRIP, replace(SLOW, post_turnout=Target(1050, 80))
    assert len(found("post-turnout-at-stop", "A1", ("Otherwise", "11", "Slow"), responses=responses)) == 1
