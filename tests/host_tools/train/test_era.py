"""The curves against those of ERA's braking curve tool."""

import csv

import pytest

from leu.train import Braking, Gamma, Lambda, National, Train, conversion
from leu.train.brakes import brakes_of, value_at
from leu.train.limits import T_DRIVER

POSITIONS = {"PassengerTrainInP": "passenger-p", "FreightTrainInP": "freight-p", "FreightTrainInG": "freight-g"}
CURVES = dict(zip(["EBD", "EBI", "SBI2", "Warning", "Permitted", "Indication"], range(6), strict=True))


def rows(shared, name):
    with (shared / "trains" / name).open() as file:
        return list(csv.DictReader(file))


def last_number(models):
    """The first model is that of all special brakes, which are active."""
    return float(models.split(";")[0].split(":")[-1])


def train_of(row):
    national = National(ignore_speed_error=True)
    if row["train_type"] == "gamma":
        steps = ((0, last_number(row["gamma_a_eb"])),)
        brakes = Gamma(steps, steps, last_number(row["gamma_t_eb"]), last_number(row["gamma_t_sb"]))
    else:
        brakes = Lambda(float(row["lambda_pct"]))
        factors = {"kv_int": ((0, last_number(row["kv_int"])),), "kr_int": 1, "kt_int": 1}
        national = National(ignore_speed_error=True, **factors)
    return Train(
        row["case"],
        float(row["length_m"]),
        brakes,
        POSITIONS[row["brake_position"]],
        traction_cut_off_s=float(row["t_traction_cut_off_s"]),
        traction_cut_off_command=row["tco_interface"] == "True",
        service_brake_command=row["sb_interface"] == "True",
        rotating_mass_percent=None if row["m_rotating_nom"] == "NA" else float(row["m_rotating_nom"]),
        national=national,
    )


def test_every_distance_matches_but_those_that_the_tool_clamps(shared):
    targets, compared, clamped = {}, 0, 0
    for row in rows(shared, "era-trains.csv"):
        gradients = [tuple(map(float, step.split(":"))) for step in row["gradients_m_permille"].split(";")]
        targets[row["case"]] = Braking(train_of(row), gradients).target(float(row["target_m"]), 0)
    for row in rows(shared, "era-distances.csv"):
        speed, curve = float(row["speed_kmh"]), row["curve"]
        if curve == "Indication" and speed > 160:
            clamped += 1
            continue
        ours = targets[row["case"]].distances(speed)[CURVES[curve]]
        if curve == "Indication":  # 3.13.9.3.6.2 has added T_driver since
            ours -= T_DRIVER * speed / 3.6
        assert ours == pytest.approx(float(row["distance_before_target_m"]), abs=0.25), row
        compared += 1
    assert (compared, clamped) == (2233, 22)


def test_the_conversion_model_matches(shared):
    trains = {row["case"]: train_of(row) for row in rows(shared, "era-trains.csv")}
    values = rows(shared, "era-conversion.csv")
    for row in values:
        train = trains[row["case"]]
        brakes = brakes_of(train, train.national)
        name, _, part = row["quantity"].partition(".")
        ours = {
            "kto": brakes.kto,
            "T_brake_emergency_cm0": conversion.t_brake_basic_eb(train.brake_position, train.length_m),
            "T_brake_service_cm0": conversion.t_brake_basic_sb(train.brake_position, train.length_m),
            "T_be": brakes.t_be,
            "T_bs": brakes.t_bs,
            "A_brake_emergency": brakes.a_brake_emergency,
            "A_brake_service": brakes.a_brake_service,
        }[name]
        if isinstance(ours, tuple):
            ours = ours[1][0] if part else value_at(ours, float(row["argument"].split()[-1]))
        assert ours == pytest.approx(float(row["value"]), abs=1e-6), row
    assert len(values) == 164
