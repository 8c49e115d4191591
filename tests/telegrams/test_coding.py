import random
from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eurobalise import TelegramError, check, deshape, shape, shape_all
from eurobalise.coding import checker, engine, shaper
from eurobalise.coding.alphabet import WORDS
from eurobalise.formats import BY_SIZE, shaping_bits
from tests.telegrams import vectors
from tests.telegrams.vectors import flip, invert, to_bits, to_hex, user_data

VALID = {f"{word:011b}" for word in WORDS}


def test_the_alphabet_has_the_sums_that_annex_b2_states():
    assert (len(VALID), sum(WORDS[:512]), sum(WORDS)) == (1024, 267528, 1048064)
    assert list(WORDS) == sorted(WORDS)


def test_the_reference_pairs_are_met_exactly(either_path):
    for row in vectors.SHAPED:
        assert shape(row["unshaped"]) == row["shaped"]
        assert deshape(row["shaped"]) == row["unshaped"]
        assert check(row["shaped"]) == []


def test_each_invalid_telegram_breaks_its_condition_and_no_other(either_path):
    assert [check(row["shaped"]) for row in vectors.INVALID] == [[row["breaks"]] for row in vectors.INVALID]


def test_the_shaper_passes_over_a_candidate_that_fails_on_under_sampling_alone(either_path):
    for row in vectors.UNDER_SAMPLED:
        assert check(row["shaped"]) == ["under-sampling"]
        assert deshape(row["shaped"]) == row["unshaped"]
        chosen = shape(row["unshaped"])
        assert check(chosen) == []
        assert shaping_bits(bytes.fromhex(chosen)) > shaping_bits(bytes.fromhex(row["shaped"]))


@given(st.sampled_from((1023, 341)), st.integers(1, 4), st.integers(0, 1022), st.randoms(use_true_random=True))
def test_under_sampling_allows_30_valid_words_and_not_31(n, k, start, random):
    for run in (30, 31):
        words = random.choices(sorted(VALID), k=run) + ["0" * 11] * (n // 11 - run)
        sampled = "".join(words)
        v = (sampled[start % n :] + sampled[: start % n])[::-1]
        b = [""] * n
        for j in range(n):
            b[j * 2**k % n] = v[j]
        telegram = to_hex("".join(b)[::-1])
        assert ("under-sampling" in check(telegram)) == (run == 31)
        assert bool(checker.verdict(bytes.fromhex(telegram)) & 32) == (run == 31)


@given(user_data)
def test_shaping_round_trips(unshaped):
    shaped = shape(unshaped)
    assert (check(shaped), deshape(shaped)) == ([], unshaped)


@pytest.mark.usefixtures("native")
@given(user_data)
def test_c_and_python_find_the_same_candidates(unshaped):
    data = bytes.fromhex(unshaped)
    assert list(islice(engine.candidates(data), 4)) == list(islice(shaper.candidates(data), 4))


@pytest.mark.usefixtures("native")
@settings(max_examples=150)
@given(user_data, st.lists(st.integers(0, 1022), max_size=3), st.sampled_from((0, 0, 1, 10, 11, 341)))
def test_c_and_python_judge_damaged_telegrams_alike(unshaped, places, rotation):
    bits = to_bits(shape(unshaped))
    bits = flip(bits[rotation:] + bits[:rotation], *(place % len(bits) for place in places))
    data = bytes.fromhex(to_hex(bits))
    assert engine.check(data, BY_SIZE[len(data)])[0] == checker.verdict(data)
    assert engine.deshape(data, BY_SIZE[len(data)]) == checker.user_data(data)


@pytest.mark.parametrize("row", [vectors.LONG[5], vectors.SHORT[5]], ids=["long", "short"])
def test_any_one_wrong_bit_is_found(row):
    bits = to_bits(row["shaped"])
    assert all("check-bits" in check(to_hex(flip(bits, place))) for place in range(len(bits)))


@pytest.mark.usefixtures("native")
@pytest.mark.parametrize("row", [vectors.LONG[5], vectors.SHORT[5]], ids=["long", "short"])
def test_shape_all_lists_just_what_the_checker_passes(row):
    """Builds every candidate of the first 24 values of SB that the control word allows, bit by bit."""
    user = to_bits(row["unshaped"])
    n = len(to_bits(row["shaped"]))
    g, product = checker.G[n], 0
    for power in range(11):
        product ^= (g << power) * (checker.F[n] >> power & 1)
    total = sum(int(user[start : start + 10], 2) for start in range(0, len(user), 10)) % 1024
    expected = []
    for sb in range(16, 40):
        state, scrambled = 2801775573 * sb % 2**32, ""
        for bit in f"{total:010b}{user[10:]}":
            scrambled += str(out := int(bit) ^ state >> 31)
            state = state * 2 % 2**32 ^ out * 0xEA000001
        data = "".join(f"{WORDS[int(scrambled[at : at + 10], 2)]:011b}" for at in range(0, len(user), 10))
        base = int(f"{data}001{sb:012b}", 2) << 95
        base ^= checker.remainder(base, product) ^ g
        for esb in range(1024):
            candidate = to_hex(f"{base ^ esb << 85 ^ checker.remainder(esb << 85, product):0{n}b}")
            expected += [] if check(candidate) else [candidate]
    listed = list(shape_all(row["unshaped"]))
    assert expected
    assert [one for one in listed if shaping_bits(bytes.fromhex(one))[0] < 40] == expected
    assert all(check(one) == [] and deshape(one) == row["unshaped"] for one in listed)


@pytest.mark.usefixtures("native")
@pytest.mark.parametrize("jobs", [2, 3, 64])
def test_threads_change_nothing(jobs):
    form = BY_SIZE[104]
    batch = random.Random(1).randbytes(104 * 1001)
    shaped = engine.shape(batch, form, jobs)
    assert shaped == engine.shape(batch, form)
    assert engine.check(shaped[1:] + b"\0", form, jobs) == engine.check(shaped[1:] + b"\0", form)


def test_deshape_refuses_what_a_receiver_rejects_and_reads_the_rest():
    for row in vectors.INVALID:
        if row["breaks"] in ("off-synch", "aperiodicity"):
            assert deshape(shape(deshape(row["shaped"]))) == deshape(row["shaped"])
        else:
            with pytest.raises(TelegramError, match=row["breaks"]):
                deshape(row["shaped"])
    with pytest.raises(TelegramError, match="every bit is inverted"):
        deshape(to_hex(invert(to_bits(vectors.LONG[3]["shaped"]))))


def test_the_wrong_kind_of_telegram_is_refused():
    with pytest.raises(TelegramError, match="shaped already"):
        shape(vectors.LONG[0]["shaped"])
    with pytest.raises(TelegramError, match="not shaped"):
        check(vectors.LONG[0]["unshaped"])
