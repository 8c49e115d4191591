"""The figures of docs/hardware.md, in the emulated Pico's own time. It takes minutes, and needs MICROPYTHON_UF2."""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from statistics import median

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from eurobalise import read_line
from leu.device.client import Leu
from leu.images.contents import Image
from leu.images.format import pack_image
from leu.sites.circuits import circuits
from leu_firmware import protocol
from tests.board.pico import kit
from tests.board.pico.rig import C1, Pico, Rig
from tests.board.pico.scan_cost import scan_costs

FLASH_MS = 500


def scans(folder: Path) -> None:
    standard = {name: kit.standard_image(name, folder / name) for name in circuits()}
    costs = list(scan_costs(standard, folder))
    name, _, worst_us, _, _ = max(costs, key=lambda cost: cost[2])
    print(f"idle scan: {max(cost[1] for cost in costs)} us; worst scan: {worst_us} us (circuit {name})")
    print(f"worst judgement: {max(cost[3] for cost in costs)} us; allocated: {sum(cost[4] for cost in costs)} bytes")
    ((_, _, worst_us, judging_us, _),) = scan_costs({"largest": kit.largest_image(standard["1"])}, folder, rounds=1)
    print(f"the largest table: worst scan {worst_us} us; worst judgement {judging_us} us")


def reaction_ms(pico: Pico, limit_ms: int, pulsating: str = "", **inputs: str) -> float | None:
    """The time from a change of the pins to the first bit of the telegram that stays."""
    start = pico.ms
    pico.set(**inputs)
    with pico.recording(C1) as (edges,):
        for phase, since in enumerate(range(0, limit_ms, FLASH_MS)):
            if pulsating:
                pico.set(**{pulsating: "off" if phase % 2 else "on"})
            pico.rig.run(min(FLASH_MS, limit_ms - since))
    line = read_line(edges)
    return 1000 * line.transmissions[-1].start_s - start if line.switches else None


def reactions(folder: Path) -> None:
    with Rig() as rig:
        image = kit.standard_image("10", folder / "steady")
        pico = rig.add(kit.write_uf2(folder / "leu.uf2", image))
        rig.run(1800)
        times = []
        for mask in 4 * image.outputs[0].masks:
            times.append(
                reaction_ms(pico, 130, **{k: "on" if code == "11" else "off" for k, code in mask.codes.items()})
            )
            rig.run(270.3)
        print(f"reaction, circuit 10: {min(filter(None, times)):.0f} to {max(filter(None, times)):.0f} ms")
        line = read_line(pico.edges(C1, 100))
        print(f"bit rate: {(line.bit_rate_hz / 564_480 - 1) * 1e6:+.0f} ppm")
    with Rig() as rig:
        pico = rig.add(kit.write_uf2(folder / "leu.uf2", kit.example_image("turnout-12")))
        pico.set(A2="on")
        rig.run(3000)
        print(f"reaction, circuit 12, Stop to Clear: {reaction_ms(pico, 1200, A2='off', A4='on'):.0f} ms")
        reaction_ms(pico, 1500, A2="on", A4="off")
        print(f"reaction, circuit 12, Stop to Medium: {reaction_ms(pico, 2200, 'A3', A2='off'):.0f} ms")


def service(title: str, image: Image, folder: Path) -> None:
    with Rig() as rig:
        pico = rig.add(kit.write_uf2(folder / "leu.uf2", image), ethernet=True)
        while not (edges := pico.edges(C1, 50)):
            pass
        rig.run(500)
        _, pause_ms, erases = max(pico.stalls, key=lambda stall: stall[2])
        print(f"{title}: the first boot pauses for {pause_ms:.0f} ms, with {erases} erases")
        leu, start = pico.connect(), pico.ms
        status = leu.load(pack_image(replace(image, revision=2)))
        load_ms = pico.ms - start
        print(f"{title}: first bit after {1000 * edges[0][0]:.0f} ms; a load takes {load_ms / 1000:.1f} s", end="; ")
        print(f"longest delay {status.worst_delay_ms} ms; resets {len(pico.resets)}", end="; ")
        print(f"free after that {free_bytes(pico) // 1024} KB")


def pauses(image: Image, folder: Path) -> None:
    """Times the gaps between scans as the log and then loads write to the flash, often enough for it to compact."""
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

        for title, work, count in (("log batches", write_batch, 250), ("loads", load, 20)):
            before = len(pico.stalls)
            for turn in range(count):
                work(turn)
            _, lengths, erases = zip(*pico.stalls[before:], strict=True)
            print(
                f"{count} {title}: pauses of {median(lengths):.0f} ms as a rule, {max(lengths):.0f} ms at most", end=""
            )
            print(f"; up to {max(erases)} erases in one; resets {len(pico.resets)}")


def free_bytes(pico: Pico) -> int:
    """`status` counts garbage as used, so this asks until a collection has come and gone."""
    leu = pico.connect()
    last = leu.status().free_bytes
    while (free := leu.status().free_bytes) <= last:
        last = free
    return free


def main() -> None:
    if reason := kit.missing():
        print(f"The Pico is not measured: {reason}")
        return
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        turnout = kit.example_image("turnout-12")
        parts = {
            "scans": lambda: scans(folder),
            "reactions": lambda: reactions(folder),
            "pauses": lambda: pauses(turnout, folder),
            "service": lambda: service("circuit 12", turnout, folder),
            "largest": lambda: service("the largest table", kit.largest_image(turnout), folder),
        }
        for part in sys.argv[1:] or parts:
            parts[part]()


if __name__ == "__main__":
    main()
