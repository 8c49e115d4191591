"""The transition rule and the reaction times, on MicroPython. Every scan here runs with the heap locked."""

import random

import pytest

from leu.proof.reaction import slow_changes
from leu.sites.circuits import circuits
from leu.sites.model import ANY, FAULT, OFF, ON, PULSATING
from tests.firmware.signals import late, walk
from tests.tables import image_of, install, output_of, random_rows, standard

# What the don't-care inputs show, and how long a lit lamp is dark in each 10 ms.
CONDITIONS = [((OFF,), 0), ((ON,), 4), ((ON, OFF), 5)]


def slow_masks(image):
    ranks = {response: rank for rank, response in enumerate(image.outputs[0].telegrams)}
    return {new.number for _, new, _ in slow_changes(image.outputs[0].masks, ranks)}


def two_flashers_ms(image, step):
    """A fast flasher at one location proves nothing of the lamps at the other, which must be waited for."""
    far = any(mask.codes.get("N1") == PULSATING for mask in image.outputs[0].masks)
    return max(0, 2000 - (step.deadline - step.last_move)) if far and step.reaction == "pulsating" else 0


@pytest.mark.parametrize("circuit", circuits())
def test_every_ordered_pair_of_a_standard_table(puppet, root, circuit):
    install(standard(circuit), root)
    assert not slow_masks(standard(circuit))
    for seed, (dont_care, gap_ms) in enumerate(CONDITIONS):
        steps, breaches, reactions = walk(puppet, root, standard(circuit), f"{circuit} {seed}", dont_care, gap_ms)
        assert breaches == []
        assert late(steps, reactions, lambda step: two_flashers_ms(standard(circuit), step)) == []


@pytest.mark.parametrize("names", [("A1", "A2", "A3"), ("A1", "B2", "N1"), ("A4", "A5", "A6", "B1", "B6")])
def test_every_ordered_pair_of_random_tables(puppet, root, names):
    for seed in range(12):
        rows = random_rows(random.Random(seed), names, 5, 4, (ON, ON, OFF, OFF, PULSATING, PULSATING, ANY, FAULT))
        image = image_of(output_of(rows, 4))
        install(image, root)
        steps, breaches, reactions = walk(puppet, root, image, seed, (ON, OFF), seed % 2 * 4, extra_ms=1000)
        assert breaches == []
        # The two exceptions of docs/timing.md, where no LEU could keep both the rule and the time.
        assert late(steps, reactions, lambda step: 1000 * (step.stops or "N1" in names)) == []
        if "N1" not in names:  # and `leu check` warns of each mask that may be late
            assert {step.new.number for step, _ in late(steps, reactions)} <= slow_masks(image)


def test_a_lamp_that_joins_the_flasher_unseen_is_waited_for(puppet, root):
    """A1 stops lit just before the flasher goes dark, and A2 joins just after. For 1.6 s they look like mask 2."""
    rows = [({"A1": PULSATING, "A2": OFF}, 0), ({"A1": ON, "A2": OFF}, 1), ({"A1": ON, "A2": PULSATING}, 0)]
    moves = [[1600 * n + at, lit, 0] for n in range(3) for at, lit in ((0, 1), (900, 0))] + [[4800, 1, 0]]
    joined = [[1600 * n + at, lit, 0] for n in range(4, 8) for at, lit in ((0, 3), (900, 1))]
    folder = install(image_of(output_of(rows, 2)), root)
    puppet.do("import waves")
    assert [change[2] for change in puppet("waves.play(*args)", folder, moves + joined, 12_000)] == [1, 3]
    assert [change[2] for change in puppet("waves.play(*args)", folder, moves, 12_000)] == [1, 2]


@pytest.mark.parametrize("circuit", ["3", "12", "33-2"])
def test_the_judge_catches_a_firmware_that_does_not_settle(puppet, root, circuit):
    puppet.do(
        """
import sys
import micropython
@micropython.viper
def at_once(settler: ptr32, near: ptr32, rising: int, elapsed: int) -> bool:
    settler[0], settler[6] = near[2], 20  # the lamps that pulsate, each judged alone; and when to look again
    settler[7] = 0  # no move is awaited
    return True
sys.modules["leu_firmware.scan.output"].follow = at_once
"""
    )
    install(standard(circuit), root)
    _, breaches, reactions = walk(puppet, root, standard(circuit), 0, (OFF,), 0)
    assert breaches
    assert None not in reactions  # it does reach each aspect: only the way there is wrong
