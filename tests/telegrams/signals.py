"""C1 line signals, coded here from SUBSET-036 figure 18, and analysers' files of them."""

import random

from tests.telegrams.vectors import to_bits

HALF_S = 0.5 / 564_480


def repeated(shaped, count, start=0):
    bits = to_bits(shaped)
    return (bits * (2 + (start + count) // len(bits)))[start : start + count]


def half_bits(bits, polarity=0):
    """A 1 keeps the letter and a 0 changes it. Letter A is high then low."""
    letter, levels = polarity, []
    for bit in bits:
        letter ^= bit == "0"
        levels += [letter, 1 - letter]
    return levels


def edges(bits, polarity=0, ppm=0, jitter_s=0.0, start_s=0.0):
    generator, half = random.Random(5), HALF_S / (1 + ppm / 1e6)
    levels = half_bits(bits, polarity)
    changes = [place for place, level in enumerate(levels) if place == 0 or level != levels[place - 1]]
    return [(start_s + (place + 1) * half + generator.uniform(-jitter_s, jitter_s), levels[place]) for place in changes]


def samples(bits, rate_hz, polarity=0, phase=0.3):
    levels, per_half = half_bits(bits, polarity), rate_hz * HALF_S
    return [levels[int((index + phase) / per_half)] for index in range(int(len(levels) * per_half) - 1)]


def packed(levels):
    count = len(levels) // 8
    return int("".join(map(str, levels[: 8 * count])), 2).to_bytes(count)


def vcd(line_edges, name="C1"):
    """With a fast clock on the first channel, which must not be taken for the line."""
    clock = [(tick * 400, f"{tick % 2}!") for tick in range(int(line_edges[-1][0] * 2.5e6))]
    changes = sorted(clock + [(round(time * 1e9), f'{level}"') for time, level in line_edges])
    return (
        "$comment\n  2 channels at 8 \xb5s\n$end\n$timescale 1 ns $end\n$scope module top $end\n"
        "$var wire 1 ! clock $end\n"
        f'$var wire 1 " {name} $end\n$upscope $end\n$enddefinitions $end\n$dumpvars x! x" $end\n'
    ) + "".join(f"#{time} {change}\n" for time, change in changes)
