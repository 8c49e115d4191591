import pickle
import shutil

import pytest

from leu.proof import check_network, outline
from leu.sites.load import find_sites, load_site
from tests.host_tools.sites.making import EXAMPLES, FORMAT_1, edit, findings, make


def between(*paths):
    outlines = pickle.loads(pickle.dumps([outline(load_site(folder)) for folder in find_sites(paths)]))
    return check_network(outlines)


@pytest.fixture
def pair(tmp_path):
    return shutil.copytree(EXAMPLES / "6B", tmp_path / "6B")


def test_one_end_alone_has_warnings_and_both_together_have_none(pair):
    assert between(pair) == []
    assert [(f.rule, f.severity) for f in between(pair / "signal-1")] == [
        ("missing-group", "warning"),
        ("look-ahead-absent", "warning"),
    ]


def test_served_inputs_need_not_be_in_the_far_table(pair):
    (pair / "signal-3/masks.csv").write_text("Mask,A6,Response\n1,11,Line Speed\n")
    assert between(pair) == []


@pytest.mark.parametrize(
    ("site", "old", "new", "fault"),
    [
        ("signal-3", '"A2", "A3"]', '"A2"]', "N3 is fed from A3, which"),
        ("signal-3", '"192.168.1.13"', '"192.168.1.14"', "is at 192.168.1.14:7400, not 192.168.1.13:7400"),
        ("signal-3", "[look_ahead]", "[look_ahead]\nport = 7401", ":7401, not"),
        ("signal-1", '"192.168.1.11"', '"192.168.1.13"', "both LEUs are at"),
        ("signal-1", 'N2 = "A2"', 'N2 = "A3"', "N2 3(M)B HR is fed from A3, but that lamp is on A2"),
    ],
)
def test_ends_that_disagree_are_an_error_at_both(pair, site, old, new, fault):
    edit(pair / site / "site.toml", old, new)
    found = between(pair)
    assert [(f.site, f.rule, f.severity) for f in found] == [
        (name, "look-ahead-mismatch", "error") for name in ("signal-1", "signal-3")
    ]
    assert all(fault in finding.message for finding in found)


@pytest.mark.parametrize(
    ("site", "other", "lacking"), [("signal-3", "signal-1", "reader"), ("signal-1", "signal-3", "source")]
)
def test_an_end_that_names_a_third_site(pair, site, other, lacking):
    edit(pair / site / "site.toml", f'site = "{other}"', 'site = "third"')
    (error,) = [finding for finding in between(pair) if finding.severity == "error"]
    assert error.site == other and f"has no [[look_ahead.{lacking}]]" in error.message


def test_a_slower_flasher_at_the_far_end(tmp_path):
    make(tmp_path / "near", "31", more='[[look_ahead.source]]\nsite = "far"\ninputs.N1 = "A3"\n')
    make(tmp_path / "far", "29", more='[[look_ahead.reader]]\nsite = "near"\ninputs = ["A3"]\n')
    assert between(tmp_path) == []
    edit(tmp_path / "far/site.toml", "lit_max_ms = 900", "lit_max_ms = 950")
    assert ["Raise its timing.lit_max_ms to 950" in finding.message for finding in between(tmp_path)] == [True] * 2


def test_each_copy_of_a_site_has_one_error_for_each_identity(tmp_path):
    make(tmp_path / "a", "1")
    for name in "bcd":
        shutil.copytree(tmp_path / "a", tmp_path / name)
    assert [(f.folder.name, f.rule, f.severity) for f in between(tmp_path)] == [
        (name, rule, "error") for name in "abcd" for rule in ("duplicate-site", "duplicate-balise")
    ]


def test_two_outputs_of_one_site_cannot_share_a_group(tmp_path):
    folder = shutil.copytree(FORMAT_1, tmp_path / "site")
    edit(folder / "site.toml", "nid_bg = 72", "nid_bg = 70")
    assert [(f.severity, f.output) for f in findings(folder, "duplicate-balise")] == [("error", 2)]


def test_a_link_is_to_a_group_of_one_country_and_can_be_accepted(pair):
    accept = '\n[[accept]]\nrule = "missing-group"\nnid_c = 501\nnid_bg = 103\nreason = "Fixed balises only."\n'
    edit(pair / "signal-1/site.toml", "nid_bg = 103", "nid_bg = 103, nid_c = 501")
    assert [(f.rule, f.accepted) for f in between(pair)] == [("missing-group", None)]
    edit(pair / "signal-1/site.toml", 'name = "Line Speed"', 'name = "Line Speed"' + accept)
    assert [finding.accepted for finding in between(pair)] == ["Fixed balises only."]
    assert [found.rule for found in findings(pair / "signal-1")] == ["brief-mixture"] * 2


@pytest.mark.parametrize(("names", "more"), [("ab", ""), ("abc", " and 1 more")])
def test_a_clash_names_another_site(tmp_path, names, more):
    make(tmp_path / "a", "1")
    for name in names[1:]:
        shutil.copytree(tmp_path / "a", tmp_path / name)
    found = between(tmp_path)
    assert [finding.output for finding in found] == [None, 1] * len(names)
    for finding in found:
        assert f"{tmp_path / ('b' if finding.folder.name == 'a' else 'a') / 'site.toml'}{more}. Give" in finding.message


def test_an_outline_knows_which_inputs_pulsate():
    assert outline(load_site(FORMAT_1)).pulsating == {"A3"}


def test_a_site_with_several_outputs_must_name_the_one_that_it_accepts_for(tmp_path):
    folder = shutil.copytree(FORMAT_1, tmp_path / "site")
    edit(folder / "site.toml", "output = 1\n", "")
    assert [finding.accepted for finding in findings(folder, "wrong-side-failure")] == [None]
