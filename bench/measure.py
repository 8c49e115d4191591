"""The one way in which the sections time a command or a function."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import astuple, dataclass
from pathlib import Path

from bench.page import Figure, duration

REPO = Path(__file__).resolve().parents[1]
REFUSAL_S, REFUSAL_MB = 2, 200


@dataclass(frozen=True)
class Cost:
    """What a whole process took, start-up included."""

    clock_s: float
    cpu_s: float
    megabytes: float

    def __str__(self) -> str:
        return f"{duration(self.cpu_s)}, {self.megabytes:.0f} MB"


def middle(costs: Iterable[Cost]) -> Cost:
    """Returns the median times of some runs, and their highest peak of memory."""
    clock_s, cpu_s, megabytes = zip(*map(astuple, costs), strict=True)
    return Cost(statistics.median(clock_s), statistics.median(cpu_s), max(megabytes))


def run(
    command: Sequence[object],
    runs: int = 1,
    status: int = 0,
    output: Path | None = None,
    cap_mb: int = 0,
    variables: Mapping[str, str] | None = None,
) -> Cost:
    """Returns the middle cost of a command. Any other exit status than `status` ends the bench."""
    words, costs = [str(word) for word in command], []
    with tempfile.TemporaryDirectory() as scratch:
        result = Path(scratch, "cost")
        launch = [sys.executable, "-I", "-S", str(REPO / "bench" / "launch.py"), str(result), str(cap_mb), *words]
        for _ in range(runs):
            with open(output or os.devnull, "wb") as file:
                done = subprocess.run(launch, stdout=file, stderr=subprocess.PIPE, env=os.environ | (variables or {}))
            message = done.stderr.decode(errors="replace")
            ended, *numbers = result.read_text("utf-8").split() if done.returncode == 0 else ["unknown"]
            if ended != str(status) or "Traceback" in message:
                raise SystemExit(f"{' '.join(words)} gave the exit status {ended}, for {status}.\n{message[-2000:]}")
            costs.append(Cost(*map(float, numbers)))
    return middle(costs)


def leu(
    *arguments: object,
    runs: int = 1,
    status: int = 0,
    output: Path | None = None,
    cap_mb: int = 0,
    variables: Mapping[str, str] | None = None,
) -> Cost:
    """Runs `leu` as a user does."""
    return run([sys.executable, "-m", "leu", *arguments], runs, status, output, cap_mb, variables)


def refusal(what: str, *arguments: object, cap_mb: int = 0) -> Figure:
    """Times a command whose input is past a limit."""
    cost = leu(*arguments, runs=3, status=2, cap_mb=cap_mb)
    met = cost.cpu_s < REFUSAL_S and cost.megabytes < REFUSAL_MB
    return Figure(f"Refusing {what}", str(cost), f"Under {REFUSAL_S} s and {REFUSAL_MB} MB", met)


def call_s(work: Callable[[], object], calls: int = 1, rounds: int = 5) -> float:
    """Returns the processor seconds of one call, as the median of some rounds. Garbage is collected as usual."""
    times = timeit.repeat(work, "import gc; gc.enable()", time.process_time, rounds, calls)
    return statistics.median(times) / calls
