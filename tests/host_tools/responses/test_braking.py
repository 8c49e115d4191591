import math

import pytest

from leu.responses import braking_point_m, permitted_kmh
from leu.sites.response import Response, Target
from tests.host_tools.responses.designs import CLEAR, TRACK, TRIP, TURNOUT


def test_the_curve_meets_each_step_and_ends_at_a_stop():
    permitted = [permitted_kmh(TURNOUT, TRACK, at_m) for at_m in (-500, 500, 600, 749, 750, 2000)]
    hundred_metres_before = 3.6 * math.sqrt((25 / 3.6) ** 2 + 2 * 0.6 * 100)
    assert permitted == pytest.approx([100, hundred_metres_before, 25, 25, 60, 0])


def test_the_braking_point_is_where_the_curve_leaves_the_line_speed():
    point_m = braking_point_m(TURNOUT, TRACK)
    assert point_m == pytest.approx(600 - ((100 / 3.6) ** 2 - (25 / 3.6) ** 2) / 1.2)
    assert permitted_kmh(TURNOUT, TRACK, point_m - 1) == 100 > permitted_kmh(TURNOUT, TRACK, point_m + 1)


def test_a_faster_turnout_that_is_nearer_can_be_the_more_restrictive():
    near, far = Response("X40", targets=(Target(500, 40),)), Response("X25", targets=(Target(900, 25),))
    points = [braking_point_m(response, TRACK) for response in (TRIP, near, far, CLEAR)]
    assert points == sorted(set(points))


def test_speeds_count_as_they_are_sent():
    assert permitted_kmh(Response("R", targets=(Target(600, 29),)), TRACK, 600) == 25
    assert permitted_kmh(TRIP, TRACK, -100) == 0
