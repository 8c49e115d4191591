from dataclasses import replace

import pytest
from hypothesis import given

import eurobalise
from leu.responses import describe, output_telegrams
from leu.responses.meaning import read_meaning
from leu.sites.response import Gradient, Link, Response, Target, Track
from tests.host_tools.responses.designs import CLEAR, GROUP, TRACK, TRIP, TURNOUT, authorities, output

TSR = {"NID_PACKET": 65, "Q_DIR": 1, "Q_SCALE": 1, "NID_TSR": 7, "D_TSR": 100, "L_TSR": 50, "Q_FRONT": 0, "V_TSR": 8}


def user_bits(shaped):
    unshaped = eurobalise.deshape(shaped)
    return f"{int(unshaped, 16):0{4 * len(unshaped)}b}"[: 830 if len(shaped) == 256 else 210]


def by_hand(text, length=830):
    """Packs `value/width` words, and fills with ones."""
    words = (word.split("/") for word in text.split())
    return "".join(f"{int(value):0{width}b}" for value, width in words).ljust(length, "1")


def header(n_pig, m_mcount):
    return f"1/1 32/7 0/1 {n_pig}/3 1/3 0/2 {m_mcount}/8 530/10 101/14 1/1 "


TRIP_BY_HAND = "12/8 1/2 73/13 1/2 0/7 0/7 1023/10 0/5 0/15 0/1 0/1 0/1 0/1 "


def test_an_authority_has_the_bits_of_the_tables_in_subset_026():
    track = Track(100, 2000, (Gradient(0, 5), Gradient(400, -12)), (Link(1500, 102), Link(1900, 7, 531, "reverse")))
    expected = by_hand(
        header(0, 2)
        + "12/8 1/2 73/13 1/2 20/7 0/7 1023/10 0/5 2000/15 0/1 0/1 0/1 0/1 "
        + "80/8 1/2 85/13 1/2 0/15 2/2 20/7 2001/15 0/15 0/1 0/5 "
        + "21/8 1/2 102/13 1/2 0/15 1/1 5/8 2/5 400/15 0/1 12/8 1601/15 1/1 255/8 "
        + "27/8 1/2 142/13 1/2 0/15 20/7 0/1 0/5 3/5 600/15 5/7 0/1 0/5 150/15 12/7 0/1 0/5 1251/15 127/7 0/1 0/5 "
        + "5/8 1/2 118/13 1/2 1500/15 0/1 102/14 1/1 1/2 5/6 1/5 400/15 1/1 531/10 7/14 0/1 1/2 5/6 255/8"
    )
    assert user_bits(output_telegrams(output(track=track)).responses["Turnout"]) == expected


def test_the_trip_the_default_and_the_fixed_telegram_have_the_bits_of_the_tables():
    made = output_telegrams(output())
    assert user_bits(made.responses["Trip"]) == by_hand(header(0, 1) + TRIP_BY_HAND + "255/8")
    assert user_bits(made.default) == by_hand(header(0, 0) + "254/8 1/2 23/13 " + TRIP_BY_HAND + "255/8")
    assert user_bits(made.fixed) == by_hand(header(1, 255) + "255/8")


def test_the_default_telegram_carries_the_most_restrictive_response():
    made = output_telegrams(output(TURNOUT, CLEAR))
    assert (
        describe(made.default) == "default telegram; 100 km/h, 25 km/h from 600 m, 60 km/h from 750 m; authority 2000 m"
    )


@pytest.mark.parametrize("position", [1, 2])
@pytest.mark.parametrize("direction", ["nominal", "reverse"])
def test_every_telegram_forms_a_consistent_group_with_the_fixed_one(position, direction):
    made = output_telegrams(output(group=replace(GROUP, controlled_position=position, direction=direction)))
    controlled = [*made.responses.values(), made.default]
    assert len({read_meaning(telegram).header["M_MCOUNT"] for telegram in controlled} - {254, 255}) == 4
    for telegram in controlled:
        decoded = eurobalise.decode(telegram)
        assert decoded.header["N_PIG"] == position - 1
        assert {value for name, value in decoded.fields if name == "Q_DIR"} == {int(direction == "nominal")}
        assert eurobalise.check_group([telegram, made.fixed][:: 1 if position == 1 else -1]) == []


@pytest.mark.parametrize(("version", "m_version"), [("2.0", 32), ("2.1", 33), ("2.2", 34), ("2.3", 35), ("3.0", 48)])
def test_each_system_version_with_limited_supervision(version, m_version):
    meaning = read_meaning(output_telegrams(output(group=replace(GROUP, system_version=version))).responses["Clear"])
    assert (meaning.header["M_VERSION"], meaning.system_version) == (m_version, version)
    assert meaning.mode == "Limited Supervision"


def test_a_trip_needs_no_limited_supervision():
    made = output_telegrams(output(TRIP, group=replace(GROUP, system_version="1.1", format="short")))
    assert describe(made.responses["Trip"]) == "trip (emergency brake)"


def test_the_mixed_format_is_short_where_that_fits():
    made = output_telegrams(output(group=replace(GROUP, format="mixed")))
    assert [len(telegram) for telegram in (*made.responses.values(), made.default, made.fixed)] == [
        86,
        256,
        256,
        86,
        86,
    ]
    assert user_bits(made.responses["Trip"]) == by_hand(header(0, 1) + TRIP_BY_HAND + "255/8", 210)


def test_raw_packets_follow_the_mapped_ones_and_a_cover_marker_leads():
    marker = {"NID_PACKET": 0, "NID_VBCMK": 3}
    made = output_telegrams(output(replace(CLEAR, packets=(TSR, marker, TSR | {"NID_TSR": 8}))))
    assert [nid for nid, _ in read_meaning(made.responses["Clear"]).packets] == [0, 12, 80, 21, 27, 65, 65]
    assert [nid for nid, _ in read_meaning(made.default).packets] == [0, 254, 12, 80, 21, 27, 65, 65]


def test_a_raw_packet_is_for_the_trains_of_the_group_unless_it_says_otherwise():
    packets = ({"NID_PACKET": 137, "Q_SRSTOP": 0}, {"NID_PACKET": 137, "q_dir": 1, "Q_SRSTOP": 1})
    made = output_telegrams(output(replace(TRIP, packets=packets), group=replace(GROUP, direction="reverse")))
    assert [dict(fields)["Q_DIR"] for _, fields in read_meaning(made.responses["Trip"]).others] == [0, 1]


def test_a_response_may_restate_the_track():
    slow = Response("Slow", line_speed_kmh=40, authority_m=300, gradients=(Gradient(0, -3),), linking=())
    track = replace(TRACK, linking=(Link(900, 5),))
    meaning = read_meaning(output_telegrams(output(slow, track=track)).responses["Slow"])
    assert meaning.limits == (Target(0, 40), Target(300, 0))
    assert (meaning.gradients, meaning.linking) == ((Gradient(0, -3),), ())


def test_a_fall_comes_early_and_a_rise_comes_late():
    response = Response("R", targets=(Target(600.9, 29.9),), post_turnout=Target(750.1, 64))
    track = Track(104, 1999.9, (Gradient(0, 2.9), Gradient(100.5, -0.1), Gradient(200.5, 0)))
    meaning = read_meaning(output_telegrams(output(response, track=track)).responses["R"])
    assert meaning.limits == (Target(0, 100), Target(600, 25), Target(751, 60), Target(1999, 0))
    assert meaning.gradients == (Gradient(0, 2), Gradient(100, -1), Gradient(201, 0))


def value_at(steps, at_m):
    return [value for start, value in steps if start <= at_m][-1]


@given(authorities())
def test_what_is_sent_is_never_less_restrictive_than_stated_and_loses_only_the_rounding(design):
    response, track = design
    shaped = output_telegrams(output(response, track=track)).responses["R"]
    sent, unit_m = read_meaning(shaped), 1 if track.authority_m <= 32_700 else 10
    assert eurobalise.check(shaped) == []
    assert not sent.trip
    assert track.authority_m - unit_m < sent.authority_m <= track.authority_m
    speeds = [(0, track.line_speed_kmh), *((step.at_m, step.speed_kmh) for step in response.steps)]
    for stated, decoded, step in (
        (speeds, [(step.at_m, step.speed_kmh) for step in sent.speeds], 5),
        ([(g.at_m, g.permille) for g in track.gradients], [(g.at_m, g.permille) for g in sent.gradients], 1),
    ):
        for at_m in (at_m for at_m, _ in stated + decoded if at_m <= sent.authority_m):
            near = [value_at(stated, max(0, at_m - unit_m))] + [v for at, v in stated if abs(at - at_m) <= unit_m]
            assert min(near) - step <= value_at(decoded, at_m) <= value_at(stated, at_m)
    for link, got in zip(track.linking, sent.linking, strict=True):
        assert replace(got, at_m=link.at_m, accuracy_m=link.accuracy_m) == replace(
            link, nid_c=530 if link.nid_c is None else link.nid_c
        )
        assert abs(got.at_m - link.at_m) + link.accuracy_m <= got.accuracy_m + 1e-6


@given(authorities())
def test_the_profiles_cover_the_authority_and_special_values_stand_only_at_their_ends(design):
    response, track = design
    fields = eurobalise.decode(output_telegrams(output(response, track=track)).responses["R"]).fields

    def values(wanted):
        return [value for name, value in fields if name == wanted]

    for distance in ("D_STATIC", "D_GRADIENT", "L_MAMODE"):
        assert values("L_ENDSECTION")[0] < sum(values(distance)) < 32_767
    assert (values("V_STATIC")[-1], values("G_A")[-1]) == (127, 255)
    assert all(1 <= speed <= 120 for speed in values("V_STATIC")[:-1] + values("V_MAIN") + values("V_MAMODE"))
    assert max(values("G_A")[:-1]) < 255
