"""`leu circuits`"""

import click

from leu.cli.output import emit, json_option, say, say_table
from leu.sites.circuits import Circuit, circuits, find_circuit


@click.command()
@click.argument("name", metavar="[CIRCUIT]", required=False)
@json_option
def command(name: str | None, as_json: bool) -> None:
    """List the standard circuits, or print the table of one."""
    chosen = list(circuits().values()) if name is None else [find_circuit(name)]
    if as_json:
        for circuit in chosen:
            emit(_record(circuit))
        return
    say_table(
        ("Circuit", "Function", "Sensing", "Section", "Source", "Masks", "Inputs"),
        [(c.circuit, c.function, c.sensing, c.section, c.source, len(c.rows), ", ".join(c.inputs)) for c in chosen],
    )
    say()
    if name is not None:
        say_table(chosen[0].header, chosen[0].rows)
        say(f"\nFrom the most restrictive: {' < '.join(chosen[0].responses)}")
    say("Model-transcribed from Transport for NSW's AMS Circuit Design Standard.")
    if any(circuit.source == "reconstructed" for circuit in chosen):
        say("A reconstructed table was illegible, and is rebuilt from its neighbours.")


def _record(circuit: Circuit) -> dict[str, object]:
    facts = ("circuit", "function", "sensing", "section", "source", "inputs", "responses")
    return {name: getattr(circuit, name) for name in facts} | {"masks": len(circuit.rows)}
