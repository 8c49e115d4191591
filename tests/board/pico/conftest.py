import pytest

from tests.board.pico import kit
from tests.board.pico.rig import Rig


@pytest.fixture
def rig():
    if reason := kit.missing():
        pytest.skip(reason)
    with Rig() as rig:
        yield rig


@pytest.fixture(scope="session")
def turnout():
    """Circuit 12. A2 is the red, A3 the yellow, A4 the green, and B5 the left-hand junction repeater."""
    return kit.example_image("turnout-12")


@pytest.fixture
def add(rig, tmp_path):
    """Puts a board on the rig, and powers it up. No time has passed yet."""

    def add(image=None, changes=None, jumper=False, ethernet=False, **inputs):
        pico = rig.add(kit.write_uf2(tmp_path / "leu.uf2", image, changes), ethernet)
        pico.jumper(jumper)
        pico.set(**inputs)
        return pico

    return add


@pytest.fixture
def bare(rig, add):
    """A board at the prompt, with `board` made and no firmware running."""
    pico = add(changes={"main.py": None})
    rig.run(100)
    pico.python("import gc, time, machine\nfrom pico_board import PicoBoard\nboard = PicoBoard()\ngc.threshold(-1)")
    return pico
