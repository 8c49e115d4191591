"""Runs ngspice, and finds the tolerances that are worst for a result."""

import shutil
import subprocess
import tempfile
from array import array
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from board.circuit.netlist import CircuitError, Netlist

Column = Sequence[float]


def simulate(
    netlist: Netlist, bench: str, analysis: str, probes: Sequence[str], files: Mapping[str, str] | None = None
) -> list[Column]:
    """Returns the swept quantity, and then each probe, which is a real expression. A `tran` comes at even steps."""
    if not shutil.which("ngspice"):
        raise CircuitError("ngspice is not installed. Get it from apt or conda-forge.")
    names = [f"probe{place}" for place in range(len(probes))]
    control = [
        "set num_threads=1",
        "set filetype=binary",
        analysis,
        *(f"let {name} = {probe}" for name, probe in zip(names, probes, strict=True)),
        *[f"linearize {' '.join(names)}"] * analysis.startswith("tran"),
        f"write result.raw {' '.join(names)}",
        "quit",
    ]
    deck = "\n".join(["bench", netlist.models, netlist.text, bench, ".control", *control, ".endc", ".end", ""])
    with tempfile.TemporaryDirectory() as scratch:
        for name, text in {"bench.cir": deck, **(files or {})}.items():
            Path(scratch, name).write_text(text, "utf-8")
        run = subprocess.run(["ngspice", "-b", "-n", "bench.cir"], cwd=scratch, capture_output=True, text=True)
        result, said = Path(scratch, "result.raw"), run.stdout + run.stderr
        if run.returncode or not result.exists() or "aborted" in said or "error" in said.lower():
            raise CircuitError(f"ngspice failed on {netlist.name}.cir:\n{said.strip()[-1500:]}")
        heading, _, data = result.read_bytes().partition(b"Binary:\n")
    values = array("d", data)[:: 2 if b"Flags: complex" in heading else 1]
    return [values[place :: len(probes) + 1] for place in range(len(probes) + 1)]


def corners(netlist: Netlist, results: Callable[[Netlist], Mapping[str, float]]) -> dict[str, Netlist]:
    """Returns, as "least X" and "most X" for each result X, the circuit with every spread at the end that gives that.

    Each spread is moved alone to learn its direction, so a result is taken to be monotonic in each.
    """
    nominal, spreads = results(netlist), netlist.spreads
    raised = {name: results(netlist.changed({name: high})) for name, (_, high) in spreads.items()}
    return {
        f"{word} {result}": netlist.changed(
            {name: ends[(raised[name][result] > value) == upward] for name, ends in spreads.items()}
        )
        for result, value in nominal.items()
        for word, upward in (("least", False), ("most", True))
    }
