"""Responses as ETCS telegrams, and telegrams read back in a designer's terms. The packet mapping is ours."""

from leu.responses import meaning_text as words  # noqa: F401 (its released name: see leu.renamed)
from leu.responses.braking import braking_point_m, permitted_kmh
from leu.responses.limits import Problem
from leu.responses.meaning_text import describe, speeds_phrase
from leu.responses.telegrams import OutputTelegrams, output_telegrams, problems

__all__ = [
    "OutputTelegrams",
    "Problem",
    "braking_point_m",
    "describe",
    "output_telegrams",
    "permitted_kmh",
    "problems",
    "speeds_phrase",
]
