"""What holds for any train on any line."""

from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st

import eurobalise
from leu.train import SHIPPED, Gamma, Lambda, ceiling_kmh, drive, load_train

decelerations = st.tuples(st.integers(50, 120), st.integers(0, 30))
gammas = st.builds(
    lambda rates, *times: Gamma(((0, rates[0] / 100),), ((0, sum(rates) / 100),), *times),
    decelerations,
    st.integers(0, 8),
    st.integers(0, 8),
)
trains = st.sampled_from([load_train(name) for name in SHIPPED]) | st.builds(
    replace,
    st.just(load_train("emu")),
    brakes=gammas | st.builds(Lambda, st.integers(80, 200)),
    length_m=st.integers(20, 700),
    traction_cut_off_s=st.integers(0, 4),
    traction_cut_off_command=st.booleans(),
    service_brake_command=st.booleans(),
    odometer_percent=st.integers(0, 5),
    speed_error_kmh=st.none() | st.integers(0, 3),
    antenna_m=st.integers(0, 12),
)


def profiles(first, values):
    later = st.dictionaries(st.integers(400, 3900), values, max_size=4)
    return later.map(lambda steps: [(0, first), *sorted(steps.items())])


lines = st.fixed_dictionaries(
    {
        "speeds": profiles(100, st.integers(2, 24).map(lambda step: 5 * step)),
        "gradients": profiles(0, st.integers(-25, 25)),
        "danger": st.integers(0, 200),
        "release": st.sampled_from([0, 2, 4, 126]),
    }
)


def stretches(line):
    ends = [at_m for at_m, _ in line["speeds"][1:]] + [4000]
    return [(at_m, end_m, kmh) for (at_m, kmh), end_m in zip(line["speeds"], ends, strict=True)]


@given(train=trains, line=lines, kmh=st.integers(20, 130))
def test_a_driver_who_obeys_keeps_to_every_speed_and_is_never_braked(t, train, line, kmh):
    run = drive(t.group(0, 1, t.authority(4000, **line)), train=train, speed_kmh=kmh, to_m=6000)
    assert run.interventions == [] and run.stops_before(4000) and run.end.at_m > 3750
    for at_m, end_m, limit_kmh in stretches(line):
        assert run.top_speed(at_m, end_m + train.length_m) <= limit_kmh + 0.01


@given(train=trains, line=lines, kmh=st.integers(20, 130))
def test_a_driver_who_never_brakes_meets_no_target_above_its_emergency_limit(t, train, line, kmh):
    run = drive(t.group(0, 1, t.authority(4000, **line)), train=train, speed_kmh=kmh, driver="ignore", to_m=6000)
    assert run.stopped
    if line["release"] == 0:
        assert run.stops_before(4000 + line["danger"] + 0.5)
    pulled_kmh = 0.8 * 3.6 * train.traction_cut_off_s  # a ceiling does not allow for the traction's delay
    for at_m, _, limit_kmh in stretches(line):
        assert run.speed_at(at_m) <= ceiling_kmh("ebi", limit_kmh) + pulled_kmh + 0.01


@given(train=trains, data=st.data())
def test_any_telegrams_give_a_journey_that_ends(t, train, data):
    """Mixes packets at random, flips bits, and loses balises."""
    chance = data.draw(st.randoms(use_true_random=True))
    contents = [
        t.authority(1500, [(0, 80), (700, 30)], [(0, -10)]),
        t.authority(800, danger=40, release=126, ls=False) + t.area(200, at=300, mode=0, kmh=30, acknowledge=100),
        t.authority(900, end=40) + t.links((300, 1), (600, 16383), reaction=2),
        t.packet(16, Q_SCALE=1, L_SECTION=500) + t.tsr(200, 100, 20),
        t.level(2, 100) + t.authority(),
        t.level(0),
    ]
    balises = []
    for number in range(6):
        for at_m, telegram in t.group(300 * number, number, chance.choice(contents), Q_LINK=chance.randrange(2)):
            flipped = f"{int(telegram, 16) ^ 1 << chance.randrange(400, 832) ^ 1 << chance.randrange(400, 780):0208X}"
            try:
                eurobalise.decode(flipped)
            except eurobalise.TelegramError:
                flipped = telegram
            balises += [(at_m, flipped)] * (chance.random() < 0.97)
    options = {
        "driver": chance.choice(["obey", "ignore"]),
        "level": chance.randrange(2),
        "start_kmh": chance.choice([0, 80]),
    }
    run = drive(balises, train=train, **options)
    assert run.end.event == "end" and len(run.places_m) < 20_000
    assert list(run.places_m) == sorted(run.places_m) and min(run.speeds_kmh) >= 0
    assert [event.at_m for event in run.events] == sorted(event.at_m for event in run.events)
