"""The sequence rule and the longest hold at full scale, on MicroPython. tests/search proves them at a small one."""

import random
from dataclasses import replace

import pytest

from leu.proof.mimics import mimics
from leu.sites.model import ANY, LOCAL_INPUTS, OFF, ON, PULSATING, Mask, Timing
from tests.firmware.signals import judge, late, show, wander
from tests.firmware.test_inputs import flashing
from tests.tables import bits, image_of, install, output_of, random_rows, standard

RED, YELLOW, GREEN, RIGHT = bits("A2"), bits("A3"), bits("A4"), bits("B6")


@pytest.fixture
def play(puppet, root):
    puppet.do("import waves")
    return lambda image, *rest: [
        (time, mask, rank) for time, _, mask, rank in puppet("waves.play(*args)", install(image, root), *rest)
    ]


def test_medium_then_a_brief_caution_then_stop(play):
    for caution_ms in range(20, 1500, 30):
        moves = flashing(YELLOW, 500, 500, 0, 3800, RIGHT)
        moves += [[3800, 0, 0], [3840, YELLOW, 0], [3840 + caution_ms, 0, 0], [3880 + caution_ms, RED, 0]]
        changes = play(standard("12"), moves, 8000)
        assert {rank for _, _, rank in changes} == {0} and changes[-1][1] == 1, caution_ms


def test_a_signal_that_bobs(play):
    yellow, reds = bits("A5"), bits("A1", "A2")
    moves = [
        [0, yellow, 0],
        [4000, 0, 0],
        [4020, reds, 0],
        [4400, 0, 0],
        [4420, yellow, 0],
        [5300, 0, 0],
        [5320, reds, 0],
    ]
    assert [change[1:] for change in play(standard("33-2"), moves, 9000)] == [(8, 0), (1, 0)]


def random_timing(rng):
    """Any that a site may state."""
    scan = rng.randint(1, 5)
    debounce, skew = rng.choice((scan, 10, rng.randint(scan, 30))), rng.choice((0, 50, 250, rng.randint(0, 500)))
    least = max(skew + 4 * debounce + 2 * scan + 1, 50)
    lit, dark = (sorted(rng.choice((least, rng.randint(least, 1200))) for _ in "ab") for _ in "ab")
    return Timing(scan, debounce, skew, *lit, *dark, rng.choice((100, 3500, 10_000)))


@pytest.mark.parametrize("names", [("A1", "A2", "A3"), ("A1", "A2", "N1")])
@pytest.mark.parametrize("codes", [(ON, OFF, ON, OFF, ANY), (ON, ON, OFF, OFF, PULSATING, ANY)])
def test_any_table_with_any_timing(play, names, codes):
    """Only the more restrictive masks are shown. Whatever else is sent, `leu check` has warned of."""
    imitated = 0
    for seed in range(25):
        rng = random.Random(f"{names} {codes} {seed}")
        output, timing = output_of(random_rows(rng, names, 6, 2, codes), 2), random_timing(rng)
        lower = [mask for mask in output.masks if mask.response == "response 0"]
        if 0 < len(lower) < len(output.masks):
            warned = {
                mimic.mask.number
                for mimic in mimics(output.masks, {"response 0": 0, "response 1": 1}, timing)
                if mimic.at_flasher_pace
            }
            changes = play(replace(image_of(output), timing=timing), wander(lower, rng, timing, 60_000), 60_000)
            sent = {mask for _, mask, rank in changes if rank}
            assert sent <= warned, (seed, timing)
            imitated += len(sent)
    assert imitated or PULSATING not in codes or "N1" in names  # the exception does arise


@pytest.mark.parametrize("circuit", ["3", "12", "17B", "33-2", "34"])
def test_a_standard_table_whose_reds_are_lit(play, circuit):
    """Each lamp that a mask does not test is lit, as the red is at Stop. Then nothing can be imitated."""
    image = standard(circuit)
    (output,), rng = image.outputs, random.Random(circuit)
    lower = [mask for mask in output.masks if mask.response == output.response(0) and "Dummy" not in mask.aspect]
    lit = [Mask(0, "", {name: ON if code == ANY else code for name, code in mask.codes.items()}, "") for mask in lower]
    assert {rank for _, _, rank in play(image, wander(lit, rng, image.timing, 400_000), 400_000)} <= {0}


@pytest.mark.parametrize("skew_ms", [0, 120, 400])
@pytest.mark.parametrize(("lit_ms", "dark_ms"), [((450, 500), (450, 1100)), ((450, 1100), (450, 500))])
def test_the_transition_rule_follows_the_settings(play, skew_ms, lit_ms, dark_ms):
    rows = [({"A1": a, "A2": b}, rank) for rank, (a, b) in enumerate([(ON, OFF), (OFF, ON), (OFF, PULSATING)], 1)]
    output, rng = output_of(rows, 4), random.Random(skew_ms)
    timing = Timing(2, 10, skew_ms, *lit_ms, *dark_ms, 6000)
    masks = [output.masks[0]]
    for _ in range(40):
        masks.append(rng.choice([mask for mask in output.masks if mask is not masks[-1]]))
    moves, steps = show(masks, rng, (OFF,), extra_ms=1000, timing=timing)
    changes = play(replace(image_of(output), timing=timing), moves, int(steps[-1].end))
    breaches, reactions = judge(output, steps, [(time, 0, mask, rank) for time, mask, rank in changes])
    assert breaches == [] and late(steps, reactions, lambda step: max(skew_ms - 50, 0)) == []


def test_a_lamp_that_is_still_lighting_is_waited_for(play):
    """One contact opens at once. The other is a lamp with so short a pulse that it is slow to count as lit."""
    output = output_of([({"A1": ON, "A2": OFF}, 0), ({"A1": OFF, "A2": ON}, 0), ({"A1": OFF, "A2": OFF}, 1)], 2)
    moves = [[0, 1, 0], [1000, 0, 0], [1062, 2, 0], [1064, 0, 0], [1072, 2, 0], [1074, 0, 0], [1084, 2, 0]]
    assert [mask for _, mask, _ in play(image_of(output), moves, 2000)] == [1, 2]


def restless(start, end, others=0):
    """Inputs that each move seldom enough to be sound, but together never rest."""
    lamps = [bits("A1"), bits("A1", "B1"), bits("A1", "B1", "B3"), bits("B1", "B3"), bits("B3"), 0]
    return [[time, others | lamps[n % 6], 0] for n, time in enumerate(range(start, end, 600))]


def test_the_hold_counts_from_a_change_that_could_not_be_seen(play):
    """Medium goes to Stop, with a dark red, just as the yellow goes dark. Noise begins before that can be known."""
    for unseen_ms in (100, 500, 900):
        moves = flashing(YELLOW, 500, 500, 0, 4900) + restless(4500 + unseen_ms, 12_000)
        (_, medium, _), (time, mask, _) = play(standard("3"), moves, 12_000)
        assert (medium, mask) == (4, None) and 3500 <= time - 4500 <= 3520


def test_the_hold_counts_from_the_first_move_where_nothing_more_restrictive_looks_the_same(play):
    """Medium could only have become Caution, which has the same response."""
    moves = flashing(YELLOW, 500, 500, 0, 4400) + restless(4800, 12_000, YELLOW)
    assert [change[:2] for change in play(standard("3"), moves, 12_000)[1:]] == [(4814 + 3500, None)]


def test_the_hold_allows_for_a_lamp_that_began_to_pulsate_unseen(play):
    rows = [({"A3": code, "A1": OFF, "B1": OFF, "B3": OFF}, rank) for code, rank in ((PULSATING, 0), (ON, 1))]
    moves = [[0, YELLOW, 0], *restless(3900, 12_000, YELLOW)]  # it may have joined the flasher at 3,000 ms
    time, mask, _ = play(image_of(output_of(rows, 2)), moves, 12_000)[-1]
    assert mask is None and 3500 <= time - 3000 <= 3600


@pytest.mark.parametrize("start", [56_000, 58_000, 59_990])
def test_a_hold_runs_through_the_turn_of_the_minute(puppet, boot, start):
    boot(standard("3"))
    puppet.do("rig.unit.events.now = 0; rig.show(args[0]); rig.hurry(args[1]); rig.run(args[1] % 100)", GREEN, start)
    for _, lit, _ in restless(0, 3000):
        puppet.do("rig.show(args[0]); rig.run(600)", lit)
    puppet.do("rig.show(0); rig.run(510)")
    assert puppet("rig.selected(), rig.run(10), rig.selected()") == [[[6, 1]], None, [[None, 0]]]
    assert puppet("rig.unit.events.minutes, rig.unit.events.now") == list(divmod(start + 3520, 60_000))


@pytest.mark.parametrize("circuit", ["3", "12"])
def test_no_noise_keeps_a_stale_telegram_beyond_the_hold(play, circuit):
    """Clear or Medium goes to Stop at 5 s. From then on, lamps other than the red flicker at random."""
    longest_ms = 0
    for seed in range(60):
        rng = random.Random(seed)
        moves = rng.choice(([[0, GREEN, 0]], flashing(YELLOW, 900, 700, rng.randrange(1600), 5000)))
        time, lit, noisy = 5000, RED, rng.sample([YELLOW, GREEN, bits("A1")], rng.randint(1, 3))
        while time < 10_000:
            moves.append([time, lit, 0])
            time, lit = time + rng.uniform(12, rng.choice((60, 400, 950))), lit ^ rng.choice(noisy)
        changes = [change for change in play(standard(circuit), moves, 10_000) if change[0] > 5000]
        assert {rank for _, _, rank in changes} == {0}
        longest_ms = max(longest_ms, changes[0][0] - 5000)
    assert 3400 < longest_ms <= 3520


def test_a_mask_that_tests_every_local_input_has_the_whole_hold(play):
    row = dict.fromkeys(LOCAL_INPUTS, OFF) | {"A4": ON}
    moves = [[0, GREEN, 0]]
    for n in range(80):  # the contacts take turns to move: too often to settle, and each too seldom to chatter
        moves.append([1000 + 60 * n, moves[-1][1] ^ 1 << n % 12, 0])
    changes = play(
        replace(image_of(output_of([(row, 1)], 2)), timing=Timing(lit_max_ms=300, dark_max_ms=300)), moves, 5000
    )
    assert [change[:2] for change in changes[1:]] == [(1014 + 3500, None)]


def test_the_hold_allows_for_a_far_flasher_whose_last_edge_was_a_change(play):
    """The far yellow stops in its lit phase, at 4,800 ms. What looks like its next flash begins more trouble."""
    far_yellow = bits("N1")
    moves = flashing(far_yellow, 900, 700, 0, 5701) + restless(5730, 12_000)
    rows = [({"N1": PULSATING, "A1": OFF, "B1": OFF, "B3": OFF}, 1)]
    time, mask, _ = play(image_of(output_of(rows, 2)), moves, 12_000)[-1]
    assert (mask, time - 4800) == (None, 3510)
