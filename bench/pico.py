"""Measures the firmware on the emulated Pico, in the Pico's own time. So its parts can run side by side."""

import random
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median

from bench.page import Figure
from eurobalise import read_line
from leu.device.client import Leu
from leu.images.format import pack_image
from leu.sites.circuits import circuits
from leu.sites.model import ON, Mask
from leu_firmware import protocol
from tests.board.pico import kit
from tests.board.pico.rig import C1, Pico, Rig
from tests.board.pico.scan_cost import scan_costs

FLASH_MS, POLL_MS = 500, 40
MOST_IDLE_US, MOST_SCAN_US, SCAN_PERIOD_US, MOST_PPM = 150, 400, 2000, 200


def missing() -> str | None:
    reason = kit.missing()
    return reason and reason.replace("test-pico", "bench")


def standard_scans(folder: Path) -> Iterator[Figure]:
    images = {name: kit.standard_image(name, folder / name) for name in circuits()}
    names, idle, worst, judging, allocated = zip(*scan_costs(images, folder), strict=True)
    yield Figure("An idle scan", f"{max(idle)} µs", f"At most {MOST_IDLE_US} µs", max(idle) <= MOST_IDLE_US)
    yield Figure(
        f"The longest scan of a standard table (circuit {names[worst.index(max(worst))]})",
        f"{max(worst)} µs",
        f"At most {MOST_SCAN_US} µs",
        max(worst) <= MOST_SCAN_US,
        headline="The longest scan of a standard table, on an emulated Pico",
    )
    yield Figure("The longest judgement of a standard table", f"{max(judging)} µs")
    yield Figure("Memory that those scans allocate", f"{sum(allocated)} bytes", "None", not sum(allocated))


def largest_scans(folder: Path) -> Iterator[Figure]:
    image = kit.largest_image(kit.standard_image("1", folder / "site"))
    ((_, _, worst_us, judging_us, _),) = scan_costs({"largest": image}, folder, rounds=1)
    target = f"Under the scan period of {SCAN_PERIOD_US:,} µs"
    yield Figure("The longest scan of the largest table", f"{worst_us:,} µs", target, worst_us < SCAN_PERIOD_US)
    yield Figure("The longest judgement of the largest table", f"{judging_us:,} µs")


def reaction_ms(pico: Pico, limit_ms: int, pulsating: str = "", **inputs: str) -> float | None:
    """The time from a change of the pins to the first bit of the telegram that stays."""
    start = pico.ms
    pico.set(**inputs)
    with pico.recording(C1) as (edges,):
        for phase, since in enumerate(range(0, limit_ms, FLASH_MS)):
            if pulsating:
                pico.set(**{pulsating: "off" if phase % 2 else "on"})
            pico.rig.run(min(FLASH_MS, limit_ms - since))
    return switched_ms(edges, start)


def switched_ms(edges: list[tuple[float, int]], start_ms: float) -> float | None:
    line = read_line(edges)
    return 1000 * line.transmissions[-1].start_s - start_ms if line.switches else None


def levels_of(mask: Mask) -> dict[str, str]:
    return {name: "on" if code == ON else "off" for name, code in mask.codes.items()}


def within(what: str, time_ms: float | None, limit_ms: int) -> Figure:
    measured = "No new telegram" if time_ms is None else f"{time_ms:,.0f} ms"
    return Figure(what, measured, f"Within {limit_ms:,} ms", time_ms is not None and time_ms <= limit_ms)


def reactions(folder: Path) -> Iterator[Figure]:
    with Rig() as rig:
        image = kit.standard_image("10", folder / "steady")
        pico = rig.add(kit.write_uf2(folder / "leu.uf2", image))
        rig.run(1800)
        times = []
        for mask in 4 * image.outputs[0].masks:
            times.append(reaction_ms(pico, 130, **levels_of(mask)))
            rig.run(270.3)
        least, most = min(filter(None, times)), max(filter(None, times))  # some masks share a response
        what = "Reaction of circuit 10, in which no input can pulsate"
        yield replace(within(what, most, 100), measured=f"{least:.0f} to {most:.0f} ms")
        ppm = (read_line(pico.edges(C1, 100)).bit_rate_hz / 564_480 - 1) * 1e6
    with Rig() as rig:
        pico = rig.add(kit.write_uf2(folder / "leu.uf2", kit.example_image("turnout-12")))
        pico.set(A2="on")
        rig.run(3000)
        yield within("Reaction of circuit 12, from Stop to Clear", reaction_ms(pico, 1200, A2="off", A4="on"), 1000)
        reaction_ms(pico, 1500, A2="on", A4="off")
        yield within("Reaction of circuit 12, from Stop to Medium", reaction_ms(pico, 2200, "A3", A2="off"), 2100)
    measured = f"{abs(ppm):.0f} ppm {'fast' if ppm > 0 else 'slow'}"
    yield Figure("The bit rate, without the crystal's error", measured, f"Within {MOST_PPM} ppm", abs(ppm) < MOST_PPM)


def watched(folder: Path) -> Iterator[Figure]:
    """Asks for the status as often as the panel does. The replies cause garbage collections, which delay scans."""
    image, chance = kit.standard_image("10", folder / "steady"), random.Random(0)
    times, trips = [], []
    with Rig() as rig:
        pico = rig.add(kit.write_uf2(folder / "leu.uf2", image))
        rig.run(2500)
        leu = pico.connect()
        for mask in 8 * image.outputs[0].masks:
            start = pico.ms
            pico.set(**levels_of(mask))
            with pico.recording(C1) as (edges,):
                rig.run(chance.uniform(1, POLL_MS))
                while (asked := pico.ms) < start + 200:
                    leu.status()
                    trips.append(pico.ms - asked)
                    rig.run(POLL_MS)
            if time_ms := switched_ms(edges, start):
                times.append(time_ms)
    yield Figure("Reaction of circuit 10, while the panel watches it", f"{min(times):.0f} to {max(times):.0f} ms")
    yield Figure("Asking for the status", f"{median(trips):.0f} ms as a rule, and {max(trips):.0f} ms at most")


def service(largest: bool, folder: Path) -> Iterator[Figure]:
    image, title = kit.example_image("turnout-12"), "circuit 12"
    if largest:
        image, title = kit.largest_image(image), "the largest table"
    with Rig() as rig:
        pico = rig.add(kit.write_uf2(folder / "leu.uf2", image), ethernet=True)
        while not (edges := pico.edges(C1, 50)):
            pass
        yield Figure(f"From power-up to the first bit, with {title}", f"{edges[0][0]:.1f} s")
        rig.run(500)
        _, pause_ms, erases = max(pico.stalls, key=lambda stall: stall[2])
        yield Figure(f"The pause of the first boot, with {title}", f"{pause_ms:.0f} ms, with {erases} erases")
        leu, start = pico.connect(), pico.ms
        status = leu.load(pack_image(replace(image, revision=2)))
        yield Figure(f"A load of {title}", f"{(pico.ms - start) / 1000:.1f} s")
        yield unreset(f"The longest delay of a scan, with {title}", f"{status.worst_delay_ms} ms", pico)
        yield Figure(f"Free memory, with {title}", f"{free_bytes(pico) // 1024} KB")
        before, start = leu.status().self_tests, pico.ms
        rig.run(8000 if largest else 1000)
        passes = leu.status().self_tests - before
        yield Figure(f"One pass of the self-test, with {title}", f"About {(pico.ms - start) / passes / 1000:.1g} s")


def unreset(what: str, measured: str, pico: Pico) -> Figure:
    return Figure(what, measured, "No reset by the watchdog", not pico.resets)


def pauses(folder: Path) -> Iterator[Figure]:
    """Times the gaps between scans as the log and then loads write to the flash, often enough for it to compact."""
    image = kit.example_image("turnout-12")
    with Rig() as rig:
        pico = rig.add(kit.write_uf2(folder / "leu.uf2", image))
        rig.run(3000)
        session = pico.session()
        leu = Leu(session)

        def write_batch(_: int) -> None:
            leu.set_clock()
            session.request(protocol.READ_LOG, b"\xff" * 4)  # writes what waits, and reads nothing

        def load(turn: int) -> None:
            leu.load(pack_image(replace(image, revision=2 + turn)))

        for title, work, count in (("writes of the log", write_batch, 250), ("loads", load, 20)):
            before = len(pico.stalls)
            for turn in range(count):
                work(turn)
            _, lengths, erases = zip(*pico.stalls[before:], strict=True)
            measured = f"{median(lengths):.0f} ms as a rule, and {max(lengths):.0f} ms at most"
            measured += f"; the most erases in one pause is {max(erases)}"
            yield unreset(f"A pause for the flash, in {count} {title}", measured, pico)


def free_bytes(pico: Pico) -> int:
    """`status` counts garbage as used, so this asks until a collection has come and gone."""
    leu = pico.connect()
    last = leu.status().free_bytes
    while (free := leu.status().free_bytes) <= last:
        last = free
    return free


def _rows(part: Callable[[Path], Iterator[Figure]], folder: Path) -> list[Figure]:
    return list(part(Path(tempfile.mkdtemp(dir=folder))))


def figures(folder: Path) -> Iterator[Figure]:
    parts = [standard_scans, largest_scans, reactions, watched]
    parts += [partial(service, False), partial(service, True), pauses]
    with ProcessPoolExecutor(2) as pool:
        for rows in pool.map(partial(_rows, folder=folder), parts):
            yield from rows
