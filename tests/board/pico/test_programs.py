"""The PIO programs, in an emulator of PIO alone. These need no MicroPython."""

from itertools import groupby, pairwise

from hypothesis import given, settings
from hypothesis import strategies as st
from pioemu import State, emulate

from board.circuit.pins import c1_levels, words_of
from board.pico import pico_programs as programs
from eurobalise import read_line
from tests.board.pico.kit import some_telegram

HALF_BIT_S = 1 / 1_128_960


def half_bits(words):
    """Returns the level of each half-bit, having checked that each is whole."""
    levels = c1_levels(words)
    size = programs.C1_CYCLES_A_BIT // 2
    halves = [levels[at : at + size] for at in range(0, len(levels) - size + 1, size)]
    assert all(len(set(half)) == 1 for half in halves)
    return [half[0] for half in halves]


def decode(halves):
    cells = list(zip(halves[::2], halves[1::2], strict=False))
    assert all(first != second for first, second in cells)
    return "".join("1" if cell == last else "0" for last, cell in pairwise(cells))


@settings(max_examples=20)
@given(st.lists(st.tuples(st.integers(0, 2), st.integers(0, 2047)), min_size=1, max_size=5))
def test_c1_sends_every_word_and_inserts_ones_where_the_tag_changes(words):
    runs = ("".join(f"{bits:011b}" for _, bits in run) for _, run in groupby(words, key=lambda word: word[0]))
    wanted = "".join("1" * 96 + run for run in runs)
    assert decode(half_bits([*words, words[-1]]))[: len(wanted)] == wanted


def test_a_receiver_finds_both_telegrams_and_a_sound_switch():
    long, short = some_telegram(1), some_telegram(2, short=True)
    halves = half_bits(2 * words_of(long, 0) + 6 * words_of(short, 1))
    line = read_line((at * HALF_BIT_S, level) for at, level in enumerate(halves))
    assert line.telegrams == [long, short]
    (switch,) = line.switches
    assert switch.fault is None and switch.inserted_min <= 96 <= switch.inserted_max <= 128


@given(st.integers(0, 4095), st.integers(0, 4095))
def test_the_sampler_tells_a_closed_contact_from_a_stuck_input(closed, stuck):
    def pins(state: State) -> int:
        return stuck | (closed if state.pin_values >> 26 & 1 else 0)

    steps = list(
        emulate(
            programs.SAMPLER,
            stop_when=lambda _, state: len(state.receive_fifo) == 2,
            initial_state=State(pin_directions=1 << 26),
            input_source=pins,
            auto_push=True,
            side_set_base=26,
            side_set_count=1,
        )
    )
    last = steps[-1][1]
    assert list(last.receive_fifo) == 2 * [stuck << 12 | stuck | closed]
    assert last.clock == 2 * programs.SAMPLER_CYCLES
