import pytest
from hypothesis import given
from hypothesis import strategies as st

from eurobalise import TelegramError, decode, encode, packet_fields
from tests.telegrams.test_packets import CASES
from tests.telegrams.vectors import header, pairs, with_header

AUTHORITY = {"NID_PACKET": 12, "V_MAIN": "80 km/h", "L_ENDSECTION": "1200 m"}


def as_table(packet, in_words):
    """Writes a decoded packet as a person would."""
    table = {}
    for row in packet._rows:
        name, scope = row.variable.name, table
        if name.startswith("DATA_"):
            table["DATA"] = f"{table.get('DATA', '')} {row.meaning}"
        elif name == "X_TEXT":
            table[name] = table.get(name, "") + chr(row.value)
        elif not (in_words and (name in ("L_PACKET", "N_ITER", "L_TEXT") or row.variable.announces)):
            for label, number in map(str.split, row.path):
                scope.setdefault(label, []).extend([{}] * (int(number) - len(scope[label])))
                scope = scope[label][-1]
            scope.setdefault(name, []).append(in_words and row.meaning or row.value)
    return table


@pytest.mark.parametrize("in_words", [False, True])
def test_every_packet_can_be_written_as_the_tree_shows_it(in_words):
    for _, version, fields, bits in CASES:
        table = as_table(decode(with_header(bits, version)).packets[0], in_words)
        assert packet_fields(table, version) == fields


def test_every_meaning_reads_back_as_its_value():
    variables = {row.variable for case in CASES for row in decode(with_header(case[3], case[1])).packets[0]._rows}
    for variable in variables:
        if variable.name.startswith(("DATA", "X_TEXT")):
            continue
        for value in {*range(min(variable.largest, 130)), variable.largest - 1, variable.largest}:
            for scale in range(3):
                if not variable.is_spare(value) and (meaning := variable.meaning(value, scale)):
                    assert variable.read(meaning, scale) == value


def test_what_is_left_out_takes_its_default():
    assert packet_fields(AUTHORITY | {"D_DP": "50 m", "v_releasedp": "National Value"}, 0x20) == pairs(
        "NID_PACKET=12 Q_DIR=1 L_PACKET=95 Q_SCALE=1 V_MAIN=16 V_LOA=0 T_LOA=1023 N_ITER=0 L_ENDSECTION=1200 "
        "Q_SECTIONTIMER=0 Q_ENDTIMER=0 Q_DANGERPOINT=1 D_DP=50 V_RELEASEDP=127 Q_OVERLAP=0"
    )


@pytest.mark.parametrize(
    ("changes", "name", "raw"),
    [
        ({"V_MAIN": "trip"}, "V_MAIN", 0),
        ({"V_MAIN": "600km/h"}, "V_MAIN", 120),
        ({"V_MAIN": "spare 125"}, "V_MAIN", 125),
        ({"Q_SCALE": "10 m"}, "L_ENDSECTION", 120),
        ({"Q_SCALE": "10 cm", "L_ENDSECTION": "0.3 m"}, "L_ENDSECTION", 3),
        ({"V_EMA": "40 km/h"}, "V_LOA", 8),
    ],
)
def test_words_and_units_become_raw_values(changes, name, raw):
    assert dict(packet_fields(AUTHORITY | changes, 0x20))[name] == raw


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"V_MAIN": "82 km/h"}, 'is not rounded. Write "80 km/h" or "85 km/h"'),
        ({"V_MAIN": "605 km/h"}, "V_MAIN 605 km/h is out of range. The most is 600 km/h"),
        ({"V_MAIN": "80"}, "V_MAIN cannot be '80'"),
        ({"V_MAIN": "50 mph"}, "V_MAIN cannot be '50 mph'"),
        ({"V_MAIN": 125}, "V_MAIN 125 is out of range: the standard keeps that raw value spare"),
        ({"V_MAIN": 16.0}, "V_MAIN is 16.0"),
        ({"V_MAIN": [16, 8]}, "V_MAIN has more values than places"),
        ({"v_main": 8}, "a name is there twice"),
        ({"V_LOA": 1, "V_EMA": 2}, "V_EMA has no place here"),
        ({"T_LOA": "1023 s"}, "The most is 1022 s"),
        ({"L_ENDSECTION": "1,200 m"}, "L_ENDSECTION cannot be"),
        ({"V_LAO": 8}, "V_LAO has no place here. Did you mean V_LOA"),
        ({"D_DP": 1}, "packet 12: V_RELEASEDP is missing"),
        ({"Q_DANGERPOINT": 0, "D_DP": 1}, "D_DP has no place here"),
        ({"section": [{"L_SECTION": 1}, {"L_SECTION": 1, "D_OL": 1}]}, "packet 12, section 2: D_OL has no place here"),
        ({"section": 3}, "section 1: 3 is not a table"),
        ({"N_ITER": 1}, "N_ITER is 1, but the content makes it 0"),
        ({"L_PACKET": 70}, "L_PACKET is 70, but the content makes it 73"),
        ({"NID_PACKET": 15}, "version 2.0 has no such balise packet"),
    ],
)
def test_a_mistake_is_refused_by_name(changes, message):
    with pytest.raises(TelegramError, match=message):
        packet_fields(AUTHORITY | changes, 0x20)


junk = st.recursive(
    st.integers(-1, 130) | st.booleans() | st.floats() | st.text(max_size=6) | st.dates(),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["V_STATIC", "step"]), inner),
    max_leaves=4,
)


@given(st.sampled_from(CASES), st.data())
def test_a_fuzzed_table_raises_only_our_errors_or_encodes(case, data):
    table = as_table(decode(with_header(case[3], case[1])).packets[0], in_words=True)
    table[data.draw(st.sampled_from([*table, "DATA", "X_TEXT"]))] = data.draw(junk)
    try:
        fields = packet_fields(table, case[1])
    except TelegramError as error:
        assert str(error).startswith("packet")
    else:
        assert decode(encode(header(case[1]) + fields)).packets[0].fields == fields
