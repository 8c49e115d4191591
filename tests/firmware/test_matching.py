"""The firmware against the host's evaluator."""

import random

import pytest

from leu.device.levels import pattern_of, state_of
from leu.sites.circuits import circuits
from leu.sites.evaluate import select
from leu.sites.model import CODES, OFF, ON
from tests.tables import install, largest, standard


def agree(puppet, root, image, states):
    puppet.do("import waves")
    patterns = [(*pattern_of(state, image.timing)[:3], 300, 200) for state in states]
    found = puppet("waves.settle_each(*args)", install(image, root), patterns, 2400)
    for state, outputs in zip(states, found, strict=True):
        for output, sent in zip(image.outputs, outputs, strict=True):
            mask = select(output.masks, state)
            assert sent == [mask and mask.number, output.telegrams[mask.response if mask else output.response(0)]], (
                state
            )


@pytest.mark.parametrize("circuit", circuits())
def test_masks_their_neighbours_and_random_states(puppet, root, circuit):
    image, rng = standard(circuit), random.Random(circuit)
    output = image.outputs[0]
    bases = [state_of(mask, dont_care) for mask in output.masks for dont_care in (OFF, ON)]
    states = [base | {name: code} for base in bases for name in base for code in CODES]
    states += [{name: rng.choice(CODES + (OFF, OFF)) for name in output.labels} for _ in range(50)]
    agree(puppet, root, image, list({tuple(state.values()): state for state in states}.values()))


def test_the_largest_table(puppet, root):
    agree(puppet, root, largest(), [state_of(mask) for output in largest().outputs for mask in output.masks])
