"""Times every scan of a table on the emulated Pico, as `leu status` does, over a tour of its masks."""

import random
import struct

from leu.device.levels import flasher_ms, state_of
from leu.images.format import pack_image
from leu.sites.model import FAULT, INPUTS, OFF, ON, PULSATING
from tests.board.pico.kit import write_uf2
from tests.board.pico.rig import Rig

# The real loop on the real board, so that the flash cache is as in service. But the samples come from a file, and a run
# of idle scans is cut short. Each scan that a timer wakes also finds the lit lamps in a gap of their ripple.
ON_BOARD = """
import gc, micropython, struct
from leu_firmware import image, link, table
from leu_firmware.scan import IDLE, SLEEP
from leu_firmware.scan.classify import classify, new_inputs
from leu_firmware.scan.heard import hear
from leu_firmware.service import Service
from leu_firmware.unit import Unit
from pico_board import PicoBoard
board = PicoBoard()
unit = Unit(board)
class Feed:
    @micropython.viper
    def sample(self) -> int:
        sample = int(self.next)
        self.next = -1
        return sample
feed = Feed()
board.sample, board.rest, board.read, unit.log.flush = feed.sample, lambda: None, lambda _: 0, lambda: None
gc.threshold(-1)
def finish(task):
    try:
        while True:
            next(task)
            board.alive()
    except StopIteration as end:
        return end.value
def measure(name):
    loaded = table.Table(finish(image.check_image(name + ".leu")), unit._memory)
    finish(loaded.read(name + ".leu"))
    tour = open(name + ".tour", "rb").read()
    unit.service = service = Service(loaded, board, unit.events, bytes(32))
    service.link.in_use, service.monitor.feeds = False, (bytes(range(12)),)
    source = new_inputs(loaded.timing, loaded.can_pulsate >> 12, 30_000)
    state, idle, worst, judging, allocated, unasked, dark = service.scanner.state, 1000, 0, 0, 0, 0, 0
    for at in range(0, len(tour), 12):
        scans, sample, far = struct.unpack_from("<iii", tour, at)
        unit.events.count = 0
        while scans > 0:
            if far >= 0 and unasked >= 200:  # the link, at a fifth of its pace
                classify(source, far, unasked)
                service.scanner.catch_up()
                entries, unasked = [link.describe(source, index) for index in range(12)], 0
                for index in range(len(bin(loaded.used >> 12)) - 2):
                    hear(service.scanner.heard, index, *entries[index], 2)
                service.monitor.hear(0, b"".join(struct.pack("<BHH", *entry) for entry in entries))
            working = state[IDLE] + 2 >= state[SLEEP]
            dark = sample and state[SLEEP] and working and state[IDLE] and not dark
            feed.next = 0 if dark else sample
            before = gc.mem_alloc() if working and scans % 64 == 0 else 0
            unit.step()
            if before:
                allocated += gc.mem_alloc() - before
            worst, idle = max(worst, unit.scan_us), min(idle, unit.scan_us)
            skipped = 0
            if not working:
                until_asking = 100 - unasked // 2 if far >= 0 else scans
                skipped = max(min(scans - 1, (state[SLEEP] - state[IDLE] - 1) // 2, until_asking), 0)
                state[IDLE] += 2 * skipped if state[SLEEP] < 1 << 28 else 0
                service.monitor.state[0] += 2 * skipped
            scans -= 1 + skipped
            unasked += 2 + 2 * skipped
        feed.next = sample
        service.scan(sample)
        began = board.ticks_us()
        service.monitor.judge()
        judging = max(judging, board.ticks_us() - began)
    assert unit.service is service
    unit.silence(0)
    print(idle, worst, judging, allocated)
"""


def tour(image, rounds, seed=1):
    """Each mask in turn, in a random order. In every other round the don't-cares are lit and the lamps are skewed."""
    chance, timing = random.Random(seed), image.timing
    lit_ms, dark_ms = flasher_ms(timing)
    masks = list(image.outputs[0].masks)
    linked = any(name.startswith("N") for name in image.outputs[0].labels)
    codes, runs, now = {}, [], 0
    for turn in range(rounds):
        for mask in chance.sample(masks, len(masks)):
            state = state_of(mask, ON if turn % 2 else OFF)
            skews = {name: chance.randrange(timing.skew_ms) if turn % 2 else 0 for name in state}
            for since in range(0, 3 * (lit_ms + dark_ms), timing.scan_ms):
                codes |= {name: code for name, code in state.items() if since >= skews[name]}
                bright = now % (lit_ms + dark_ms) < lit_ms
                now += timing.scan_ms
                samples = [0, 0]
                for name, code in codes.items():
                    side, bit = divmod(INPUTS.index(name), 12)
                    samples[side] |= (code == ON or code == PULSATING and bright) << bit | (code == FAULT) << bit + 12
                levels = [samples[0], samples[1] if linked else -1]
                if runs and runs[-1][1:] == levels:
                    runs[-1][0] += 1
                else:
                    runs.append([1, *levels])
    return b"".join(struct.pack("<iii", *run) for run in runs)


def scan_costs(images, folder, rounds=2):
    """Yields each name with the us of an idle scan, the dearest scan and the dearest judgement, and bytes allocated."""
    files = {"main.py": None}
    for name, image in images.items():
        files |= {f"{name}.leu": pack_image(image), f"{name}.tour": tour(image, rounds)}
    with Rig() as rig:
        pico = rig.add(write_uf2(folder / "scan.uf2", None, files))
        rig.run(100)
        pico.python(ON_BOARD)
        for name in images:
            yield name, *map(int, pico.python(f"measure({name!r})", 60_000).split())
