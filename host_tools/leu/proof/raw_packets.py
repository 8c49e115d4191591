"""Raw packets that each encode, but that may not be sent together or as they are.

Ref: SUBSET-040 section 4.2.4, and SUBSET-026 clauses 3.8.5.2.3 and 3.11.5.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations

from leu.proof.findings import ERROR, Finding
from leu.responses import output_telegrams
from leu.responses.limits import response_key
from leu.responses.meaning import Meaning, directions, read_meaning
from leu.responses.profile import lowest
from leu.sites.model import Output

_Packet = tuple[int, dict[str, int]]

_NOT_REVOCABLE, _SHUNTING, _LAST_KNOWN_RBC, _NO_LOCATION = 255, 1, 16_383, 32_767
_TEXTS = (72, 73, 74, 76)


def check_raw_packets(output: Output, where: str) -> Iterator[Finding]:
    """The output's telegrams must have been made."""
    for response in output.responses:
        if response.packets:
            meaning = read_meaning(output_telegrams(output).responses[response.name])
            key = f"{response_key(response)}, packets"
            faults = (fault for direction in ("nominal", "reverse") for fault in _faults(meaning, direction))
            for fault in dict.fromkeys(faults):
                yield Finding("raw-packet", ERROR, f"{where}, {key}: {fault}", {"key": key})


def _faults(meaning: Meaning, direction: str) -> Iterator[str]:
    sent = [(nid, fields) for nid, fields in meaning.packets if direction in directions(fields)]
    packets = [(nid, dict(reversed(fields))) for nid, fields in sent]
    numbers = {nid for nid, _ in packets}
    profile = meaning.profile(None, direction)
    restricts = len({step.speed_kmh for step in lowest(profile.spans)}) > 1
    if 145 in numbers and (restricts or any(nid == 12 and not values["V_MAIN"] for nid, values in packets)):
        yield (
            "packet 145 lets a train pass unbraked when it misses part of this group, and so its trip or its "
            "restriction (SUBSET-040, 4.2.4.1). Remove it."
        )
    if 49 in numbers and not any(("M_MAMODE", _SHUNTING) in fields for _, fields in sent):
        yield "packet 49 needs a mode profile for Shunting in the same direction (SUBSET-040, 4.2.4.3). Remove it."
    if {12, 16} <= numbers and 136 not in numbers:
        yield 'packet 16 may not go with an authority (SUBSET-026, 3.8.5.2.3). Use `sends = "repositioning"`.'
    if 5 in numbers and 136 not in numbers and not meaning.header["Q_LINK"]:
        yield "an unlinked group may not send packet 5 (SUBSET-040, 4.2.4.8.2). Remove it."
    yield from _restrictions(packets)
    yield from _values(packets)


def _restrictions(packets: Sequence[_Packet]) -> Iterator[str]:
    given = {values["NID_TSR"] for nid, values in packets if nid == 65}
    for revoked in (values["NID_TSR"] for nid, values in packets if nid == 66):
        if revoked == _NOT_REVOCABLE:
            yield "packet 66 names NID_TSR 255, which cannot be revoked. Give the restriction an identity below 255."
        elif revoked in given:
            yield (
                f"packet 66 revokes NID_TSR {revoked}, which packet 65 gives, so a train may keep or drop it. "
                "Remove packet 66: a restriction replaces the one of its identity."
            )
    crossings = [(values, 10 ** values["Q_SCALE"]) for nid, values in packets if nid == 88]
    stretches = sorted((unit * each["D_LX"], unit * (each["D_LX"] + each["L_LX"])) for each, unit in crossings)
    if any(later[0] < earlier[1] for earlier, later in combinations(stretches, 2)):
        yield "two level crossings of packet 88 overlap (SUBSET-040, 4.2.4.13). Mend D_LX or L_LX."


def _values(packets: Sequence[_Packet]) -> Iterator[str]:
    for nid, values in packets:
        if nid in (131, *_TEXTS) and values.get("NID_RBC") == _LAST_KNOWN_RBC:
            yield f"packet {nid} may not name the last known RBC (SUBSET-040, 4.2.4.11 and 4.2.4.14). Name the RBC."
        if nid in _TEXTS and values["D_TEXTDISPLAY"] == _NO_LOCATION != values["L_TEXTDISPLAY"]:
            yield f"packet {nid} ends its text at a place, so must start it at one (SUBSET-040, 4.2.4.10). Mend one."
