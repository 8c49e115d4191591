"""Runs each example of docs/developers/python.md as it stands, but with the simulator for a real port."""

import re
import shutil
from contextlib import ExitStack
from pathlib import Path

import pytest

from leu.images.build import build_site
from leu.simulator.process import simulate

REPO = Path(__file__).resolve().parents[2]
PAGE = (REPO / "docs" / "developers" / "python.md").read_text("utf-8")
EXAMPLES = [
    pytest.param(code, id=section.split("\n")[0])
    for section in PAGE.split("\n## ")
    for code in re.findall(r"(?ms)^```python\n(.*?)^```", section)
]


def test_no_example_is_passed_over():
    assert len(EXAMPLES) == PAGE.count("```") // 2 > 0


@pytest.mark.parametrize("code", EXAMPLES)
def test_an_example_runs(code, tmp_path, monkeypatch, capsys):
    shutil.copytree(REPO / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    on_a_port, names = '"COM3"' in code, {}
    with ExitStack() as stack:
        if on_a_port:
            (simulator,) = stack.enter_context(simulate([build_site(Path("examples/turnout-12"))], empty=True))
            code = code.replace("COM3", simulator.port)
        exec(code, names)
    for name, function in names.items():
        if name.startswith("test_"):
            function()
    printed = capsys.readouterr().out
    assert printed.strip() if "print(" in code else "assert " in code
    if on_a_port:
        assert set(re.findall(r"(?m)^\w+", printed.split("\n", 1)[1])) == {"pass"}
        assert Path("record.html").exists()
