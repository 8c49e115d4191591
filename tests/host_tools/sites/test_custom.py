import shlex
from itertools import combinations, product

import pytest

from leu.errors import LeuError
from leu.proof import check_site
from leu.sites.design import FUNCTIONS, POSITIONS, SIGNALS, Design
from leu.sites.evaluate import respond
from leu.sites.load import load_site
from leu.sites.model import ANY, OFF, ON
from leu.sites.new import new_site
from tests.host_tools.sites.making import EXAMPLES, make, unmarked


def designs():
    joined = [chosen for count in (1, 2, 3) for chosen in combinations(FUNCTIONS, count)]
    for functions, count in product(joined, range(5)):
        if ("turnout" in functions) == bool(count):
            yield Design("contact", functions, routes=tuple("ABCD"[:count]))
    for functions, signal, position, extras in product(joined, SIGNALS, POSITIONS, [(), ("shunt", "low-speed")]):
        if position == "protecting" and {"trainstop", "overlap"} <= set(functions):
            continue
        routes = () if "turnout" not in functions else ("RH", "LH") if position == "outer" else ("D2", "D1")
        yield Design("current", functions, signal, position, routes, extras)
        if signal == "single-light":
            yield Design("current", functions, signal, position, routes[:1], (*extras, "band-left", "band-right"))


def test_every_design_passes_and_a_cascade_has_no_dont_care(tmp_path):
    for number, design in enumerate(designs()):
        make(tmp_path / str(number), design)
        site = load_site(tmp_path / str(number))
        (output,) = site.outputs
        for finding in check_site(site):
            if finding.rule == "input-allocation":  # three turnouts take the overlap's input
                assert "overlap" in design.functions and len(design.routes) > 2, finding.message
            elif finding.rule in (
                "brief-mixture",
                "looks-like-flasher",
            ):  # true of the table, and for the designer to accept
                assert finding.severity == "warning"
            else:  # a dark repeater, or Preliminary Medium stuck as Medium
                assert (finding.rule, design.position) == ("wrong-side-failure", "outer"), finding.message
                assert finding.details["input"] in ("B5", "B6") or finding.details["failure"] == "steady"
        if len(design.functions) > 1:
            assert all(ANY not in mask.codes.values() for mask in output.table.masks)
        for mask in output.table.masks:
            assert (mask.response == "EBI") == (
                "trainstop" in design.functions and mask.aspect in ("Stop", "Shunt SRI Fail")
            )
    assert number > 80


@pytest.mark.parametrize(
    ("circuit", "design"),
    [
        ("1", Design("contact", ("trainstop",))),
        ("5", Design("contact", ("turnout",), routes=("A", "C"))),
        ("21", Design("contact", ("overlap",))),
        ("3", Design("current", ("trainstop",), "single-light", extras=("band-right", "shunt", "low-speed"))),
        ("12", Design("current", ("turnout",), "single-light", routes=("RH", "LH"), extras=("band-left",))),
        ("15", Design("current", ("turnout",), "double-light", routes=("RH", "LH"))),
        ("29", Design("current", ("overlap",), "single-light", "protecting", extras=("band-right", "shunt"))),
        ("30-1", Design("current", ("overlap",), "single-light", extras=("band-left",))),
        ("32", Design("current", ("overlap",), "double-light", "protecting", extras=("shunt",))),
        ("33-1", Design("current", ("overlap",), "double-light")),
    ],
)
def test_a_design_like_a_standard_circuit_has_its_inputs_and_its_speeds(tmp_path, circuit, design):
    (standard,) = load_site(make(tmp_path / "standard", circuit)).outputs
    (custom,) = load_site(make(tmp_path / "custom", design)).outputs
    assert {name: label.split(" (")[0] for name, label in custom.table.labels.items()} == {
        name: label.split(" (")[0] for name, label in standard.table.labels.items()
    }

    def meaning(output, state):
        response = next(each for each in output.responses if each.name == respond(output, state)[1])
        return response.trip, [target.speed_kmh for target in response.targets]

    for mask, free in product(standard.table.masks + custom.table.masks, (ON, OFF)):
        state = {name: code if code != ANY else OFF if name[0] == "B" else free for name, code in mask.codes.items()}
        assert meaning(custom, state) == meaning(standard, state), mask.aspect


def test_a_cascade_sends_the_targets_of_each_function(tmp_path):
    (output,) = load_site(make(tmp_path, Design("contact", FUNCTIONS, routes=("A", "C")))).outputs
    assert list(output.table.labels) == ["A1", "A2", "A3", "A4", "A6"]
    speeds = {response.name: [target.speed_kmh for target in response.targets] for response in output.responses}

    def sent(*lit):
        return respond(output, {name: ON if name in lit else OFF for name in output.table.labels})[1]

    assert [speeds[sent("A6", *lit)] for lit in [("A1", "A4"), ("A1",), ("A2", "A4"), ("A2",), ()]] == [
        *([], [20], [40], [40, 20], [25, 20])
    ]
    assert sent("A1", "A4") == sent("A6", "A1", "A2") == "EBI"  # neither can be, on a sound signal


@pytest.mark.parametrize(
    ("design", "remedy"),
    [
        (Design("contact", ()), "--function"),
        (Design("current", ("overlap",)), "--signal"),
        (Design("contact", ("turnout",)), "--route"),
        (Design("contact", ("turnout",), routes=("a b", "A  B")), "each once"),
        (Design("contact", ("overlap",), extras=("shunt",)), "--with"),
        (Design("current", ("turnout",), "single-light", routes=("D1",)), "LH or RH"),
        (Design("current", ("turnout",), "single-light", "protecting", routes=("LH",)), "D1 and D2"),
        (Design("current", ("trainstop", "overlap"), "single-light", "protecting"), "--position outer"),
    ],
)
def test_an_impossible_design_is_refused(tmp_path, design, remedy):
    with pytest.raises(LeuError, match=remedy):
        new_site(design, tmp_path / "site")
    assert list(tmp_path.iterdir()) == []


def test_the_examples_are_what_their_commands_write_and_check_clean(leu, tmp_path):
    commands = [
        shlex.split(line) for line in (EXAMPLES / "README.md").read_text().splitlines() if line[:7] == "leu new"
    ]
    assert len(commands) == 2
    for command in commands:
        assert leu(*command[1:], cwd=tmp_path).returncode == 0
        for name in ("site.toml", "masks.csv"):
            assert unmarked((tmp_path / command[3] / name).read_text()) == (EXAMPLES / command[3] / name).read_text()
    assert leu("check", EXAMPLES).stdout.endswith(": 0 errors, 0 warnings, 6 accepted.\n")
