"""What a person types to a running simulator."""

import difflib
from collections.abc import Sequence

from leu.device.levels import state_of
from leu.errors import LeuError
from leu.simulator.process import Simulator
from leu.sites.model import Mask
from leu.sites.states import read_state

HELP = "Type an aspect's name or its mask's number, or inputs as in `A3=pulsating B5=on`; or `list`, or `quit`."


def _folded(text: str) -> str:
    return " ".join(text.casefold().split())


def obey(line: str, simulators: Sequence[Simulator]) -> list[str]:
    """Carries out a line, which may start with a site's id and a colon. Returns lines to show."""
    simulator, order = simulators[0], line.strip()
    for candidate in simulators if len(simulators) > 1 or "=" in order else ():
        prefix = f"{candidate.image.site}:"
        if order.casefold().startswith(prefix.casefold()):
            simulator, order = candidate, order[len(prefix) :].strip()
            break
    masks = [mask for output in simulator.image.outputs for mask in output.masks]
    if not order:
        return []
    if _folded(order) in ("list", "help", "?"):
        return [f"{mask.number:3}  {mask.aspect}" for mask in masks] + [HELP]
    if order.split()[0].endswith(":") and "=" in order:
        sites = ", ".join(each.image.site for each in simulators)
        raise LeuError(f"{order.split()[0][:60]!r} is no site here. The sites are: {sites}.")
    mask = _find(order, masks)
    state = state_of(mask) if mask else read_state(order, "the inputs")
    simulator.set_inputs(state)
    if simulator.linked and any(name[0] == "N" and (not mask or mask.codes[name] != "XX") for name in state):
        sources = ", ".join(source.site for source in simulator.image.look_ahead.sources)
        return [f"The N inputs come over the link: set them at {sources}."]
    return []


def _find(order: str, masks: Sequence[Mask]) -> Mask | None:
    wanted = _folded(order)
    exact = [mask for mask in masks if wanted in (_folded(mask.aspect), str(mask.number))]
    if exact or "=" in order:
        return exact[0] if exact else None
    if wanted.startswith("leu "):
        raise LeuError("This window is the simulator's signal. Type `leu` commands in another terminal.")
    partial = [mask for mask in masks if wanted in _folded(mask.aspect)]
    if len(partial) == 1:
        return partial[0]
    near = [mask.aspect for mask in partial] or difflib.get_close_matches(order, [mask.aspect for mask in masks])
    hint = f"Did you mean {' or '.join(map(repr, near))}?" if near else "Type `list` to see them."
    raise LeuError(f"{order[:60]!r} names no single aspect. {hint}")
