import math
from dataclasses import replace

import pytest

import eurobalise
from leu.errors import LeuError
from leu.responses import output_telegrams, problems
from leu.sites.response import Gradient, Link, Response, Target
from tests.host_tools.responses.designs import CLEAR, GROUP, TRACK, TRIP, output

LEVEL = Gradient(0, 0)
STOP_IN_SR = {"NID_PACKET": 137, "Q_DIR": 1, "Q_SRSTOP": 0}


def found(design):
    return [(problem.rule, problem.key) for problem in problems(design)]


def test_a_sound_output_has_none():
    assert problems(output()) == []


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("nid_c", 1024),
        ("nid_c", -1),
        ("nid_bg", 16383),
        ("system_version", "2"),
        ("format", "medium"),
        ("direction", "both"),
        ("controlled_position", 0),
    ],
)
def test_a_group_out_of_range(key, value):
    assert found(output(group=replace(GROUP, **{key: value}))) == [("etcs-value", f"group.{key}")]


@pytest.mark.parametrize(
    ("fields", "key"),
    [
        *(({"line_speed_kmh": kmh}, "line_speed_kmh") for kmh in (0, 4.9, -10, 601, 635, math.nan, math.inf, 10**400)),
        *(({"authority_m": metres}, "authority_m") for metres in (0, 0.5, 327_670, math.nan, -math.inf)),
        ({"gradients": ()}, "gradients"),
        ({"gradients": (Gradient(10, 0),)}, "gradients"),
        ({"gradients": (Gradient(0, 255),)}, "gradients[1].permille"),
        ({"gradients": (Gradient(0, -254.5),)}, "gradients[1].permille"),
        ({"gradients": (LEVEL, Gradient(0, 1))}, "gradients[2].at_m"),
        ({"gradients": (LEVEL, Gradient(math.nan, 1))}, "gradients[2].at_m"),
        ({"linking": (Link(900, 16383),)}, "linking[1].nid_bg"),
        ({"linking": (Link(900, 101),)}, "linking[1].nid_bg"),
        ({"linking": (Link(900, 5), Link(950, 5, 530))}, "linking[2].nid_bg"),
        ({"linking": (Link(900, 5, 1024),)}, "linking[1].nid_c"),
        ({"linking": (Link(0.2, 5),)}, "linking[1].at_m"),
        ({"linking": (Link(math.inf, 5),)}, "linking[1].at_m"),
        ({"linking": (Link(900, 5), Link(800, 6))}, "linking[2].at_m"),
        ({"linking": (Link(900, 5, direction="up"),)}, "linking[1].direction"),
        ({"linking": (Link(900, 5, reaction="stop"),)}, "linking[1].reaction"),
        ({"linking": (Link(900, 5, accuracy_m=64),)}, "linking[1].accuracy_m"),
        ({"linking": (Link(900.5, 5, accuracy_m=63),)}, "linking[1].accuracy_m"),
    ],
)
def test_a_track_out_of_range_wherever_it_is_stated(fields, key):
    assert found(output(CLEAR, track=replace(TRACK, **fields))) == [("etcs-value", f"track.{key}")]
    assert found(output(replace(CLEAR, **fields))) == [("etcs-value", f'response "Clear", {key}')]


@pytest.mark.parametrize(
    ("fields", "key"),
    [
        ({"targets": (Target(600, 3),)}, "targets[1].speed_kmh"),
        ({"targets": (Target(600, 105),)}, "targets[1].speed_kmh"),
        ({"targets": (Target(600, 635),)}, "targets[1].speed_kmh"),
        ({"targets": (Target(-1, 25),)}, "targets[1].at_m"),
        ({"targets": (Target(2000, 25),)}, "targets[1].at_m"),
        ({"targets": (Target(600, 25), Target(500, 40))}, "targets[2].at_m"),
        ({"targets": (Target(600, 25),), "post_turnout": Target(600, 40)}, "post_turnout.at_m"),
        ({"trip": True, "targets": (Target(600, 25),)}, "targets"),
        ({"trip": True, "line_speed_kmh": 0}, "line_speed_kmh"),
    ],
)
def test_a_step_that_would_not_be_sent_as_written(fields, key):
    assert found(output(Response("R", **fields))) == [("etcs-value", f'response "R", {key}')]


@pytest.mark.parametrize("version", ["1.0", "1.1"])
def test_limited_supervision_is_refused_before_version_2(version):
    assert found(output(group=replace(GROUP, system_version=version))) == [("system-version", "group.system_version")]


def steps(count):
    return Response("R", targets=tuple(Target(10 + 10 * index, 20 + index % 2 * 5) for index in range(count)))


def test_sixteen_steps_fit_but_not_in_the_default_telegram():
    assert found(output(TRIP, steps(16))) == []
    assert found(output(TRIP, steps(17))) == [("telegram-size", 'response "R"')]
    assert found(output(TRIP, steps(40))) == [("telegram-size", 'response "R", targets')]
    assert found(output(steps(16))) == [("telegram-size", 'response "R" with packet 254, as the default telegram')]


def test_an_authority_does_not_fit_the_short_format():
    (problem,) = problems(output(TRIP, CLEAR, group=replace(GROUP, format="short")))
    assert (problem.rule, problem.key) == ("telegram-size", 'response "Clear"')
    assert all(word in problem.message for word in ("380", "210", '"mixed"'))


@pytest.mark.parametrize(
    "packets",
    [
        ({},),
        ({"NID_PACKET": 255},),
        ({"NID_PACKET": 0, "NID_VBCMK": 1}, {"NID_PACKET": 0, "NID_VBCMK": 2}),
        ({"NID_PACKET": 66, "NID_TSR": 4},) * 2,
        ({"NID_PACKET": 136, "NID_BG": 4},) * 2,
        ({"NID_PACKET": 99, "DATA": "0b1"},),
        (STOP_IN_SR | {"Q_DIR": "spare 3"},),
        ({"NID_PACKET": 254, "Q_DIR": 1},),
        ({"NID_PACKET": 21, "Q_DIR": 2, "Q_SCALE": 1, "D_GRADIENT": 0, "Q_GDIR": 0, "G_A": 255},),
        (STOP_IN_SR | {"Q_SRSTOP": 2},),
        (STOP_IN_SR | {"V_MAIN": 2},),
        (STOP_IN_SR, STOP_IN_SR | {"Q_DIR": 2}),
    ],
)
def test_a_raw_packet_that_is_wrong_or_clashes(packets):
    key = f'response "Clear", packets[{len(packets)}]'
    assert found(output(replace(CLEAR, packets=packets))) == [("raw-packet", key)]


def test_no_telegram_is_given_for_an_output_with_a_problem():
    with pytest.raises(LeuError, match=r"site\.toml: output 1, track\.line_speed_kmh: .* Give 5 to 600 km/h\."):
        output_telegrams(output(track=replace(TRACK, line_speed_kmh=700)))


def test_a_telegram_that_the_checker_refuses_is_never_given(monkeypatch):
    shape = eurobalise.shape
    monkeypatch.setattr(eurobalise, "shape", lambda unshaped: "0" + shape(unshaped)[:-1])
    assert found(output(Response("Badly shaped"))) == [("telegram-check", 'response "Badly shaped"')]


def test_a_check_and_a_build_shape_each_telegram_once(monkeypatch):
    shaped, shape = [], eurobalise.shape
    monkeypatch.setattr(eurobalise, "shape", lambda unshaped: shaped.append(unshaped) or shape(unshaped))
    assert problems(output(Response("Once"))) == []
    output_telegrams(output(Response("Once")))
    assert len(shaped) == 3
