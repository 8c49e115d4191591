"""Seeded signals that keep to no rule: flashers of any pace, chatter, bounce, faults, and rests."""

import random
from dataclasses import replace

from leu.sites.model import ANY, FAULT, INPUTS, OFF, ON, PULSATING, Timing
from tests.tables import image_of, output_of, random_rows

PHASES_MS = [(500, 500), (250, 150), (900, 700), (900, 900), (60, 60), (1200, 400), (230, 130), (922, 722), (5, 5)]


def wild_image(seed):
    rng = random.Random(seed)
    names = rng.choice([("A1", "A2", "B6"), ("A1", "A2", "N1"), ("A3", "N1", "N12")])
    codes = rng.choice([(ON, ON, OFF, OFF, PULSATING, PULSATING, ANY, FAULT), (ON, OFF, ON, OFF, ANY, FAULT)])
    outputs = [output_of(random_rows(rng, names[: 4 - number], 8, 4, codes), 4, number) for number in (1, 2)]
    return replace(
        image_of(*outputs), timing=rng.choice([Timing(), Timing(), Timing(5, 20, 0, 250, 700, 150, 900, 6000)])
    )


def wild_moves(image, seed, end_ms):
    """Returns [time, lit, fault]."""
    rng, time, moves = random.Random(seed), 0, []
    bits = [1 << INPUTS.index(name) for name in image.outputs[0].labels]
    lit = flashing = 0
    while time < end_ms:
        for bit in rng.sample(bits, rng.choice((1, 1, 2, 3))):
            lit, flashing = (
                now & ~bit | bit * (rng.random() < chance) for now, chance in ((lit, 0.5), (flashing, 0.35))
            )
        fault, phases = rng.choice(bits) * (rng.random() < 0.12), rng.choice(PHASES_MS[:3] + PHASES_MS)
        until, phase = (
            time + rng.choice((20, 60, 300, 950, 1000, 2000, 4000, 6000)) + rng.randrange(50),
            rng.randrange(2),
        )
        while time < until:
            moves.append([time, lit & ~flashing | flashing * (1 - phase), fault])
            time, phase = min(time + phases[phase], until), 1 - phase
    return moves
