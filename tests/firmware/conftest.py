import pytest

from leu.simulator.runtime import find_runtime
from tests.puppet import Puppet, PuppetWire
from tests.tables import install


@pytest.fixture
def puppet():
    if not find_runtime().is_micropython:
        pytest.skip("firmware tests need MicroPython's unix port: put `micropython` on PATH")
    puppet = Puppet()
    yield puppet
    puppet.close()


@pytest.fixture
def root(tmp_path):
    """The folder that is the LEU's flash."""
    (tmp_path / "flash").mkdir()
    return tmp_path / "flash"


@pytest.fixture
def boot(puppet, root):
    """Starts the puppet's `rig`, on a new image or on the flash as it is, and returns the host's client of it."""

    def start(image=None, key=None):
        if image:
            install(image, root)
        puppet.do("rig = Rig(args[0])", str(root))
        return PuppetWire(puppet).connect(key)

    return start
