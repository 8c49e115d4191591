"""The working of one assessment: its steps, what an engineer must look at, and what is still needed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

Number = int | Fraction
"""Every figure is exact, so a value at a threshold is never a rounding error away from it."""


class Step(NamedTuple):
    """A clause of the guideline, and a sentence with the figures."""

    clause: str
    text: str


_shared_step = lru_cache(maxsize=1 << 15)(Step)  # a long register repeats most of its sentences


class Question(NamedTuple):
    """Columns that the designer must fill or mend."""

    columns: tuple[str, ...]
    text: str


@dataclass(slots=True)
class Working:
    """What the rules write as they go. A row with a question left open gets no verdict."""

    steps: list[Step] = field(default_factory=list)
    review: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    renamed: Mapping[str, str] = field(default_factory=dict)  # for rules that are applied to another register's row

    def step(self, clause: str, text: str) -> None:
        self.steps.append(_shared_step(clause, text))

    def flag(self, text: str) -> None:
        if text not in self.review:
            self.review.append(text)

    def ask(self, reason: str, *columns: str) -> None:
        columns = tuple(self.renamed.get(name, name) for name in columns)
        self.questions.append(Question(columns, f"Give {listed(columns)}: {reason}."))

    def refuse(self, text: str, *columns: str) -> None:
        self.questions.append(Question(columns, text))

    def ask_for_blanks(self, reason: str, **values: object) -> None:
        """Asks for those of the named columns that are blank."""
        self.ask(reason, *(name for name, value in values.items() if value is None))

    def error(self) -> str | None:
        """The open questions as one message."""
        return " ".join(dict.fromkeys(question.text for question in self.questions)) or None

    def missing(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(column for question in self.questions for column in question.columns))

    def waive(self) -> None:
        """Closes the open questions, when no answer could change the verdict."""
        if columns := self.missing():
            self.flag(f"Left blank, but with no effect on the verdict: {listed(columns)}.")
        self.questions.clear()


def listed(words: tuple[str, ...] | list[str], last: str = "and") -> str:
    """Returns "a, b and c"."""
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def shown(value: Number | float) -> str:
    """Prints a figure of the register as it was given."""
    return str(value) if type(value) is int else f"{float(value):.15g}"


def rounded(value: Number | float, beside: Number | None = None) -> str:
    """Prints a calculated figure to one decimal, or to as many as tell it from the figure it is compared with."""
    approximate, places = float(value), 1
    if beside is not None and abs(approximate - float(beside)) < 0.1 and value != beside:
        while places < 12 and round(approximate, places) == round(float(beside), places):
            places += 1
    return f"{approximate:.{places}f}".rstrip("0").rstrip(".")
