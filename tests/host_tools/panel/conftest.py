"""An LEU on a cable that can be pulled, and a folder with two revisions of its site."""

import shutil
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest

import leu.device.client
from leu.images.build import build_site
from tests.cable import Cable
from tests.panel_page import until

EXAMPLES = Path(__file__).parents[3] / "examples"


@pytest.fixture
def folder(tmp_path):
    """`new` is revision 2 of `old`, and lets a train take the right-hand turnout faster."""
    for name in ("old", "new"):
        shutil.copytree(EXAMPLES / "turnout-12", tmp_path / name)
    settings = tmp_path / "new" / "site.toml"
    settings.write_text(settings.read_text().replace("revision = 1", "revision = 2").replace("kmh = 25", "kmh = 30"))
    for name in ("old", "new"):
        (tmp_path / f"{name}.leu").write_bytes(build_site(tmp_path / name))
    shutil.copytree(EXAMPLES / "6B" / "signal-1", tmp_path / "other")
    return tmp_path


@pytest.fixture
def as_a_board(monkeypatch):
    """Makes the simulator pass for a real board in this process, so that the guards for balises apply."""
    parse = leu.device.client.parse_status

    def disguised(body):
        status, nonce = parse(body)
        return replace(status, board="pico"), nonce

    monkeypatch.setattr(leu.device.client, "parse_status", disguised)


@pytest.fixture
def cable():
    """Makes cables."""
    made = []
    yield lambda port: made.append(Cable(port)) or made[-1]
    for each in made:
        each.close()


@pytest.fixture
def status_of():
    """Asks an LEU itself, once the panel has let go of its port."""

    def ask(port):
        def attempt():
            with suppress(leu.errors.LeuError), leu.device.client.connect(port) as device:
                return device.status()

        return until(attempt)

    return ask
