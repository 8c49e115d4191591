import pytest
from hypothesis import given
from hypothesis import strategies as st

from eurobalise import check_group, decode, diff, encode, shape
from tests.telegrams.test_packets import CASES
from tests.telegrams.vectors import header, pairs, with_header

DEFAULT = "NID_PACKET=254 Q_DIR=1 "
STOP = "NID_PACKET=137 Q_DIR=1 Q_SRSTOP=0 "
GRADIENT = "NID_PACKET=21 Q_DIR=1 Q_SCALE=1 D_GRADIENT=5 Q_GDIR=1 G_A=3 "


def telegram(packets="", **changes):
    return encode(header(**changes) + pairs(packets))


def balise(position, packets="", **changes):
    return telegram(packets, **{"N_PIG": position, "N_TOTAL": 1} | changes)


@pytest.mark.parametrize(
    "group",
    [
        [telegram()],
        [shape(balise(1, M_MCOUNT=7)), decode(balise(0))],
        [balise(0, M_MCOUNT=7), balise(1, M_MCOUNT=7)],
        [balise(0, STOP, M_DUP=1), balise(1, STOP, M_DUP=2)],
        [balise(0, DEFAULT, M_DUP=1), balise(1, STOP, M_DUP=2)],
    ],
    ids=range(5),
)
def test_a_sound_group_has_no_problems(group):
    assert check_group(group) == []


@pytest.mark.parametrize(
    ("group", "problem"),
    [
        ([], "no telegram"),
        ([balise(0), balise(1, NID_BG=43)], "NID_BG differs between the telegrams: 42, 43."),
        ([balise(0), balise(1, NID_C=2)], "NID_C differs"),
        ([balise(0), balise(1, Q_LINK=0)], "Q_LINK differs"),
        ([balise(0), balise(1, M_VERSION=0x21)], "M_VERSION differs"),
        ([balise(0, N_TOTAL=0), balise(1)], "N_TOTAL differs"),
        ([balise(0), balise(1, Q_MEDIA=1)], "Q_MEDIA must be 0"),
        ([balise(0)], "N_PIG 1 is missing"),
        ([balise(0), balise(1), balise(1)], "N_PIG 1 is in 2 telegrams"),
        ([balise(0), balise(1), balise(2)], "N_PIG 2 is beyond N_TOTAL 1"),
        ([balise(0, M_MCOUNT=1), balise(1, M_MCOUNT=2)], "M_MCOUNT differs between the telegrams: 1, 2."),
        ([telegram(M_MCOUNT=254)], "M_MCOUNT 254 never fits"),
        ([balise(0, M_DUP=1), balise(1)], "no next balise answers with M_DUP 2"),
        ([balise(0, M_DUP=2), balise(1)], "no previous balise answers"),
        ([balise(0, M_DUP=3), balise(1)], "a spare value"),
        ([balise(0, STOP, M_DUP=1), balise(1, M_DUP=2)], "their packets differ"),
        ([with_header([case for case in CASES if case[0] == 203][0][3], 0x11)], "packet 203 needs packet 3"),
    ],
    ids=lambda value: value[:25] if isinstance(value, str) else "",
)
def test_each_fault_of_a_group_is_found(group, problem):
    [found] = check_group(group)
    assert problem in found


def sentences(old, new):
    return [str(difference) for difference in diff(old, new)]


def test_diff_names_the_place_and_both_meanings():
    old = telegram(GRADIENT + "D_GRADIENT=9 Q_GDIR=1 G_A=4")
    new = telegram(STOP + GRADIENT + "D_GRADIENT=9 Q_GDIR=1 G_A=255", M_MCOUNT=3)
    assert sentences(old, shape(new)) == [
        "header: M_MCOUNT 255 = fits all -> 3",
        "packet 137: NID_PACKET 137 added",
        "packet 137: Q_DIR 1 = nominal added",
        "packet 137: L_PACKET 24 added",
        "packet 137: Q_SRSTOP 0 = stop added",
        "packet 21, step 1: G_A 4 = 4 per mille -> 255 = end of profile",
    ]


def test_diff_shows_distances_that_a_new_scale_changes():
    assert sentences(telegram(GRADIENT), telegram(GRADIENT.replace("Q_SCALE=1", "Q_SCALE=2"))) == [
        "packet 21: Q_SCALE 1 = 1 m -> 2 = 10 m",
        "packet 21: D_GRADIENT 5 = 5 m -> 5 = 50 m",
    ]


def test_diff_tells_repeated_packets_apart():
    go = STOP.replace("Q_SRSTOP=0", "Q_SRSTOP=1")
    assert sentences(telegram(STOP + STOP), telegram(STOP + go)) == ["packet 137 (2 of 2): Q_SRSTOP 0 = stop -> 1 = go"]


packet_lists = st.lists(st.sampled_from([case[3] for case in CASES if case[1] == 0x20][3:9]), max_size=3)


@given(packet_lists, st.data())
def test_diff_is_empty_just_when_the_fields_are_the_same(packets, data):
    old, new = (with_header("".join(some)) for some in (packets, data.draw(st.permutations(packets) | packet_lists)))
    assert (diff(old, new) == []) == (old == new)
