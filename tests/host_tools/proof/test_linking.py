from dataclasses import replace

import pytest

from leu.proof import outline
from leu.proof.targets import losses
from leu.sites.model import Acceptance
from leu.sites.response import Group, Link, Target
from tests.host_tools.proof.lines import CLEAR, NOTHING, TRIP, check, revoke, site, slow, tsr

TURNOUT = slow((900, 25))
PROVED = slow((900, 25), post_turnout=Target(1100, 80))
REPOSITION = slow(sends="repositioning")
CANCELLED = [("1", "cancelled-target", "error"), ("2", "cancelled-target", "error")]
EARLY = [("1", "early-release", "warning")]


def first(*responses, at_m=200, more=(), track=None, **link):
    return site(*responses, linking=(Link(at_m, 2, **link), *more), **track or {})


def second(*responses, **keys):
    return site(*responses, number=2, **keys)


def found(*sites, rules="cancelled-target early-release"):
    return [(finding.site, finding.rule, finding.severity) for finding in check(*sites, rules=rules)]


def test_a_trainstop_before_the_turnout_is_an_error_at_both_sites_with_the_target_to_add():
    rear, ahead = check(first(TURNOUT, CLEAR), second(TRIP, CLEAR), rules="cancelled-target")
    assert (rear.site, rear.output, rear.details) == ("1", 1, {"nid_c": 1, "nid_bg": 2})
    assert (ahead.site, ahead.output, ahead.details) == ("2", 1, {"nid_c": 1, "nid_bg": 1})
    for finding in (rear, ahead):
        assert 'the 25 km/h target of "Slow" at 900 m' in finding.message
        assert "Add { at_m = 700, speed_kmh = 25 } to the targets" in finding.message


@pytest.mark.parametrize(
    ("responses", "expected"),
    [
        ((TRIP, CLEAR), CANCELLED),
        ((TRIP, slow((700, 25))), []),
        ((slow((700, 25)), CLEAR), []),  # it can tell the routes apart
        ((slow((600, 20)),), []),
        ((slow((705, 25)),), []),  # within the link's accuracy
        ((slow((706, 25)),), CANCELLED),
        ((slow((900, 25)),), CANCELLED),  # the distance was copied
        ((slow((700, 30)),), CANCELLED),
        ((slow((700, 25, 40)),), CANCELLED),
        ((slow((600, 25), (700, 80)),), CANCELLED),
        ((slow((600, 25), (701, 80)),), []),
        ((slow(line_speed_kmh=25),), []),
        ((slow(packets=(tsr(700, 25),)),), []),
        ((TRIP, NOTHING), []),
        ((TRIP,), []),
        ((slow(authority_m=700),), []),
        ((slow(authority_m=701),), CANCELLED),
        ((slow(authority_m=700), CLEAR), EARLY),
        ((slow(line_speed_kmh=0),), []),  # it has no telegrams
    ],
)
def test_what_keeps_a_target(responses, expected):
    assert found(first(TURNOUT, CLEAR), second(*responses)) == expected


def test_only_responses_that_are_sent_count():
    assert found(first(TURNOUT), second(TRIP, slow((700, 25)), CLEAR, unused=["Slow"])) == CANCELLED
    assert found(site(TRIP, TURNOUT, CLEAR, unused=["Slow"], linking=(Link(200, 2),)), second(CLEAR)) == []
    assert found(site(TURNOUT, replace(CLEAR, linking=(Link(200, 2),))), second(CLEAR)) == []


def test_every_target_and_every_response_in_rear_counts_and_the_pair_is_named_once():
    assert found(first(slow((900, 40), (1200, 25))), second(slow((700, 40)))) == CANCELLED
    assert found(first(TURNOUT, slow((1500, 15), name="Far")), second(slow((700, 25)))) == CANCELLED
    assert found(first(TURNOUT, slow((920, 40), name="Left")), second(CLEAR)) == CANCELLED
    (rear, _) = check(first(slow((900, 40, 25))), second(slow((700, 40))), rules="cancelled-target")
    assert "the 25 km/h target for High trains" in rear.message


@pytest.mark.parametrize(("at_m", "expected"), [(894, CANCELLED), (895, []), (1500, [])])
def test_a_group_at_or_past_the_target_may_lift_it(at_m, expected):
    assert found(first(TURNOUT, at_m=at_m), second(CLEAR)) == expected


def test_a_group_that_is_not_for_this_train_or_that_knows_the_route_cancels_nothing():
    assert found(first(TURNOUT), second(CLEAR, group={"direction": "reverse"})) == []
    assert found(first(TURNOUT, repositioning=True), second(REPOSITION)) == []
    assert found(first(TURNOUT, nid_c=7), second(CLEAR)) == []
    assert found(first(TURNOUT, nid_c=1), second(CLEAR)) == CANCELLED


@pytest.mark.parametrize(
    ("identity", "response", "expected"),
    [
        (1, CLEAR, []),
        (1, slow(packets=(revoke(1),)), CANCELLED),
        (1, slow(packets=(revoke(1),), sends="nothing"), CANCELLED),
        (1, slow(packets=(revoke(2),)), []),
        (1, slow(packets=(tsr(1500, 60),)), CANCELLED),
        (255, slow(packets=(tsr(1500, 60, identity=255),)), []),
    ],
)
def test_a_temporary_restriction_lasts_until_it_is_revoked_or_replaced(identity, response, expected):
    assert found(first(slow(packets=(tsr(900, 25, identity=identity),))), second(response)) == expected


def test_a_restriction_beyond_the_authority_is_no_target_yet():
    rear = slow(packets=(tsr(2000, 25),))
    assert found(first(rear), second(slow(packets=(revoke(),)))) == []


def test_a_later_group_can_cancel_too():
    cancelled = [("1", "cancelled-target", "error"), ("3", "cancelled-target", "error")]
    third, on = site(TRIP, CLEAR, number=3), (Link(300, 3),)
    for between in ([second(TRIP, NOTHING)], [second(TRIP)], [second(CLEAR, group={"direction": "reverse"})], []):
        assert found(first(TURNOUT, more=[Link(500, 3)]), *between, third) == cancelled
    assert found(first(TURNOUT), second(CLEAR, authority_m=700, linking=on), third) == cancelled
    assert found(first(TURNOUT), second(CLEAR, authority_m=700, linking=on), site(slow((400, 25)), number=3)) == []
    assert [name for name, *_ in found(first(TURNOUT), second(slow((700, 25)), linking=on), third)] == ["2", "3"]


def test_groups_that_link_in_a_ring_are_each_met_once():
    ring = [site(CLEAR, number=n, authority_m=2, linking=(Link(1, 5 - n),)) for n in (2, 3)]
    assert found(first(TURNOUT), *ring) == []


@pytest.mark.parametrize(
    ("at_m", "response", "expected"),
    [
        (1000, CLEAR, EARLY),
        (1094, CLEAR, EARLY),
        (1095, CLEAR, []),
        (1000, slow((0, 25), (95, 80)), []),
        (1000, slow((0, 25), (94, 80)), EARLY),
        (1000, NOTHING, []),
        (200, slow((700, 25), (800, 80)), EARLY),
        (200, CLEAR, CANCELLED),
    ],
)
def test_a_restriction_must_hold_to_its_end(at_m, response, expected):
    assert found(first(PROVED, at_m=at_m), second(response)) == expected


def test_each_kind_of_early_release_gives_its_remedy():
    (cut,) = check(first(PROVED, at_m=1000), second(CLEAR), rules="early-release")
    assert "holds to 1100 m" in cut.message and "Keep that speed there until 100 m" in cut.message
    (lifted,) = check(first(TURNOUT), second(slow(authority_m=600), CLEAR), rules="early-release")
    assert "either stops a train before" in lifted.message


@pytest.mark.parametrize("stated", ["nominal", "reverse"])
@pytest.mark.parametrize("served", ["nominal", "reverse"])
def test_a_link_gives_the_direction_of_the_linked_group(stated, served):
    wrong = check(
        first(TURNOUT, CLEAR, direction=stated), second(TRIP, group={"direction": served}), rules="link-direction"
    )
    assert [(f.site, f.severity, f.details) for f in wrong] == [("1", "warning", {"nid_c": 1, "nid_bg": 2})] * (
        stated != served
    )
    assert all(f'Write direction = "{served}"' in finding.message for finding in wrong)


def test_a_link_past_a_missing_group_is_still_checked():
    sites = first(CLEAR, more=[Link(500, 3, direction="reverse")]), site(CLEAR, number=3)
    assert found(*sites, rules="link-direction") == [("1", "link-direction", "warning")]


def test_a_warning_between_sites_can_be_accepted_and_an_error_cannot():
    rules = ("link-direction", "cancelled-target")
    accepted = tuple(Acceptance(rule, "Why not.", None, {"nid_c": 1, "nid_bg": 2}) for rule in rules)
    for rule, direction, reason in zip(rules, ("reverse", "nominal"), ("Why not.", None), strict=True):
        rear = replace(first(TURNOUT, direction=direction), acceptances=accepted)
        assert check(rear, second(CLEAR), rules=rule)[0].accepted == reason


@pytest.mark.parametrize(
    ("link", "ahead", "fault"),
    [
        ({}, second(TRIP, CLEAR), None),
        ({"repositioning": True}, second(REPOSITION), None),
        ({}, second(TRIP, NOTHING, group={"linked": False}), "is unlinked"),
        ({"repositioning": True}, second(REPOSITION, CLEAR), "does not send repositioning"),
        ({}, second(REPOSITION), "Add `repositioning = true`"),
        ({}, second(REPOSITION, group={"direction": "reverse"}), None),
    ],
)
def test_a_link_announces_the_kind_of_group_that_is_there(link, ahead, fault):
    wrong = check(first(CLEAR, **link), ahead, rules="link-kind")
    assert [(f.severity, fault in f.message) for f in wrong] == [("warning", True)] * bool(fault)


@pytest.mark.parametrize(
    ("rear", "ahead", "sudden"),
    [
        ((CLEAR,), second(TRIP, CLEAR, line_speed_kmh=95), True),
        ((CLEAR,), second(TRIP, CLEAR, line_speed_kmh=100), False),
        ((CLEAR,), second(TRIP, CLEAR, line_speed_kmh=120), False),
        ((slow((1000, 60)),), second(CLEAR, line_speed_kmh=60), False),
        ((slow((1000, 65)),), second(CLEAR, line_speed_kmh=60), True),
        ((slow((1400, 60)),), second(CLEAR, line_speed_kmh=60), True),
        ((slow((900, 60), (1003, 100)),), second(CLEAR, line_speed_kmh=60), False),
        ((slow((1000, 60, 80)),), second(CLEAR, line_speed_kmh=60), True),
        ((slow((1000, 60, 80)),), second(CLEAR, line_speed_kmh=60, line_speed_high_kmh=80), False),
        ((slow((1000, 60)), CLEAR), second(CLEAR, line_speed_kmh=60), True),
        ((slow((1000, 60)), CLEAR), second(slow(line_speed_kmh=60), CLEAR), False),
        ((CLEAR,), second(slow(line_speed_kmh=60), CLEAR), True),
        ((CLEAR,), second(slow((0, 60))), True),
        ((CLEAR,), second(slow((1, 60))), False),
        ((CLEAR,), second(TRIP, NOTHING, line_speed_kmh=60), False),
        ((CLEAR,), second(CLEAR, line_speed_kmh=60, group={"direction": "reverse"}), False),
        ((slow(authority_m=1010),), second(CLEAR, line_speed_kmh=60), True),
    ],
)
def test_a_lower_speed_at_a_linked_group_needs_a_target_before_it(rear, ahead, sudden):
    expected = [("1", "sudden-reduction", "warning")] * sudden
    assert found(first(*rear, at_m=1000), ahead, rules="sudden-reduction") == expected


def test_a_sudden_reduction_is_named_once_with_its_target():
    ahead = second(slow(line_speed_kmh=40), CLEAR, line_speed_kmh=60, line_speed_high_kmh=70)
    (sudden,) = check(first(slow((1000, 80)), CLEAR, at_m=1000), ahead, rules="sudden-reduction")
    assert (
        'response "Clear": lets' in sudden.message and 'at 100 km/h for Medium trains, where "Clear"' in sudden.message
    )
    assert "Add { at_m = 1000, speed_kmh = 60 }" in sudden.message


def test_only_the_next_group_that_renews_can_reduce_suddenly():
    rear, third = first(CLEAR, more=[Link(1200, 3)]), site(CLEAR, number=3, line_speed_kmh=60)
    assert found(rear, second(CLEAR), third, rules="sudden-reduction") == []
    assert found(rear, second(CLEAR, NOTHING), third, rules="sudden-reduction") == []
    assert len(found(rear, second(TRIP, NOTHING), third, rules="sudden-reduction")) == 1


def test_a_group_that_two_sites_claim_is_not_judged():
    assert found(first(TURNOUT), second(CLEAR), replace(second(CLEAR), id="copy")) == []


@pytest.mark.parametrize(
    ("group", "responses", "rules"),
    [
        ({"linked": False}, (TRIP, NOTHING), []),
        ({"linked": False}, (TRIP, CLEAR), ["unlinked-authority"]),
        ({"level_1_at_m": 0}, (TRIP, CLEAR), []),
        ({"level_1_at_m": 0}, (TRIP, NOTHING), ["level-without-authority"]),
        ({}, (TRIP, NOTHING), []),
    ],
)
def test_a_response_of_the_wrong_kind_for_its_group(group, responses, rules):
    wrong = check(site(*responses, group=group), rules="unlinked-authority level-without-authority")
    assert [(f.rule, f.severity, f.details) for f in wrong] == [
        (rule, "warning", {"response": responses[1].name}) for rule in rules
    ]


def test_a_target_is_followed_past_a_short_authority_to_the_metre():
    rear = first(slow((500, 60), (900, 25)))
    between = second(slow((300, 60)), authority_m=600, linking=(Link(400, 3),))
    assert found(rear, between, site(slow((0, 60), (300, 25)), number=3)) == []
    assert [name for name, *_ in found(rear, between, site(slow((0, 60), (306, 25)), number=3))] == ["1", "3"]


def test_a_group_is_named_once_however_many_ways_lead_to_it():
    between = second(CLEAR, authority_m=700, linking=(Link(300, 3),))
    rear = outline(first(TURNOUT, more=[Link(500, 3)])).orders[0]
    groups = {(1, one.outputs[0].group.nid_bg): outline(one).orders[0] for one in (between, site(CLEAR, number=3))}
    assert [loss.at_m for loss in losses(rear.responses[0], groups)] == [500]


def test_a_rise_from_the_speed_at_the_group_is_no_restriction_to_keep():
    assert found(first(slow((0, 60), (900, 100))), second(CLEAR)) == []


@pytest.mark.parametrize(("accuracy_m", "count"), [(0, 1), (63, 0)])
def test_a_speed_that_falls_within_the_links_accuracy_is_announced(accuracy_m, count):
    rear = first(slow((1000, 60)), at_m=850, accuracy_m=accuracy_m)
    assert len(found(rear, second(CLEAR, line_speed_kmh=60), rules="sudden-reduction")) == count


def test_a_group_links_if_any_response_does_and_repositions_if_any_response_does():
    assert found(first(TRIP, TURNOUT), second(CLEAR)) == CANCELLED
    sites = site(CLEAR, linking=(Link(1000, 3),)), second(REPOSITION, CLEAR, linking=(Link(500, 3),))
    assert found(*sites, rules="unannounced-group") == []


@pytest.mark.parametrize(
    ("rear", "to_next_m", "response", "ignored"),
    [
        ([(Link(1000, 3),)], 994, CLEAR, True),
        ([(Link(1000, 3),)], 995, CLEAR, False),
        ([(Link(300, 3),), (Link(1000, 3),)], 500, CLEAR, True),
        ([(Link(1000, 3),), (Link(300, 3),)], 500, CLEAR, True),
        ([(Link(600, 9), Link(1000, 3))], 500, CLEAR, False),
        ([(Link(600, 9), Link(1000, 3))], 394, CLEAR, True),
        ([(Link(1000, 3),), (Link(100, 2),)], 500, CLEAR, False),
        ([(Link(1000, 3),)], 500, REPOSITION, False),
    ],
)
def test_a_group_that_the_linking_passes_over(rear, to_next_m, response, ignored):
    behind = site(*(slow(name=str(number), linking=links) for number, links in enumerate(rear)))
    stop = second(TRIP, response, replace(response, name="Too"), linking=(Link(to_next_m, 3),))
    wrong = check(behind, stop, rules="unannounced-group")
    assert [(f.site, f.severity, f.details["nid_bg"]) for f in wrong] == [("2", "warning", 1)] * ignored


def test_a_group_does_not_pass_over_itself():
    routes = (slow(name=str(at_m), linking=(Link(at_m, 3),)) for at_m in (500, 900))
    assert found(site(*routes), rules="unannounced-group") == []


def test_a_link_into_country_0():
    ahead = second(CLEAR)
    ahead = replace(ahead, outputs=(replace(ahead.outputs[0], group=Group(0, 2)),))
    assert found(first(TURNOUT, nid_c=0), ahead) == CANCELLED
