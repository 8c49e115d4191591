import pytest

from leu.sites.design import Design
from tests.host_tools.sites.making import edit, findings, make

RH, LH = "{ at_m = 900, speed_kmh = 25 }", "{ at_m = 900, speed_kmh = 40 }"
ACCEPT = """
[[accept]]
rule = "wrong-side-failure"
from_mask = 5
input = "b5"
failure = "dark"
to_mask = 6
reason = "Proved."
"""


def others(folder):
    """Leaves out the warnings that come with the table itself."""
    of_the_table = ("wrong-side-failure", "looks-like-flasher", "brief-mixture")
    return [(f.rule, f.severity) for f in findings(folder) if f.rule not in of_the_table]


@pytest.mark.parametrize(
    ("edits", "expected"),
    [
        ([], []),
        ([(RH, "{ at_m = 900, speed_kmh = 45 }")], [("restriction-order", "error")]),
        ([(RH, "{ at_m = 1000, speed_kmh = 25 }")], [("restriction-order", "error")]),  # slower, but braked for later
        ([(LH, "{ at_m = 1040, speed_kmh = 15 }")], [("curves-cross", "warning")]),
        (
            [(f"[{RH}]", f"[{RH}]\npost_turnout = {{ at_m = 1100, speed_kmh = 80 }}")],
            [("post-turnout-at-stop", "error")],
        ),
        ([(f"targets = [{LH}]", ""), ("post_turnout", "# ")], [("same-response", "warning")]),
        ([("line_speed_kmh = 100", "line_speed_kmh = 700")], [("etcs-value", "error")]),
        (
            [('"Line Speed"', '"Line Speed"\n[[output.response]]\nname = "Fast"\nline_speed_kmh = 120')],
            [("unused-response", "warning")],
        ),
        ([("hold_ms = 3500", "hold_ms = 3350")], []),
        ([("hold_ms = 3500", "hold_ms = 3349")], [("short-hold", "warning")]),
    ],
)
def test_responses_and_timing(tmp_path, edits, expected):
    assert others(make(tmp_path, edits=edits)) == expected


def test_a_telegram_that_does_not_fit_names_its_response(tmp_path):
    steps = ", ".join(f"{{ at_m = {900 + step}, speed_kmh = {25 - step % 2 * 5} }}" for step in range(25))
    (finding,) = [f for f in findings(make(tmp_path, edits=[(RH, steps)])) if f.severity == "error"]
    assert finding.rule == "telegram-size" and 'response "RH Turnout Speed"' in finding.message


def test_a_short_hold_matters_only_with_a_flasher(tmp_path):
    assert others(make(tmp_path, "1", edits=[("hold_ms = 3500", "hold_ms = 200")])) == []


def test_a_stop_aspect_with_a_post_turnout_speed(tmp_path):
    edit(make(tmp_path) / "masks.csv", "Medium (LH Turnout Ahead)", "Caution (signal 3 at stop)")
    assert others(tmp_path) == [("post-turnout-at-stop", "warning")]


@pytest.mark.parametrize(
    ("circuit", "old", "new", "inputs"),
    [
        ("12", "A3 Y,A4 G", "A4 y,A3 g", ["A3", "A4"]),
        ("15", "B6 RH JP", "B1 RH JP", ["B1"]),
        ("14", "B3 Shunt", "A6 Shunt", ["A6"]),
        ("18", "A2 TOP Y", "A6 TOP Y", ["A6"]),
        ("1", "A6 Inhibit", "A1 Inhibit", ["A1"]),
        ("6B", "N3 ", "N5 ", ["N5"]),
        ("5", "A2 Least Restrictive TSM,A3 Other TSM", "A3 Other TSM,A2 Least Restrictive TSM", ["A3"]),
        ("12", "A3 Y", "B1 Amber", []),
    ],
)
def test_a_deviation_from_the_allocation_is_a_warning(tmp_path, circuit, old, new, inputs):
    edit(make(tmp_path, circuit) / "masks.csv", old, new)
    found = findings(tmp_path, "input-allocation")
    assert [(f.details["input"], f.severity) for f in found] == [(name, "warning") for name in inputs]


def test_a_dont_care_in_a_cascade_of_contacts(tmp_path):
    make(tmp_path, Design("contact", ("trainstop", "overlap")))
    edit(tmp_path / "masks.csv", "Stop,10", "Stop,XX")
    assert others(tmp_path) == [("cascade-dont-care", "warning")]


def test_feeds_and_tables_that_do_not_meet(tmp_path):
    make(tmp_path, "17B", more='[[look_ahead.source]]\nsite = "far"\ninputs = { N1 = "A4", N3 = "B6" }\n')
    assert [(f.rule, f.severity, f.details["input"]) for f in findings(tmp_path)] == [
        ("look-ahead-unfed", "warning", "N2"),
        ("look-ahead-unused", "warning", "N3"),
    ]


def test_an_acceptance_covers_its_own_finding_only(tmp_path):
    assert [finding.accepted for finding in findings(make(tmp_path, more=ACCEPT))] == [None, None, "Proved.", None]


@pytest.mark.parametrize(
    ("old", "new"), [("to_mask = 6", "to_mask = 8"), ("from_mask = 5", ""), ("rule", "output = 2\nrule")]
)
def test_an_acceptance_that_is_inexact_accepts_nothing(tmp_path, old, new):
    found = findings(make(tmp_path, more=ACCEPT.replace(old, new)))
    assert [(f.rule, f.accepted) for f in found] == [
        (rule, None) for rule in ["looks-like-flasher"] * 2 + ["wrong-side-failure"] * 2 + ["unused-acceptance"]
    ]
    assert found[-1].details == {"accept": 1}


def test_an_error_cannot_be_accepted(tmp_path):
    table = "Mask,A6,Response\n1,10,No EBI\n2,11,EBI\n"
    make(tmp_path, "1", table=table, more='[[accept]]\nrule = "all-dark"\nmask = 1\nreason = "Trust me."\n')
    assert [(f.severity, f.accepted) for f in findings(tmp_path, "all-dark")] == [("error", None)]


def test_a_post_turnout_speed_needs_a_target(tmp_path):
    assert others(make(tmp_path / "site", edits=[(LH, "")])) == [("missing-target", "warning")]


@pytest.mark.parametrize(("labels", "inputs"), [("A2 r,A3", []), ("A3 R,A2 Y", ["A2", "A3"])])
def test_two_outputs_must_agree_on_what_an_input_is(tmp_path, labels, inputs):
    site = make(tmp_path / "site")
    second = (site / "site.toml").read_text().partition("\n[[output]]")[2].replace("masks.csv", "second.csv")
    (site / "site.toml").write_text(f"{(site / 'site.toml').read_text()}\n[[output]]{second}")
    (site / "second.csv").write_text((site / "masks.csv").read_text().replace("A2 R,A3 Y", labels))
    assert [(f.details["input"], f.severity) for f in findings(site, "input-labels")] == [
        (name, "warning") for name in inputs
    ]


def test_a_change_that_must_wait_a_flash_longer_is_named(tmp_path):
    table = "Mask,A1,A2,AMS Response\n1,01,10,EBI\n2,11,10,No EBI\n3,11,01,{}\n"
    (slow,) = findings(make(tmp_path / "slow", "1", table=table.format("EBI")), "slow-reaction")
    assert slow.details == {"from_mask": 1, "to_mask": 2} and "mask 3 looks the same" in slow.message
    assert findings(make(tmp_path / "prompt", "1", table=table.format("No EBI")), "slow-reaction") == []


CASCADE = "Mask,A1 Revoke TSM,A2 Least Restrictive TSM,A3 Other TSM,Response\n"


@pytest.mark.parametrize(
    ("rows", "inputs"),
    [
        ([("10,11,10", "RH Turnout Speed"), ("10,10,11", "LH Turnout Speed")], ["A3"]),
        ([("10,11,10", "LH Turnout Speed"), ("10,10,11", "LH Turnout Speed")], []),
        ([("10,11,10", "LH Turnout Speed"), ("10,10,11", "RH Turnout Speed"), ("11,10,11", "Line Speed")], ["A3"]),
        ([("10,10,11", "Line Speed")], []),
        ([("11,10,10", "RH Turnout Speed")], []),
    ],
)
def test_each_further_contact_selects_a_stricter_response(tmp_path, rows, inputs):
    table = CASCADE + "".join(f"{number},{codes},{sends}\n" for number, (codes, sends) in enumerate(rows, 1))
    assert [f.details["input"] for f in findings(make(tmp_path, table=table), "input-allocation")] == inputs


def test_one_function_is_no_cascade_and_an_inhibit_has_no_rank(tmp_path):
    assert findings(make(tmp_path / "a", table=CASCADE + "1,11,XX,XX,Line Speed\n"), "cascade-dont-care") == []
    table = "Mask,A2 Least Restrictive TSM,A6 Inhibit EBI,Response\n1,11,10,RH Turnout Speed\n2,10,11,Line Speed\n"
    assert findings(make(tmp_path / "b", table=table), "input-allocation") == []


def test_of_two_allocations_that_know_the_labels_the_one_that_fits_applies(tmp_path):
    table = "Mask,A2 Y,A4 G,Response\n1,11,10,Line Speed\n"
    assert findings(make(tmp_path, table=table), "input-allocation") == []


def test_errors_come_before_warnings(tmp_path):
    table = "Mask,A1,A2,Response\n1,11,XX,No EBI\n2,11,XX,No EBI\n3,XX,XX,EBI\n"
    assert [(f.rule, f.severity) for f in findings(make(tmp_path, "1", table=table))][:4] == [
        *[("overlap", "error")] * 2,
        ("duplicate-mask", "warning"),
        ("untested-input", "warning"),
    ]
