"""Times the on-board model: long journeys, many short ones, and the braking curves."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import eurobalise
from leu.train import Balise, Braking, Driver, drive, load_train
from leu.train.groups import read_telegram

SPACING_M = 500


def group(number: int) -> list[Balise]:
    """A linked group. Every fourth has a 40 km/h restriction 1,700 m ahead, which the next three repeat."""
    target_m = 1700 - SPACING_M * (number % 4)
    speeds = [(target_m, "40 km/h"), (150, "100 km/h"), (3001 - target_m - 150, "end of profile")]
    steps = [{"D_STATIC": f"{metres} m", "V_STATIC": speed, "Q_FRONT": 0} for metres, speed in speeds]
    slopes = [
        {"D_GRADIENT": f"{metres} m", "Q_GDIR": 0, "G_A": g_a} for metres, g_a in [(900, number % 9), (2101, 255)]
    ]
    link = {"NID_BG": number + 1, "Q_LINKORIENTATION": 1, "Q_LINKREACTION": 1, "Q_LOCACC": 5}
    area = {"M_MAMODE": 2, "V_MAMODE": "100 km/h", "L_MAMODE": "3001 m", "L_ACKMAMODE": "0 m", "Q_MAMODE": 0}
    packets = [
        {"NID_PACKET": 12, "V_MAIN": "100 km/h", "L_ENDSECTION": "3000 m"},
        {"NID_PACKET": 80, "D_MAMODE": "0 m", **area},
        {"NID_PACKET": 21, "D_GRADIENT": "0 m", "Q_GDIR": 1, "G_A": 0, "step": slopes},
        {"NID_PACKET": 27, "D_STATIC": "0 m", "V_STATIC": "100 km/h", "Q_FRONT": 0, "step": steps},
        {"NID_PACKET": 5, "D_LINK": f"{SPACING_M} m", **link},
    ]
    content = [field for packet in packets for field in eurobalise.packet_fields(packet, m_version=32)]
    balises = []
    for n_pig, fields in enumerate([content, []]):
        header = {"Q_UPDOWN": 1, "M_VERSION": 32, "Q_MEDIA": 0, "N_PIG": n_pig, "N_TOTAL": 1, "M_DUP": 0}
        header |= {"M_MCOUNT": 255, "NID_C": 1, "NID_BG": number, "Q_LINK": 1}
        shaped = eurobalise.shape(eurobalise.encode([*header.items(), *fields]))
        balises.append(Balise(SPACING_M * number + 3 * n_pig, shaped))
    return balises


def cpu_s(work: Callable[[], object], times: int = 1) -> float:
    started = time.process_time()
    for _ in range(times):
        work()
    return (time.process_time() - started) / times


def long_journey(balises: list[Balise], km: int, driver: Driver) -> float:
    read_telegram.cache_clear()
    started = time.process_time()
    run = drive(balises[: 4 * km], driver=driver, to_m=1000 * km)
    seconds = time.process_time() - started
    if run.end.at_m < 1000 * km or bool(run.interventions) != (driver == "ignore"):
        raise SystemExit(f"the journey went wrong: {run.first_intervention}, {run.end}")
    print(f"{km:,} km, {2 * km:,} groups, {driver}: {seconds:.2f} s of CPU, {len(run.interventions):,} interventions")
    return seconds


def command(balises: list[Balise], *options: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        rows = "".join(f"{at_m},{telegram}\n" for at_m, telegram in balises)
        Path(folder, "journey.csv").write_text(f"at_m,telegram\n{rows}")
        arguments = [sys.executable, "-m", "leu", "drive", "journey.csv", "--to", "100000", *options]
        started, before = time.perf_counter(), os.times()
        subprocess.run(arguments, cwd=folder, check=True, capture_output=True)
        cpu = sum(os.times()[2:4]) - sum(before[2:4])
        print(f"leu drive {' '.join(options)}, 100 km: {time.perf_counter() - started:.2f} s, {cpu:.2f} s of CPU")


def main() -> None:
    balises = [balise for number in range(2000) for balise in group(number)]
    drivers: tuple[Driver, ...] = ("obey", "ignore")
    times = [[long_journey(balises, km, driver) for km in (100, 1000)] for driver in drivers]
    command(balises[:400], "--driver", "ignore")
    command(balises[:400], "-o", "journey.html")
    short = balises[400:408]
    seconds = cpu_s(lambda: drive(short, driver="ignore", start_m=99_990, start_kmh=100, to_m=101_900), 300)
    print(f"2 km from line speed to a target, 4 groups, ignore: {1000 * seconds:.1f} ms")
    braking = Braking(load_train("passenger"), [(200 * index, index % 21 - 10) for index in range(5000)])
    seconds = cpu_s(lambda: braking.target(500_000, 25).place_m("sbi", 100), 2000)
    print(f"A braking point, on 1,000 km with 5,000 gradients: {1e6 * seconds:.0f} microseconds")
    if any(hundred > 1 or thousand > 15 * hundred for hundred, thousand in times):
        raise SystemExit("100 km took over 1 s, or the time grew out of proportion")


if __name__ == "__main__":
    main()
