"""Authorities, speeds and modes: what a train may do once it has accepted a message."""

from dataclasses import replace

import pytest

import eurobalise
from leu.errors import LeuError
from leu.train import Braking, National, default_train, drive, load_train

EMU = default_train()


def modes(run):
    return [event.mode for event in run.events if event.event == "mode"]


def test_the_train_accelerates_at_0_8_and_obeys_until_its_first_authority(t):
    run = drive(t.group(500, 1, t.authority()), driver="ignore", to_m=1500)
    assert run.speed_at(40) == pytest.approx(8 * 3.6)
    assert (run.top_speed(0, 500), run.interventions, run.speed_at(1400), modes(run)) == (40, [], 100, ["LS"])


def test_the_service_brake_comes_at_the_place_that_the_curves_give(t):
    gradients = [(0, 0), (600, -8), (1400, 4)]
    run = drive(t.group(0, 1, t.authority(3000, [(0, 100), (1500, 25)], gradients)), start_kmh=100, driver="ignore")
    expected_m = Braking(EMU, gradients).target(1500, 25, EMU.doubt()).place_m("sbi", 100)
    assert run.first_intervention.at_m == pytest.approx(expected_m, abs=0.1)
    assert run.limit_at("sbi", expected_m) == pytest.approx(100)


@pytest.mark.parametrize(("kmh", "expected"), [(65, []), (66, ["service-brake"]), (68, ["emergency-brake"])])
def test_the_margins_over_a_ceiling(t, kmh, expected):
    run = drive(t.group(0, 1, t.authority(speeds=[(0, 60)])), start_kmh=kmh, speed_kmh=kmh, driver="ignore", to_m=50)
    assert [event.event for event in run.interventions] == expected


@pytest.mark.parametrize(
    ("category", "position", "kmh"),
    [
        (None, "passenger-p", 60),
        ("medium", "passenger-p", 70),
        ("high", "passenger-p", 90),
        ("high", "freight-p", 80),
        (None, "freight-p", 60),
        (None, "freight-g", 75),
    ],
)
def test_each_category_has_its_speed(t, category, position, kmh):
    speeds = [(0, 60, (0, 1, 70), (0, 2, 90), (0, 4, 95), (2, 0, 80), (1, 1, 75))]
    train = replace(EMU, category=category, brake_position=position)
    assert drive(t.group(0, 1, t.authority(speeds=speeds)), train=train).speed_at(1000) == kmh


def test_version_1_numbers_its_categories_otherwise(t):
    step = [("D_STATIC", 0), ("V_STATIC", 12), ("Q_FRONT", 0), ("N_ITER", 1), ("NC_DIFF", 4), ("V_DIFF", 18)]
    ssp = t.packet(27, Q_SCALE=1) + step + [("N_ITER", 0)]
    run = drive(
        t.group(0, 1, t.ma(3000) + ssp + t.gradients([(0, 0)], 3000), M_VERSION=17), train=replace(EMU, category="high")
    )
    assert (run.speed_at(1000), modes(run)) == (90, ["FS"])


@pytest.mark.parametrize(("q_front", "free_m"), [(0, 1000 + 160 + 29), (1, 1000 + 27)])
def test_a_speed_holds_until_the_rear_or_the_front_has_left_it(t, q_front, free_m):
    content = t.ma(3000) + t.gradients([(0, 0)], 3000) + t.ssp([(0, 40), (1000, 100)], 3000, q_front)
    run = drive(t.group(0, 1, content))
    assert run.speed_at(free_m - 1) == 40 < run.speed_at(free_m + 1)


def test_a_new_profile_replaces_the_old_from_its_start_only(t):
    start = t.group(0, 1, t.authority(4000, [(0, 100), (1500, 40)]))
    assert drive(start + t.group(200, 2, t.ssp([(0, 100)], 4000))).speed_at(1500) == 100
    run = drive(start + t.group(200, 2, t.ssp([(1600, 100)], 4000)))
    assert (run.speed_at(1500), run.speed_at(2600)) == (40, 100)


def test_a_restriction_lasts_until_it_is_revoked_or_replaced(t):
    def speed(nid_tsr, later):
        return drive(t.group(0, 1, t.authority() + t.tsr(1500, 100, 30, nid_tsr)) + t.group(200, 2, later)).speed_at(
            1500
        )

    assert speed(1, t.authority()) == speed(1, t.packet(66, NID_TSR=2)) == speed(255, t.tsr(1300, 50, 60, 255)) == 30
    assert (speed(1, t.packet(66, NID_TSR=1)), speed(1, t.tsr(1300, 50, 60))) == (100, 60)


def test_an_authority_that_the_profiles_do_not_cover_is_refused(t):
    run = drive(t.group(0, 1, t.ma(1000, danger=50) + t.ssp([(0, 100)], 1049) + t.gradients([(0, 0)], 1050)))
    assert run.end.mode == "SR" and "no speed profile covers" in run.events[1].text


def test_a_shorter_authority_takes_the_profiles_and_links_beyond_it_away(t):
    start = t.group(0, 1, t.authority(4000) + t.links((100, 2), (2500, 4))) + t.group(100, 2, t.ma(1500))
    run = drive(start + t.group(200, 3, t.ma(3000)))
    assert [event.accepted for event in run.events if event.group] == [True] * 3 and run.stops_before(1600)


def test_a_release_speed_lets_a_train_reach_the_group_that_renews_its_authority(t):
    renewal = t.group(2000, 2, t.authority())
    assert drive(t.group(0, 1, t.authority(2000)) + renewal).stops_before(1965)
    start = t.group(0, 1, t.authority(2000, danger=50, release=3))
    run = drive(start + renewal, to_m=3000)
    assert (run.interventions, run.speed_at(2000), run.end.speed_kmh) == ([], 15, 100)
    run = drive(start + t.group(2000, 2, t.trip))
    assert run.interventions == [] and 1997 < run.end.at_m < 2000


def test_a_driver_who_ignores_the_end_is_tripped_once_it_is_surely_passed(t):
    run = drive(t.group(0, 1, t.authority(2000, danger=50, release=3)), driver="ignore")
    assert run.interventions[-1][:2] == ("trip", pytest.approx(2037.4, abs=0.1))
    assert run.top_speed(1980, 2100) < 15.1


def test_a_calculated_release_speed_stops_a_tripped_train_before_the_danger_point(t):
    run = drive(t.group(0, 1, t.authority(1000, danger=300, release=126)), driver="ignore")
    assert run.tripped and run.stops_before(1300)
    speed = run.limit_at("ebi", 1000) / 3.6
    assert 1000 + (24 + 10 + 100) + speed * (1 + 2.5) + speed**2 / (2 * 0.72) == pytest.approx(1300)
    assert drive(t.group(0, 1, t.authority(1000, danger=0, release=127))).limit_at("ebi", 990) == 40


def test_a_limit_of_authority_is_passed_at_its_speed_and_trips_unless_it_is_renewed(t):
    start = t.group(0, 1, t.authority(2000, end=60))
    run = drive(start + t.group(2000, 2, t.authority()), to_m=3000)
    assert (run.interventions, run.speed_at(2000), run.end.speed_kmh) == ([], 60, 100)
    assert drive(start).first_intervention[:3] == ("trip", pytest.approx(2037.4, abs=0.1), 60)


def test_a_mode_profile_is_acknowledged_or_else_approached_as_a_stop(t):
    def run(**area):
        return drive(t.group(0, 1, t.authority(ls=False) + t.area(300, at=1500, mode=0, kmh=30, **area)), to_m=2200)

    assert modes(run(acknowledge=300)) == modes(run()) == ["FS", "OS", "FS"]
    assert run(acknowledge=300).speed_at(1460) == 30 > run().speed_at(1460)
    assert run(supervised=1).stops_before(1500) and run().top_speed(1500, 1800) == 30


def test_packet_181_hides_the_lowest_supervised_speed_until_packet_180_shows_it(t):
    def shown(content):
        return drive(t.group(0, 1, content), to_m=10).events[0].lssma_kmh

    assert (shown(t.authority()), shown(t.authority() + t.packet(181))) == (0, None)
    assert shown(t.authority(end=60) + t.packet(181) + t.packet(180, Q_LSSMA=1, T_LSSMA=0)) == 60


def national_values(t, factors=(), **changes):
    start = t.packet(3, Q_SCALE=1, D_VALIDNV=changes.pop("D_VALIDNV", 32767), NID_C=1, N_ITER=0)
    speeds = dict.fromkeys(["V_NVSHUNT", "V_NVSTFF", "V_NVONSIGHT", "V_NVLIMSUPERV", "V_NVUNFIT", "V_NVREL"], 8)
    names = "D_NVROLL Q_NVSBTSMPERM Q_NVEMRRLS Q_NVGUIPERM Q_NVSBFBPERM Q_NVINHSMICPERM V_NVALLOWOVTRP V_NVSUPOVTRP "
    names += "D_NVOVTRP T_NVOVTRP D_NVPOTRP M_NVCONTACT T_NVCONTACT M_NVDERUN D_NVSTFF Q_NVDRIVER_ADHES A_NVMAXREDADH1 "
    names += "A_NVMAXREDADH2 A_NVMAXREDADH3 Q_NVLOCACC M_NVAVADH M_NVEBCL"
    values = speeds | dict.fromkeys(names.split(), 0) | {"Q_NVSBTSMPERM": 1, "D_NVSTFF": 32767, "Q_NVLOCACC": 12}
    return [*start, *(values | changes).items(), ("Q_NVKINT", int(bool(factors))), *factors]


def test_national_values_apply_from_their_place_and_in_their_country(t):
    run = drive(
        t.group(100, 1, national_values(t, V_NVSTFF=12, D_VALIDNV=400)) + t.group(1000, 2, NID_C=2), speed_kmh=44
    )
    assert [run.limit_at("permitted", at_m) for at_m in (499, 501, 1004)] == [40, 60, 40]
    assert drive(t.group(100, 1, national_values(t, D_NVSTFF=500))).stops_before(500)


def test_without_the_service_brake_the_emergency_brake_comes_later_in_its_place(t):
    content = t.authority(3000, [(0, 100), (1500, 25)])
    firsts = [
        drive(t.group(0, 1, content + values), start_kmh=100, driver="ignore", train=train).first_intervention
        for values, train in [
            ([], EMU),
            (national_values(t, Q_NVSBTSMPERM=0), EMU),
            ([], replace(EMU, service_brake_command=False)),
        ]
    ]
    assert [event.event for event in firsts] == ["service-brake", "emergency-brake", "emergency-brake"]
    assert firsts[1].at_m == firsts[2].at_m == pytest.approx(firsts[0].at_m + 2.5 * 100 / 3.6, abs=1)


def test_packet_3_gives_a_lambda_train_its_correction_factors(t):
    freight = [
        ("Q_NVKVINTSET", 0),
        ("V_NVKVINT", 0),
        ("M_NVKVINT", 40),
        ("N_ITER", 1),
        ("V_NVKVINT", 12),
        ("M_NVKVINT", 30),
    ]
    passenger = [
        ("Q_NVKVINTSET", 1),
        ("A_NVP12", 20),
        ("A_NVP23", 24),
        ("V_NVKVINT", 0),
        ("M_NVKVINT", 50),
        ("M_NVKVINT", 40),
    ]
    lengths = [
        ("L_NVKRINT", 0),
        ("M_NVKRINT", 20),
        ("N_ITER", 1),
        ("L_NVKRINT", 6),
        ("M_NVKRINT", 16),
        ("M_NVKTINT", 24),
    ]
    balises = t.group(0, 1, national_values(t, [*freight, ("N_ITER", 1), *passenger, ("N_ITER", 0), *lengths]))
    taken = [
        drive(balises, train=load_train(name)).supervision_at(10).braking.national for name in ("freight", "passenger")
    ]
    assert [(each.kr_int, each.kt_int) for each in taken] == [pytest.approx((0.8, 1.2)), pytest.approx((1, 1.2))]
    assert taken[0].kv_int == ((0, 0.8), (60, 0.6))
    assert taken[1].kv_int == ((0, pytest.approx(1 - 0.2 * (1.0885 - 1) / 0.2)),)


def test_the_train_may_bring_its_own_national_values_and_an_antenna_behind_its_front(t):
    train = replace(EMU, antenna_m=10, national=National(staff_responsible_kmh=25))
    assert drive(t.group(100, 1, t.trip), train=train).first_intervention[:3] == ("trip", 113, 25)


def test_shaped_and_unshaped_telegrams_give_one_run(t):
    balises = t.group(100, 1, t.authority())
    assert drive([(at_m, eurobalise.shape(telegram)) for at_m, telegram in reversed(balises)]) == drive(balises)


def test_a_run_says_nothing_of_places_that_it_did_not_reach():
    run = drive([], to_m=500)
    assert not run.stops_before(1000)
    with pytest.raises(ValueError, match="off the journey"):
        run.speed_at(501)


@pytest.mark.parametrize(
    "options",
    [{"speed_kmh": 0}, {"speed_kmh": float("nan")}, {"to_m": 0}, {"driver": "sleep"}, {"level": 2}, {"start_kmh": -1}],
)
def test_bad_options_are_refused(options):
    with pytest.raises(LeuError):
        drive([], **options)


def test_a_bad_telegram_is_named():
    with pytest.raises(LeuError, match="balise 1, at 5 m"):
        drive([(5, "A0")])


def test_a_train_that_overruns_its_distance_in_staff_responsible_is_tripped():
    train = replace(EMU, national=National(staff_responsible_m=300))
    assert drive([], train=train).stops_before(300)
    assert drive([], train=replace(train, national=National(staff_responsible_m=0))).tripped
