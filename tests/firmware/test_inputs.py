"""Bounce, ripple, chatter, power-up and the passing of time."""

import random
from dataclasses import replace

import pytest

from leu.sites.model import OFF, ON, PULSATING
from tests.tables import bits, image_of, install, output_of, standard

YELLOW, GREEN, RED, CONTACT = bits("A3"), bits("A4"), bits("A2"), bits("A6")


@pytest.fixture
def play(puppet, root):
    """Returns each change of output as (time, mask, rank)."""
    puppet.do("import waves")

    def run(image, moves, end_ms, *ripple):
        changes = puppet("waves.play(*args)", install(image, root), moves, end_ms, *ripple)
        return [(time, mask, rank) for time, _, mask, rank in changes]

    return run


def flashing(lamp, lit_ms, dark_ms, start, end, others=0):
    phases = ((0, lamp | others), (lit_ms, others))
    return [
        [time + at, lit, 0] for time in range(start, end, lit_ms + dark_ms) for at, lit in phases if time + at < end
    ]


def test_power_up_is_restrictive_until_the_inputs_have_settled(puppet, boot):
    image = standard("1")
    boot(image)
    puppet.do("rig = Rig(rig.board.root); rig.show(args[0])", CONTACT)
    assert puppet("rig.line()") == image.outputs[0].telegrams["EBI"]
    assert puppet("rig.run(60), rig.line()")[1] == image.outputs[0].telegrams["EBI"]
    assert puppet("rig.run(40), rig.line()")[1] == image.outputs[0].telegrams["No EBI"]


@pytest.mark.parametrize("level", [0, CONTACT])
def test_pulses_and_gaps_of_10_ms_are_ignored(play, level):
    rng, moves, time = random.Random(1), [[0, level, 0]], 500
    while time < 20_000:
        length = rng.choice((10, rng.uniform(0, 10)))
        moves += [[time, level ^ CONTACT, rng.choice((0, CONTACT))], [time + length, level, 0]]
        time += length + rng.uniform(17, 60)
    assert [change[1:] for change in play(standard("1"), moves, 20_000)] == [(1, 1) if level else (2, 0)]


@pytest.mark.parametrize("gap_ms", range(1, 9))
def test_a_lamp_on_rectified_50_hz_is_steady(play, gap_ms):
    for phase in range(3):
        assert [mask for _, mask, _ in play(standard("3"), [[0, YELLOW, 0]], 5000, gap_ms, phase)] == [2]


OUT_OF_LIMITS = [(20, 20), (40, 40), (100, 100), (200, 500), (500, 100), (900, 100), (100, 700), (500, 850)]
TOO_SLOW = [(1000, 500), (1200, 500), (500, 1200), (1000, 1000), (1500, 1500), (100, 1200), (1200, 100)]


@pytest.mark.parametrize("phases", OUT_OF_LIMITS + TOO_SLOW)
def test_a_flasher_outside_its_limits_is_a_fault_within_the_hold(play, phases):
    moves = [[0, GREEN, 0], *flashing(YELLOW, *phases, 4000, 30_000)]
    time, mask, rank = play(standard("3"), moves, 30_000)[-1]
    assert (mask, rank) == (None, 0)
    assert time <= 4000 + 3500 + 20


@pytest.mark.parametrize("phases", [*OUT_OF_LIMITS, (500, 500), (900, 700), (250, 150)])
def test_a_contact_that_keeps_moving_stops_being_followed(play, phases):
    time, mask, rank = play(standard("1"), flashing(CONTACT, *phases, 2000, 20_000), 20_000)[-1]
    assert (mask, rank) == (None, 0)
    assert time <= 2000 + 3500


def test_random_chatter_never_reads_as_an_aspect(play):
    rng, moves, time = random.Random(2), [[0, RED, 0]], 2000
    while time < 60_000:
        moves.append([time, YELLOW * (len(moves) % 2), 0])
        time += rng.uniform(15, 120)
    assert [mask for _, mask, _ in play(standard("3"), moves, 60_000)] == [1, None]


def test_an_input_is_read_again_once_it_is_still_or_pulsates_well(play):
    chatter = flashing(YELLOW, 50, 50, 0, 3000)
    assert play(standard("3"), [*chatter, [3000, YELLOW, 0]], 4100)[-1][1] == 2
    assert play(standard("3"), chatter + flashing(YELLOW, 500, 500, 3000, 9000), 6200)[-1][1] == 4


def test_chatter_on_a_dont_care_input_does_not_stop_a_row_from_working(play):
    moves = [[0, GREEN, 0], *flashing(RED, 40, 40, 2000, 9000, bits("A6"))]
    assert [change[1:] for change in play(standard("3"), moves, 9000)] == [(6, 1), (3, 1)]


def test_the_old_telegram_is_held_for_no_longer_than_the_hold(play):
    """Each input moves seldom enough to be sound, but together they never rest."""
    moves = [[0, GREEN, 0]] + [[2000 + 600 * n, GREEN | lit, 0] for n, lit in enumerate(
        [bits("A1"), bits("A1", "B1"), bits("A1", "B1", "B3"), bits("B1", "B3"), bits("B3"), 0] * 3
    )]  # fmt: skip
    (_, first, _), (time, mask, rank) = play(standard("3"), moves, 9000)
    assert (first, mask, rank) == (6, None, 0)
    assert 5500 <= time <= 5520


def test_quick_changes_of_aspect_are_no_slow_flasher(play):
    moves = [[1200 * n, YELLOW if n % 2 else RED, 0] for n in range(12)]
    assert [mask for _, mask, _ in play(standard("3"), moves, 1200 * 12)] == [1, 2] * 6


def test_each_output_settles_by_its_own_inputs(puppet, root):
    contact = output_of([({"B6": ON}, 1), ({"B6": OFF}, 0)], 2, number=2)
    image = replace(standard("3"), outputs=(standard("3").outputs[0], contact))
    moves = flashing(YELLOW, 50, 50, 0, 2000) + flashing(YELLOW, 50, 50, 2000, 3000, bits("B6"))
    puppet.do("import waves")
    times = [time for time, output, *_ in puppet("waves.play(*args)", install(image, root), moves, 3000) if output == 1]
    assert times[0] <= 100 and 2000 < times[1] <= 2100


@pytest.mark.parametrize("scan_ms", [1, 3, 4, 5])
def test_other_scan_periods(play, scan_ms):
    image = image_of(output_of([({"A1": OFF}, 0), ({"A1": ON}, 1), ({"A1": PULSATING}, 2)], 3))
    image = replace(image, timing=replace(image.timing, scan_ms=scan_ms))
    moves = [[0, 0, 0], [1500, 1, 0], [1510, 0, 0], [2000, 1, 0], *flashing(1, 250, 700, 58_000, 64_000)]
    assert [mask for _, mask, _ in play(image, moves, 66_000)] == [1, 2, 3, 1]


@pytest.mark.parametrize("start", range(56_000, 60_400, 400))
def test_the_turn_of_the_minute_changes_no_reaction(play, start):
    def reactions(at):
        moves = [[0, RED, 0], *flashing(YELLOW, 500, 500, at, at + 3000), [at + 3000, GREEN, 0]]
        return [(time - at, mask) for time, mask, _ in play(standard("3"), moves, at + 5000)[1:]]

    assert reactions(start) == reactions(10_000)
    assert [mask for _, mask in reactions(start)] == [4, 6]


def test_the_wrap_of_the_boards_ticks_changes_nothing(puppet, boot):
    leu = boot(standard("1"))
    puppet.do("rig.board.clock_us = (1 << 30) - 2000; rig.show(args[0]); rig.run(200)", CONTACT)
    status = leu.status()
    assert puppet("rig.board.clock_us") < 1 << 20
    assert (status.outputs[0].mask, status.overruns, status.worst_scan_us) == (1, 0, 50)


def test_a_held_up_cpu_delays_the_scan_but_misreads_nothing(puppet, boot):
    leu = boot(standard("3"))
    puppet.do(
        """
queue, masks = [], set()
rig.board.sample = lambda: queue.pop(0) if queue else -1
for time in range(0, 20_000, 2):
    queue.append(args[0] if time % 400 < 250 else 0)
    if time % 1000 >= 400:  # an erase at its very longest
        rig.unit.step()
        if time > 2000:
            masks.add(rig.selected()[0][0])
""",
        YELLOW,
    )
    assert puppet("list(masks)") == [4]
    puppet.do("del rig.board.sample")
    assert leu.status().worst_delay_ms >= 400


def test_lost_samples_have_the_inputs_settle_afresh(puppet, boot):
    leu = boot(standard("3"))
    puppet.do("rig.show(args[0]); rig.run(2000); rig.show(args[1]); rig.run(900)", RED, YELLOW)
    puppet.do("rig.board.lost = 1 << 24; rig.run(900)")  # the lamp may have been dark meanwhile
    assert puppet("rig.selected()") == [[1, 0]]
    assert puppet("rig.run(120), rig.selected()")[1] == [[2, 1]]
    assert leu.status().overruns == 1


def test_the_debouncer_against_its_definition(puppet):
    rng = random.Random(3)
    puppet.do("from leu_firmware.scan.debounce import debounce, new_debouncer")
    for debounce_ms, scan_ms in ((10, 2), (10, 3), (1, 1), (30, 1)):
        samples = [
            sample for _ in range(150) for sample in [rng.getrandbits(24) & rng.getrandbits(24)] * rng.randint(1, 9)
        ]
        puppet.do("debouncer = new_debouncer(*args)", debounce_ms, scan_ms)
        found = puppet("[debounce(debouncer, sample) for sample in args[0]]", samples)
        for line in range(24):
            high, first, last = False, None, -1000
            for time, sample, result in zip(range(0, 10**6, scan_ms), samples, found, strict=False):
                if sample >> line & 1:
                    first, last = time if first is None else first, time
                    high = high or time - first > debounce_ms
                elif time - (last + scan_ms) > debounce_ms:
                    high, first = False, None
                assert result >> line & 1 == high
