"""Journeys for the on-board model: from tables and sites to balises, and from a run to words and a plot."""

from leu.journeys.read import Journey, read_journey
from leu.journeys.sites import site_balises

__all__ = ["Journey", "read_journey", "site_balises"]
