import pytest
from hypothesis import given
from hypothesis import strategies as st

from eurobalise import TelegramError, read_line, receive_samples
from tests.telegrams import vectors
from tests.telegrams.signals import edges, packed, repeated, samples
from tests.telegrams.vectors import flip, invert, random_bits

telegrams = st.sampled_from([row["shaped"] for row in vectors.SHAPED])
starts, polarities = st.integers(0, 1022), st.integers(0, 1)
A, B, SHORT = vectors.LONG[3]["shaped"], vectors.LONG[4]["shaped"], vectors.SHORT[3]["shaped"]


@given(telegrams, starts, polarities, st.sampled_from((1_128_960, 1.3e6, 1.5e6, 2e6, 2_257_920, 4e6, 12.5e6)))
def test_samples_give_the_telegram_from_any_start_in_either_polarity(shaped, start, polarity, rate_hz):
    assert receive_samples(packed(samples(repeated(shaped, 1120, start), rate_hz, polarity)), rate_hz) == shaped


@pytest.mark.parametrize(("shaped", "window"), [(A, 1023 + 77), (SHORT, 341 + 121)], ids=["long", "short"])
def test_the_receiver_needs_its_whole_window(shaped, window):
    assert read_line(edges(repeated(shaped, window + 2))).telegrams == [shaped]  # the first bit has nothing before it
    assert read_line(edges(repeated(shaped, window))).telegrams == []


@given(st.integers(60, 1090))
def test_one_wrong_bit_in_the_window_gives_nothing(place):
    assert receive_samples(packed(samples(flip(repeated(A, 1150), place), 4e6)), 4e6) is None


def test_what_a_receiver_rejects_is_not_received():
    for row in vectors.INVALID:
        found = read_line(edges(repeated(row["shaped"], 1200, 7)))
        if row["breaks"] in ("off-synch", "aperiodicity"):
            assert found.telegrams == [row["shaped"]]
        else:
            assert all(sent.inverted for sent in found.transmissions)


def test_samples_of_a_faulty_line_do_not_pass_for_the_telegram():
    assert receive_samples(bytes(600), 4e6) is None
    assert receive_samples(b"", 4e6) is None
    assert receive_samples(packed(samples(repeated(A, 1200), 4e6)), 4.1e6) is None
    assert receive_samples(packed(samples(invert(repeated(A, 1200)), 4e6)), 4e6) == vectors.to_hex(
        invert(vectors.to_bits(A))
    )
    with pytest.raises(TelegramError, match="too few"):
        receive_samples(bytes(600), 1e6)


@given(telegrams, starts, polarities, st.sampled_from((0, 200, -200, 50_000, -500_000, 800_000)))
def test_edges_give_the_telegram_and_the_rate(shaped, start, polarity, ppm):
    found = read_line(edges(repeated(shaped, 2000, start), polarity, ppm, jitter_s=60e-9, start_s=-1e-3))
    assert (found.telegrams, found.switches) == ([shaped], ())
    assert found.bit_rate_hz == pytest.approx(564_480 * (1 + ppm / 1e6), rel=70e-6)


def test_inverted_bits_are_restored_and_reported():
    [sent] = read_line(edges(invert(repeated(A, 1200, 500)))).transmissions
    assert (sent.shaped, sent.inverted) == (A, True)


@given(st.lists(telegrams, min_size=2, max_size=2, unique=True), starts, starts, st.integers(0, 200), polarities)
def test_a_switch_is_measured_and_judged(pair, old_start, new_start, count, bit):
    found = read_line(edges(repeated(pair[0], 1300, old_start) + str(bit) * count + repeated(pair[1], 1300, new_start)))
    [switch] = found.switches
    assert found.telegrams == [switch.old, switch.new] == pair
    if count > 30:
        assert count - 20 <= switch.inserted_min <= count <= switch.inserted_max <= count + 20
    if 75 <= count <= 128:
        assert switch.fault is None
    elif not 55 <= count <= 148:
        assert switch.fault


def test_a_long_recording_keeps_its_place():
    bits = "1" * 9000 + repeated(A, 20_000) + "0" * 100 + repeated(SHORT, 9000) + "1" * 80 + repeated(A, 1200)
    found = read_line(edges(bits))
    assert found.telegrams == [A, SHORT, A]
    assert [switch.fault for switch in found.switches] == [None, None]
    assert found.switches[0].time_s == pytest.approx(29_000 / 564_480, abs=20e-6)


def test_after_7500_shifts_a_whole_second_copy_is_needed():
    assert read_line(edges("01" * 4000 + repeated(A, 1500))).telegrams == []
    assert read_line(edges("01" * 4000 + repeated(A, 2050))).telegrams == [A]


def test_other_things_between_telegrams_are_faults():
    mixed = read_line(edges(repeated(A, 1200) + "0" * 50 + "1" * 50 + repeated(B, 1200)))
    assert "are not all equal" in mixed.switches[0].fault
    silent = read_line(edges(repeated(A, 1200)) + edges(repeated(B, 1200), start_s=0.01))
    assert "silent" in silent.switches[0].fault
    wrong_bit = read_line(edges(flip(repeated(A, 3000), 1500)))
    assert wrong_bit.telegrams == [A, A]
    assert wrong_bit.switches[0].fault


def test_noise_before_the_line_starts_does_not_set_the_rate():
    noise = [(time / 7, level) for time, level in edges(repeated(B, 900) * 4)]
    assert read_line(noise + edges(repeated(A, 3200), start_s=0.1)).telegrams == [A]


def test_ringing_at_the_edges_is_ignored():
    ringing = [(time + k * 20e-9, level ^ k % 2) for time, level in edges(repeated(A, 2500)) for k in range(3)]
    assert read_line(ringing).telegrams == [A]


@given(random_bits(1500), st.lists(st.floats(0, 5e-6), max_size=50))
def test_noise_gives_no_telegram(bits, gaps):
    assert read_line(edges(bits)).telegrams == []
    assert read_line((sum(gaps[:count]), count % 2) for count in range(len(gaps))).bit_rate_hz is None
