"""Clause 5: whether a hazard, in a designer's words, is a high risk turnout or an overlap deficiency."""

import re
from difflib import get_close_matches

from leu.assess.approach.model import Signal
from leu.assess.text_cells import folded
from leu.assess.working import Working

CANDIDATE_HAZARDS = ("turnout", "crossover", "overlap", "catchpoint", "points", "derailer")
FIXED_HAZARDS = ("speedsign", "trainstop", "bufferstop", "endofline")

_PARTS = re.compile(r"[,;/+&]|\b(?:and|with|then)\b")
_LOW_RISK = re.compile(r"\b(low|non|no|not (a )?high) ?risk|\blow\b(?! speed)|(?<!not )\b(sufficient|adequate|full)\b")
_HIGH_RISK = re.compile(r"(?<!not )(?<!not a )\bhigh ?risk|(?<!not )(?<!non )(?<!no )\b(deficient|reduced)")
_OUTSIDE_OVERLAP = re.compile(r"\b(outside|not (with)?in|beyond|clear of)( of)?( an| the| any)? overlap")


def clause_5_candidate(signal: Signal, work: Working) -> bool:
    """Only a target that a controlled balise sends can change after the train has read it."""
    if signal.hazard is None:
        work.ask("only a high risk turnout or an overlap deficiency makes a signal a candidate", "hazard")
        return False
    words = _OUTSIDE_OVERLAP.sub("", re.sub(r"[\s_\-\u2010-\u2014]+", " ", signal.hazard.lower()[:200]))
    named = [part for part in _hazards_in(words) if _names_a_candidate(part)]
    if any(_HIGH_RISK.search(part) or not _LOW_RISK.search(part) for part in named):
        work.step("5", f"The hazard ({signal.hazard}) has a target that can be lifted, so the signal is a candidate.")
        return True
    if named:
        work.flag("The hazard is not high risk. If it is supervised for a deficient overlap beyond it, write that.")
    elif misspelt := _misspelt(words):
        work.refuse(f'hazard has the word "{misspelt[0]}". Write {misspelt[1]} if it is one.', "hazard")
        return False
    elif not any(word in folded(words) for word in FIXED_HAZARDS):
        work.flag(
            "If the hazard is a turnout, or lies within an overlap, write turnout or overlap to have it assessed."
        )
    work.step(
        "5",
        f"The hazard ({signal.hazard}) is no high risk turnout or overlap deficiency: the signal is not a candidate.",
    )
    return False


def _hazards_in(words: str) -> list[str]:
    """A cell may name several hazards. In "turnout, low risk" the second part only describes the first."""
    parts: list[str] = []
    for part in _PARTS.split(words):
        if parts and not (_names_a_hazard(part) and _names_a_hazard(parts[-1])):
            parts[-1] += " " + part
        else:
            parts.append(part)
    return parts


def _names_a_hazard(part: str) -> bool:
    return any(word in folded(part) for word in (*CANDIDATE_HAZARDS, *FIXED_HAZARDS, "crossing"))


def _names_a_candidate(part: str) -> bool:
    """A level crossing is listed as high risk for lying within an overlap (clause 4)."""
    crossing = "crossing" in part and _HIGH_RISK.search(part) is not None
    return crossing or any(word in folded(part) for word in CANDIDATE_HAZARDS)


def _misspelt(words: str) -> tuple[str, str] | None:
    for word in re.findall(r"\w+", words):
        if word != "crossing" and (meant := get_close_matches(word, CANDIDATE_HAZARDS, 1, 0.75)):
            return word, meant[0]
    return None
