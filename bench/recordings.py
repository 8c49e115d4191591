"""Times the reading of long recordings, and the refusal of input that is past a limit, under a cap on memory."""

import zipfile
from collections.abc import Iterable, Iterator
from itertools import chain, cycle, islice
from pathlib import Path

import eurobalise
from bench.measure import REFUSAL_MB, REPO, leu, refusal
from bench.page import Figure
from eurobalise.line.biphase import BIT_RATE_HZ

OVER = 1_100_000
TRACE = ["sim", str(REPO / "examples" / "turnout-12"), "--trace"]
CAPTURE = ["telegram", "capture"]
TELEGRAM = eurobalise.shape("A0007F89A00B" + "F" * 195 + "C")
VCD = "$timescale 1 ms $end\n$var wire 1 ! A3 $end\n$enddefinitions $end\n"


def text(path: Path, heading: str, rows: Iterable[str]) -> Path:
    with path.open("w") as file:
        file.writelines(chain([heading], rows))
    return path


def session(path: Path, name: str, chunks: Iterable[bytes]) -> Path:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("version", "2")
        archive.writestr("metadata", f"[device 1]\ncapturefile=logic-1\nsamplerate=24 MHz\nprobe1={name}\nunitsize=1\n")
        for number, chunk in enumerate(chunks, 1):
            archive.writestr(f"logic-1-{number}", chunk)
    return path


def line(count: int, rate_hz: float) -> bytes:
    """Samples of a C1 line."""
    halves, letter = [], 0
    for bit in islice(cycle(f"{int(TELEGRAM, 16) >> 1:01023b}"), 2046):
        letter ^= bit == "0"
        halves += [letter, 1 - letter]
    return bytes(halves[int(n * 2 * BIT_RATE_HZ / rate_hz) % len(halves)] for n in range(count))


def read(what: str, command: list[str], path: Path) -> Figure:
    return Figure(what, str(leu(*command, path, cap_mb=REFUSAL_MB)))


def refused(what: str, command: list[str], path: Path) -> Figure:
    return refusal(what, *command, path, cap_mb=REFUSAL_MB)


def figures(folder: Path) -> Iterator[Figure]:
    path = folder / "input"
    rows = (f"{n / 25e6:.7e},{16 * level - 8 + n % 7 / 10:.2e}\n" for n, level in enumerate(line(1_200_000, 25e6)))
    text(path, "Time(s),CH1(V)\n", rows)
    yield read("Finding the telegrams in an oscilloscope's CSV of 1,200,000 samples", CAPTURE, path)
    session(path, "D0", [line(2_400_000, 24e6)])
    yield read("Finding the telegrams in a `.sr` file of 0.1 s at 24 MHz", CAPTURE, path)
    session(path, "A3", (bytes([n % 2]) * 12_000_000 for n in range(20)))
    yield read("Playing a trace of a flasher, from a `.sr` file of 10 s at 24 MHz", TRACE, path)

    text(path, "time_ms,input,level\n", (f"{n},A3,{'on' if n % 2 else 'off'}\n" for n in range(OVER)))
    yield refused(f"a trace of {OVER:,} changes, with a row for each", TRACE, path)
    text(path, "Time [s],A1,A2,A3,A4,A5,A6,B5,B6\n", (f"{n / 1000:.6f},{n % 2},0,1,0,0,0,0,0\n" for n in range(OVER)))
    yield refused("as many changes in a CSV of eight channels", TRACE, path)
    yield refused("as many changes in a VCD file", TRACE, text(path, VCD, (f"#{n}\n{n % 2}!\n" for n in range(OVER))))
    yield refused("as many changes in a `.sr` file", TRACE, session(path, "A3", [b"\0\1" * OVER]))
    yield refused("a recording with one line of text of 300 MB", CAPTURE, text(path, "", ["1" * 10**6] * 300))
    yield refused("a trace of 300 MB", TRACE, path)
    text(path, "", [f"{TELEGRAM}\n"] * 200_000)
    yield refused("200,000 telegrams in `leu telegram group`", ["telegram", "group"], path)
