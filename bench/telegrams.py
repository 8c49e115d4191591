"""Times the shaping, checking, decoding and encoding of telegrams."""

import random
from collections.abc import Iterator
from pathlib import Path

import eurobalise
from bench.measure import REPO, call_s, leu
from bench.page import Figure, duration
from eurobalise.coding import engine
from eurobalise.formats import LONG, Format, to_bytes

COUNT, IN_PYTHON, RUNS = 20_000, 500, 5
MOST_DECODING_S = 100e-6
EXAMPLE = REPO / "examples" / "telegrams" / "turnout.toml"


def missing() -> str | None:
    return None if engine.native else "the C extension is not built: install with a C compiler present"


def write_unshaped(form: Format, folder: Path, count: int = COUNT, copies: int = 1) -> Path:
    generator, path = random.Random(36), folder / "unshaped"
    telegrams = (to_bytes(generator.getrandbits(form.user_bits), form.user_bits) for _ in range(count))
    path.write_text("".join(f"{telegram.hex().upper()}\n" for telegram in telegrams) * copies)
    return path


def shaping(folder: Path) -> Iterator[Figure]:
    for copies, runs in ((1, RUNS), (25, 1)):
        cost = leu("telegram", "shape", write_unshaped(LONG, folder, copies=copies), runs=runs)
        what = f"Shaping {copies * COUNT:,} long telegrams on {engine.cores()} cores"
        yield Figure(what, f"{duration(cost.clock_s)} by the clock, {cost.megabytes:.0f} MB")
    source = write_unshaped(LONG, folder, IN_PYTHON)
    cost = leu("telegram", "shape", source, variables={"EUROBALISE_PURE_PYTHON": "1"})
    yield Figure("Shaping one long telegram without the C extension", duration(cost.cpu_s / IN_PYTHON))


def decoding(folder: Path) -> Iterator[Figure]:
    source, fields = folder / "source", folder / "fields"
    leu("telegram", "encode", EXAMPLE, output=source)
    shaped = source.read_text().strip()
    unshaped = eurobalise.deshape(shaped)
    source.write_text(f"{shaped}\n" * COUNT)
    cost = leu("telegram", "decode", "--json", source, output=fields)
    yield Figure("`leu telegram decode --json`, for each telegram", duration(cost.cpu_s / COUNT))
    cost = leu("telegram", "encode", fields)
    yield Figure("`leu telegram encode`, with shaping and checking, for each telegram", duration(cost.cpu_s / COUNT))
    seconds = call_s(lambda: eurobalise.decode(unshaped).fields, COUNT // RUNS)
    yield Figure("`eurobalise.decode` of one unshaped telegram", duration(seconds))
    seconds = call_s(lambda: eurobalise.decode(shaped).fields, COUNT // RUNS)
    what = "`eurobalise.decode` of one shaped telegram, with its check"
    yield Figure(what, duration(seconds), f"Under {1e6 * MOST_DECODING_S:.0f} µs", seconds < MOST_DECODING_S)


def figures(folder: Path) -> Iterator[Figure]:
    yield from shaping(folder)
    yield from decoding(folder)
