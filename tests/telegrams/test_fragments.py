"""Lone packets, telegrams without their filling, and the compiled declarations."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from eurobalise import DecodeError, TelegramError, decode, decode_packets, encode, shape
from eurobalise.language.reader import Reader
from tests.telegrams import vectors
from tests.telegrams.test_packets import CASES

RESTRICTION = "NID_PACKET=65 Q_DIR=1 L_PACKET=71 Q_SCALE=1 NID_TSR=7 D_TSR=100 L_TSR=250 Q_FRONT=0 V_TSR=8"
PACKET = f"{65:08b}01{71:013b}01{7:08b}{100:015b}{250:015b}0{8:07b}"
WHOLE = encode(vectors.header() + vectors.pairs(RESTRICTION))
BITS = vectors.to_bits(WHOLE)[: 50 + 71 + 8]


def in_hex(bits, fill="0", unit=8):
    padded = bits + fill * (-len(bits) % unit)
    return f"{int(padded, 2):0{len(padded) // 4}X}"


def outcome(telegram):
    try:
        return decode(telegram)
    except DecodeError as error:
        return str(error), error.partial


@pytest.mark.parametrize("case", CASES, ids=range(len(CASES)))
def test_every_packet_reads_alike_compiled_walked_and_alone(case, monkeypatch):
    telegram = vectors.with_header(case[3], case[1])
    compiled = decode(telegram)
    for text in (case[3], in_hex(case[3])):
        assert decode_packets(text, case[1]).packets[0].fields == compiled.packets[0].fields
    if not compiled.notes:
        with monkeypatch.context() as patch:
            patch.setattr(Reader, "walk_packet", None)
            assert decode(telegram) == compiled
    monkeypatch.setattr(Reader, "run", lambda *_: False)
    assert decode(telegram) == compiled


@given(st.lists(st.tuples(st.sampled_from(CASES), st.integers(0, 900)), min_size=10, max_size=10))
def test_a_packet_with_a_wrong_bit_reads_alike_compiled_and_walked(choices):
    telegrams = [vectors.with_header(vectors.flip(case[3], at % len(case[3])), case[1]) for case, at in choices]
    compiled = list(map(outcome, telegrams))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Reader, "run", lambda *_: False)
        assert list(map(outcome, telegrams)) == compiled


@pytest.mark.parametrize(
    "text",
    [BITS, f"0b{BITS}", BITS.ljust(208, "1"), BITS.ljust(256, "1"), in_hex(BITS), in_hex(BITS, "1", 4), WHOLE[:60]],
    ids=range(7),
)
def test_a_telegram_may_end_at_packet_255(run, text):
    found = json.loads(run("decode", text, "--json").stdout)
    assert (found["unshaped"], found["shaped"]) == (WHOLE, None) and "taken as ones" in found["notes"][0]
    assert list(map(tuple, found["fields"])) == decode(WHOLE).fields


@pytest.mark.parametrize("value", [True, 1.0, [1]])
def test_a_packet_that_was_encoded_before_excuses_no_bad_value(value):
    fields = vectors.header() + vectors.pairs(RESTRICTION)
    assert encode(fields) == WHOLE
    with pytest.raises(TelegramError, match="packet 65: Q_DIR is"):
        encode([(name, value if name == "Q_DIR" else raw) for name, raw in fields])


def test_a_whole_telegram_may_be_written_as_bits():
    assert shape(vectors.to_bits(WHOLE)) == shape(WHOLE)
    assert decode(vectors.to_bits(shape(WHOLE))) == decode(WHOLE)


@given(st.integers(1, 255))
def test_a_telegram_that_is_cut_elsewhere_is_refused(cut):
    for text in (shape(WHOLE)[:cut], BITS[: cut % len(BITS)], BITS + "0" * 8 + "1"):
        if len(text) not in (53, 54, 86, 208):
            with pytest.raises(TelegramError):
                decode(text)


@pytest.mark.parametrize("text", [PACKET, in_hex(PACKET), in_hex(PACKET, "1"), " ".join(PACKET)], ids=range(4))
@pytest.mark.parametrize("options", [[], ["--packet"]])
def test_a_lone_packet(run, text, options):
    found = json.loads(run("decode", text, "--json", *options).stdout)
    assert (found["format"], found["unshaped"]) == ("packet", None)
    assert list(map(tuple, found["fields"])) == vectors.pairs(RESTRICTION)


def test_a_lone_packet_is_read_in_the_version_given(run):
    assert run("decode", "FE402E", "--system-version", "1.1").stdout == (
        "Packet 254: Default information\n  Q_DIR 1 = nominal\n  L_PACKET 23\n"
        "Note: with no header, this is read as version 1.1.\n"
    )


def test_a_packet_that_does_not_fit_its_length_is_refused(run):
    done = run("decode", PACKET[:-3])
    assert done.exit_code == 2 and "--packet" in done.stderr
    done = run("decode", PACKET[:-3], "--packet")
    assert done.exit_code == 1 and "is cut short: L_PACKET is 71" in done.stderr
