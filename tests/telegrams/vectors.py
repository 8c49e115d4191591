"""Reference telegrams, and helpers that work on bits without the package.

data/shaped.csv is random data shaped by balise_codec 9. Each telegram of data/invalid.csv breaks one condition.
data/under_sampling.csv holds user data whose first candidate fails on under-sampling alone, with that candidate; it
comes from a search of many millions. balise_codec 9 confirms the verdicts of both.
"""

import csv
from pathlib import Path

from hypothesis import strategies as st


def rows(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


DATA = Path(__file__).parent / "data"
SHAPED = rows(DATA / "shaped.csv")
INVALID = rows(DATA / "invalid.csv")
UNDER_SAMPLED = rows(DATA / "under_sampling.csv")
LONG = [row for row in SHAPED if len(row["shaped"]) == 256]
SHORT = [row for row in SHAPED if len(row["shaped"]) == 86]


def to_hex(bits):
    bits += "0" * (-len(bits) % 8)
    return f"{int(bits, 2):0{len(bits) // 4}X}"


def to_bits(telegram):
    return f"{int(telegram, 16):0{4 * len(telegram)}b}"[: {256: 1023, 86: 341, 208: 830, 54: 210}[len(telegram)]]


def invert(bits):
    return bits.translate(str.maketrans("01", "10"))


def flip(bits, *places):
    for place in places:
        bits = bits[:place] + invert(bits[place]) + bits[place + 1 :]
    return bits


def random_bits(count):
    return st.randoms(use_true_random=True).map(lambda random: f"{random.getrandbits(count):0{count}b}")


user_data = st.sampled_from((830, 210)).flatmap(random_bits).map(to_hex)


def header(version=0x20, **changes):
    fields = {
        "Q_UPDOWN": 1,
        "M_VERSION": version,
        "Q_MEDIA": 0,
        "N_PIG": 0,
        "N_TOTAL": 0,
        "M_DUP": 0,
        "M_MCOUNT": 255,
        "NID_C": 1,
        "NID_BG": 42,
        "Q_LINK": 1,
    }
    return list((fields | changes).items())


def with_header(packet_bits, version=0x20, size=830):
    """The bits of `header(version)`, the packets, and ones, of which the first eight are packet 255."""
    bits = f"1{version:07b}0" + "000" + "000" + "00" + "11111111" + f"{1:010b}{42:014b}1" + packet_bits
    return to_hex(bits.ljust(size, "1")[:size])


def pairs(text):
    """Reads `NAME=value NAME=value`."""
    return [(name, int(value, 0)) for name, value in (word.split("=") for word in text.split())]
