"""A model of an ETCS on-board in Level 1. It reads telegrams, and shares no code with what makes them."""

from leu.train.data import CANT_DEFICIENCY_MM, Doubt, Gamma, Lambda, National, Train
from leu.train.limits import Braking, Distances, End, Limit, Target, ceiling_kmh, distances
from leu.train.load import SHIPPED, default_train, load_train

__all__ = [
    "CANT_DEFICIENCY_MM",
    "SHIPPED",
    "Braking",
    "Distances",
    "Doubt",
    "End",
    "Gamma",
    "Lambda",
    "Limit",
    "National",
    "Target",
    "Train",
    "ceiling_kmh",
    "default_train",
    "distances",
    "load_train",
]
