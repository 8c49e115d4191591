"""An output's finished telegrams: encoded, shaped, and passed by the separate checker."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from types import MappingProxyType

import eurobalise
from leu.errors import LeuError
from leu.responses import packets, units
from leu.responses.limits import Problem, response_key, value_problems
from leu.responses.packets import Fields
from leu.sites.model import Output
from leu.sites.response import Group, Response

# SUBSET-026 3.16.2.4.5 to 3.16.2.4.7. The fixed telegram fits every message of its group. Each other telegram has a
# counter of its own: the default 0, and the responses from 1. None has 254, or a train would discard what it says.
FITS_ALL = 255
DEFAULT_COUNTER = 0

_BOTH_DIRECTIONS = 2
_REPEATABLE = (6, 44, 65, 66, 88, 136)  # 8.4.1.4
_MAPPED = (12, 80, 21, 27, 5)


@dataclass(frozen=True)
class OutputTelegrams:
    """Shaped telegrams. The LEU sends `responses`; `fixed` and `default` are programmed into the balises."""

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
    def of(output: Output) -> "_Design":
        return _Design(repr((output.group, output.track, output.responses)), output)


class _Refused(Exception):
    def __init__(self, rule: str, key: str, message: str) -> None:
        self.problem = Problem(rule, key, message)


@lru_cache(maxsize=32)
def _made(design: _Design) -> OutputTelegrams | tuple[Problem, ...]:
    output = design.output
    if found := list(dict.fromkeys(value_problems(output))):
        return tuple(found)
    shaped = {}
    for counter, response in enumerate(output.responses, 1):
        try:
            shaped[response.name] = _controlled(output, response, counter)
        except _Refused as refusal:
            found.append(refusal.problem)
    if found:
        return tuple(found)
    try:
        default = _controlled(output, output.responses[0], DEFAULT_COUNTER)
        fixed = _finish(packets.header(output.group, controlled=False, m_mcount=FITS_ALL), output.group, "group")
    except _Refused as refusal:
        return (refusal.problem,)
    return OutputTelegrams(MappingProxyType(shaped), fixed, default)


def _controlled(output: Output, response: Response, counter: int) -> str:
    group, key = output.group, response_key(response)
    mapped = packets.response_packets(response, group, output.track)
    raw = list(_raw_packets(response, group))
    if counter == DEFAULT_COUNTER:
        mapped.insert(0, packets.default_information(group))
        key += " with packet 254, as the default telegram"
    markers = [packet for packet in raw if packet[0][1] == 0]  # 8.4.2.3: packet 0 follows the header
    body = [*markers, *mapped, *(packet for packet in raw if packet not in markers)]
    header = packets.header(group, controlled=True, m_mcount=counter)
    return _finish([*header, *(pair for packet in body for pair in packet)], group, key)


def _raw_packets(response: Response, group: Group) -> Iterator[Fields]:
    own = units.Q_DIR[group.direction]
    taken = {(nid, own) for nid in _MAPPED}
    for number, table in enumerate(response.packets, 1):
        key = f"{response_key(response)}, packets[{number}]"
        fields = _raw_fields(table, group, key)
        nid, q_dir = fields[0][1], dict(fields).get("Q_DIR", _BOTH_DIRECTIONS)
        claimed = {(nid, direction) for direction in ((0, 1) if q_dir == _BOTH_DIRECTIONS else (q_dir,))}
        if nid in (254, 255):
            raise _Refused("raw-packet", key, f"packet {nid} is added by the build where it belongs. Remove it.")
        if nid in _MAPPED and (nid, own) in claimed:
            raise _Refused(
                "raw-packet", key, f"packet {nid} is made from the response's own keys. Use those, and remove it."
            )
        if claimed & taken and nid not in _REPEATABLE:
            raise _Refused("raw-packet", key, f"a telegram takes one packet {nid} for each direction. Remove one.")
        taken |= claimed
        yield fields


def _raw_fields(table: Mapping[str, object], group: Group, key: str) -> Fields:
    try:
        fields = eurobalise.packet_fields(table, units.M_VERSION[group.system_version])
        alone = [*packets.header(group, controlled=True, m_mcount=FITS_ALL), *fields]
        notes = eurobalise.decode(eurobalise.encode(alone)).notes
    except eurobalise.TelegramError as error:
        raise _Refused("raw-packet", key, str(error)) from None
    if notes:  # 3.16.1.1 and 7.3.3.4
        raise _Refused("raw-packet", key, f"{notes[0]} A train may reject the whole telegram for it. Correct it.")
    if "Q_DIR" in map(str.upper, table):
        return fields
    return [(name, units.Q_DIR[group.direction] if name == "Q_DIR" else value) for name, value in fields]


def _finish(fields: Sequence[tuple[str, int]], group: Group, key: str) -> str:
    shaped = eurobalise.shape(_encode([*fields, *packets.END_OF_INFORMATION], group, key))
    if breaks := eurobalise.check(shaped):
        raise _Refused("telegram-check", key, f"the shaped telegram breaks {', '.join(breaks)}. Report this fault.")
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
        raise _Refused("telegram-size", key, f"{message} {remedy}") from None
