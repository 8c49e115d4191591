"""Unit tests for telegrams, in terms of what a train does with them. Run `pytest examples/journeys`."""

from pathlib import Path

import pytest

from leu.journeys import site_balises
from leu.train import drive, load_train

SITE = Path(__file__).parent.parent / "turnout-12"


def test_a_train_stops_before_the_end_of_its_authority() -> None:
    balises = site_balises(SITE, "Clear", at_m=100)  # or your own: [(100, telegram), (103, telegram)]
    run = drive(balises, speed_kmh=100, driver="ignore", train=load_train("passenger"))
    assert run.stops_before(2100)
    assert not run.tripped and not run.not_modelled


@pytest.mark.parametrize(("aspect", "toe_m", "kmh"), [("Caution", 1000, 25), ("Medium (LH Turnout Ahead)", 1020, 40)])
def test_a_driver_who_ignores_the_signal_is_braked_for_the_turnout(aspect: str, toe_m: float, kmh: float) -> None:
    run = drive(site_balises(SITE, aspect, at_m=100), start_kmh=100, speed_kmh=100, driver="ignore")
    assert run.top_speed(toe_m, toe_m + 150) <= kmh + 7.5  # the margin of the emergency brake


def test_a_driver_who_obeys_is_left_alone() -> None:
    run = drive(site_balises(SITE, "Caution", at_m=100), start_kmh=100, speed_kmh=100, driver="obey")
    assert run.interventions == []
    assert run.speed_at(1000) <= 25
