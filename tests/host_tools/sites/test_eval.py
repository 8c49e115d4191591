import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from leu.errors import LeuError
from leu.responses import output_telegrams
from leu.sites.load import load_site
from leu.sites.model import CODE_WORDS, CODES, INPUTS
from leu.sites.states import read_state, read_states
from tests.host_tools.sites.making import EXAMPLES, FORMAT_1, make, objects


def test_one_object_a_state_and_output(leu):
    done = leu("eval", FORMAT_1, "-", "--json", stdin="A3=01 N1=11 A6=11\n\nA3=11 N1=00 A6=10 B1=11\n")
    first, second = (output_telegrams(output).responses for output in load_site(FORMAT_1).outputs)
    assert (done.returncode, done.stderr) == (0, "")
    assert [(o["output"], o["mask"], o["response"], o["telegram"]) for o in objects(done)] == [
        (1, 2, "Turnout", first["Turnout"]),
        (2, 1, "No EBI", second["No EBI"]),
        (1, None, "EBI", first["EBI"]),
        (2, 2, "EBI", second["EBI"]),
    ]


def test_an_input_left_out_is_off_and_is_announced(leu):
    done = leu("eval", EXAMPLES / "turnout-12", "a3=pulsating", "B5=11")
    assert done.stdout.startswith("Output 1: mask 5 (Medium (LH Turnout Ahead)): LH Turnout Speed\n")
    assert done.stdout.splitlines()[1] == "  100 km/h, 40 km/h from 920 m, 80 km/h from 1070 m"
    assert done.stderr == "Taken as off where not given: A1 MK LT, A2 R, A4 G, A5 BOL (LH), B6 RH JP.\n"


def test_a_bad_line_stops_with_its_number(leu):
    done = leu("eval", FORMAT_1, "-", "--json", stdin="A3=01 N1=11 A6=11\nA3=1\n")
    assert (done.returncode, len(objects(done))) == (2, 2)
    assert done.stderr.startswith('error: standard input: line 2: A3 has the unknown code "1".')


def test_an_ambiguous_table_is_announced(leu, tmp_path):
    make(tmp_path, "1", table="Mask,A6,Response\n1,11,No EBI\n2,XX,EBI\n")
    assert "will not build" in leu("eval", tmp_path, "A6=11").stderr


@pytest.mark.parametrize("text", ["A1", "A1=", "A1=XX", "A7=11", "A1=11 a1=10", "- A1=11", "A1=11=10"])
def test_a_bad_state_is_refused(text):
    with pytest.raises(LeuError, match="^here: "):
        read_state(text, "here")


@given(
    st.lists(st.dictionaries(st.sampled_from(INPUTS), st.sampled_from(CODES), min_size=1), max_size=4),
    st.sampled_from([" ", ",", ", ", "\t", ";", "\u00a0"]),
    st.sampled_from([str, CODE_WORDS.get]),
    st.sampled_from(["\n", "\r\n"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_states_read_the_same_however_they_are_typed(states, between, spelling, end, encoding):
    text = "".join(between.join(f"{n.lower()}={spelling(c)}" for n, c in state.items()) + end for state in states)
    assert list(read_states(io.BytesIO(text.encode(encoding)), "input")) == states


@given(st.binary(max_size=40) | st.text("AN1b0=, \n#on", max_size=20).map(str.encode))
def test_any_bytes_are_states_or_are_refused_by_name(data):
    try:
        for state in read_states(io.BytesIO(data), "input"):
            assert set(state) <= set(INPUTS) and set(state.values()) <= set(CODES)
    except LeuError as error:
        assert str(error).startswith("input: ")


def test_an_endless_line_is_refused():
    with pytest.raises(LeuError, match="line 1: is over"):
        list(read_states(io.BytesIO(b"A1=11 " * 10_000), "input"))
