"""Two LEUs on MicroPython, and a network that misbehaves between them."""

import random
from dataclasses import replace

import pytest

from leu.images.storage import keys_file
from leu.sites.model import OFF, ON, LookAhead, Reader, Source
from tests.firmware.signals import every_ordered_pair, judge, late, show
from tests.tables import bits, install, standard

FEEDS = {"N1": "A1", "N2": "A2", "N3": "A3"}
KEY = bytes(range(32))
MEDIUM, STRAIGHT, RIGHT, CLEAR = bits("A2"), bits("A2", "N2"), bits("A2", "N3"), bits("A1", "A2")
TIMEOUT_MS = 500 + 20  # and the time that the far LEU takes to see an edge


@pytest.fixture
def network(puppet, root):
    """Starts an LEU of a circuit and the far LEUs, and returns a function that plays moves."""

    def start(circuit="6B", seed=0, far=(("far", "near", KEY),), served=("A1", "A2", "A3")):
        near = standard(circuit)
        feeds = {name: there for name, there in FEEDS.items() if name in near.outputs[0].labels}
        ends = [(replace(near, site="near", look_ahead=LookAhead(sources=(Source("far", feeds),))), KEY)]
        for site, reader, key in far:
            ends.append(
                (replace(standard("1"), site=site, look_ahead=LookAhead(readers=(Reader(reader, served),))), key)
            )
        folders = [install(image, root / str(at)) for at, (image, _) in enumerate(ends)]
        for at, (_, key) in enumerate(ends):
            (root / str(at) / "keys.bin").write_bytes(keys_file(None, key))
        puppet.do("from network import Network; net = Network(*args)", folders, seed)
        return lambda lit, time_ms: [
            (time, mask) for time, _, mask, _ in puppet("net.play(*args)", [[0, lit, 0]], time_ms)
        ]

    return start


@pytest.mark.parametrize("circuit", ["6B", "17B", "31", "34"])
@pytest.mark.parametrize("faults", [{}, {"loss": 0.15, "delay": (0, 40), "repeat": 0.2}])
def test_the_transition_rule_holds_across_the_link(puppet, network, circuit, faults):
    network(circuit)
    puppet.do("net.behave(**args[0])", faults)
    rng, output = random.Random(circuit), standard(circuit).outputs[0]
    masks = [output.masks[at] for at in every_ordered_pair(len(output.masks), rng)]
    moves, steps = show(masks, rng, (ON, OFF), extra_ms=1400)
    breaches, reactions = judge(output, steps, puppet("net.play(*args)", moves, int(steps[-1].end)))
    assert breaches == []
    link_ms = 400 if faults else 50
    assert late(steps, reactions, lambda step: link_ms + 1000 * (step.reaction == "pulsating")) == []


def test_a_silent_link_reads_as_fault_after_500_ms_and_rows_with_xx_go_on(puppet, network):
    play = network()
    assert play(STRAIGHT, 1000)[-1][1] == 4
    puppet.do("net.behave(loss=1)")
    ((time, mask),) = play(STRAIGHT, 2000)
    assert mask is None and 440 <= time <= 504
    assert play(CLEAR | STRAIGHT, 100)[-1][1] == 6
    assert play(0, 100)[-1][1] == 1
    puppet.do("net.behave()")
    assert play(STRAIGHT, 200)[-1][1] == 4
    puppet.do("net.behave(loss=1)")
    assert play(0, 100)[-1][1] == 1  # without waiting for the timeout


THREATS = {
    "loss": {"loss": 0.7},
    "delay": {"delay": (150, 240)},
    "long delay": {"delay": (400, 3000)},
    "repetition": {"repeat": 0.9, "delay": (0, 900)},
    "reordering": {"delay": (0, 300)},
    "replay": {"replay": 0.3, "loss": 0.6},
    "replay alone": {"replay": 0.5, "loss": 1},
    "corruption": {"corrupt": 0.6},
    "reflection": {"reflect": True, "loss": 0.5},
    "everything": {"loss": 0.3, "delay": (0, 350), "repeat": 0.3, "replay": 0.1, "corrupt": 0.2},
}


@pytest.mark.parametrize("threat", THREATS)
@pytest.mark.parametrize("restarts", [False, True])
def test_never_less_restrictive_than_the_truth_once_the_timeout_has_passed(puppet, network, threat, restarts):
    play, rng = network(seed=1), random.Random(threat)
    ranks = {None: 0, 3: 1, 4: 2, 5: 0}
    truths = {bits("A2", "N1"): 3, STRAIGHT: 4, RIGHT: 5, MEDIUM: None}
    mask, lit = play(STRAIGHT, 3000)[-1][1], STRAIGHT
    assert mask == 4
    puppet.do("net.behave(**args[0])", THREATS[threat])
    for _ in range(60):
        lit = rng.choice([other for other in truths if other != lit])
        if restarts and rng.random() < 0.4:
            puppet.do("net.restart(1)")
        changes = [(0, mask), *play(lit, rng.randrange(1000, 1600))]
        after = [mask for time, mask in changes if time <= TIMEOUT_MS][-1:]
        after += [mask for time, mask in changes if time > TIMEOUT_MS]
        assert all(ranks[mask] <= ranks[truths[lit]] for mask in after), changes
        mask = changes[-1][1]
    puppet.do("net.behave()")
    play(RIGHT, 4000)
    assert play(STRAIGHT, 200)[-1][1] == 4


def test_a_restarted_reader_takes_no_answer_from_its_earlier_life(puppet, network):
    play = network()
    play(STRAIGHT, 3000)
    puppet.do("net.recording = False; net.restart(0); net.behave(loss=1, replay=1)")
    assert play(STRAIGHT, 5000) == []


@pytest.mark.parametrize("far", [("other", "near", KEY), ("far", "other", KEY), ("far", "near", bytes(31) + b"\1")])
def test_a_wrong_sender_is_never_heard(network, far):
    assert network(far=(far,))(STRAIGHT, 2000) == []


def test_a_wrong_sender_that_knows_the_key_is_not_heard_either(puppet, network):
    play = network(far=(("other", "near", KEY),))
    puppet.do(
        """
link = net.rigs[1].unit.service.link
net.rigs[1].unit.service.link.poll = lambda _: (
    (message := net.rigs[1].board.link_receive()) and link._answer(message[:-16], 0xFFF)
)
"""
    )
    assert play(STRAIGHT, 2000) == []
    assert puppet("net.rigs[0].unit.service.link.rejected") >= 45


def test_an_input_that_is_not_served_reads_as_fault(puppet, network):
    assert network(served=("A1", "A2"))(STRAIGHT, 1000) == []
    puppet.do("from leu_firmware.status import codes")
    assert puppet("codes(net.rigs[0].unit.service.scanner)[12:15]") == [2, 3, 0]


@pytest.mark.parametrize("mishap", ["unit.silence(1)", "unit.bench(Pattern(2, 0, 0, 1, 1))"])
def test_an_leu_out_of_service_or_on_the_bench_does_not_answer(puppet, network, mishap):
    play = network()
    play(STRAIGHT, 1000)
    puppet.do(f"from leu_firmware.bench import Pattern; net.rigs[1].{mishap}")
    assert [mask for _, mask in play(STRAIGHT, 2000)] == [None]


def test_the_scan_allocates_nothing_as_a_link_times_out(puppet, network):
    network()(STRAIGHT, 1000)
    puppet.do(
        """
import micropython
def locked(scan, pins):
    micropython.heap_lock()
    try:
        for _ in range(31_000):
            scan(pins)
    finally:
        micropython.heap_unlock()
locked(net.rigs[0].unit.service.scan, 2)
"""
    )
    assert puppet("net.rigs[0].selected()") == [[None, 0]]


def test_a_fault_at_the_source_reaches_the_reader(puppet, network):
    assert network()(STRAIGHT, 1000)[-1][1] == 4
    ((time, _, mask, _),) = puppet("net.play(*args)", [[0, STRAIGHT, bits("N1")]], 1000)  # N1 still reads as dark
    assert mask is None and time <= 150


def test_a_question_does_not_slow_the_sources_own_outputs(puppet, root):
    """The reader expects the contact to pulsate. The source's table does not, and still answers it in 100 ms."""
    near = replace(standard("31"), site="near", look_ahead=LookAhead(sources=(Source("far", {"N1": "A6"}),)))
    far = replace(standard("1"), site="far", look_ahead=LookAhead(readers=(Reader("near", ("A6",)),)))
    folders = [install(end, root / end.site) for end in (far, near)]
    puppet.do("from network import Network; net = Network(args[0], 0); net.play([], 2000)", folders)
    assert puppet("net.rigs[1].unit.service.link.sources[0].up")
    ((time, _, mask, _),) = puppet("net.play(*args)", [[0, bits("A6"), 0]], 2000)
    assert mask == 1 and time <= 100


def test_a_slow_answer_does_not_make_an_old_flash_look_new(puppet, network):
    """Both signals leave their aspects together. The far yellow's last flash is heard of after the local change."""
    network("31")
    yellow, far_yellow, start = bits("A3"), bits("N1"), 6000
    puppet.do("net.behave(delay=(0, 0))")
    puppet.do("""
from network import Network
def _post(self, sender, message):
    self.in_flight.append((self.now + 440 * sender, sender, message))  # only the answers are slow
Network._post = _post
""")
    for change in range(40, 200, 20):
        # Caution with the far yellow pulsating, then Medium with it steady: Overlap Speed both.
        far = [(time + at, lit) for time in range(0, start + 1, 400) for at, lit in ((0, far_yellow), (250, 0))][:-1]
        local = [(start - change + 400 * n + at, lit) for n in range(9) for at, lit in ((0, 0), (150, yellow))]
        levels, moves = [yellow, 0], []
        for time, side, lit in sorted([(time, 1, lit) for time, lit in far] + [(time, 0, lit) for time, lit in local]):
            levels[side] = lit
            moves.append([time, sum(levels), 0])
        assert not any(rank for *_, rank in puppet("net.play(*args)", moves, start + 3000))
