from hypothesis import given
from hypothesis import strategies as st

from board.pico.pico_framing import MAX_MESSAGE, Deframer, frame

awkward = st.lists(st.sampled_from([0xC0, 0xDB, 0xDC, 0xDD, 0, 3]), min_size=1, max_size=MAX_MESSAGE).map(bytes)
messages = st.lists(awkward | st.binary(min_size=1, max_size=MAX_MESSAGE), max_size=5)


def receive(stream, size):
    deframer, found = Deframer(), []
    for at in range(0, len(stream), size):
        found.append(deframer.take(stream[at : at + size]))
        while deframer.ready():
            found.append(deframer.take(b""))
        assert len(deframer.held) <= 2 * MAX_MESSAGE + 1 + size
    return [message for message in found if message is not None]


@given(messages, st.integers(1, 128))
def test_messages_arrive_whole_however_the_stream_is_cut(sent, size):
    assert receive(b"".join(map(frame, sent)), size) == sent


@given(st.binary(max_size=600), awkward, st.integers(1, 128))
def test_noise_does_not_cost_the_next_message(noise, message, size):
    found = receive(noise + frame(message), size)
    assert found[-1] == message and all(0 < len(each) <= MAX_MESSAGE for each in found)


@given(st.sampled_from([b"a", b"\xc0"]), st.integers(MAX_MESSAGE + 1, 2000), st.integers(1, 128))
def test_an_overlong_message_is_dropped_and_not_cut(byte, length, size):
    assert receive(frame(byte * length) + frame(b"next"), size) == [b"next"]
