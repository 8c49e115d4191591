"""An output's finished telegrams: encoded, shaped, and passed by the separate checker."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from types import MappingProxyType

import eurobalise
from leu.errors import LeuError
from leu.responses import packets
from leu.responses.limits import Problem, Refused, response_key, value_problems
from leu.responses.packets import Fields
from leu.responses.raw import raw_packets
from leu.sites.model import Output
from leu.sites.remember import once_an_output
from leu.sites.response import Group, Response

# SUBSET-026 3.16.2.4.5 to 3.16.2.4.7. The fixed telegram fits every message of its group. Each other telegram has a
# counter of its own: the default 0, and the responses from 1. None has 254, or a train would discard what it says.
FITS_ALL = 255
DEFAULT_COUNTER = 0

_COVER_MARKERS = (0, 200)  # these must come straight after the header


@dataclass(frozen=True)
class OutputTelegrams:
    """Shaped telegrams. The LEU sends `responses`; `fixed` and `default` are programmed into the balises.

    In a group with no LEU, `default` is the telegram of the one response.
    """

    responses: Mapping[str, str]
    fixed: str
    default: str


def output_telegrams(output: Output) -> OutputTelegrams:
    """Returns the telegrams of an output, or raises LeuError with the first of its `problems`."""
    made = _made(_Design.of(output))
    if isinstance(made, OutputTelegrams):
        return made
    raise LeuError(
        f"{output.table.path.parent / 'site.toml'}: output {output.number}, {made[0].key}: {made[0].message}"
    )


def problems(output: Output) -> list[Problem]:
    """Returns all that keeps an output's responses from becoming telegrams."""
    made = _made(_Design.of(output))
    return [] if isinstance(made, OutputTelegrams) else list(made)


@dataclass(frozen=True)
class _Design:
    """An output, compared by all that its telegrams depend on, so that a check and a build make them once."""

    text: str
    output: Output = field(compare=False)

    @staticmethod
    @once_an_output
    def of(output: Output) -> "_Design":
        return _Design(repr((output.group, output.track, output.responses)), output)


@lru_cache(maxsize=32)
def _made(design: _Design) -> OutputTelegrams | tuple[Problem, ...]:
    output = design.output
    if found := list(dict.fromkeys(value_problems(output))):
        return tuple(found)
    shaped = {}
    for counter, response in enumerate(output.responses, 1):
        try:
            shaped[response.name] = _controlled(output, response, counter if output.group.controlled else FITS_ALL)
        except Refused as refusal:
            found.append(refusal.problem)
    if found:
        return tuple(found)
    try:
        default = _controlled(output, output.responses[0], DEFAULT_COUNTER if output.group.controlled else FITS_ALL)
        fixed = _finish(packets.header(output.group, controlled=False, m_mcount=FITS_ALL), output.group, "group")
    except Refused as refusal:
        return (refusal.problem,)
    return OutputTelegrams(MappingProxyType(shaped), fixed, default)


def _controlled(output: Output, response: Response, counter: int) -> str:
    group, key = output.group, response_key(response)
    mapped = packets.response_packets(response, group, output.track)
    raw = list(raw_packets(response, group, [packet[0][1] for packet in mapped]))
    if counter == DEFAULT_COUNTER:
        mapped.insert(0, packets.default_information(group))
        key += " with packet 254, as the default telegram"
    markers = [packet for packet in raw if packet[0][1] in _COVER_MARKERS]
    body = [*markers, *mapped, *(packet for packet in raw if packet not in markers)]
    header = packets.header(group, controlled=True, m_mcount=counter)
    return _finish([*header, *(pair for packet in body for pair in packet)], group, key)


def _finish(fields: Sequence[tuple[str, int]], group: Group, key: str) -> str:
    shaped = eurobalise.shape(_encode([*fields, *packets.END_OF_INFORMATION], group, key))
    if breaks := eurobalise.check(shaped):
        raise Refused("telegram-check", key, f"the shaped telegram breaks {', '.join(breaks)}. Report this fault.")
    return shaped


def _encode(fields: Fields, group: Group, key: str) -> str:
    try:
        return eurobalise.encode(fields, short=group.format != "long")
    except eurobalise.TooLong as error:
        if group.format == "mixed":
            return _encode(fields, replace(group, format="long"), key)
        remedy = "Use fewer targets, gradients, links or packets."
        if group.format == "short":
            remedy = 'Set group.format to "mixed" or "long".'
        message = f"does not fit: it needs {error.bits} bits, and a {group.format} telegram holds {error.limit}."
        raise Refused("telegram-size", key, f"{message} {remedy}") from None
