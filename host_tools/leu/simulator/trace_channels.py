"""Which channel of a recording is which input."""

import re
from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

from eurobalise import TelegramError
from eurobalise.recordings import Export
from eurobalise.recordings.model import listed
from leu.sites.model import INPUTS
from leu.sites.spelling import INPUT_RANGES, quoted

_NAME = re.compile(r"(fault[_ ])?([ABN]\d+)", re.IGNORECASE | re.ASCII)
_OUR_RESULTS = re.compile(r"code_|output\d_")  # the wires that `write_vcd` adds


class Role(NamedTuple):
    """A channel is an input's level, or else is high while that input is faulty."""

    input: str
    is_fault: bool


def role_of(name: str) -> Role | None:
    """A name that starts with an input's id is that input: `A3`, `a3_yellow` and `A3Y`, but not `A31`."""
    found = _NAME.match(name)
    return Role(found[2].upper(), bool(found[1])) if found and found[2].upper() in INPUTS else None


def assign(
    export: Export, chosen: Mapping[str, str], used: Collection[str], notify: Callable[[str], None]
) -> dict[int, Role]:
    """Returns the role of channels by their place, and tells of the others. `chosen` has the user's, by name."""
    roles = {export.find(name): _chosen_role(name, target) for name, target in chosen.items()}
    taken = set(roles.values())
    for place, channel in enumerate(export.channels):
        if (role := role_of(channel.label) or role_of(channel.name)) and role not in taken:
            roles.setdefault(place, role)
    names = [channel.name for channel in export.channels]
    first: dict[Role, int] = {}
    for place, role in roles.items():
        if first.setdefault(role, place) != place:
            raise TelegramError(
                f"a second signal is {role.input}: {listed([names[first[role]], names[place]])}. Rename one, or choose "
                f"with --channel NAME={role.input}."
            )
    for name in export.unread:
        if (role := role_of(name)) and role not in first:
            raise TelegramError(f"{quoted(name)} holds no levels. Give it one bit, or write on, off or fault.")
    left = [name for place, name in enumerate(names) if place not in roles] + list(export.unread)
    if not roles:
        raise TelegramError(
            f"no signal is named after an input: it has {listed(left)}. Name them A1, A2 and so on, or give each as in "
            f"--channel {quoted(f'{names[0]}=A1')}."
        )
    if left := [name for name in left if not (export.writer == "open-leu" and _OUR_RESULTS.match(name))]:
        dark = [name for name in used if Role(name, False) not in first]
        notify(
            f"not played, since the name is no input's: {listed(left)}. To play one, give --channel NAME=INPUT."
            + f" With no signal, these inputs stay off: {', '.join(dark)}." * bool(dark)
        )
    return roles


def _chosen_role(name: str, target: str) -> Role:
    if role := role_of(target):
        return role
    raise TelegramError(f"{quoted(name)} cannot be {quoted(target)}, which is no input. The inputs are {INPUT_RANGES}.")
