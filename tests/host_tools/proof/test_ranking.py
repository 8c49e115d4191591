import random
from dataclasses import replace

import pytest

from leu.responses import output_telegrams
from leu.responses.meaning import read_meaning
from leu.responses.supervision import supervise
from leu.sites.response import Gradient, Response, Target
from leu.train import Gamma, default_train
from tests.host_tools.proof.lines import CLEAR, NOTHING, TRIP, check, site, slow, tsr

RULES = "restriction-order curves-cross same-response"
WRONG, TOLERATED = [("restriction-order", "error")], [("restriction-order", "warning")]
FALL = (Gradient(0, -20),)
CROSSING = {"NID_PACKET": 88, "NID_LX": 1, "D_LX": "900 m", "L_LX": "20 m", "Q_LXSTATUS": 1, "V_LX": 4, "Q_STOPLX": 0}
AXLES = {"NID_PACKET": 51, "Q_TRACKINIT": 0, "D_AXLELOAD": "900 m", "L_AXLELOAD": "50 m", "Q_FRONT": 0}
AXLES |= {"category": [{"M_AXLELOADCAT": 3, "V_AXLELOAD": 20}, {"M_AXLELOADCAT": 9, "V_AXLELOAD": 4}]}


def ranked(*responses, **keys):
    named = [replace(response, name=f"R{number}") for number, response in enumerate(responses, 1)]
    return check(site(*named, **keys), rules=RULES)


def verdicts(*responses, **keys):
    return [(finding.rule, finding.severity) for finding in ranked(*responses, **keys)]


@pytest.mark.parametrize(
    ("stricter", "freer"),
    [
        (TRIP, slow((10, 5))),
        (TRIP, NOTHING),
        (CLEAR, NOTHING),
        (replace(NOTHING, packets=(tsr(900, 25),)), NOTHING),
        (slow((900, 25)), slow((901, 25))),
        (slow((900, 25)), slow((900, 30))),
        (slow((900, 25)), slow((900, 25), post_turnout=Target(1000, 30))),
        (slow((900, 25), gradients=FALL), slow((900, 25))),
        (slow(line_speed_kmh=95), CLEAR),
        (slow(authority_m=1999), CLEAR),  # only the authority's end tells these apart
        (slow((900, 25), authority_m=1500), slow((900, 25))),
        (CLEAR, slow(end_speed_kmh=40)),
        (slow(end_speed_kmh=100), slow(end_speed_kmh=100, authority_m=2001)),
        (CLEAR, slow(release_speed_kmh=15)),
        (CLEAR, slow(overrun_m=100)),
        (CLEAR, slow(line_speed_high_kmh=115)),
        (slow((900, 40, 25)), slow((900, 40))),
        (slow(packets=(tsr(700, 25),)), CLEAR),
        (slow(packets=(tsr(700, 25, Q_FRONT=0),)), slow(packets=(tsr(700, 25, Q_FRONT=1),))),
        (slow(packets=(tsr(700, 25, Q_DIR=2),)), slow(packets=(tsr(300, 10, Q_DIR=0),))),
        (slow(packets=(CROSSING,)), CLEAR),
        (slow(packets=(AXLES,)), CLEAR),
    ],
)
def test_the_stricter_of_two_must_come_first(stricter, freer):
    assert verdicts(stricter, freer) == []
    assert verdicts(freer, stricter) == WRONG


def test_a_wrong_order_is_named_with_the_place_and_the_speeds():
    (found,) = ranked(TRIP, slow((1500, 40)), slow(line_speed_kmh=80), CLEAR)
    assert found.details == {"response": "R2", "other_response": "R3"}
    assert "comes first: at 0 m it permits 80.0 km/h, against 100.0 km/h" in found.message
    assert "permits 100.0 km/h, against any speed" in ranked(NOTHING, CLEAR)[0].message
    assert "comes first for High trains" in ranked(slow(line_speed_high_kmh=115), CLEAR)[0].message


def test_the_earlier_braking_point_wins_though_the_curves_cross_before_the_first_target():
    assert verdicts(slow((900, 60)), slow((1200, 5))) == [("curves-cross", "warning")]
    assert verdicts(slow((1200, 5)), slow((900, 60))) == WRONG


def test_each_response_is_compared_with_the_most_restrictive():
    first, crossing = slow((900, 40)), slow((1500, 15))
    (found,) = ranked(first, slow((900, 60)), crossing, CLEAR)
    assert (found.rule, found.details) == ("curves-cross", {"response": "R3"})
    assert (
        '"R1" is sent when no route is known, but at 1500 m it permits 40.0 km/h where "R3" permits 15.0'
        in found.message
    )
    assert [f.details["response"] for f in ranked(first, crossing, slow((1600, 15)))] == ["R2", "R3"]
    assert verdicts(first, CLEAR, crossing) == WRONG  # the crossing waits until the order is mended


def test_categories_that_disagree_leave_the_order_to_the_designer():
    one, other = slow((900, 25, 60)), slow((900, 40, 40))
    assert "for High trains where" in ranked(one, other)[0].message
    assert verdicts(one, other) == verdicts(other, one) == [("curves-cross", "warning")]


def test_two_that_differ_only_in_name():
    (found,) = ranked(TRIP, CLEAR, CLEAR)
    assert (found.rule, found.severity, found.details) == (
        "same-response",
        "warning",
        {"response": "R2", "other_response": "R3"},
    )
    assert verdicts(slow((900, 25)), slow((900, 29))) == []


@pytest.mark.parametrize(
    ("first", "second", "in_format_1"),
    [
        (slow((900, 25)), slow((910, 25), gradients=FALL), TOLERATED),
        (slow((900, 25)), slow((900, 25), gradients=FALL), TOLERATED),
        (slow((900, 25)), slow(packets=(tsr(500, 25),)), TOLERATED),
        (slow((900, 25)), slow((899, 25)), WRONG),
        (CLEAR, slow(authority_m=1999), WRONG),
        (CLEAR, slow(packets=(tsr(700, 25),)), WRONG),
    ],
)
def test_an_order_that_format_1_found_right_still_builds(first, second, in_format_1):
    assert verdicts(first, second, site_keys={"format": 1}) == in_format_1
    assert verdicts(first, second) == WRONG


def test_the_sites_own_train_ranks():
    pair = slow((1400, 55)), slow((1600, 25))
    assert verdicts(*pair) == [("curves-cross", "warning")]
    assert (
        verdicts(*pair, site_keys={"train": replace(default_train(), brakes=Gamma(((0, 0.4),), ((0, 0.4),), 2, 2))})
        == WRONG
    )


def test_the_verdicts_agree_with_the_curves_metre_by_metre():
    chance, seen = random.Random(1), []

    def response(name):
        places = sorted(chance.sample(range(200, 900, 100), chance.randint(0, 3)))
        return Response(name, targets=tuple(Target(at_m, chance.choice([20, 40, 50])) for at_m in places))

    for _ in range(60):
        design = site(response("A"), response("B"), line_speed_kmh=60, authority_m=900)
        telegrams = output_telegrams(design.outputs[0]).responses.values()
        first, second = (supervise(read_meaning(each).profile(), default_train()) for each in telegrams)
        gaps = [gap for at in range(900) if abs(gap := first.permitted_kmh(at) - second.permitted_kmh(at)) > 1e-6]
        seen.append([] if max(gaps, default=0) <= 0 else ["restriction-order" if gaps[0] > 0 else "curves-cross"])
        assert [finding.rule for finding in check(design, rules="restriction-order curves-cross")] == seen[-1]
    assert len(set(map(tuple, seen))) == 3
