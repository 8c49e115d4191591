"""The prover, on a design made by hand and on each mistake in it."""

import json
import shlex
import shutil

import pytest
from click.testing import CliRunner

from leu.cli import cli
from leu.lines.prove import Plan, journey, prove
from leu.train import drive
from tests.host_tools.lines.hand_design import write_hand_design


def run(*arguments, stdin=None):
    return CliRunner().invoke(cli, list(map(str, arguments)), input=stdin, catch_exceptions=False)


@pytest.fixture
def design(tmp_path):
    return write_hand_design(tmp_path / "a design")


def edit(design, name, old, new):
    path = design / (name if "." in name else f"sites/{name}/site.toml")
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new))


def found(design, severity="error"):
    return {(each.rule, each.id) for each in prove(design).findings if each.severity == severity}


def shown(design, rule, name):
    """Runs a finding's two commands, and returns the events."""
    records = map(json.loads, run("line", "prove", design, "--json").stdout.splitlines())
    record = next(record for record in records if (record["rule"], record["id"]) == (rule, name))
    balises = run(*shlex.split(record["journey"])[1:]).stdout
    lines = run(*shlex.split(record["drive"])[1:], "--json", stdin=balises).stdout.splitlines()
    return [json.loads(line) for line in lines]


def test_a_sound_design_is_proved(design):
    done = run("line", "prove", design)
    assert done.exit_code == 0
    assert done.stdout.startswith("hand is proved: 0 errors, 0 warnings. It has 5 hazards and 7 groups")
    assert run("line", "prove", design, "--json").stdout == ""


B_AT_3, B_AT_5 = '"B"\ntargets = [{ at_m = 1900, speed_kmh = 25 }]', "{ at_m = 405, speed_kmh = 25 }"
MISTAKES = {
    "a target removed": ([("s5", f"[{B_AT_5}]", "[]")], "too-fast", "B"),
    "an early target removed": ([("s3", B_AT_3, '"B"')], "too-fast", "B"),
    "a group moved too near": (
        [
            ("design.json", '"km": 5.1, "controlled": true', '"km": 6.2, "controlled": true'),
            ("s5", "605, nid_bg = 4", "1705, nid_bg = 4"),
            ("s5", '"Straight"\n', '"Straight"\ngradients = [{ at_m = 0, permille = -10 }]\n'),
            ("s7", "1400", "300"),
            ("s7", "1500", "400"),
            ("s7", "permille = 0", "permille = -10"),
        ],
        "too-fast",
        "7",
    ),
    "two routes' inputs swapped": ([("s3", 'N2 = "A2", N3 = "A3"', 'N2 = "A3", N3 = "A2"')], "wrong-target", "s3"),
    "a look-ahead source dropped": ([("s3", ', N3 = "A3"', "")], "unfed-input", "s3"),
    "a look-ahead reader dropped": ([("s5", 'site = "s3"', 'site = "s4"')], "unfed-input", "s3"),
    "a wire dropped": ([("design.json", '"input": "A4"', '"input": "A5"')], "unfed-input", "s3"),
    "a link dropped": ([("s7", "linking = [{ at_m = 1500, nid_bg = 5 }]", "")], "unannounced-group", "exit"),
    "a link to the wrong route": ([("s5", "455, nid_bg = 6", "605, nid_bg = 4")], "rejected-group", "1/6"),
    "a turnout's speed raised": ([("s5", "speed_kmh = 60", "speed_kmh = 65")], "too-fast", "A"),
    "an early target raised": ([("s3", "1700, speed_kmh = 60 }, ", "1700, speed_kmh = 65 }, ")], "wrong-target", "s3"),
    "an overlap's speed raised": ([("s7", "speed_kmh = 40", "speed_kmh = 45")], "too-fast", "7"),
    "a post-turnout speed raised": ([("s5", "speed_kmh = 80", "speed_kmh = 85")], "too-fast", "A"),
    "a line speed raised": ([("entry", "speed_kmh = 100", "speed_kmh = 105")], "line-speed", "entry"),
    "a buffer stop's speed raised": ([("siding", "speed_kmh = 10", "speed_kmh = 15")], "too-fast", "Siding"),
    "a target past the toe": ([("s5", "at_m = 405", "at_m = 460")], "too-fast", "B"),
    "a rise before the exit": (
        [("s5", "at_m = 255", "at_m = 206"), ("line/turnouts.csv", "24,50", "24,99")],
        "too-fast",
        "A",
    ),
    "a target a few metres late": ([("s5", "at_m = 205", "at_m = 212")], "misplaced-target", "A"),
    "a rise a few metres early": ([("s5", "at_m = 255", "at_m = 248")], "misplaced-target", "A"),
    "a border past a hazard": ([("entry", "nid_bg = 1\n", "nid_bg = 1\nlevel_1_at_m = 5000\n")], "no-trip", "5"),
    "two groups in one place": ([("design.json", '"km": 6.6', '"km": 5.104')], "crowded-groups", "exit"),
    "a fall left out": ([("s7", "permille = -10", "permille = -9")], "wrong-gradient", "s7"),
    "no trip at stop": ([("sites/s5/masks.csv", "10,10,10,EBI", "10,10,10,B")], "no-trip", "5"),
    "a trainstop for the other direction": (
        [("s5", "nid_bg = 3\n", 'nid_bg = 3\ndirection = "reverse"\n')],
        "no-trip",
        "5",
    ),
    "a trip at proceed": ([("sites/s5/masks.csv", "10,10,11,B", "10,10,11,EBI")], "wrong-trip", "s5"),
    "a trip far from the signal": ([("design.json", "4.495", "4.4")], "wrong-trip", "s5"),
    "an authority too short": ([("branch", "4000\nend_speed_kmh = 25", "900")], "stranded", "branch"),
    "a sudden reduction": ([("exit", "line_speed_kmh = 100", "line_speed_kmh = 60")], "braked", "exit"),
    "a worst response with one route's target": (
        [
            ("s3", "{ at_m = 1700, speed_kmh = 60 }, ", ""),
            (
                "s3",
                'at_m = 1900, speed_kmh = 25 }]\n[[output.response]]\nname = "B',
                'at_m = 1700, speed_kmh = 90 }]\n[[output.response]]\nname = "B',
            ),
        ],
        "too-fast",
        "B",
    ),
    "a lamp that says more than it can": ([("design.json", '"label": "G"', '"label": "R"')], "wrong-lamp", "s3 A4"),
    "a hazard that the design never knew": ([("line/signals.csv", "yes,,", "yes,30,30")], "too-fast", "5"),
    "a group that stands nowhere": ([("design.json", '"site": "exit"', '"site": "branch"')], "unplaced-group", "exit"),
}


@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_mistake_is_caught(design, mistake):
    edits, *expected = MISTAKES[mistake]
    for each in edits:
        edit(design, *each)
    assert tuple(expected) in found(design)


@pytest.mark.parametrize(
    ("mistake", "event"), [("a sudden reduction", "emergency-brake"), ("a link to the wrong route", "group")]
)
def test_a_finding_names_the_place_where_it_began(design, mistake, event):
    ((change,), rule, name) = MISTAKES[mistake]
    edit(design, *change)
    finding = next(each for each in prove(design).findings if (each.rule, each.id) == (rule, name))
    began_m = [each["at_m"] for each in shown(design, rule, name) if each["event"] == event][-1]
    place_m = 1000 * finding.km if finding.track == "Main" else 4750 + 1000 * (24 - finding.km)  # the branch
    assert place_m == pytest.approx(began_m, abs=1)


def test_a_finding_comes_with_the_journey_that_shows_it(design):
    edit(design, "s3", B_AT_3, '"B"')
    done = run("line", "prove", design)
    assert done.exit_code == 1
    assert f"leu line journey '{design}' --track Main --take B | leu drive - --train" in done.stdout
    end = shown(design, "too-fast", "B")[-1]
    assert end["at_m"] == 4900 and end["speed_kmh"] > 40


def test_a_lost_link_must_not_give_line_speed(design):
    edit(design, "sites/s3/masks.csv", "5,Caution", "6,Medium,01,10,00,00,00,Straight\n5,Caution")
    (finding,) = [each for each in prove(design).errors if each.id == "B"]
    assert finding.plan == Plan("Main", ("B",), lost_links=(("s3", "s5"),))
    assert shown(design, "too-fast", "B")[-1]["speed_kmh"] > 40


def test_a_silent_leu_must_send_the_worst_response(design):
    overlap, line = 'name = "Overlap"\ntargets = [{ at_m = 1400, speed_kmh = 40 }]', 'name = "Line"'
    edit(design, "s7", f"{overlap}\n[[output.response]]\n{line}", f"{line}\n[[output.response]]\n{overlap}")
    (finding,) = prove(design).errors
    assert finding.plan == Plan("Main", stop_at=("7",), silent=("s7",))
    assert shown(design, "too-fast", "7")[-1]["speed_kmh"] > 100


def test_a_route_beyond_a_signal_at_stop_can_change(design):
    """The look-ahead trusts signal 5 while signal 3 is at stop: that route may be another train's."""
    edit(design, "sites/s3/masks.csv", "5,Caution", "6,Stop,10,10,11,10,10,Straight\n5,Caution")
    (finding,) = [each for each in prove(design).errors if each.id == "B"]
    assert set(finding.plan.when) == {("s3", "3", "stop"), ("s3", "5", "straight")}
    assert shown(design, "too-fast", "B")[-1]["speed_kmh"] > 40


def test_a_missing_balise_that_loses_the_trip_is_a_warning(design):
    edit(design, "s3", ', reaction = "trip"', "")
    assert (found(design), found(design, "warning")) == (set(), {("missing-balise", "5")})
    assert "trip" not in [event["event"] for event in shown(design, "missing-balise", "5")]
    assert run("line", "prove", design).exit_code == 0


def test_a_needless_target_and_an_unknown_packet_are_warnings(design):
    edit(design, "sites/s3/masks.csv", "10,11,XX,XX,XX,Straight", "10,11,XX,XX,XX,Worst")
    edit(design, "s5", '"Straight"\n', f'"Straight"\ntargets = [{B_AT_5}]\n')
    edit(design, "exit", '"Exit"\n', '"Exit"\npackets = [{ NID_PACKET = 132, Q_ASPECT = 1 }]\n')
    assert not found(design)
    assert {rule for rule, _ in found(design, "warning")} == {"needless-target", "not-modelled"}


def test_the_design_can_add_a_hazard_but_not_excuse_one(design):
    hazard = '{"type": "turnout", "id": "A", "track": "Main", "km": 4.7, "verdict": "", "supervised": %s}'
    edit(design, "design.json", '"hazards": [', '"hazards": [' + hazard % 'true, "speed_kmh": 40')
    assert found(design) >= {("too-fast", "A")}
    edit(design, "design.json", 'true, "speed_kmh": 40', "false")
    edit(design, "s5", "speed_kmh = 60", "speed_kmh = 65")
    assert found(design) >= {("too-fast", "A")}


def responses(design, **plan):
    return [(met.at_m, met.sent.response) for met in journey(design, Plan(**plan)).groups]


def test_a_journey_has_the_best_aspects_for_its_route(design):
    assert responses(design, track="main", take=("A",)) == [(0, "Entry"), (3000, "A"), (4495, "A"), (4950, "Branch")]
    assert responses(design, track="Main", stop_at=("5",))[1:3] == [(3000, "Worst"), (4495, "EBI")]
    assert responses(design, track="Main", silent=("s5",), take=("B",))[1:3] == [
        (3000, "Worst"),
        (4495, "default telegram"),
    ]
    assert responses(design, track="Branch") == [(200, "Branch")]
    assert drive(journey(design, Plan("Main", ("B",))).balises, driver="push", speed_kmh=120).speed_at(4900) <= 32.5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--track Mian", 'has no track "Mian"'),
        ("--track Branch --take A", "turnout A is not on the way from Branch"),
        ("--track Main --take A --stop-at 7", "signal 7 is not on the way"),
        ("--track Main --silent entry", "has no site with an LEU"),
        ("--track Main --lose-link s5 s3", "s5 does not look ahead to s3"),
        ("--track Main --when s3 5 C", "has no state of signal 5"),
    ],
)
def test_a_journey_that_cannot_be_made_is_refused(design, options, message):
    done = run("line", "journey", design, *options.split())
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (("s7", "authority_m = 4000", "authority_m = -1"), "site.toml"),
        (("design.json", '"site": "exit", "output": 1', '"site": "exit", "output": 2'), "output 2 of exit"),
        (("design.json", '"site": "exit"', '"site": "gone"'), "no such folder"),
        (("design.json", '"name": "exit"', '"name": "entry"'), "two groups are named entry"),
        (("design.json", '{"signal": "7"', '{"signal": "9"'), "reads 9, which is no signal"),
    ],
)
def test_a_design_that_cannot_be_read_is_refused(design, change, message):
    edit(design, *change)
    done = run("line", "prove", design)
    assert done.exit_code == 2
    assert message in done.stderr


def test_the_fastest_train_that_can_meet_a_group_is_tried(design, monkeypatch):
    """The target is lifted for 25 m. A driver who was braked early creeps through, but not one braked late."""
    monkeypatch.setattr("leu.lines.prove.target_findings", lambda *arguments: ())
    shutil.copytree(design / "sites" / "exit", design / "sites" / "again")
    edit(design, "again", 'id = "exit"', 'id = "again"')
    edit(design, "again", "nid_bg = 5", "nid_bg = 8")
    edit(design, "again", "line_speed_kmh = 100", "line_speed_kmh = 40")
    edit(design, "exit", "authority_m", "linking = [{ at_m = 25, nid_bg = 8 }]\nauthority_m")
    edit(design, "s7", "1500", "1360")
    again = '{"name": "again", "site": "again", "output": 1, "track": "Main", "km": 6.485, '
    again += '"controlled": false, "nid_bg": 8},'
    edit(design, "design.json", '"km": 6.6', '"km": 6.46')
    edit(design, "design.json", '"groups": [', '"groups": [' + again)
    assert ("too-fast", "7") in found(design)
    assert shown(design, "too-fast", "7")[-1]["speed_kmh"] > 47.5
    monkeypatch.setattr("leu.lines.prove.running.Running.at_most_speed", lambda *arguments: None)
    assert ("too-fast", "7") not in found(design)
