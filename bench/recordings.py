"""Times the reading of long recordings, and the refusal of input that is past a limit, under a cap on memory.

Exits with 1 if a refusal takes over 2 s of CPU or 200 MB.
"""

import os
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterable
from itertools import chain, cycle, islice
from pathlib import Path

import eurobalise
from eurobalise.line.biphase import BIT_RATE_HZ

MOST_S, MOST_MB = 2, 200
OVER = 1_100_000
TRACE = ["sim", str(Path(__file__).resolve().parents[1] / "examples" / "turnout-12"), "--trace"]
CAPTURE = ["telegram", "capture"]
TELEGRAM = eurobalise.shape("A0007F89A00B" + "F" * 195 + "C")
VCD = "$timescale 1 ms $end\n$var wire 1 ! A3 $end\n$enddefinitions $end\n"


def cap_memory() -> None:
    import resource

    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_AS, (MOST_MB << 20, MOST_MB << 20))


def measure(what: str, command: list[str], path: Path, status: int) -> bool:
    """Prints the CPU time and the peak memory of a whole process, and tells whether they suit a refusal."""
    arguments = [sys.executable, "-m", "leu", *command, str(path)]
    process = subprocess.Popen(arguments, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, preexec_fn=cap_memory)
    assert process.stderr
    message = process.stderr.read().decode()
    _, result, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(result) != status or "Traceback" in message:
        sys.exit(f"{what}: {message}")
    seconds, megabytes = (
        usage.ru_utime + usage.ru_stime,
        usage.ru_maxrss / 2 ** (20 if sys.platform == "darwin" else 10),
    )
    print(f"{what:<58}{seconds:6.2f} s {megabytes:5.0f} MB", flush=True)
    return seconds < MOST_S and megabytes < MOST_MB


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


def reading(path: Path) -> None:
    rows = (f"{n / 25e6:.7e},{16 * level - 8 + n % 7 / 10:.2e}\n" for n, level in enumerate(line(1_200_000, 25e6)))
    measure("capture: an oscilloscope's CSV of 1,200,000 samples", CAPTURE, text(path, "Time(s),CH1(V)\n", rows), 0)
    measure("capture: a .sr of 0.1 s at 24 MHz", CAPTURE, session(path, "D0", [line(2_400_000, 24e6)]), 0)
    flashes = (bytes([n % 2]) * 12_000_000 for n in range(20))
    measure("--trace: a .sr of a flasher, 10 s at 24 MHz", TRACE, session(path, "A3", flashes), 0)


def refusals(path: Path) -> list[bool]:
    rows = (f"{n},A3,{'on' if n % 2 else 'off'}\n" for n in range(OVER))
    met = [measure("refused: a trace of 1,100,000 rows", TRACE, text(path, "time_ms,input,level\n", rows), 2)]
    rows = (f"{n / 1000:.6f},{n % 2},0,1,0,0,0,0,0\n" for n in range(OVER))
    met += [
        measure(
            "refused: as many changes, in eight columns",
            TRACE,
            text(path, "Time [s],A1,A2,A3,A4,A5,A6,B5,B6\n", rows),
            2,
        )
    ]
    met += [measure("refused: the same as VCD", TRACE, text(path, VCD, (f"#{n}\n{n % 2}!\n" for n in range(OVER))), 2)]
    met += [measure("refused: the same as .sr", TRACE, session(path, "A3", [b"\0\1" * OVER]), 2)]
    met += [measure("refused: a capture with a line of 300 MB", CAPTURE, text(path, "", ["1" * 10**6] * 300), 2)]
    met += [measure("refused: a trace of 300 MB", TRACE, path, 2)]
    track = text(path, "", [f"{TELEGRAM}\n"] * 200_000)
    return [*met, measure("refused: a track of 200,000 telegrams", ["telegram", "group"], track, 2)]


def main() -> int:
    if sys.platform == "win32":
        print("Memory is not measured on Windows.")
        return 0
    with tempfile.TemporaryDirectory() as folder:
        met = all(refusals(Path(folder, "input")))
        reading(Path(folder, "input"))
    if not met:
        print(f"MISSED: a refusal took over {MOST_S} s or {MOST_MB} MB.")
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
