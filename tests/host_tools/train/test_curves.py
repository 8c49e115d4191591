"""Properties of the braking curves, and figures worked by hand."""

import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from leu.train import Braking, Gamma, Lambda, Train, ceiling_kmh, default_train, distances
from leu.train.brakes import a_gradient, lowest_under_train, value_at

EMU = default_train()
LIMITS = ("ebi", "sbi", "warning", "permitted", "indication")

decelerations = st.lists(st.integers(20, 150), min_size=1, max_size=3).map(
    lambda values: tuple((60 * index, value / 100) for index, value in enumerate(values))
)
trains = st.builds(
    Train,
    st.just("any"),
    st.integers(20, 900),
    st.builds(Gamma, decelerations, decelerations, st.integers(0, 15), st.integers(0, 15))
    | st.builds(Lambda, st.integers(30, 250)),
    st.sampled_from(["passenger-p", "freight-p", "freight-g"]),
    traction_cut_off_s=st.integers(0, 8),
    traction_cut_off_command=st.booleans(),
    speed_error_kmh=st.none() | st.integers(0, 4),
)
profiles = st.lists(st.tuples(st.integers(0, 5500), st.integers(-40, 30)), max_size=8, unique_by=lambda s: s[0]).map(
    lambda steps: [(-9000, 0), *sorted(steps)]
)
speeds = st.tuples(st.integers(5, 100), st.integers(16, 100)).map(lambda pair: (pair[0] + pair[1], pair[0]))


def places(train, gradients, from_kmh, to_kmh):
    braking = Braking(train, gradients)
    targets = braking.target(5000, to_kmh), braking.end(5000, danger_m=50)
    return [target.place_m(limit, from_kmh) for target in targets for limit in LIMITS]


def assert_never_later(harder, easier):
    assert all(one <= other + 1e-6 for one, other in zip(harder, easier, strict=True))


def test_figures_worked_by_hand():
    ebd = ((100 / 3.6) ** 2 - (47.5 / 3.6) ** 2) / (2 * 0.72)
    assert distances(EMU, 100, 40) == pytest.approx([ebd + seconds * 100 / 3.6 for seconds in (0, 2.5, 5, 7, 9, 18)])
    assert distances(EMU, 100, 40, -8).ebd_m == pytest.approx(ebd * 0.72 / (0.72 - 9.81 * 8 / 1020))
    assert [ceiling_kmh(limit, 160) for limit in LIMITS] == [171.25, 167.75, 165, 160, 160]


@pytest.mark.parametrize(
    ("train", "measured"),
    [
        (EMU, (587, 845)),
        (replace(EMU, brakes=Lambda(135)), (841, 1145)),
        (replace(EMU, brakes=Lambda(100), length_m=200), (1005, 1391)),
    ],
)
def test_the_service_brake_comes_where_an_independent_on_board_commands_it(train, measured):
    for (from_kmh, to_kmh), metres in zip([(100, 40), (115, 25)], measured, strict=True):
        target = Braking(train).target(2000, to_kmh, train.doubt(0))
        assert target.distances(from_kmh).sbi_m == pytest.approx(metres, abs=15)


@given(trains, profiles, speeds, st.integers(1, 60))
def test_a_weaker_brake_never_moves_a_braking_point_later(train, gradients, speeds, percent):
    def weakened(steps):
        return tuple((speed, value * (1 - percent / 100)) for speed, value in steps)

    old = train.brakes
    if isinstance(old, Lambda):
        weaker = Lambda(max(30, old.brake_percent - percent))
    else:
        weaker = Gamma(weakened(old.emergency_m_s2), weakened(old.service_m_s2), 15, 15)
    assert_never_later(places(replace(train, brakes=weaker), gradients, *speeds), places(train, gradients, *speeds))


@given(trains, profiles, speeds, st.lists(st.integers(0, 20), min_size=9, max_size=9))
def test_a_steeper_fall_never_moves_a_braking_point_later(train, gradients, speeds, falls):
    steeper = [(place, permille - fall) for (place, permille), fall in zip(gradients, falls, strict=False)]
    assert_never_later(places(train, steeper, *speeds), places(train, gradients, *speeds))


@given(trains, profiles, speeds, st.integers(1, 100))
def test_a_lower_target_never_moves_a_braking_point_later(train, gradients, speeds, less):
    lower = max(speeds[1] - less, 0 if isinstance(train.brakes, Gamma) else 1)
    assert_never_later(places(train, gradients, speeds[0], lower), places(train, gradients, *speeds))


def test_a_lambda_train_takes_the_shorter_times_of_a_3_8_4_for_a_stop():
    train = replace(EMU, brakes=Lambda(100))
    assert distances(train, 100, 0).ebd_m > distances(train, 100, 5).ebd_m
    assert distances(train, 100, 0).sbi_m < distances(train, 100, 5).sbi_m


@given(trains, profiles, speeds)
def test_a_train_that_brakes_on_the_curve_keeps_to_the_target(train, gradients, speeds):
    """Steps along the track a metre at a time, with none of the curve's code."""
    braking = Braking(train, gradients)
    place, square = braking.target(5000, speeds[1]).ebd.place(speeds[0] / 3.6), (speeds[0] / 3.6) ** 2
    if place > -3000:
        while place < 5000 and square > 0:
            under = [value_at(gradients, place - train.length_m)]
            under += [permille for at_m, permille in gradients if place - train.length_m < at_m <= place]
            brake = value_at(braking.brakes.a_brake_safe, math.sqrt(square) * 3.6)
            square -= 2 * (brake + a_gradient(min(under), None)) * min(1, 5000 - place)
            place += 1
        assert square <= (ceiling_kmh("ebi", speeds[1]) / 3.6) ** 2 + 6


@given(trains, profiles, st.integers(0, 100), st.integers(2000, 5100), st.sampled_from(LIMITS))
def test_the_speed_at_a_place_is_the_one_that_meets_the_limit_there(train, gradients, to_kmh, at_m, limit):
    braking = Braking(train, gradients)
    for target in braking.target(5000, to_kmh, train.doubt(1000)), braking.end(5000, train.doubt(1000)):
        speed = target.speed_kmh(limit, at_m)
        assert target.place_m(limit, speed + 0.01) <= at_m
        assert speed <= target.lowest_kmh(limit) + 0.01 or target.place_m(limit, speed - 0.01) >= at_m


def test_a_fall_that_the_brake_cannot_hold_has_no_braking_point():
    assert distances(EMU, 100, 40, -80).sbi_m == math.inf


def test_a_fall_counts_until_the_rear_has_left_it():
    assert lowest_under_train([(0, 5), (100, -8), (150, 2), (200, 4)], 160) == (
        (-math.inf, 5),
        (100, -8),
        (310, 2),
        (360, 4),
    )
