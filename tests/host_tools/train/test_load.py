import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from leu.errors import LeuError
from leu.train import SHIPPED, Lambda, default_train, distances, load_train

EXAMPLE = Path(__file__).resolve().parents[3] / "examples/trains/intercity.toml"
LAMBDA = 'format = 1\nlength_m = 200\nbrake_percent = 100\nbrake_position = "freight-g"\n'


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    path = tmp_path_factory.mktemp("trains") / "mine.toml"

    def read(text, encoding="utf-8"):
        path.write_text(text, encoding=encoding)
        return load_train(path)

    return read


def test_the_shipped_trains_are_marked_as_assumed():
    assert [load_train(name).title for name in SHIPPED] == ["EMU (assumed)", "Passenger (assumed)", "Freight (assumed)"]


def test_the_default_train_is_that_of_the_reference_journeys(shared):
    assert replace(load_train(shared / "trains/emu.toml"), assumed=True) == default_train()


def test_a_file_of_format_1_with_every_key():
    train = load_train("trains\\intercity.toml", EXAMPLE.parents[1])
    assert train.brakes.emergency_m_s2 == ((0, 0.85), (120, 0.75))
    assert (train.category, train.antenna_m, train.national.location_accuracy_m) == ("high", 4, 5)


def test_the_errors_are_the_worst_unless_stated(load):
    train = load(LAMBDA, "utf-16")
    assert (train.name, train.brakes, train.doubt().at(1000)) == ("mine", Lambda(100), 12 + 5 + 50)
    assert [train.speed_error(kmh / 3.6) * 3.6 for kmh in (20, 500)] == pytest.approx([2, 12])


@pytest.mark.parametrize(
    ("typed", "read"),
    [
        ("P", "passenger-p"),
        ("Passenger P", "passenger-p"),
        ("FreightTrainInP", "freight-p"),
        ("G", "freight-g"),
        ("freight_g", "freight-g"),
    ],
)
def test_a_brake_position_may_be_spelt_in_other_ways(load, typed, read):
    assert load(LAMBDA.replace("freight-g", typed)).brake_position == read


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("length_m", "lenght_m", "lenght_m: unknown key. Did you mean length_m?"),
        ("length_m = 200", "", "length_m: is missing"),
        ("200", '"200 m"', 'length_m: is "200 m". Write a number from 1 to 4095'),
        ("200", "200 m", "line 2: .* without its unit"),
        ("200", "1600", "length_m: is over 1500"),
        ("100", "nan", "brake_percent: is nan"),
        ("100", "true", "brake_percent: is true"),
        ("freight-g", "freight", "brake_position: .* passenger-p, freight-p, freight-g"),
        ("brake_percent = 100", "", "emergency_m_s2: is missing"),
        ("format = 1", "service_m_s2 = 1", "service_m_s2: does not go with brake_percent"),
        ("format = 1", "format = 2", "format: is 2.*Upgrade"),
        ("format = 1", "national.kv_int = [{ from_kmh = 5, factor = 1 }]", "national.kv_int: give 1 to 7 steps"),
        ("format = 1", "national.kv_int = [1]", r"national.kv_int\[1\]: is not a step"),
    ],
)
def test_a_bad_train_gets_its_key_and_a_remedy(load, old, new, message):
    with pytest.raises(LeuError, match=f"mine.toml: {message}"):
        load(LAMBDA.replace(old, new))


VALUES = ["0", "-1", "1e999", "0x" + "f" * 3900, '""', "[]", "[{}]", "{}", "true", "1979-05-27", "2.5", '"high"']


@given(st.data())
def test_any_value_gives_a_train_that_brakes_or_a_message(load, data):
    lines = EXAMPLE.read_text().splitlines()
    index = data.draw(st.sampled_from([index for index, line in enumerate(lines) if " = " in line]))
    lines[index] = f"{lines[index].split(' = ')[0]} = {data.draw(st.sampled_from(VALUES))}"
    try:
        train = load("\n".join(lines))
    except LeuError as error:
        assert "mine.toml: " in str(error) and len(str(error)) < 500
    else:
        assert 0 < distances(train, 100, 40).sbi_m < 5000


def test_the_model_imports_nothing_that_makes_telegrams():
    code = "import sys; from leu.train import drive; print(*(n for n in sys.modules if n.startswith('leu')))"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert {name for name in loaded if not name.startswith("leu.train")} <= {
        "leu",
        "leu.errors",
        "leu.files",
        "leu.renamed",
        "leu.text",
        "leu.toml_file",
    }
