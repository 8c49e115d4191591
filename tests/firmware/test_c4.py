"""C4: a change of telegram waits for a passing train, and never for long."""

import random
from dataclasses import replace

import pytest

from leu.device.errors import Refused
from leu.images.format import pack_image, seal
from leu.simulator.trace import Step, play
from leu.sites.model import OFF, ON, Wiring
from leu_firmware import image_format as layout
from tests.firmware.upsets import CASES, LIMIT_MS
from tests.tables import bits, image_of, install, output_of, standard

C4, OTHER_C4, CONTACT = bits("B1"), bits("B2"), bits("A6")
ROWS = [({"A6": OFF}, 0), ({"A6": ON}, 1)]
PLAIN = image_of(output_of(ROWS, 2), output_of(ROWS, 2, number=2, short=True))
IMAGE = replace(PLAIN, wiring=Wiring(((1, "B1"), (2, "B2")), 50))
STOP, PROCEED = IMAGE.outputs[0].telegrams.values()
LINES = """
def lines(samples):
    found = []
    for sample in samples:
        rig.show(sample)
        rig.step()
        found.append([rig.line(0)[:12], rig.line(1)[:12]])
    return found
"""


@pytest.fixture
def lines(puppet, boot):
    """Boots an image, settles at Proceed, and returns both lines after each scan of the samples."""

    def run(image, samples):
        run.leu = boot(image)
        puppet.do(LINES + "lines([args[0]] * 200)", CONTACT)
        return list(zip(*puppet("lines(args[0])", samples), strict=True))

    return run


def switch_ms(line):
    return 2 * next(at for at, telegram in enumerate(line) if telegram != line[0])


@pytest.mark.parametrize("before_ms", [0, 2, 20, 48, 50, 70])
def test_a_pulse_blocks_its_own_output_for_the_stated_time(lines, before_ms):
    usual_ms = switch_ms(lines(PLAIN, [0] * 100)[0])
    pulse_ms = usual_ms - before_ms
    first, second = lines(IMAGE, [C4 * (2 * at == pulse_ms) for at in range(100)])
    assert (switch_ms(first), switch_ms(second)) == (max(usual_ms, pulse_ms + 50), usual_ms)
    assert first[-1] == STOP[:12]


@pytest.mark.parametrize("seed", range(6))
def test_nothing_on_the_input_holds_a_telegram_for_longer(lines, seed):
    rng, block_ms = random.Random(seed), (10, 50, 250)[seed % 3]
    lamps = [level for turn in range(12) for level in [CONTACT * (turn % 2)] * rng.randrange(50, 200)]
    noise = [(C4, C4 << 12, C4 * (at % 2), C4 * (rng.random() < 0.1))[min(seed, 2 + seed % 2)] for at in range(3000)]
    usual, _ = lines(PLAIN, lamps)
    image = replace(IMAGE, wiring=Wiring(((1, "B1"),), block_ms))
    found, _ = lines(image, [lamp | level & 0xFFF for lamp, level in zip(lamps, noise, strict=False)])
    assert all(telegram in usual[max(at - block_ms // 2, 0) : at + 1] for at, telegram in enumerate(found))
    assert (found != usual) == (seed > 1) and not lines.leu.status().silenced


@pytest.fixture
def waiting(puppet, lines):
    """Stop waits behind Proceed, for 200 ms more."""
    first, _ = lines(replace(IMAGE, wiring=Wiring(((1, "B1"),), 250)), [0] * 20 + [C4] * 25)
    assert first[-1] == PROCEED[:12] and puppet("rig.selected()[0][1]") == 0
    return lines.leu


def test_silence_does_not_wait_and_nothing_follows_it(puppet, waiting):
    puppet.do("rig.unit.silence(1)")
    assert puppet("rig.line(), rig.run(400), rig.line()") == ["", None, ""]


def test_a_load_leaves_no_permissive_telegram_on_the_line(puppet, waiting):
    puppet.do("next(rig.unit.put_in_service(rig.unit.table.summary))")
    assert puppet("rig.unit.service, rig.line()") == [None, STOP]


@pytest.mark.parametrize(
    ("damage", "within_ms"),
    [
        ("rig.board.telegrams[0][5] ^= 1", 52),
        ("blocking.state[3] = 0", 52),
        ("blocking.state[3] = blocking.state[2]", 52),
        ("blocking.pass_time = lambda elapsed_ms: 0", 402),
    ],
)
def test_the_line_is_still_checked_while_a_telegram_waits(puppet, waiting, damage, within_ms):
    puppet.do(f"blocking = rig.unit.service.blocking\n{damage}\nrig.run({within_ms})")
    assert waiting.status().silenced == "a fault in the line output"


UPSET = """
import upsets
rig, all_fields = Rig(args[0]), upsets.fields
def fields(service):
    words = service.blocking.state
    own = [("blocking.state[%d]" % at, words, at, 32) for at in range(5)]
    return all_fields(service) + own + [("blocking.block_ms", service.blocking, "block_ms", 30)]
def step():
    for level in (args[2], 0):
        rig.board.pins = rig.board.pins & ~args[2] | level
        rig.board.due_ms += 10
        rig.unit.step()
upsets.fields = fields
bench = upsets.Bench([rig], step, 20, args[1])
"""


@pytest.mark.parametrize(
    ("case", "only", "share"), [("contact at Proceed", "blocking", 1), ("Medium", "output.state", 31)]
)
def test_an_upset_keeps_to_5_s_with_the_longest_block_and_a_chattering_input(puppet, root, case, only, share):
    circuit, before, after = CASES[case]
    image = replace(standard(circuit), wiring=Wiring(((1, "B1"),), layout.MAX_C4_MS))
    script = UPSET.replace("args[2]", str(C4))
    puppet.do(script, install(image, root), list(image.outputs[0].telegrams.values()))
    puppet.do("bench.show(*args)", *before, 9, 4000)
    tried, _, (worst_ms, where) = puppet("bench.upset_each(*args)", 0, after, share, only)
    assert tried > 15 and 0 < worst_ms <= LIMIT_MS, where


@pytest.mark.parametrize(("at", "value"), [(0, 12), (4, 9), (4, 251), (5, 2)])
def test_the_firmware_refuses_wiring_out_of_range(boot, monkeypatch, at, value):
    data = bytearray(pack_image(replace(IMAGE, revision=2))[: -layout.TRAILER_SIZE])
    data[layout.HEADER_SIZE + at] = value
    with pytest.raises(Refused, match="damaged"):
        boot(PLAIN).load(seal(bytes(data)))


def test_a_trace_shows_the_wait_even_for_a_pulse_between_two_scans():
    steps = [Step(0, "A6", "on"), Step(1000, "A6", "off"), Step(1051, "B1", "on"), Step(1052, "B1", "off"), Step(2000)]
    usual, found = ({change.output: change for change in play(pack_image(image), steps)} for image in (PLAIN, IMAGE))
    assert usual[1].time_ms < 1100 and found[1] == replace(usual[1], time_ms=1102) and found[2] == usual[2]
