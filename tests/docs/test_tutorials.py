"""Each tutorial does what it says, in an empty folder. This also takes their screenshots again:

TAKE_PICTURES=1 pytest tests/docs/test_tutorials.py -k every_step
"""

import pytest

from tests.board.pico import kit
from tests.board.pico.rig import Rig
from tests.docs.pages import REPO
from tests.docs.reader import Reader, ReaderWithPico

TUTORIALS = REPO / "docs" / "tutorials"
AS_ON_WINDOWS = {"LEU_MICROPYTHON": "none", "EUROBALISE_PURE_PYTHON": "1"}  # no MicroPython, and no C compiler


each_tutorial = pytest.mark.parametrize("page", sorted(TUTORIALS.glob("*.md")), ids=lambda page: page.stem)


@each_tutorial
def test_the_commands_and_edits(page, tmp_path):
    with Reader(tmp_path) as reader:
        reader.follow(page)


@each_tutorial
def test_every_step_as_on_windows(page, tmp_path, browser):
    with Reader(tmp_path, browser, **AS_ON_WINDOWS) as reader:
        reader.follow(page)
    assert any("PASS: all" in record.read_text(encoding="utf-8") for record in tmp_path.glob("*.html"))


def test_the_desk_with_an_emulated_pico(tmp_path, browser):
    if reason := kit.missing():
        pytest.skip(reason)
    with Rig() as rig, ReaderWithPico(tmp_path, browser, rig, kit.micropython()) as reader:
        reader.follow(TUTORIALS / "desk.md")
        assert "on the pico board" in reader.first.text


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("```sh\nleu --version\n```\n```text\nopen-leu, edition …\n```", "never saw"),
        ("```sh\nleu check absent\n```", "absent"),
        ("```sh exit=1\nleu --version\n```", "version"),
        ("```sh\nleu --version && leu demo\n```", "not the same in every shell"),
        ("```sh\nleu new 1 a\n```\nOpen `a/site.toml`, and change `no_such_key` to `x`.", "no_such_key"),
    ],
)
def test_a_page_that_has_drifted_fails(text, complaint, tmp_path):
    page = tmp_path / "page.md"
    page.write_text(text, encoding="utf-8")
    with Reader(tmp_path) as reader, pytest.raises(AssertionError, match=complaint):
        reader.follow(page)
