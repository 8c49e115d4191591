"""The packets that a response lists as they are, and the rules that keep a train from rejecting them.

Ref: SUBSET-026 clauses 3.16.1.1, 7.3.3.4 and 8.4.1.4.
"""

from collections.abc import Collection, Iterator, Mapping

import eurobalise
from leu.responses import packets, units
from leu.responses.limits import Refused, response_key
from leu.responses.packets import Fields
from leu.sites.response import Group, Response

_MAPPED = (12, 80, 21, 27, 5)
_REPEATABLE = (44, 145)
# These may repeat, each with an identity of its own.
_IDENTITIES = {6: ("NID_VBCMK", "NID_C"), 65: ("NID_TSR",), 66: ("NID_TSR",), 88: ("NID_LX",)}
_NOT_REVOCABLE = (65, (255,))
_BOTH_DIRECTIONS = 2


def raw_packets(response: Response, group: Group, made: Collection[int] = ()) -> Iterator[Fields]:
    """Yields the fields of each raw packet, or raises Refused. `made` numbers the packets made from its keys."""
    taken: set[tuple[int, int, tuple[int, ...]]] = set()
    for number, table in enumerate(response.packets, 1):
        key = f"{response_key(response)}, packets[{number}]"
        fields = _fields(table, group, key)
        values = dict(fields)
        nid, q_dir = values["NID_PACKET"], values.get("Q_DIR", _BOTH_DIRECTIONS)
        directions = (0, 1) if q_dir == _BOTH_DIRECTIONS else (q_dir,)
        if nid in (254, 255):
            raise _refused(key, f"packet {nid} is added by the build where it belongs. Remove it.")
        if nid in (*_MAPPED, *made) and units.Q_DIR[group.direction] in directions:
            raise _refused(key, f"packet {nid} is made from the response's own keys. Use those, and remove it.")
        identity = tuple(values[name] for name in _IDENTITIES.get(nid, ()))
        claimed = {(nid, direction, identity) for direction in directions}
        if claimed & taken and nid not in _REPEATABLE and (nid, identity) != _NOT_REVOCABLE:
            each = " and ".join([*_IDENTITIES.get(nid, ()), "direction"])
            raise _refused(key, f"a telegram takes one packet {nid} for each {each}. Remove one.")
        taken |= claimed
        yield fields


def _refused(key: str, message: str) -> Refused:
    return Refused("raw-packet", key, message)


def _fields(table: Mapping[str, object], group: Group, key: str) -> Fields:
    try:
        fields = eurobalise.packet_fields(table, units.M_VERSION[group.system_version])
        alone = [*packets.header(group, controlled=True, m_mcount=0), *fields]
        notes = eurobalise.decode(eurobalise.encode(alone)).notes
    except eurobalise.TelegramError as error:
        raise _refused(key, str(error)) from None
    if notes:
        raise _refused(key, f"{notes[0]} A train may reject the whole telegram for it. Correct it.")
    if "Q_DIR" in map(str.upper, table):
        return fields
    return [(name, units.Q_DIR[group.direction] if name == "Q_DIR" else value) for name, value in fields]
