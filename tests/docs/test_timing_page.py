"""The traces that docs/timing.md shows give the results that it prints, and that its diagrams mark."""

import re
from pathlib import Path

import pytest

REPO = Path(__file__).resolve().parents[2]
PAGE = (REPO / "docs" / "timing.md").read_text(encoding="utf-8")
# A diagram, if there is one, then the command and its result.
EXAMPLES = re.findall(r"(?:\((pictures/\S+)\)\n\n)?```console\n\$ leu (.*)\n([^`]*)```", PAGE)


def test_the_page_has_its_examples():
    assert [bool(picture) for picture, _, _ in EXAMPLES] == [True, True, False]


@pytest.mark.parametrize(("picture", "command", "shown"), EXAMPLES, ids=[each[1].split("/")[-1] for each in EXAMPLES])
def test_a_trace_gives_what_the_page_shows(leu, picture, command, shown):
    printed = leu(*command.split(), cwd=REPO).stdout
    assert re.sub(r"\[.*\]", "…", printed) == shown
    if picture:
        marked = re.findall(r">(\d+ ms)<", (REPO / "docs" / picture).read_text(encoding="utf-8"))
        assert marked and set(marked) <= set(re.findall(r"\d+ ms", printed))
