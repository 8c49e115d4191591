"""`[wiring]`: C4 and the spare pin, from the site to the image and the papers."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from leu.errors import LeuError
from leu.images.build import build_site
from leu.images.diff import differences
from leu.images.format import pack_image, unpack_image
from leu.sites.load import load_site
from leu.sites.model import LOCAL_INPUTS, Wiring
from tests.host_tools.sites.making import EXAMPLES, edit
from tests.tables import standard

BOTH = 'c4 = { 1 = "b1" }\nc4_ms = 30\noutput_4_gpio = 27'
SAMPLE = Path(__file__).with_name("wiring.leu")


def wired(folder, keys, stated_format=2, example="turnout-12"):
    path = shutil.copytree(EXAMPLES / example, folder / "site", dirs_exist_ok=True) / "site.toml"
    if "format = 1" in path.read_text():
        edit(path, "format = 1", f"format = {stated_format}")
    path.write_text(f"{path.read_text()}\n[wiring]\n{keys}\n")
    return path.parent


def test_only_unusual_wiring_changes_the_image_and_its_version(tmp_path):
    usual = build_site(wired(tmp_path, ""))
    assert usual[4:6] == b"\1\0" and build_site(wired(tmp_path, "output_4_gpio = 15\nc4 = {}")) == usual
    data = build_site(wired(tmp_path, BOTH))
    assert data[4:6] == b"\2\0" and data[88:94] == bytes([6, 255, 255, 255, 30, 1]) and data == SAMPLE.read_bytes()
    assert list(map(str, differences(unpack_image(usual), unpack_image(data)))) == [
        "CHECK: C4 of output 1 changes from [not used] to [on B1; a change waits up to 30 ms].",
        "CHECK: Output 4 changes from [on GP15] to [on GP27].",
    ]


def test_show_and_the_report_give_it(leu, tmp_path):
    assert "on B1; a change waits up to 30 ms" in leu("show", SAMPLE).stdout
    leu("report", wired(tmp_path, BOTH), "-o", tmp_path / "report.html")
    assert "<dt>Output 4</dt><dd>on GP27</dd>" in (tmp_path / "report.html").read_text(encoding="utf-8")


@given(
    st.dictionaries(st.integers(1, 4), st.sampled_from(LOCAL_INPUTS), min_size=1), st.integers(10, 250), st.booleans()
)
def test_it_survives_packing(c4, c4_ms, spare):
    image = replace(standard("1"), wiring=Wiring(tuple(sorted(c4.items())), c4_ms, 27 if spare else 15))
    assert unpack_image(pack_image(image)) == image


@pytest.mark.parametrize(
    ("keys", "options", "message"),
    [
        (BOTH, {"stated_format": 1}, "wiring: needs format 2"),
        (BOTH, {"example": "branch/5-buffer-stop"}, "wiring: is for an LEU"),
        ('c4 = "B1"', {}, "wiring.c4: is the text"),
        ('c4 = { 2 = "B1" }', {}, "wiring.c4.2: is no output"),
        ('c4 = { 1 = "N1" }', {}, "wiring.c4.1: unknown input"),
        ('c4 = { 1 = "A4" }', {}, "wiring.c4.1: is A4, which a table"),
        ('c4 = { 1 = "B1" }\nc4_ms = 251', {}, "wiring.c4_ms: is 251. Use 10 to 250"),
        ("c4_ms = 20", {}, "wiring.c4_ms: counts only with a C4 input"),
        ("output_4_gpio = 32", {}, "wiring.output_4_gpio: is 32. Use 15 or 27"),
        ("c5 = 1", {}, "wiring.c5: unknown key"),
    ],
)
def test_a_wrong_key_gets_one_message(tmp_path, keys, options, message):
    with pytest.raises(LeuError, match=message):
        load_site(wired(tmp_path, keys, **options))
