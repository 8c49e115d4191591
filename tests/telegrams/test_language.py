import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from eurobalise import DecodeError, TelegramError, TooLong, decode, encode, shape
from eurobalise.language.versions import ALL
from tests.telegrams import vectors
from tests.telegrams.test_packets import CASES
from tests.telegrams.vectors import flip, header, pairs, to_bits, to_hex, with_header

TSR = pairs("NID_PACKET=65 Q_DIR=1 Q_SCALE=1 NID_TSR=1 D_TSR=500 L_TSR=200 Q_FRONT=1 V_TSR=10")


def frame(nid, length):
    return f"{nid:08b}01{length:013b}"


def changed(fields, **values):
    return [(name, values.get(name, value)) for name, value in fields]


def test_an_unknown_packet_survives_a_round_trip():
    original = with_header(frame(99, 23 + 37) + "0" * 30 + "1010010" + frame(254, 23))
    telegram = decode(shape(original))
    assert telegram.packet(99).fields[3:] == [("DATA_32", 2), ("DATA_5", 0b10010)]
    assert telegram.notes == ("packet 99 at bit 50: no balise packet of version 2.0; its bits are kept as data.",)
    assert encode(telegram.fields) == original


@pytest.mark.parametrize(
    ("fields", "note"),
    [
        (header() + changed(TSR, V_TSR=125), "packet 65 at bit 50: V_TSR 125 (bit 114) is a spare value."),
        (header() + changed(TSR, Q_SCALE=3), "packet 65 at bit 50: Q_SCALE 3 (bit 73) is a spare value."),
        (header(0x2F) + TSR, "header: M_VERSION 47 (bit 1) is no known system version."),
        (header(Q_UPDOWN=0), "header: a balise sends Q_UPDOWN 1 and Q_MEDIA 0."),
        (header(N_PIG=1), "header: N_PIG is beyond N_TOTAL."),
        (header(0x10) + pairs("NID_PACKET=145 Q_DIR=1"), "packet 145 at bit 50: needs version 1.1, not 1.0."),
        (header() + TSR + pairs("NID_PACKET=0 NID_VBCMK=1"), "packet 0 at bit 121: a cover marker must be the first"),
        (header() + pairs("NID_PACKET=45 Q_DIR=1 NID_MN=0x12A4FF"), "NID_MN 1221887 (bit 73) is a spare value."),
    ],
)
def test_an_odd_value_is_noted_and_kept(fields, note):
    telegram = decode(encode(fields))
    assert [pair for pair in telegram.fields[:-1] if pair[0] != "L_PACKET"] == fields
    assert len(telegram.notes) == 1
    assert note in telegram.notes[0]
    assert note in str(telegram)


def test_unused_bits_and_poor_shaping_are_noted():
    assert decode(with_header("1" * 8 + "0")).notes == ("the unused bits, from bit 58 on, are not all ones.",)
    poor = next(row["shaped"] for row in vectors.INVALID if row["breaks"] == "off-synch")
    try:
        notes = decode(poor).notes
    except DecodeError as error:
        notes = error.partial.notes
    assert notes[0] == "the shaping breaks off-synch."


@pytest.mark.parametrize(
    ("bits", "message"),
    [
        (frame(66, 30) + "0" * 8, "packet 66 at bit 50 is cut short: L_PACKET ends the packet at bit 80, but NID_TSR"),
        (frame(66, 33) + "0" * 10, "packet 66 at bit 50: L_PACKET is 33, but the content ends at bit 81, after 31"),
        (frame(66, 200), "packet 66 at bit 50 is cut short: L_PACKET is 200, but the user data ends at bit 210"),
        (frame(99, 0), "packet 99 at bit 50: L_PACKET is 0, but a packet has at least 23 bits"),
        (frame(99, 155), "after packet 99 at bit 50: the user data ends at bit 210 without packet 255"),
        (frame(99, 150) + "1" * 127 + "0" * 10, "packet 0 at bit 200 is cut short: the user data ends at bit 210"),
    ],
)
def test_a_wrong_length_names_the_packet_and_the_bit(bits, message):
    with pytest.raises(DecodeError, match=message) as caught:
        decode(with_header(bits, size=210))
    assert caught.value.partial.header == dict(header())


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        (header() + changed(TSR, V_TSR=128), "packet 65: V_TSR 128 is out of range. Give a raw value from 0 to 127"),
        (header() + changed(TSR, D_TSR=-1), "D_TSR -1 is out of range"),
        (header() + changed(TSR, D_TSR=10**5000), "D_TSR far too large"),
        (header() + changed(TSR, D_TSR=1.0), "D_TSR is 1.0. Give a whole number"),
        (header() + changed(TSR, Q_FRONT=True), "Q_FRONT is True"),
        (header(NID_C=1024), "header: NID_C 1024 is out of range"),
        (header() + TSR[:-1], "V_TSR must come next, but field 18 is the end of the fields"),
        (header() + TSR + TSR[-1:], "packet 65: NID_PACKET must come next, but field 19 is V_TSR"),
        (header() + TSR[:2] + [("L_PACKET", 70)] + TSR[2:], "L_PACKET is 70, but the fields make it 71"),
        (
            header() + pairs("NID_PACKET=49 Q_DIR=1 N_ITER=2 Q_NEWCOUNTRY=0 NID_BG=1"),
            "N_ITER is 2, but the fields make",
        ),
        (header() + pairs("NID_PACKET=49 Q_DIR=1 N_ITER=2"), "N_ITER is 2, but the fields make it 0"),
        (header() + pairs("NID_PACKET=49 Q_DIR=1" + " Q_NEWCOUNTRY=0 NID_BG=1" * 32), "N_ITER 32 is out of range"),
        (header() + [("NID_PACKET", 255)] + TSR, "Put packet 255 last"),
        ([("Q_UPDOWN",)], "field 1 is .* Give a name and a raw value"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_encoding_refuses_by_name(fields, message):
    with pytest.raises(TelegramError, match=message):
        encode(fields)


def test_a_telegram_may_fill_its_format_to_the_last_bit():
    exact = header() + pairs("NID_PACKET=99 Q_DIR=1" + " DATA_32=0" * 4)
    assert decode(encode([*exact, ("DATA_1", 0)], short=True)).packet(99)["L_PACKET"] == 152
    with pytest.raises(TooLong, match="Use the long format") as caught:
        encode([*exact, ("DATA_2", 0)], short=True)
    assert (caught.value.bits, caught.value.limit) == (211, 210)


@given(st.sampled_from(ALL), st.randoms(use_true_random=True))
def test_any_sequence_of_packets_round_trips_with_any_counters_left_out(version, random):
    fields, bits = header(version), ""
    for _, _, more_fields, more_bits in random.sample([case for case in CASES if case[1] == version], 8):
        if len(bits + more_bits) <= 830 - 58:
            fields, bits = fields + more_fields, bits + more_bits
    assert decode(with_header(bits, version)).fields[:-1] == fields
    some = [pair for pair in fields if pair[0] not in ("N_ITER", "L_PACKET", "L_TEXT") or random.random() < 0.5]
    assert encode(some) == with_header(bits, version)


def test_fuzzed_bits_raise_only_our_errors_and_what_decodes_encodes_back():
    generator, decoded = random.Random(36), 0
    for round_number in range(6000):
        _, version, _, bits = generator.choice(CASES)
        size = generator.choice((830, 830, 210))
        if round_number % 10:
            whole = to_bits(with_header(bits, version, size))
            whole = flip(whole, *generator.sample(range(min(size, 50 + len(bits))), generator.randint(1, 4)))
        else:
            whole = to_bits(with_header(f"{generator.getrandbits(800):0800b}", version, size))
        try:
            telegram = decode(to_hex(whole))
        except DecodeError as error:
            assert "at bit" in str(error)
            assert str(error.partial).startswith("Header")
            continue
        decoded += 1
        assert str(telegram).startswith("Header")
        if not any("unused bits" in note for note in telegram.notes):
            assert encode(telegram.fields, short=size == 210) == to_hex(whole)
    assert 1000 < decoded < 5000


@given(st.sampled_from(CASES), st.data())
def test_fuzzed_fields_raise_only_our_errors_or_are_sent_as_given(case, data):
    fields = header(case[1]) + case[2]
    place = data.draw(st.integers(0, len(fields) - 1))
    junk = st.none() | st.integers(-1, 40) | st.floats() | st.text(max_size=3) | st.lists(st.integers(), max_size=2)
    fields[place : place + 1] = data.draw(
        st.lists(st.tuples(st.sampled_from([n for n, _ in fields]), junk), max_size=2)
    )
    try:
        sent = iter(value for _, value in decode(encode(fields)).fields)
    except TelegramError as error:
        assert not isinstance(error, DecodeError)
    else:
        assert all(value in sent for _, value in fields)
