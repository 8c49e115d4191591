"""`make circuit`: simulates each circuit, and prints every limit with its margin."""

import sys
from collections.abc import Iterator
from pathlib import Path

import click

from board.circuit import line_checks as line
from board.circuit.findings import Finding, table
from board.circuit.input_checks import check_input
from board.circuit.line_bench import run_line, small_signal
from board.circuit.netlist import CIRCUITS, CircuitError, Netlist, number, read_netlist
from board.circuit.spice import corners
from leu.files import write_atomic

_RECORDING_S = 3.2e-3


@click.command()
@click.argument("circuit", type=click.Choice(CIRCUITS), required=False)
@click.option(
    "--set", "changes", multiple=True, metavar="PART=VALUE", help="Try CIRCUIT with another value, as R13=22."
)
@click.option("--out", type=click.Path(path_type=Path), default="build", help="The folder for cable.csv.")
def main(circuit: str | None, changes: tuple[str, ...], out: Path) -> None:
    """Simulate one circuit, or all. Exit status is 1 if a limit is broken."""
    if changes and not circuit:
        raise click.UsageError(f"--set needs a circuit: {', '.join(CIRCUITS)}.")
    holds = True
    try:
        values = {part.upper(): number(value) for part, _, value in (change.partition("=") for change in changes)}
        for name in [circuit] if circuit else CIRCUITS:
            netlist = read_netlist(name).changed(values)
            findings = list(_check_driver(netlist, out) if name == "driver" else check_input(netlist))
            print(f"{name}.cir", *table(findings), "", sep="\n", flush=True)
            holds &= all(finding.measure.holds for finding in findings)
    except CircuitError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    print("Every limit holds in simulation. Nothing here has been built." if holds else "A limit FAILS.")
    sys.exit(not holds)


def _check_driver(netlist: Netlist, out: Path) -> Iterator[Finding]:
    run = run_line(netlist, line.LONG, 120, _RECORDING_S)
    rows = (f"{time:.8f},{volts:.4f}\n" for time, volts in zip(run.times, run.volts, strict=True))
    write_atomic(out / "cable.csv", "time_s,volts\n" + "".join(rows))
    yield from line.check_c1(netlist, "nominal", run)
    cases = corners(netlist, small_signal)
    for corner in ("least C1", "most C1", "least speed", "most speed", "most C1 and C6"):
        yield from line.check_c1(cases[corner], corner)
    for corner in ("least C6", "most C6"):
        yield from line.check_c6(cases[corner], corner)
    yield from line.check_return_loss(cases)
    yield from line.check_silence(cases["most C1"].changed({"gate_threshold": 0.8, "io_volts": 3.46}), "most C1")
    yield from line.check_reading(run)
    yield from line.check_cable(cases["least C1"], "least C1")
    yield from line.check_faults(cases["most C1 and C6"].changed({"rail_volts": 15.3}), "most C1 and C6")


if __name__ == "__main__":
    main()
