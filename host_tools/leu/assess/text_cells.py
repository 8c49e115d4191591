"""Cells that hold words: yes or no, one of a list, or free text."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from leu.assess.numbers import BadValue
from leu.assess.working import listed

NOTHING = frozenset({"-", "--", "\u2013", "\u2014", "n/a", "na", "n.a.", "none", "nil"})
"""What people write in a cell that does not apply."""

_SPREADSHEET_ERROR = re.compile(r"#(REF!|VALUE!|NAME\?|DIV/0!|N/A|NUM!|NULL!|SPILL!|#+)")
_JOINERS = re.compile(r"[\s_\-\u2010-\u2014]+")


def folded(text: str) -> str:
    """Returns the words in lower case, without spaces, hyphens or a full stop."""
    return _JOINERS.sub("", text.casefold()).rstrip(".")


@dataclass(frozen=True)
class Choice:
    """One of a list. `also` has further spellings, and `suffix` may follow any."""

    choices: Mapping[str, object]
    also: Mapping[str, object]
    suffix: str = ""

    @property
    def hint(self) -> str:
        return listed(list(self.choices), "or")

    def read(self, text: str, decimal_mark: str | None = None) -> object:
        word = re.sub(f"(?:{self.suffix})$", "", folded(text))
        for spelling, value in (*self.choices.items(), *self.also.items()):
            if folded(spelling) == word:
                return value
        raise BadValue(f"is not a known word. Write {self.hint}")


def one_of(*words: str, also: Mapping[str, object] | None = None, suffix: str = "") -> Choice:
    return Choice({word: word for word in words}, also or {}, suffix)


@dataclass(frozen=True)
class Text:
    """Free text. With `no_is_blank`, "no" says that the thing is absent."""

    no_is_blank: bool = False
    hint = "text"

    def read(self, text: str, decimal_mark: str | None = None) -> object:
        if _SPREADSHEET_ERROR.fullmatch(text):
            raise BadValue("is a spreadsheet error. Mend the formula")
        return None if self.no_is_blank and folded(text) in ("no", "n", "false") else text


ABSENT = dict.fromkeys(["no", "n", "false"])
TEXT = Text()
# A cross is refused: it means yes to some people and no to others.
YES_NO = Choice(
    {"yes": True, "no": False},
    dict.fromkeys(["y", "true", "t", "1", "1.0", "✓", "✔"], True)
    | dict.fromkeys(["n", "false", "f", "0", "0.0"], False),
)
ALIGNMENT = one_of("straight", "curved", also={"curve": "curved", "bent": "curved", "s": "straight", "c": "curved"})
