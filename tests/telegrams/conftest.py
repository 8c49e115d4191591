import pytest
from click.testing import CliRunner

from eurobalise.coding import engine
from leu.cli import cli


@pytest.fixture
def native():
    if not engine.native:
        pytest.skip("the C extension is not built")


@pytest.fixture(params=["c", "python"])
def either_path(request, monkeypatch):
    """Runs a test on the C extension and on the Python path."""
    if request.param == "c":
        request.getfixturevalue("native")
    else:
        monkeypatch.setattr(engine, "native", None)


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs `leu telegram` in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments, stdin=None):
        return CliRunner().invoke(cli, ["telegram", *map(str, arguments)], stdin, catch_exceptions=False)

    return invoke
