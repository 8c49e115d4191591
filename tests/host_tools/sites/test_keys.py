import json
import random
import re
import shutil

import pytest

from leu.errors import LeuError
from leu.images.build import NoLeu, build_site, inspect_image, open_image
from leu.images.diff import differences
from leu.images.format import digest_of
from leu.proof import check_site
from leu.reports.papers import report_html
from leu.sites.load import load_site
from tests.host_tools.sites.making import EXAMPLES, FORMAT_1, edit, findings, make, objects

FORMAT_2 = FORMAT_1.with_name("format-2")
WEAK = 'name = "Weak"\nlength_m = 100\nbrake_percent = 60\nbrake_position = "passenger-p"\nmax_speed_kmh = 120\n'


@pytest.fixture
def fixed(tmp_path):
    return shutil.copytree(EXAMPLES / "branch/5-buffer-stop", tmp_path / "fixed")


@pytest.mark.parametrize(
    ("name", "digest"),
    [
        ("leu", "c318580c0fb79d428627bc9c14897ed77dfeb7345f4fe59ac2e540582828027a"),
        ("fixed", "b3f1946ab28268182053af99081ccffead2bb1d8affe477edbd5d26e7d668b7c"),
    ],
)
def test_every_key_of_format_2_builds_the_same_bytes(name, digest):
    assert digest_of(build_site(FORMAT_2 / name)) == digest


@pytest.mark.parametrize(
    ("old", "new", "key"),
    [
        ("nid_bg = 70", "nid_bg = 70\nlinked = true", r"output\[1\].group.linked"),
        ("speed_kmh = 35", "speed_kmh = 35, speed_high_kmh = 40", r"response\[2\].targets\[2\].speed_high_kmh"),
        ("speed_kmh = 80", "speed_kmh = 80, speed_high_kmh = 90", "post_turnout.speed_high_kmh"),
        ('"No EBI" }', '"No EBI", sends = "nothing" }', r"output\[2\].response\[2\].sends"),
    ],
)
def test_a_new_key_needs_the_new_format(tmp_path, old, new, key):
    path = shutil.copytree(FORMAT_1, tmp_path / "site") / "site.toml"
    edit(path, old, new)
    with pytest.raises(LeuError, match=f"{key}: needs format 2"):
        load_site(path)
    edit(path, "\nformat = 1", "\nformat = 2")
    assert load_site(path).format == 2


def test_the_marker_is_all_that_the_new_format_changes(tmp_path):
    old, folder = EXAMPLES / "turnout-12", shutil.copytree(EXAMPLES / "turnout-12", tmp_path / "site")
    edit(folder / "site.toml", "format = 1", "format = 2")
    changes = differences(inspect_image(old)[0], inspect_image(folder)[0])
    assert [("LS marker" in change.text, change.less_restrictive) for change in changes] == [
        (True, False),
        (False, None),
    ]
    edit(folder / "site.toml", "nid_bg = 12", "nid_bg = 12\nls_marker = false")
    assert build_site(folder) == build_site(old)


def test_a_site_names_its_train_which_changes_the_findings_and_not_the_image(leu, tmp_path):
    folder = make(tmp_path / "site")
    before = build_site(folder)
    (tmp_path / "Weak.toml").write_text(WEAK)
    edit(folder / "site.toml", '# train = "emu"', r'train = "..\\weak.toml"')
    assert "the train, Weak, needs" in findings(folder, "braking-distance")[0].message
    assert build_site(folder) == before
    assert "is one of the inputs" in leu("report", folder, "-o", tmp_path / "Weak.toml").stderr


@pytest.mark.parametrize("name", ["tram", "", ".", "\\u0000", "x" * 300])
def test_an_unknown_train_is_refused(tmp_path, name):
    make(tmp_path, edits=[('# train = "emu"', f'train = "{name}"')])
    with pytest.raises(LeuError, match="site.train: there is no train .* emu, passenger, freight"):
        load_site(tmp_path)


def test_a_group_with_no_leu_is_built_shown_evaluated_and_reported(leu, fixed, tmp_path):
    built = json.loads(leu("build", fixed, "-o", tmp_path / "a.leu", "--json").stdout)
    _, title, telegram, _, other = (tmp_path / "a.balises.txt").read_text().splitlines()
    assert "no LEU" in title and built["warnings"] == 0
    shown = leu("show", tmp_path / "a.leu").stdout
    assert "release speed 10 km/h, danger point 5 m beyond" in shown and "Default" not in shown
    assert [(o["speeds"], o["telegram"]) for o in objects(leu("eval", fixed, "--json"))] == [("60 km/h", telegram)]
    assert leu("report", fixed).returncode == 0
    page = (fixed / "report.html").read_text(encoding="utf-8")
    assert telegram in page and other in page and built["digest"] in page and "Wiring" not in page
    with pytest.raises(NoLeu, match="has no LEU"):
        open_image(tmp_path / "a.leu")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[[output]]", '[[output]]\ntable = "masks.csv"', "has no table"),
        ('"Buffer stop"', '"Buffer stop"\n[[output.response]]\nname = "Other"', "sends one response"),
        ("[[output]]", '[[look_ahead.reader]]\nsite = "x"\ninputs = ["A1"]\n[[output]]', "needs an LEU"),
        (
            "[[output]]",
            "[[output]]\ngroup = { nid_c = 1, nid_bg = 1 }\ntrack = { line_speed_kmh = 60, authority_m = 90 }\n"
            'response = [{ name = "R" }]\n[[output]]',
            "each kind its own site",
        ),
    ],
)
def test_what_a_group_with_no_leu_cannot_have(fixed, old, new, message):
    edit(fixed / "site.toml", old, new)
    with pytest.raises(LeuError, match=message):
        load_site(fixed)


@pytest.mark.parametrize("name", ["leu", "fixed"])
def test_any_value_of_any_key_is_reported_on_or_refused_by_name(tmp_path, name):
    path = shutil.copytree(FORMAT_2 / name, tmp_path / "site") / "site.toml"
    text, chance, made = path.read_text(), random.Random(0), 0
    spans = [found.span() for found in re.finditer(r'(?<== )("[^"]*"|[\d.]+|true|false)', text)]
    odd = [
        "0",
        "0.5",
        "1",
        "5",
        "60",
        "600",
        "650",
        "32701",
        "327000",
        "1e11",
        "-1",
        "true",
        "false",
        '"nothing"',
        "[]",
    ]
    for _ in range(150):
        start, end = chance.choice(spans)
        path.write_text(text[:start] + chance.choice(odd) + text[end:])
        try:
            site = load_site(path)
            made += "Approver" in report_html(site, check_site(site))
        except LeuError as error:
            assert str(path.parent) in str(error)
    assert made > 15
