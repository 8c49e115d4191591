"""Times the on-board model: long journeys, a short one, and the braking curves."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import eurobalise
from bench.measure import call_s, leu
from bench.page import Figure, duration
from leu.train import Balise, Braking, Driver, drive, load_train
from leu.train.groups import read_telegram

SPACING_M = 500
MOST_S, MOST_RATIO = 1, 15
DRIVERS: dict[Driver, str] = {"obey": "obeys", "ignore": "never brakes"}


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


def long_journey(balises: list[Balise], km: int, driver: Driver) -> None:
    read_telegram.cache_clear()
    run = drive(balises[: 4 * km], driver=driver, to_m=1000 * km)
    if run.end.at_m < 1000 * km or bool(run.interventions) != (driver == "ignore"):
        raise SystemExit(f"the journey went wrong: {run.first_intervention}, {run.end}")


def figures(folder: Path) -> Iterator[Figure]:
    balises = [balise for number in range(2000) for balise in group(number)]
    for driver, habit in DRIVERS.items():
        short_s, long_s = (call_s(partial(long_journey, balises, km, driver), rounds=3) for km in (100, 1000))
        what = f"100 km over 200 groups, with a driver who {habit}"
        yield Figure(what, duration(short_s), f"Under {MOST_S} s", short_s < MOST_S)
        yield Figure(
            f"1,000 km over 2,000 groups, with a driver who {habit}",
            f"{duration(long_s)}; {long_s / short_s:.1f} times as long",
            f"At most {MOST_RATIO} times as long",
            long_s <= MOST_RATIO * short_s,
        )
    journey = folder / "journey.csv"
    journey.write_text("at_m,telegram\n" + "".join(f"{at_m},{telegram}\n" for at_m, telegram in balises[:400]))
    command = ("drive", journey, "--to", 100_000)
    yield Figure("The whole `leu drive` command for 100 km", str(leu(*command, "--driver", "ignore", runs=3)))
    yield Figure("The same, with a plot (`-o`)", str(leu(*command, "-o", folder / "journey.html", runs=3)))
    near = balises[400:408]
    seconds = call_s(lambda: drive(near, driver="ignore", start_m=99_990, start_kmh=100, to_m=101_900), 60)
    yield Figure("2 km from line speed to a target, over telegrams that the model has met before", duration(seconds))
    braking = Braking(load_train("passenger"), [(200 * index, index % 21 - 10) for index in range(5000)])
    seconds = call_s(lambda: braking.target(500_000, 25).place_m("sbi", 100), 400)
    yield Figure("Finding one braking point, on 1,000 km with 5,000 gradients", duration(seconds))
