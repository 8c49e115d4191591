"""The keys of format 2, as fields on the wire and in words."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import eurobalise
from leu.images.diff.ranking import less_restrictive
from leu.responses import describe, output_telegrams, problems, speeds_phrase
from leu.responses.meaning import read_meaning
from leu.responses.profile import speed_at
from leu.sites.response import Link, Response, Target
from tests.host_tools.proof.lines import NOTHING, revoke, slow, tsr
from tests.host_tools.responses.designs import CLEAR, GROUP, TRACK, TRIP, authorities, output


def design(response, group=None, **track):
    return output(response, group=replace(GROUP, **group or {}), track=replace(TRACK, **track))


def sent(response, group=None, **track):
    return output_telegrams(design(response, group, **track)).responses[response.name]


@pytest.mark.parametrize(
    ("telegram", "nid", "values"),
    [
        (sent(CLEAR, release_speed_kmh=19, overrun_m=50.9), 12, {"V_EMA": [0], "D_DP": [50], "V_RELEASEDP": [3]}),
        (sent(CLEAR, release_speed_kmh=15, overrun_m=50), 21, {"D_GRADIENT": [0, 2051]}),
        (sent(CLEAR, authority_m=32_700, overrun_m=650), 12, {"Q_SCALE": [2], "D_DP": [65], "V_RELEASEDP": [0]}),
        (sent(CLEAR, end_speed_kmh=64), 12, {"V_EMA": [12], "T_EMA": [1023], "Q_DANGERPOINT": [0]}),
        (sent(slow(end_speed_kmh=40), release_speed_kmh=15, overrun_m=9), 12, {"V_EMA": [8], "Q_DANGERPOINT": [0]}),
        (sent(slow(release_speed_kmh=10), end_speed_kmh=40), 12, {"V_EMA": [0], "V_RELEASEDP": [2]}),
        (sent(CLEAR, line_speed_high_kmh=115), 12, {"V_MAIN": [23]}),
        (sent(CLEAR, line_speed_high_kmh=115), 80, {"V_MAMODE": [23]}),
        (
            sent(slow((900, 40)), line_speed_high_kmh=115),
            27,
            {"V_STATIC": [20, 8, 127], "NC_CDDIFF": [3], "V_DIFF": [23]},
        ),
        (sent(CLEAR, line_speed_high_kmh=80), 27, {"V_STATIC": [16, 127], "NC_CDDIFF": [1, 3], "V_DIFF": [20, 16]}),
        (sent(slow(line_speed_kmh=60), line_speed_high_kmh=115), 27, {"V_STATIC": [12, 127], "V_DIFF": []}),
        (sent(CLEAR, {"ls_marker": True, "direction": "reverse"}), 181, {"Q_DIR": [0]}),
        (sent(TRIP, {"level_1_at_m": 0.5}), 41, {"D_LEVELTR": [32767], "M_LEVELTR": [2]}),
        (sent(NOTHING, {"level_1_at_m": 40_000}), 41, {"Q_SCALE": [2], "D_LEVELTR": [4000]}),
        (sent(slow(sends="repositioning")), 16, {"L_SECTION": [2000]}),
        (sent(CLEAR, linking=(Link(600, 7, repositioning=True),)), 5, {"NID_BG": [16383], "D_LINK": [600]}),
    ],
    ids=lambda value: "" if isinstance(value, str) else None,
)
def test_the_fields(telegram, nid, values):
    decoded = eurobalise.decode(telegram)
    assert {name: decoded.packet(nid).values(name) for name in values} == values and decoded.notes == ()


def test_the_headers_of_an_unlinked_group_with_no_leu():
    made = output_telegrams(design(CLEAR, {"controlled": False, "linked": False, "controlled_position": 2}))
    headers = [eurobalise.decode(telegram).header for telegram in (made.default, made.fixed)]
    assert [(each["N_PIG"], each["M_MCOUNT"], each["Q_LINK"]) for each in headers] == [(1, 255, 0), (0, 255, 0)]
    assert made.default == made.responses["Clear"] and eurobalise.check_group([made.default, made.fixed]) == []


@given(authorities(), st.floats(5, 600), st.lists(st.none() | st.floats(0, 1), min_size=3, max_size=3))
def test_no_category_is_ever_sent_more_than_its_own_speed(drawn, line_high_kmh, shares):
    response, track = drawn
    highs = [None if share is None else max(5, share * line_high_kmh) for share in shares]
    steps = tuple(replace(step, speed_high_kmh=high) for step, high in zip(response.steps, highs, strict=False))
    track = replace(track, line_speed_high_kmh=line_high_kmh, linking=())
    meaning = read_meaning(output_telegrams(output(Response("R", targets=steps), track=track)).responses["R"])
    medium = [Target(0, track.line_speed_kmh), *steps]
    high = [Target(0, line_high_kmh), *(Target(s.at_m, s.speed_high_kmh or s.speed_kmh) for s in steps)]
    for at_m in (0, *(step.at_m + offset for step in steps for offset in (0, 0.01, 11))):
        due = {"medium": speed_at(medium, at_m), "high": speed_at(high, at_m)}
        for category, kmh in {**due, None: min(due.values())}.items():
            assert speed_at(meaning.limits_of(category), at_m) <= kmh


@pytest.mark.parametrize(
    ("response", "group", "track", "key"),
    [
        (CLEAR, {"linked": False}, {"linking": (Link(900, 5),)}, "track.linking"),
        (CLEAR, {"level_1_at_m": -1}, {}, "group.level_1_at_m"),
        (CLEAR, {}, {"line_speed_high_kmh": 0}, "track.line_speed_high_kmh"),
        (CLEAR, {}, {"release_speed_kmh": 4}, "track.release_speed_kmh"),
        (CLEAR, {}, {"end_speed_kmh": 105}, "end_speed_kmh"),
        (CLEAR, {}, {"overrun_m": 651}, "track.overrun_m"),
        (CLEAR, {}, {"end_speed_kmh": 40, "overrun_m": 5}, "track.end_speed_kmh"),
        (slow((900, 40, 105)), {}, {}, "targets[1].speed_high_kmh"),
        (slow((900, 40, 0)), {}, {}, "targets[1].speed_high_kmh"),
        (slow(sends="speeds"), {}, {}, "sends"),
        (slow(sends="nothing", trip=True), {}, {}, "sends"),
        (slow((900, 40), sends="nothing"), {}, {}, "targets"),
        (slow(trip=True, release_speed_kmh=10), {}, {}, "release_speed_kmh"),
        (slow(sends="repositioning"), {"linked": False}, {}, "sends"),
        (slow(sends="repositioning"), {}, {"release_speed_kmh": 10}, "release_speed_kmh"),
        (slow(packets=({"NID_PACKET": 181},)), {"ls_marker": True}, {}, "packets[1]"),
    ],
)
def test_a_value_that_would_not_be_sent_as_written(response, group, track, key):
    (problem,) = problems(design(response, group, **track))
    assert problem.key.endswith(key)


@pytest.mark.parametrize(
    ("telegram", "speeds", "rest"),
    [
        (sent(TRIP, {"level_1_at_m": 0}), "trip", " (emergency brake); Level 1 at once"),
        (sent(slow((900, 25)), {"ls_marker": True}), "100 km/h, 25 km/h from 900 m", "; authority 2000 m"),
        (
            sent(slow((900, 60, 70)), end_speed_kmh=60),
            "100 km/h, 60 km/h (High 70) from 900 m",
            "; authority 2000 m, ending at 60 km/h",
        ),
        (
            sent(slow(packets=(tsr(700, 25),))),
            "100 km/h, 25 km/h from 700 m, 100 km/h from 900 m",
            "; authority 2000 m; packet 65",
        ),
        (sent(slow(packets=(tsr(700, 25),), sends="nothing")), "25 km/h from 700 to 900 m", "; packet 65"),
        (sent(slow(sends="repositioning")), "100 km/h", "; repositioning to 2000 m"),
    ],
    ids=lambda value: value[:12],
)
def test_in_words(telegram, speeds, rest):
    assert (speeds_phrase(telegram), describe(telegram)) == (speeds, speeds + rest)


def test_the_phrase_for_a_telegram_with_no_speeds_or_no_sense():
    assert (speeds_phrase(sent(NOTHING)), speeds_phrase("00")) == ("no speeds", "a telegram that cannot be decoded")


@pytest.mark.parametrize(
    ("stricter", "freer"),
    [
        (sent(CLEAR), sent(CLEAR, line_speed_high_kmh=105)),
        (sent(slow((900, 60, 40))), sent(slow((900, 80, 40)))),
        (sent(CLEAR), sent(CLEAR, end_speed_kmh=40)),
        (sent(CLEAR), sent(CLEAR, release_speed_kmh=15)),
        (sent(CLEAR), sent(CLEAR, overrun_m=15)),
        (sent(TRIP), sent(NOTHING)),
        (sent(slow(packets=(tsr(700, 25),))), sent(slow(packets=(revoke(),)))),
        (sent(slow(packets=(tsr(700, 25),), sends="nothing")), sent(NOTHING)),
    ],
    ids=lambda value: "",
)
def test_a_change_that_lets_a_train_do_more_is_ranked_so(stricter, freer):
    assert less_restrictive(stricter, freer) is True
    assert less_restrictive(freer, stricter) is not True


@pytest.mark.parametrize("group", [{"linked": False}, {"level_1_at_m": 0}])
def test_a_change_of_the_groups_kind_needs_a_person(group):
    assert less_restrictive(sent(CLEAR, group), sent(CLEAR)) is None
