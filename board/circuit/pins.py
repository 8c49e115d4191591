"""What the Pico's pins do, from the board's own PIO programs in an emulator of PIO."""

from collections import deque
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from itertools import cycle, islice
from typing import Any

from pioemu import ShiftRegister, State, emulate  # type: ignore[import-untyped]

from board.pico import pico_programs as programs
from eurobalise.line.biphase import BIT_RATE_HZ

SYSTEM_HZ = 125_000_000
DIVIDER = round(256 * SYSTEM_HZ / (BIT_RATE_HZ * programs.C1_CYCLES_A_BIT))  # in 256ths


def words_of(shaped: str, tag: int) -> list[tuple[int, int]]:
    """Returns a telegram as the state machine is fed it: a tag, and 11 bits."""
    bits = f"{int(shaped, 16):0{4 * len(shaped)}b}"
    return [(tag, int(bits[at : at + 11], 2)) for at in range(0, len(bits) - 10, 11)]


def c1_levels(words: Iterable[tuple[int, int]]) -> list[int]:
    """Runs C1 until it wants more, and returns the pin's level in each of its cycles."""
    # This emulator knows no pull threshold but 32, so each word's other half is shifted out for it after the PULL.
    fifo = deque([programs.INSERTED_BITS - 2] + [(tag << 11 | bits) * 0x10001 for tag, bits in words])
    options: dict[str, Any] = {"stop_when": lambda *_: False, "shift_osr_right": False, "side_set_count": 1}
    state = State(transmit_fifo=fifo, pin_directions=1)
    for opcode in programs.C1_PROLOGUE:
        state = replace(next(emulate([opcode, opcode], initial_state=state, **options))[1], program_counter=0)
    levels = []
    while state.transmit_fifo or state.program_counter not in (1, 7):
        before, state = next(emulate(list(programs.C1), initial_state=state, wrap_top=programs.C1_WRAP, **options))
        levels += [state.pin_values & 1] * (state.clock - before.clock)
        if len(state.transmit_fifo) < len(before.transmit_fifo) or state.output_shift_register.counter == 0:
            state = replace(state, output_shift_register=ShiftRegister(state.output_shift_register.contents, 16))
    return levels


@cache
def c1_edges(shaped: str, duration_s: float) -> tuple[tuple[float, int], ...]:
    """Returns the time and new level of each edge. The fractional divider puts each on a tick of the system's clock."""
    levels = c1_levels(islice(cycle(words_of(shaped, 0)), int(duration_s * BIT_RATE_HZ / 11) + 1))
    return tuple(
        (at * DIVIDER // 256 / SYSTEM_HZ, level) for at, level in enumerate(levels) if at and level != levels[at - 1]
    )


@cache
def scan() -> tuple[float, float, float]:
    """Returns when the test pulse falls, and when the inputs are read with it and without it, as shares of a scan."""
    steps = emulate(
        list(programs.SAMPLER),
        stop_when=lambda _, state: state.clock >= programs.SAMPLER_CYCLES,
        initial_state=State(pin_directions=1),
        side_set_count=1,
    )
    high, reads = 0, []
    for before, after in steps:
        high += (after.pin_values & 1) * (after.clock - before.clock)
        if programs.SAMPLER[before.program_counter] & 0xE0E0 == 0x4000:  # IN PINS
            reads.append(before.clock)
    with_pulse, without = reads
    return high / programs.SAMPLER_CYCLES, with_pulse / programs.SAMPLER_CYCLES, without / programs.SAMPLER_CYCLES
