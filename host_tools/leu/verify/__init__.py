"""Proves that an LEU sends what its site says, from the signal on its lines."""

from leu.verify.bench import run_cases
from leu.verify.cases import Case, cases_for
from leu.verify.results import Result, check_digest
from leu.verify.run import Verification

__all__ = ["Case", "Result", "Verification", "cases_for", "check_digest", "run_cases"]
