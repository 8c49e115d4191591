"""Groups, linking and levels: which messages a train uses, and how it reacts to the others."""

import json
from pathlib import Path

import pytest

from leu.train import drive

JOURNEYS = [json.loads(line) for line in Path(__file__).with_name("journeys.jsonl").read_text().splitlines()]


def first(balises, **options):
    """The first intervention of a train that comes at line speed."""
    event = drive(balises, **{"start_kmh": 100, "to_m": 1500} | options).first_intervention
    return event and (event.event, round(event.at_m))


def texts(run, kind="text"):
    return " ".join(event.text for event in run.events if event.event == kind)


@pytest.mark.parametrize("journey", JOURNEYS, ids=lambda journey: journey["name"])
def test_the_first_intervention_is_that_of_an_independent_on_board(journey):
    run = drive(journey["balises"], speed_kmh=journey["speed_kmh"], driver=journey["driver"], to_m=journey["to_m"])
    event = run.first_intervention
    assert (event and event.event.split("-")[-1]) == journey["first"]
    assert event is None or abs(event.at_m - journey["first_at_m"]) < 5


def test_the_copy_of_the_journeys_is_current(shared):
    assert [json.loads(line) for line in (shared / "trains/journeys.jsonl").read_text().splitlines()] == JOURNEYS


@pytest.mark.parametrize(
    ("counters", "expected"),
    [((3, 3), "trip"), ((3, 255), "trip"), ((3, 4), "service-brake"), ((254, 255), "service-brake")],
)
def test_message_counters_must_match(t, counters, expected):
    group = [(100, t.telegram(1, t.trip, M_MCOUNT=counters[0])), (103, t.telegram(1, N_PIG=1, M_MCOUNT=counters[1]))]
    assert first(group) == (expected, 103)


def test_a_lost_balise_brakes_the_train_to_a_stand_unless_packet_145_forbids_it(t):
    for kept in (0, 1):
        run = drive([t.group(100, 1, t.authority())[kept]], start_kmh=100)
        assert (run.first_intervention.at_m, run.stops_before(700)) == (112 + 3 * kept, True)
    assert first(t.group(100, 1, t.packet(145, q_dir=2) + t.trip)[:1]) is None
    assert first([t.group(100, 1)[0], *t.group(105, 2)]) == ("service-brake", 105)


def test_a_train_in_staff_responsible_goes_on_after_such_a_stand(t):
    run = drive(t.group(100, 1)[:1] + t.group(500, 2, t.authority()), to_m=1500)
    assert 0 in run.speeds_kmh[1:] and (run.end.mode, run.end.speed_kmh) == ("LS", 100)


def test_a_duplicate_stands_in_for_a_lost_balise_or_a_default_telegram(t):
    default = t.telegram(1, t.packet(254) + t.trip, M_DUP=1, N_TOTAL=2, M_MCOUNT=0)
    twin, last = (
        t.telegram(1, t.authority(), N_PIG=1, M_DUP=2, N_TOTAL=2, M_MCOUNT=7),
        t.telegram(1, N_PIG=2, N_TOTAL=2),
    )
    for balises in [(100, default), (103, twin), (106, last)], [(103, twin), (106, last)]:
        run = drive(balises, to_m=1000)
        assert (run.interventions, texts(run), run.end.mode) == ([], "", "LS")


def test_a_single_balise_has_a_direction_only_by_linking(t):
    single = [(1000, t.telegram(2, t.trip, N_TOTAL=0))]
    assert first(single) is None
    assert first(t.group(100, 1, t.authority() + t.links((900, 2))) + single) == ("trip", 1000)
    assert first(t.group(100, 1, t.authority() + t.links((900, 2), orientation=0)) + single) is None


def test_a_spare_value_or_an_unknown_packet_makes_a_message_inconsistent(t):
    assert first(t.group(100, 1, t.packet(16, Q_SCALE=3, L_SECTION=5))) == ("service-brake", 103)
    assert first(t.group(100, 1, t.packet(222, DATA_8=0))) == ("service-brake", 103)
    assert "packet 222" in drive(t.group(100, 1, t.packet(222, DATA_8=0), M_VERSION=34)).not_modelled[0]


def test_what_is_not_modelled_is_reported(t):
    adhesion = t.packet(71, Q_SCALE=1, D_ADHESION=0, L_ADHESION=50, M_ADHESION=0)
    infill = t.packet(136, Q_NEWCOUNTRY=0, NID_BG=9) + t.trip
    run = drive(t.group(100, 1, adhesion + t.authority(end=40, timer=30) + t.level(3, 500) + infill), to_m=1000)
    assert run.interventions == []
    for part in ("packet 71", "timers", "Level 2", "packet 136", "authority as infill"):
        assert part in " ".join(run.not_modelled) and part in texts(run)


def test_the_driver_is_told_of_a_default_telegram_and_of_a_text(t):
    state = [("M_MODETEXTDISPLAY", 15), ("M_LEVELTEXTDISPLAY", 5)]
    text = t.packet(72, Q_SCALE=1, Q_TEXTCLASS=0, Q_TEXTDISPLAY=0, D_TEXTDISPLAY=0) + state
    text += [("L_TEXTDISPLAY", 100), ("T_TEXTDISPLAY", 1023), *state, ("Q_TEXTCONFIRM", 0), ("L_TEXT", 2)]
    told = texts(drive(t.group(100, 1, t.packet(254) + text + [("X_TEXT", 79), ("X_TEXT", 75)])))
    assert "Trackside malfunction" in told and '"OK"' in told


@pytest.mark.parametrize(("reaction", "expected"), [(0, ("trip", 1033)), (1, ("service-brake", 1033)), (2, None)])
def test_a_missing_group_gets_its_linking_reaction_past_the_window(t, reaction, expected):
    assert first(t.group(100, 1, t.authority() + t.links((900, 2), reaction=reaction))) == expected


@pytest.mark.parametrize(
    ("at_m", "expected"), [(965, ("service-brake", 968)), (972, None), (1031, None), (1036, ("service-brake", 1033))]
)
def test_an_announced_group_must_lie_in_its_window(t, at_m, expected):
    assert first(t.group(100, 1, t.authority() + t.links((900, 2))) + t.group(at_m, 2)) == expected


def test_only_an_unlinked_group_counts_when_it_is_not_announced(t):
    start = t.group(100, 1, t.authority() + t.links((2000, 2)))
    assert first(start + t.group(500, 3, t.trip)) is None
    assert first(start + t.group(500, 3, t.trip, Q_LINK=0)) == ("trip", 503)


def test_two_missing_groups_or_a_later_one_too_soon_are_errors(t):
    assert first(t.group(100, 1, t.authority() + t.links((400, 2), (800, 3), reaction=2))) == ("service-brake", 932)
    start = t.group(100, 1, t.authority() + t.links((400, 2), (410, 3)))
    run = drive(start + t.group(510, 3), start_kmh=100)
    assert (run.first_intervention.at_m, [e.accepted for e in run.events if e.group]) == (513, [True, True])


def test_an_announced_group_relocates_the_targets_and_resets_the_odometer_error(t):
    def stands_m(group_m):
        return drive(t.group(100, 1, t.authority(2000) + t.links((1000, 2))) + t.group(group_m, 2)).end.at_m

    assert stands_m(1100) == pytest.approx(2100 - (5 + 5 + 10), abs=1.5)
    assert stands_m(1110) - stands_m(1100) == pytest.approx(10, abs=1)


def test_a_repositioning_group_lengthens_the_authority_only_where_one_is_expected(t):
    profiles = t.ssp([(0, 60)], 1501) + t.gradients([(0, 0)], 1501)
    repositioning = t.group(500, 7, t.packet(16, Q_SCALE=1, L_SECTION=1500) + profiles)
    start = t.group(100, 1, t.authority(1200, [(0, 60)]) + t.links((600, 16383)))
    run = drive(start + t.group(300, 5, t.trip) + repositioning)
    assert run.interventions == [] and 1960 < run.end.at_m < 2000
    assert drive(t.group(100, 1, t.authority(1200, [(0, 60)])) + repositioning).stops_before(1300)
    assert first(start, start_kmh=60) == ("service-brake", 730)


def test_a_train_in_level_0_ignores_a_trip_until_it_is_ordered_into_level_1(t):
    assert first(t.group(100, 1, t.trip), level=0) is None
    assert first(t.group(100, 1, t.trip, M_VERSION=48), level=0) is None
    assert first(t.group(100, 1, t.trip + t.level(2)), level=0) == ("trip", 103)
    assert first(t.group(100, 1, t.level(2, 400)), level=0) == ("trip", 500)


def test_an_authority_waits_for_the_announced_transition(t):
    run = drive(
        t.group(100, 1, t.level(2, 400)) + t.group(300, 2, t.authority(900)) + t.group(700, 3, t.level(0)),
        level=0,
        to_m=2000,
    )
    assert [(event.at_m, event.mode) for event in run.events if event.event == "mode"] == [(500, "LS"), (703, "UN")]
    assert (run.start_mode, run.interventions, run.end.speed_kmh) == ("UN", [], 100)


def test_a_conditional_order_moves_only_a_train_of_another_level(t):
    balises = t.group(100, 1, t.packet(46, M_LEVELTR=2, N_ITER=0))
    assert (first(balises, level=0), first(balises)) == (("trip", 103), None)


def test_stop_if_in_staff_responsible(t):
    balises = t.group(100, 1, t.packet(137, Q_SRSTOP=0))
    assert (first(balises, start_kmh=0), first(balises)) == (("trip", 103), None)
