"""`leu eval`"""

import sys
from collections.abc import Iterable
from io import BufferedIOBase
from pathlib import Path
from typing import cast

import click

from leu.cli.output import emit, json_option, notice, say
from leu.proof import ERROR
from leu.proof.run import check_alone
from leu.proof.states import named
from leu.responses import output_telegrams, speeds_phrase
from leu.sites.evaluate import respond, tested_inputs
from leu.sites.load import load_site
from leu.sites.model import INPUTS, OFF, State
from leu.sites.states import read_state, read_states


@click.command()
@click.argument("folder", metavar="SITE", type=click.Path(path_type=Path))
@click.argument("codes", metavar="[INPUT=CODE]...", nargs=-1)
@json_option
def command(folder: Path, codes: tuple[str, ...], as_json: bool) -> None:
    """Show the mask, response, speeds and telegram that a state of the inputs selects.

    A code is 11 or on, 10 or off, 01 or pulsating, 00 or fault. An input that is left out is taken as off, with a
    notice. With - for the codes, states are read from standard input, one a line.

    \b
      leu eval signal-1 A3=01 B5=on
    """
    site = load_site(folder, notice)
    states: Iterable[State]
    if codes == ("-",):
        states = read_states(cast(BufferedIOBase, sys.stdin.buffer), "standard input")
    else:
        states = [read_state(" ".join(codes), "the state")]
    telegrams = [output_telegrams(output).responses for output in site.outputs]
    phrases = {telegram: speeds_phrase(telegram) for sends in telegrams for telegram in sends.values()}
    if errors := [finding for finding in check_alone(site)[0] if finding.severity == ERROR]:
        notice(f"This site will not build; `leu check` lists its errors. The first: {errors[0].message}")
    tested = {name: output.table for output in site.outputs for name in tested_inputs(output.table.masks)}
    all_off = dict.fromkeys(tested, OFF)
    unannounced = [name for name in INPUTS if name in tested]
    for state in states:
        if left_out := [name for name in unannounced if name not in state]:
            notice(f"Taken as off where not given: {', '.join(tested[name].lamp(name) for name in left_out)}.")
            unannounced = [name for name in unannounced if name in state]
        for output, sends in zip(site.outputs, telegrams, strict=True):
            mask, response = respond(output, {**all_off, **state})
            speeds = phrases[sends[response]]
            if as_json:
                chosen = {"mask": mask and mask.number, "aspect": mask and mask.aspect, "response": response}
                emit({"output": output.number, **chosen, "speeds": speeds, "telegram": sends[response]})
            else:
                selected = named(mask) if mask else "no mask matches" if site.has_leu else "no LEU"
                say(f"Output {output.number}: {selected}: {response}")
                say(f"  {speeds}")
                say(f"  {sends[response]}")
