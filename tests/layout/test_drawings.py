"""The drawings in docs/architecture.md are the layers that import-linter holds."""

import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_drawings_show_the_contracts():
    contracts = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["importlinter"]["contracts"]
    held = {
        contract["id"]: [[name.strip(" ()") for name in layer.split("|")] for layer in contract["layers"]]
        for contract in contracts
        if contract["type"] == "layers"
    }
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    drawn = {
        name: [boxes for line in drawing.splitlines() if (boxes := re.findall(r"\[ (\S+) \]", line))]
        for name, drawing in re.findall(r"<!-- layers: (\w+) -->\n+```text\n(.*?)```", page, re.DOTALL)
    }
    assert held and drawn == held
