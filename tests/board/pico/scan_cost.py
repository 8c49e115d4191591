"""Times every scan of a table on the emulated Pico, as `leu status` does, over a tour of its masks."""

import random
import struct

from leu.device.levels import flasher_ms, state_of
from leu.images.format import pack_image
from leu.sites.model import FAULT, INPUTS, OFF, ON, PULSATING
from tests.board.pico.kit import write_uf2
from tests.board.pico.rig import Rig

# The real scanner and the real board, but the samples come from a file, and a run of idle scans is cut short.
ON_BOARD = """
import gc, struct
from leu_firmware import events, image, scan, table
from pico_board import PicoBoard
board, memory, queue = PicoBoard(), table.Memory(), events.EventQueue()
gc.threshold(-1)
def finish(task):
    try:
        while True:
            next(task)
            board.alive()
    except StopIteration as end:
        return end.value
def measure(name):
    loaded = table.Table(finish(image.check_image(name + ".leu")), memory)
    finish(loaded.read(name + ".leu"))
    tour = open(name + ".tour", "rb").read()
    board.far = struct.unpack_from("<iii", tour)[2]
    scanner = scan.Scanner(board, queue)
    scanner.now = 57_000  # the minute turns as the second aspect begins
    scanner.serve(loaded, bytes(32))
    near = scanner.inputs._near
    idle = worst = allocated = 0
    gc.collect()
    for at in range(0, len(tour), 12):
        scans, sample, board.far = struct.unpack_from("<iii", tour, at)
        scanner.wake = queue.count = 0
        board.alive()
        before = gc.mem_alloc() if at % 240 == 0 else 0
        while scans > 0:
            quiet = sample == scanner._sample and scanner.now + scanner.period < scanner.wake
            if not quiet and not near.busy:  # as ripple keeps it
                near.busy = scanner.inputs.busy = 1
            began = board.ticks_us()
            board.sample()
            scanner.scan(sample)
            cost = board.ticks_us() - began
            worst = max(worst, cost)
            scans -= 1
            if quiet:
                idle = max(idle, cost)
                skip = max(min(scans, (scanner.wake - scanner.now - 1) // scanner.period), 0)
                scanner.now += skip * scanner.period
                scans -= skip
        if before:
            allocated += gc.mem_alloc() - before
    for output in range(4):
        board.silence(output)
    print(idle, worst, allocated)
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
    """Yields each name with the dearest idle scan and the dearest scan, in microseconds, and the bytes allocated."""
    files = {"main.py": None}
    for name, image in images.items():
        files |= {f"{name}.leu": pack_image(image), f"{name}.tour": tour(image, rounds)}
    with Rig() as rig:
        pico = rig.add(write_uf2(folder / "scan.uf2", None, files))
        rig.run(100)
        pico.python(ON_BOARD)
        for name in images:
            yield name, *map(int, pico.python(f"measure({name!r})", 60_000).split())
