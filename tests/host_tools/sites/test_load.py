import re
import shutil

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from leu.errors import LeuError
from leu.images.build import build_site
from leu.proof import check_network, check_site, outline
from leu.sites.load import find_sites, load_site
from leu.sites.model import LookAhead, Reader, Source, Timing
from leu.sites.response import Gradient, Group, Link, Response, Target, Track
from tests.host_tools.sites.making import FORMAT_1, edit, make

TEXT = (FORMAT_1 / "site.toml").read_text(encoding="utf-8")


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(FORMAT_1, tmp_path / "site")


def test_format_1_keeps_its_meaning():
    site = load_site(FORMAT_1)
    first, second = site.outputs
    assert (site.id, site.revision, site.description) == ("Höhe 7", 12, "Every key of format 1")
    assert site.timing == Timing(3, 12, 40, 300, 800, 200, 600, 3200)
    ends = (Source("ahead", {"N1": "B2"}, "192.168.7.3", 7402),), (Reader("behind", ("A3", "B6")),)
    assert site.look_ahead == LookAhead(*ends, "192.168.7.2", "255.255.0.0", "192.168.0.1", 7401)
    assert (first.group, second.group) == (Group(500, 70, "2.1", "mixed", "reverse", 2), Group(500, 72))
    linking = (Link(650, 71, 501, "reverse", "trip", 3),)
    assert first.track == Track(115, 2400.5, (Gradient(0, 2), Gradient(500, -7.5)), linking)
    trip, turnout, line = first.responses
    assert (trip, turnout) == (
        Response("EBI", True),
        Response("Turnout", False, (Target(700, 60), Target(800, 35)), Target(950, 80)),
    )
    assert line.on(first.track) == Track(120, 3000, (Gradient(0, 2),), ()) and line.packets[0]["NID_PACKET"] == 65
    assert [(mask.number, mask.codes) for mask in second.table.masks] == [(1, {"A6": "11"}), (2, {"A6": "10"})]
    assert [(finding.rule, finding.severity, finding.accepted) for finding in check_site(site)] == [
        ("restriction-order", "warning", None),
        *[("braking-distance", "warning", None)] * 2,
        ("wrong-side-failure", "warning", "The interlocking proves the repeater."),
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_from_notepad_gives_the_same_image(folder, encoding):
    (folder / "site.toml").unlink()
    (folder / "Site.TOML").write_bytes(TEXT.replace("\n", " \r\n").replace(" = ", "\u00a0= ").encode(encoding))
    assert build_site(folder) == build_site(FORMAT_1)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\nformat = 1", "\nformat = 3", "format: is 3.*Upgrade"),
        ("\nformat = 1", "", "format: is missing"),
        ("revision = 12", "revison = 12", 'site.revison: unknown key.*Did you mean "revision"'),
        ("revision = 12", "revision = true", "site.revision: is true. Write a whole number"),
        ("revision = 12", "revision = 1.5", "site.revision: is 1.5"),
        ("revision = 12", "revision = -1", "site.revision: is -1"),
        ('"Höhe 7"', '"' + "ö" * 17 + '"', "site.id: .*32 bytes"),
        ('"Höhe 7"', "\u201cHöhe 7\u201d", "line 5: .*curly"),
        ("[timing]", "[timings]", "timings: unknown key"),
        ("scan_ms = 3", "scan_ms = 6", "timing.scan_ms: is 6. Use 1 to 5"),
        ("debounce_ms = 12", "debounce_ms = 2", "timing.debounce_ms: is shorter than one scan"),
        ("lit_min_ms = 300", "lit_min_ms = 801", "timing.lit_min_ms: is 801, above lit_max_ms"),
        ("dark_min_ms = 200", "dark_min_ms = 94", "timing.dark_min_ms: .*which is 94"),
        ('"255.255.0.0"', '"255.0.255.0"', "look_ahead.netmask"),
        ('"192.168.7.3"', '"leu-3"', r"look_ahead.source\[1\].address"),
        ('site = "ahead"', 'site = "Höhe 7"', "is this site"),
        ('N1 = "B2"', 'A1 = "B2"', 'unknown input "A1"'),
        ('N1 = "B2"', 'N1 = "N2"', 'inputs.N1: unknown input "N2"'),
        (
            "[[look_ahead.reader]]",
            '[[look_ahead.source]]\nsite = "x"\ninputs.n1 = "A1"\n[[look_ahead.reader]]',
            "one source",
        ),
        ("[[look_ahead.reader]]", "[[look_ahead.readers]]", r"Write \[\[look_ahead.reader\]\]"),
        ("nid_bg = 70", "", r"output\[1\].group.nid_bg: is missing"),
        ('"2.1"', "2.1", "system_version: is 2.1. Write text in quotation marks"),
        ("line_speed_kmh = 115", "line_speed_kmh = 115 km/h", "line 47: .*without its unit"),
        ("line_speed_kmh = 115", "line_speed_kmh = nan", "line_speed_kmh: is out of all range"),
        ("2400.5", "2400,5", "decimal point"),
        ("speed_kmh = 35", "speed = 35", r"output\[1\].response\[2\].targets\[2\].speed: unknown key"),
        ("post_turnout = {", "post_turnouts = {", "unknown key"),
        ('name = "Turnout"', 'name = "ebi"', "also the name of response 1"),
        ('"second.csv"', '"third.csv"', r"output\[2\].table: there is no file"),
        ('"second.csv"', '"tables\\second.csv"', "Write / for"),
        ('"The interlocking proves the repeater."', '" "', r"accept\[1\].reason: is missing"),
        ("revision = 12", "revision = " + "[" * 1500 + "]" * 1500, "nested too deeply"),
        ("revision = 12", "revision" + ".a" * 1500 + " = 1", "line 6: has a key that is nested too deeply"),
        ("revision = 12", "revision = " + "1" * 5000, "line 6: is over the limit"),
    ],
    ids=lambda value: value[:24],
)
def test_a_fault_is_named_with_its_key(folder, old, new, message):
    edit(folder / "site.toml", old, new)
    with pytest.raises(LeuError, match=re.escape(f"{folder / 'site.toml'}: ") + ".*" + message):
        load_site(folder)


def test_a_fifth_output_is_refused(folder):
    second = TEXT[TEXT.rindex("[[output]]") : TEXT.index("[[accept]]")]
    (folder / "site.toml").write_text(TEXT + second * 2, encoding="utf-8")
    assert len(load_site(folder).outputs) == 4
    (folder / "site.toml").write_text(TEXT + second * 3, encoding="utf-8")
    with pytest.raises(LeuError, match="output: has 5 entries. Give 1 to 4"):
        load_site(folder)


def test_more_responses_than_an_leu_holds_are_refused(folder):
    output = TEXT[TEXT.rindex("[[output]]") : TEXT.index("[[accept]]")]
    more = "".join(f', {{ name = "R{number}" }}' for number in range(60))
    (folder / "site.toml").write_text(TEXT + output.replace('"No EBI" }', '"No EBI" }' + more) * 2, encoding="utf-8")
    with pytest.raises(LeuError, match="output: has 129 responses in all"):
        load_site(folder)


VALUES = [found.span() for found in re.finditer(r'(?<== )("[^"]*"|[-\d.]+|true|\[.*\]$|\{.*\}$)', TEXT, re.MULTILINE)]
VALUES += [found.span() for found in re.finditer(r"(?<== )[-\d.]+(?=,| \})", TEXT)]
ODD = ["0", "-1", "0.5", "1e11", "1e300", "inf", "0x" + "f" * 3900, "true", '""', '"."', '"/"', '"\\u0000"', '"A1"']
ODD += ["[]", "[1]", "[[]]", "[{}]", "{}", "{ a = 1 }", "1979-05-27", "07:32:00", ""]


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return shutil.copytree(FORMAT_1, tmp_path_factory.mktemp("odd") / "site")


@settings(max_examples=400)
@given(st.sampled_from(VALUES), st.sampled_from(ODD))
def test_any_value_anywhere_builds_or_is_refused_by_name(scratch, span, value):
    (scratch / "site.toml").write_text(TEXT[: span[0]] + value + TEXT[span[1] :], encoding="utf-8")
    try:
        check_network([outline(load_site(scratch))])
        assert build_site(scratch).startswith(b"OLEU")
    except LeuError as error:
        assert str(scratch) in str(error)


def test_sites_are_found_once_each_at_any_depth(tmp_path):
    sites = [make(tmp_path / name, "1") for name in ("north/a", "north/b", "south")]
    make(tmp_path / ".hidden", "1")
    (tmp_path / "drawings").mkdir()
    assert find_sites([tmp_path, tmp_path / "north/../south", sites[0] / "site.toml"]) == sites
    with pytest.raises(LeuError, match="holds no site.toml"):
        find_sites([tmp_path / "drawings"])


def test_a_site_that_notepad_renamed_is_not_passed_over(tmp_path):
    site = make(tmp_path / "a", "1")
    (site / "site.toml").rename(site / "site.toml.txt")
    assert find_sites([tmp_path]) == [site]
    with pytest.raises(LeuError, match="Notepad has added .txt"):
        load_site(site)
