"""Outputs for tests: one by hand, and any that ETCS can carry."""

from dataclasses import replace
from pathlib import Path

from hypothesis import strategies as st

from leu.sites.model import Mask, Output, Site, Table
from leu.sites.response import Gradient, Group, Link, Response, Target, Track

GROUP = Group(nid_c=530, nid_bg=101)
TRACK = Track(line_speed_kmh=100, authority_m=2000)
TRIP = Response("Trip", trip=True)
TURNOUT = Response("Turnout", targets=(Target(600, 25),), post_turnout=Target(750, 60))
CLEAR = Response("Clear")
MASKS = (
    Mask(1, "Stop", {"A1": "10", "A2": "10"}, "Trip"),
    Mask(2, "Caution", {"A1": "11", "A2": "10"}, "Turnout"),
    Mask(3, "Clear", {"A1": "XX", "A2": "11"}, "Clear"),
)


def output(*responses, group=GROUP, track=TRACK, masks=MASKS):
    table = Table(Path("site/masks.csv"), {"A1": "Y", "A2": "G"}, masks)
    return Output(1, table, group, track, responses or (TRIP, TURNOUT, CLEAR))


def site(*outputs, **fields):
    numbered = tuple(replace(one, number=number) for number, one in enumerate(outputs or [output()], 1))
    return replace(Site(Path("site"), "S1", 1, numbered), **fields)


@st.composite
def authorities(draw):
    """A response with an authority, and its track. Places crowd together, so that rounding makes them meet."""
    authority_m = draw(st.floats(50, 5000) | st.floats(32_600, 32_800) | st.floats(40_000, 327_000))
    line_kmh = draw(st.floats(5, 600))
    place = st.floats(0, 30) | st.floats(0, authority_m, exclude_max=True)
    places = sorted(draw(st.sets(place, max_size=3)))
    steps = [Target(at_m, draw(st.floats(5, line_kmh))) for at_m in places]
    slopes = sorted({0.0} | draw(st.sets(place | st.floats(0, 327_000), max_size=2)))
    gradients = tuple(Gradient(at_m, draw(st.floats(-254, 254))) for at_m in slopes)
    links = tuple(
        Link(
            at_m=25 * slot + draw(st.floats(0, 5)),
            nid_bg=200 + slot,
            nid_c=draw(st.sampled_from([None, 0, 530, 1023])),
            direction=draw(st.sampled_from(["nominal", "reverse"])),
            reaction=draw(st.sampled_from(["trip", "service-brake", "none"])),
            accuracy_m=draw(st.floats(0, 58)),
        )
        for slot in sorted(draw(st.sets(st.integers(1, 13_000), max_size=2)))
    )
    post_turnout = steps.pop() if steps and draw(st.booleans()) else None
    return Response("R", False, tuple(steps), post_turnout), Track(line_kmh, authority_m, gradients, links)
