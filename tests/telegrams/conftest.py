import pytest

from eurobalise.coding import engine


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
