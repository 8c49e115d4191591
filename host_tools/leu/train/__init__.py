"""A model of an ETCS on-board in Level 1. It reads telegrams, and shares no code with what makes them."""

import importlib
from typing import TYPE_CHECKING

from leu.train.data import CANT_DEFICIENCY_MM, Doubt, Gamma, Lambda, National, Train
from leu.train.limits import Braking, Distances, End, Limit, Target, ceiling_kmh, distances
from leu.train.load import SHIPPED, default_train, load_train

if TYPE_CHECKING:
    from leu.train.journey import Driver, drive
    from leu.train.run import Balise, Event, Run

__all__ = [
    "CANT_DEFICIENCY_MM",
    "SHIPPED",
    "Balise",
    "Braking",
    "Distances",
    "Doubt",
    "Driver",
    "End",
    "Event",
    "Gamma",
    "Lambda",
    "Limit",
    "National",
    "Run",
    "Target",
    "Train",
    "ceiling_kmh",
    "default_train",
    "distances",
    "drive",
    "load_train",
]

_DRIVING = {"Driver": "journey", "drive": "journey", "Balise": "run", "Event": "run", "Run": "run"}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Those who need only the curves do not wait for the telegram decoder to be imported."""
        if name not in _DRIVING:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f"{__name__}.{_DRIVING[name]}"), name)
