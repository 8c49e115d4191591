"""Long runs, for `make soak`."""

import random

import pytest

from leu.images.format import pack_image
from leu.sites.circuits import circuits
from leu.sites.model import OFF, ON
from tests.firmware.signals import walk
from tests.firmware.test_loading import NEW, NEWER, OLD, frames_of
from tests.firmware.upsets import CASES, LIMIT_MS, LINKED, upset
from tests.tables import bits, install, standard

MEASURE = """
import gc
def used():
    rig.board.outgoing = b""
    gc.collect()
    return gc.mem_alloc()
"""
SLACK_BYTES = 512  # the collector is conservative, so a few dead objects may be counted


def test_100_000_aspect_changes_grow_no_memory(puppet, boot):
    leu = boot(NEWER)
    puppet.do(
        MEASURE
        + """
def change(count, lamps):
    sent = 0
    for at in range(count):
        rig.show(lamps[at % len(lamps)])
        rig.hurry(1000)
        sent += rig.selected()[0][0] == at % len(lamps) + 1
    return sent, used()
"""
    )
    runs = [puppet("change(*args)", 10_000, [bits("A1"), bits("A2"), bits("A3"), 0]) for _ in range(11)]
    assert {sent for sent, _ in runs} == {10_000}
    assert max(used for _, used in runs[1:]) <= runs[0][1] + SLACK_BYTES
    assert leu.status().digest


def test_1_000_loads_grow_no_memory(puppet, boot):
    loads = [lambda leu, image=image: leu.load(pack_image(image), force=True) for image in (NEW, OLD)]
    recorded = frames_of(puppet, boot, *loads)
    puppet.do(
        MEASURE
        + """
loads = [[unhex(frame) for frame in frames] for frames in args[0]]
def load(count):
    changes = 0
    for at in range(count):
        before = rig.digest()
        for frame in loads[at % 2]:
            rig.request(frame)
        changes += rig.digest() not in (before, None)
    return changes, used()
""",
        recorded,
    )
    runs = [puppet("load(100)") for _ in range(11)]
    assert {changes for changes, _ in runs} == {100}
    assert max(used for _, used in runs[1:]) <= runs[0][1] + SLACK_BYTES


@pytest.mark.parametrize("circuit", circuits())
def test_many_more_transitions(puppet, root, circuit):
    install(standard(circuit), root)
    for seed in range(30):
        gap_ms = random.Random(seed).randrange(7)
        _, breaches, reactions = walk(puppet, root, standard(circuit), seed, (ON, OFF), gap_ms)
        assert breaches == [] and None not in reactions


@pytest.mark.parametrize("case", [*CASES, *LINKED])
def test_every_bit_of_both_channels_is_flipped(puppet, root, case):
    tried, silenced, (worst_ms, where) = upset(puppet, root, case, 1)
    print(f"{case}: {tried:,} upsets, {silenced:,} silenced; wrong-side for {worst_ms} ms at most ({where})")
    assert tried > 15_000 and worst_ms <= LIMIT_MS, where
