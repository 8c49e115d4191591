"""Small sites made in memory, and the findings of one or of several together."""

from dataclasses import replace
from pathlib import Path

from leu.proof import check_site, join_findings, outline
from leu.sites.model import Mask, Output, Site, Table
from leu.sites.response import Group, Response, Target, Track

TRIP = Response("EBI", trip=True)
CLEAR = Response("Clear")
NOTHING = Response("Pass", sends="nothing")


def slow(*steps, name="Slow", **keys):
    return Response(name, targets=tuple(Target(*step) for step in steps), **keys)


def tsr(at_m, kmh, length_m=200, identity=1, **keys):
    fields = {"NID_TSR": identity, "D_TSR": f"{at_m} m", "L_TSR": f"{length_m} m", "Q_FRONT": 0, "V_TSR": f"{kmh} km/h"}
    return {"NID_PACKET": 65, **fields, **keys}


def revoke(identity=1, **keys):
    return {"NID_PACKET": 66, "NID_TSR": identity, **keys}


def site(*responses, number=1, group=None, unused=(), site_keys=None, **track):
    """A site with a mask for each response. Its group is 1/`number`, and its id `number`."""
    inputs = ("A1", "A2", "A3")
    masks = tuple(
        Mask(rank + 1, "", {name: ("10", "11")[rank >> bit & 1] for bit, name in enumerate(inputs)}, response.name)
        for rank, response in enumerate(responses)
        if response.name not in unused
    )
    table = Table(Path(f"{number}/masks.csv"), dict.fromkeys(inputs, ""), masks)
    track = Track(**{"line_speed_kmh": 100, "authority_m": 2000, **track})
    output = Output(1, table, Group(1, number, **group or {}), track, responses)
    return replace(Site(Path(str(number)), str(number), 1, (output,), format=2), **site_keys or {})


def check(*sites, rules):
    """The findings of those rules."""
    found = join_findings([each for one in sites for each in check_site(one)], [outline(one) for one in sites])
    return [finding for finding in found if finding.rule in rules.split()]
